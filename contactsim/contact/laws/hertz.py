"""Hertz's law, for bodies of constant curvature."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from contactsim.arrays import Array
from contactsim.contact.grid import Grid
from contactsim.contact.laws.patch_law import DROP_CELLS, INDENTATION_CELLS, DropPatches, IndentedPatch, PatchLaw
from contactsim.contact.laws.table import ForceTable
from contactsim.contact.patch import PatchState, PressureField

if TYPE_CHECKING:
    from contactsim.contact.normal.hertz_fields import HertzFields

_WHEEL_CELLS = 33
"""The cells along each side of the field under a wheel on the rail."""


class HertzLaw(PatchLaw):
    """F = C δ^1.5 on an elliptical patch, or the closed form of line contact. The rail's bending is ignored."""

    name = "hertz"
    title = "Hertz's law"
    needs_constant_curvature = True

    def force(self, approach: float) -> float:
        return float(self.bodies.hertz.force(approach))

    def approach(self, force: float) -> float:
        return self.bodies.hertz.patch(force).approach

    def drop_table(self, reach: float) -> ForceTable:
        from contactsim.contact.normal.hertz import PointContact

        hertz = self.bodies.hertz
        if isinstance(hertz, PointContact):
            return ForceTable.hertzian(hertz.coefficient)
        return super().drop_table(reach)

    def stored(self, approach: float) -> tuple[float, float, float]:
        patch = self.bodies.hertz.patch(self.force(approach))
        return self.bodies.hertz.energy(patch.force), patch.force, patch.stiffness

    def patch(self, force: float, curvature: float) -> PatchState:
        return self.bodies.hertz.patch(force)

    def wheel_fields(self, max_force: float) -> tuple[Grid, Callable[[float, float], PressureField]]:
        fields = self._fields(max_force, _WHEEL_CELLS)
        return fields.grid, lambda force, curvature: fields.at(force, self.approach(force))

    def indent(self, force: float | None, approach: float, cells: int = INDENTATION_CELLS) -> IndentedPatch:
        if force is None:
            force = self.force(approach)
            patch = self.bodies.hertz.patch(force)._replace(approach=approach)
        else:
            patch = self.bodies.hertz.patch(force)
        fields = self._fields(force, cells)
        field = fields.at(force, patch.approach)
        return IndentedPatch(fields.grid, field, patch, patch.stiffness, 2 * patch.half_length, 2 * patch.half_width)

    def drop_patches(self, approaches: Array, forces: Array, deepest: float, greatest_force: float) -> DropPatches:
        patch = self.bodies.hertz.patch(greatest_force)
        fields = self._fields(patch.force, DROP_CELLS)
        frames = [fields.at(force, approach) for force, approach in zip(forces, approaches, strict=True)]
        return DropPatches(fields.grid, frames, [patch])

    def _fields(self, max_force: float, cells: int) -> "HertzFields":
        from contactsim.contact.normal.hertz_fields import HertzFields

        return HertzFields(self.bodies.hertz, max_force, cells)
