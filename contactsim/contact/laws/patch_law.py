"""What a law that gives pressure fields adds to an elastic one."""

from abc import abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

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

    def with_field(self, field: PressureField) -> "IndentedPatch":
        """The patch that has another pressure on the same grid. The stiffness is kept."""
        area = np.count_nonzero(field.pressure) * self.grid.cell_area
        state = _FieldState(field.force, field.approach, float(field.pressure.max()), area)
        return IndentedPatch(self.grid, field, state, self.stiffness, *extent(self.grid, field.pressure))


class _FieldState(NamedTuple):
    """The `PatchState` of a pressure field."""

    force: float
    approach: float
    peak_pressure: float
    area: float


def extent(grid: Grid, pressure: Array) -> tuple[float, float]:
    """The length along x and the width along y, in m, of the cells that carry a pressure (ny, nx)."""
    touching = pressure > 0
    if not touching.any():
        return 0.0, 0.0
    length = np.ptp(grid.x[touching.any(axis=0)]) + grid.dx
    width = np.ptp(grid.y[touching.any(axis=1)]) + grid.dy
    return length, width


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
    def indent(self, force: float | None, approach: float, cells: int = INDENTATION_CELLS) -> IndentedPatch:
        """The static contact under `force` or, if that is None, at `approach`. By default it has `cells` a side."""

    def drop_cells(self) -> int:
        """The number of cells in each field of `drop_patches`."""
        return DROP_CELLS**2

    @abstractmethod
    def drop_patches(self, approaches: Array, forces: Array, deepest: float, greatest_force: float) -> DropPatches:
        """The fields at these points of the last `drop_table`, in a drop that reached the approach `deepest`."""
