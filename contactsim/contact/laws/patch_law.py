"""What a law that gives pressure fields adds to an elastic one."""

from abc import abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from contactsim.arrays import Array
from contactsim.contact.grid import Grid
from contactsim.contact.laws.base import ElasticLaw
from contactsim.contact.patch import PatchState, PressureField

if TYPE_CHECKING:
    from contactsim.contact.laws.bodies import Bodies

INDENTATION_CELLS = 127
DROP_CELLS = 63
"""The cells along each side of a grid. The numbers are odd, so that a cell lies on the middle of the patch."""


class IndentedPatch(NamedTuple):
    """A static contact. `stiffness` is dF/dδ in N/m; `length` along x and `width` along y are the patch's, in m."""

    grid: Grid
    field: PressureField
    state: PatchState
    stiffness: float
    length: float
    width: float


class DropPatches(NamedTuple):
    """The fields at chosen instants of a drop, and the states in which to seek its peaks, the deepest first."""

    grid: Grid
    fields: list[PressureField]
    states: list[PatchState]


class PatchLaw(ElasticLaw):
    """An elastic law with a pressure field. A `curvature` (1/m) is the rail's along x, positive where it sags."""

    has_patch = True

    @property
    def bodies(self) -> "Bodies":
        """The wheel and the surface."""
        assert self._bodies is not None
        return self._bodies

    @abstractmethod
    def patch(self, force: float, curvature: float) -> PatchState:
        """The patch under a wheel on the rail."""

    @abstractmethod
    def wheel_fields(self, max_force: float) -> tuple[Grid, Callable[[float, float], PressureField]]:
        """A grid for forces up to `max_force`, and the function that gives the field for a force and a curvature."""

    @abstractmethod
    def indent(self, force: float | None, approach: float) -> IndentedPatch:
        """The static contact under `force` or, if that is None, at `approach`."""

    def drop_cells(self) -> int:
        """The number of cells in each field of `drop_patches`."""
        return DROP_CELLS**2

    @abstractmethod
    def drop_patches(self, approaches: Array, forces: Array, deepest: float, greatest_force: float) -> DropPatches:
        """The fields at these points of the last `drop_table`, in a drop that reached the approach `deepest`."""
