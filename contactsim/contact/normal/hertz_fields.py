"""Hertz's pressure sampled on a grid, and the displacement that it causes."""

from contactsim.contact.grid import Grid
from contactsim.contact.influence import Influence, normal_coefficients
from contactsim.contact.normal.hertz import LineContact, PointContact
from contactsim.contact.patch import PressureField

_MARGIN = 1.5
"""The size of the grid over that of the greatest patch."""


class HertzFields:
    """Fields on `cells` by `cells` cells around the patch at `max_force` (N). A line contact fills the width."""

    def __init__(self, hertz: PointContact | LineContact, max_force: float, cells: int) -> None:
        patch = hertz.patch(max_force or 1.0)
        length = 2 * _MARGIN * patch.half_length
        width = 2 * patch.half_width
        if isinstance(hertz, PointContact):
            width *= _MARGIN
        self.hertz = hertz
        self.grid = Grid(cells, cells, length / cells, width / cells)
        self._influence = Influence(normal_coefficients(self.grid, hertz.modulus))

    def at(self, force: float, approach: float) -> PressureField:
        """The field under a force in N. The sampled pressures are scaled so that the cells carry exactly that force."""
        pressure = self.hertz.pressure(force, self.grid.x, self.grid.y)
        if force > 0:
            pressure *= force / (pressure.sum() * self.grid.cell_area)
        return PressureField(force, approach, pressure, self._influence.apply(pressure))
