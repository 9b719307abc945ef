"""What every contact law tells the rest of the program.

The approach δ (m) is how far the undeformed bodies would overlap. Forces (N) are positive in compression, and are
those of one wheel unless an axle is named.
"""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.laws.table import ForceTable

if TYPE_CHECKING:
    from contactsim.contact.laws.bodies import Bodies

LIGHTEST = 1e-3
HEAVIEST = 40.0
"""An axle's table runs between these multiples of the static load."""
_DROP_TOLERANCE = 1e-7
_ESTIMATE_TOLERANCE = 1e-5
"""The errors allowed in a traced force, relative to the greatest: in a drop's steps, and in estimating its depth."""


class ContactLaw:
    """The traits of a law. The case file's rules, the model and the outputs ask these, and never the law's name."""

    name: ClassVar[str]
    """The word that a case file gives as `contact.law`."""
    title: ClassVar[str]
    """What a summary calls the law."""
    is_elastic: ClassVar[bool] = False
    """Whether the force follows from the approach. If not, it is whatever keeps the wheel from entering the rail."""
    can_pull: ClassVar[bool] = False
    """Whether the wheel stays on the rail even in tension."""
    has_patch: ClassVar[bool] = False
    """Whether the law gives a pressure field, for which it needs the shapes and materials of the bodies."""
    allows_drop: ClassVar[bool] = False
    """Whether a wheel may be dropped on the law."""
    needs_stiffness: ClassVar[bool] = False
    """Whether the law takes `contact.stiffness`."""
    needs_constant_curvature: ClassVar[bool] = False
    """Whether measured profiles and tables of heights are beyond the law."""
    uses_grid: ClassVar[bool] = False
    """Whether the patch is solved on cells, so that `contact.grid` and `solver.patch` apply."""


class ElasticLaw(ContactLaw, ABC):
    """A force that rises with the approach. A subclass needs only `name`, `title`, `force` and `approach`.

    `stiffness` (N/m) is given if the law `needs_stiffness`, and `bodies` if it `has_patch`.
    """

    is_elastic = True
    allows_drop = True
    table_ratio: ClassVar[float] = 1.05
    """The ratio between one force and the next in an axle's table."""

    def __init__(self, stiffness: float = 0.0, bodies: "Bodies | None" = None) -> None:
        self.stiffness = stiffness
        self._bodies = bodies

    @abstractmethod
    def force(self, approach: float) -> float:
        """The force at an approach δ ≥ 0 from first touch."""

    @abstractmethod
    def approach(self, force: float) -> float:
        """The approach under a force above zero."""

    def axle_table(self, lightest: float, heaviest: float, wheels: int) -> ForceTable:
        """The force of a whole axle with this many wheels, for static axle loads from `lightest` to `heaviest`."""
        low = LIGHTEST * lightest
        high = HEAVIEST * heaviest
        count = int(np.log(high / low) / np.log(self.table_ratio)) + 2
        wheel_forces = np.geomspace(low, high, count) / wheels
        approaches = np.array([self.approach(force) for force in wheel_forces])
        return ForceTable.through(approaches, wheels * wheel_forces)

    def drop_table(self, reach: float) -> ForceTable:
        """The force of one wheel up to the approach `reach`, closely enough to keep the energy of a drop."""
        return ForceTable.traced(self.force, reach, _DROP_TOLERANCE)

    def stored(self, approach: float) -> tuple[float, float, float]:
        """The energy ∫ F dδ (J), the force and the stiffness dF/dδ (N/m) at an approach. Estimates are enough."""
        table = ForceTable.traced(self.force, approach, _ESTIMATE_TOLERANCE)
        force, stiffness = table.force_and_stiffness(np.array(approach))
        return float(table.energies[-1]), float(force), float(stiffness)

    def patch_variance(self, forces: Array) -> Array:
        """The second moment in m² of the pressure along x under each force. It is zero if taken as a point load."""
        return np.zeros(len(forces))
