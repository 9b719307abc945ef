"""The figures of a sweep of an indentation, rolling or a wheelset, in the reader's units."""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.report.sweep_selection import arranged, sweep_axes
from contactsim.report.wording import Unit, as_stored, shown, words
from contactsim.results import layout
from contactsim.results.result import Result

DEGREES = Unit("deg", 180 / np.pi)
_PER_CENT = Unit("%", 100.0)
_UNITS = {
    "slip_share": _PER_CENT,
    "longitudinal_creepage": _PER_CENT,
    "lateral_creepage": _PER_CENT,
    "wear_number": Unit("N"),
    "spin_moment": Unit("Nm"),
    "peak_power_density": Unit("W/mm²", 1e-6),
    "spin_rate": Unit("rad/s"),
    "angle": DEGREES,
    "contact_angle": DEGREES,
}
"""By name, the figures whose usual unit is not that of other responses."""
_LABELS = {"wear_number": "wear Tγ", "lateral_ratio": "Y/Q", "max_von_mises": "von Mises in the wheel"}
_LABELS |= {"force": "normal force", "force_x": "Fx", "force_y": "Fy", "force_z": "Fz"}


class SweptFigure(NamedTuple):
    """A figure's `name` in the result, its `label` in words, and its `values` in `unit` on the sweep's axes."""

    name: str
    label: str
    unit: Unit
    values: Array


def label_of(name: str) -> str:
    """The words for a figure of a contact."""
    return _LABELS.get(name, words(name))


def unit_of(result: Result, path: str) -> Unit:
    """The unit in which a figure of a contact is shown."""
    return _UNITS.get(path.rsplit("/", 1)[1]) or shown(result.units(path))


def swept_figures(result: Result) -> list[SweptFigure]:
    """Every figure of the summary. A wheelset with one position in each variant gives those of that position."""
    axes = sweep_axes(result)
    if has_one_position(result):
        return _of_one_position(result, axes)
    figures = []
    for path in result.only(layout.summary.GROUP.prefix):
        name = path.rsplit("/", 1)[1]
        unit = unit_of(result, path)
        figures.append(SweptFigure(name, label_of(name), unit, unit.factor * arranged(result, path, axes)))
    return figures


def has_one_position(result: Result) -> bool:
    """Whether the result is of a wheelset that has a single position, in each variant if it is a sweep."""
    return layout.wheelset.ROLL in result and result[layout.wheelset.ROLL].shape[-1] == 1


def key_unit(result: Result, key: str) -> Unit:
    """The unit in which a varied key's values are shown."""
    units = result.units(key)
    if units == "1" and ".creepage." in key:
        return _PER_CENT
    if units in ("m", "N", "rad"):
        return shown(units)
    if units == "Pa":
        return Unit("GPa", 1e-9)
    return as_stored(units)


def _of_one_position(result: Result, axes: list[str]) -> list[SweptFigure]:
    figures = []
    for path, variable in result.only(layout.wheelset.GROUP.prefix).variables.items():
        if list(variable.axes[: len(axes)]) != axes:
            continue
        name = path.rsplit("/", 1)[1]
        unit = unit_of(result, path)
        values = unit.factor * arranged(result, path, variable.axes)
        if variable.axes[-1] != layout.wheelset.SIDE.name:
            figures.append(SweptFigure(name, label_of(name), unit, values[..., 0]))
            continue
        for index, side in enumerate(result[layout.wheelset.SIDE]):
            figures.append(SweptFigure(name, f"{label_of(name)}, {side}", unit, values[..., 0, index]))
    return figures
