"""The sizes that columns of tables have on railways, by which a missing or a wrong unit is noticed.

The ranges are wide on purpose. They are to catch a factor of a thousand, and not to judge a design.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.deck import units

_LONG_BRIDGE = 3000.0
_LONGEST_VIADUCT = 20_000.0
_LONGEST_VIADUCT_SPAN = 70.0


def _median(values: Array) -> float:
    """The median magnitude of the values that are not zero, or NaN if there are none."""
    magnitudes = np.abs(values)
    magnitudes = magnitudes[magnitudes > 0]
    if not len(magnitudes):
        return math.nan
    return float(np.median(magnitudes[:: len(magnitudes) // 10_000 + 1]))


def _step(places: Array) -> float:
    return _median(np.diff(places))


def _survey_step(places: Array) -> float:
    """A few corners may lie at any distance from each other, so they have no step to judge."""
    if len(places) < 10:
        return math.nan
    return _step(places)


def _extent(places: Array) -> float:
    """The distance from the first place to the last, or NaN where it is zero or that of a viaduct of usual spans."""
    extent = float(np.ptp(places))
    if _LONG_BRIDGE < extent <= _LONGEST_VIADUCT and _step(np.unique(places)) <= _LONGEST_VIADUCT_SPAN:
        return math.nan
    return extent or math.nan


def _greatest(values: Array) -> float:
    return float(np.abs(values).max())


class Size(NamedTuple):
    """A column's `measure` lies from `least` to `most`, in SI.

    `usual_units` are those that people leave unsaid, the likeliest first. `wording` says what was measured.
    Above `impossible`, a table is refused even if it gives a unit.
    With `only_warns`, other sizes are rare but real, so they draw a warning, and only if the table gives no unit.
    """

    least: float
    most: float
    usual_units: tuple[str, ...]
    measure: Callable[[Array], float] = _median
    wording: str = "is typically"
    impossible: float = math.inf
    only_warns: bool = False

    def admits(self, values: Array) -> bool:
        """Whether these values, in SI, have a usual size or none that can be judged."""
        size = self.measure(values)
        return math.isnan(size) or self.least <= size <= self.most

    def likely_unit(self, numbers: Array, kind: units.Kind) -> str | None:
        """The unit in which the numbers, as they are written, have a usual size."""
        candidates = (*self.usual_units, kind.unit)
        return next((unit for unit in candidates if self.admits(numbers * units.factor(unit, kind))), None)


_STEPS = "typically steps by"
AXLE_POSITIONS = Size(0.03, 150.0, ("mm", "cm", "km"), _step, _STEPS, impossible=900.0)
AXLE_SPACINGS = Size(0.03, 150.0, ("mm", "cm"), impossible=900.0)
AXLE_LOAD = Size(1e3, 2e7, ("kN", "MN"), impossible=2e7)
UNSPRUNG_MASS = Size(10.0, 1e6, ("t",))
SUSPENSION_STIFFNESS = Size(2e4, 1e13, ("kN/m", "MN/m"))
SUSPENSION_DAMPING = Size(200.0, 1e10, ("kN*s/m",))
WHEEL_HEIGHT = Size(0.0, 0.5, ("mm",))

BRIDGE_PLACES = Size(0.0, _LONG_BRIDGE, ("mm",), _extent, "covers")
MODULUS = Size(1e8, 1e16, ("GPa", "MPa", "kPa"))
BENDING_STIFFNESS = Size(1e5, 1e18, ("MN*m^2", "GN*m^2"))
SHEAR_STIFFNESS = Size(1e6, 1e20, ("MN", "GN"))
SECOND_MOMENT = Size(0.0, 2e3, ("cm^4", "mm^4"))
SECTION_MODULUS = Size(0.0, 300.0, ("cm^3", "mm^3"))
AREA = Size(0.0, 60.0, ("cm^2", "mm^2"))
MASS_PER_LENGTH = Size(60.0, 2e6, ("t/m",))
ADDED_MASS = Size(60.0, 2e6, ("t/m",), only_warns=True)
DISPLACEMENT = Size(0.0, 1.0, ("mm",))
DAMPING_RATIO = Size(0.0, 0.4, ("%",))

SURVEY_PLACES = Size(4e-4, 99.0, ("mm", "km"), _survey_step, _STEPS)
RAIL_LEVEL = Size(0.0, 0.2, ("mm", "μm"), _greatest, "reaches", impossible=0.2)
