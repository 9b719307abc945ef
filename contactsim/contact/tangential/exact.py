"""Kalker's exact theory: stick and slip between two half-spaces, in steady rolling, from rest, or in a shift."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from contactsim.contact.tangential.base import (
    NO_GIVEN_FORCES,
    Creepage,
    CreepForces,
    GivenForces,
    RollingContact,
    TangentialLaw,
)
from contactsim.contact.tangential.exact_patch import FrictionalPatch

_PRESSING_STEPS = 16
_STEADY_CHANGE = 5e-3
"""Once the traction changes by less than this over the length of the grid, it is kept for the rest of the way."""
_FEWEST_STEPS = 8
"""A wheel that rolls less than this many cells from rest takes this many equal steps."""


class RollingState(NamedTuple):
    """A wheel that has rolled `distance` (m) from rest. Its `creepage` includes what any given forces have needed."""

    distance: float
    creepage: Creepage
    forces: CreepForces


class ExactTheory(TangentialLaw):
    """Every cell moves every other as on a half-space. Some 32 cells along the patch give the forces within 1 %."""

    name = "exact"
    title = "Kalker's exact theory"
    has_memory = True
    couples_materials = True

    def steady(self, contact: RollingContact) -> CreepForces:
        patch = FrictionalPatch(contact, is_steady=True)
        patch.step(contact.rigid_slip(), travel=1.0)
        return patch.forces(slip_unit=1.0)

    def shift(self, contact: RollingContact, given: GivenForces = NO_GIVEN_FORCES) -> tuple[Creepage, CreepForces]:
        """Press the wheel, and then move it in one step without rolling. Returns the movement and the forces.

        The contact's creepages stand for the shifts along x and y in m and the twist in rad, and the slip is in m.
        """
        dx = contact.grid.dx
        patch = _pressed(contact)
        if any(contact.creepage) or given != NO_GIVEN_FORCES:
            patch.step(contact.rigid_slip() / dx, travel=0.0, given=given)
        return _with_added_slip(contact.creepage, patch, dx), patch.forces(slip_unit=dx)

    def from_rest(
        self, contact: RollingContact, distance: float, given: GivenForces = NO_GIVEN_FORCES
    ) -> Iterator[RollingState]:
        """Press the wheel, apply any given forces, and roll it by `distance` in m. Yields each state, from rest.

        A step is one cell long, but for those at the start, which take what is left over.
        """
        dx = contact.grid.dx
        rigid_slip = contact.rigid_slip()
        patch = _pressed(contact)
        if given != NO_GIVEN_FORCES:
            patch.step(np.zeros_like(rigid_slip), travel=0.0, given=given)
        yield RollingState(0.0, contact.creepage, patch.forces(slip_unit=0.0))
        rolled = 0.0
        earlier_traction = patch.traction
        is_steady = False
        for step, travel in enumerate(_travels(distance / dx), start=1):
            rolled += travel * dx
            if not is_steady:
                patch.step(travel * rigid_slip, travel, given)
                creepage = _with_added_slip(contact.creepage, patch, 1 / travel)
                forces = patch.forces(slip_unit=1 / travel)
            if step % max(contact.grid.nx, _FEWEST_STEPS) == 0:
                change = np.linalg.norm(patch.traction - earlier_traction)
                is_steady = bool(change <= _STEADY_CHANGE * np.linalg.norm(patch.traction))
                earlier_traction = patch.traction
            yield RollingState(rolled, creepage, forces)

    def steps_from_rest(self, contact: RollingContact, distance: float) -> int:
        """The number of steps in `from_rest`, which yields one state more."""
        return len(_travels(distance / contact.grid.dx))


def _pressed(contact: RollingContact) -> FrictionalPatch:
    """The patch under the normal force alone. Unlike materials slide as they are pressed, so that takes steps."""
    patch = FrictionalPatch(contact, is_steady=False)
    if not contact.materials.difference:
        return patch
    if contact.gap is None:
        raise ValueError("pressing unlike materials together needs their gap")
    at_rest = np.zeros_like(patch.traction)
    for step in range(1, _PRESSING_STEPS + 1):
        # A Hertzian patch then grows by equal lengths.
        patch.step(at_rest, travel=0.0, load_share=(step / _PRESSING_STEPS) ** 3)
    return patch


def _travels(cells: float) -> list[float]:
    """The length of each step in cells, for a whole distance of `cells`."""
    if cells < _FEWEST_STEPS:
        return [cells / _FEWEST_STEPS] * _FEWEST_STEPS
    whole = math.ceil(cells) - 1
    rest = cells - whole
    if rest < 0.5:
        # A very short step would magnify the solver's error in the creepage, so two steps share the remainder.
        return [(1 + rest) / 2] * 2 + [1.0] * (whole - 1)
    return [rest] + [1.0] * whole


def _with_added_slip(creepage: Creepage, patch: FrictionalPatch, unit: float) -> Creepage:
    """The creepages, with the slip that the patch's last step added for the given forces, times `unit`."""
    along, across = unit * patch.added_slip
    return Creepage(creepage.longitudinal + float(along), creepage.lateral + float(across), creepage.spin)
