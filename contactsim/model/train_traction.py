"""The force along the rail that each wheel of a train carries when it brakes or drives, and the patch that makes it."""

from dataclasses import replace

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.grid import Grid
from contactsim.contact.normal.hertz import PointContact
from contactsim.contact.tangential.base import Creepage, CreepForces, GivenForces, RollingContact, TractionField
from contactsim.contact.tangential.coefficients import creep_stiffness
from contactsim.contact.tangential.given_force import steady_with_forces
from contactsim.contact.tangential.registry import ONE_WHEEL_DEFAULT, tangential_law
from contactsim.contact.tangential.strips import equivalent_ellipse
from contactsim.model.contact_law import WheelLaw
from contactsim.trains.motion import Motion

_NEARLY_ALL = 0.9995
"""A wheel that needs more than this share of its friction is taken to slide."""
_SLIDING = 4.0
"""A whole patch slides at a creepage at which the linear theory would give this many times μ N."""
_FEWEST_CELLS = 16
"""A patch of fewer cells, under a wheel that has almost lifted off, cannot show where it sticks."""
_SLIGHT_DIFFERENCE = 0.01
"""Materials whose K is below this count as alike."""


class TrainTraction:
    """The prescribed force of the rail on each wheel, in N along the way that the train travels.

    It is `train.traction`, or else the wheel's static load times a / g: each axle accelerates the mass that it bears.
    `loads` (axle,) are the static loads of whole axles, in N.
    """

    def __init__(self, law: WheelLaw, loads: Array, motion: Motion) -> None:
        sections = law.context.sections
        assert sections.train is not None and sections.contact is not None and sections.contact.friction is not None
        self.law = law
        self.motion = motion
        self.friction = sections.contact.friction
        self.theory = tangential_law(sections.contact.tangential or ONE_WHEEL_DEFAULT)
        if sections.train.traction is None:
            self.key = "train.acceleration"
            self.forces = loads / law.per_axle * motion.acceleration / sections.gravity
        else:
            self.key = "train.traction"
            self.forces = np.full(len(loads), sections.train.traction)
        if law.has_patch:
            law.context.choices["contact.tangential"] = self.theory.name
            self._warn_of_unlike_materials()

    def at(self, time: Array | float) -> Array:
        """The force (…, axle) on one wheel of each axle, at times (…) in s. A train that stands carries none."""
        is_rolling = np.asarray(self.motion.speed_at(time)) > 1e-9 * self.motion.speed
        return is_rolling[..., None] * self.forces

    def solve(self, grid: Grid, pressure: Array, wanted: float) -> tuple[float, CreepForces]:
        """The longitudinal creepage and the steady rolling that make the `wanted` force in N, under `pressure`.

        Where friction cannot carry that force, they are those of a patch that has just begun to slide all over.
        """
        if not pressure.any():
            nothing = np.zeros((2, *pressure.shape))
            return 0.0, CreepForces(0.0, 0.0, 0.0, 0.0, TractionField(pressure, nothing, nothing))
        contact = RollingContact(grid, pressure, self.law.pair.materials, self.friction, Creepage())
        contact = replace(contact, semi_axes=self._semi_axes(contact.normal_force))
        materials = contact.materials
        stiffness = creep_stiffness(*equivalent_ellipse(contact), materials.shear_modulus, max(materials.poisson, 0.0))
        limit = self.friction * contact.normal_force
        linear_limit = 0.0 - float(np.sign(wanted)) * limit / stiffness.longitudinal
        share = abs(wanted) / limit
        slides = share > _NEARLY_ALL
        creepage = _SLIDING * linear_limit
        if not slides:
            # Vermeulen and Johnson's cubic gives the first guess.
            creepage = 3 * linear_limit * (1 - (1 - share) ** (1 / 3))
        contact = contact.with_creepage(Creepage(creepage))
        if np.count_nonzero(pressure) < _FEWEST_CELLS:
            return creepage, _in_proportion(contact, float(np.clip(wanted, -limit, limit)), slides)
        if slides:
            return creepage, self.theory.steady(contact)
        contact, forces = steady_with_forces(self.theory, contact, GivenForces(wanted))
        return contact.creepage.longitudinal, forces

    def _semi_axes(self, force: float) -> tuple[float, float] | None:
        """Those of the ellipse in m under a normal force in N, if the contact law is Hertz's for a point."""
        if not self.law.traits.needs_constant_curvature or not isinstance(self.law.pair.hertz, PointContact):
            return None
        patch = self.law.pair.hertz.patch(force)
        return patch.half_length, patch.half_width

    def _warn_of_unlike_materials(self) -> None:
        if abs(self.law.pair.materials.difference) > _SLIGHT_DIFFERENCE:
            found = "friction changes the pressure between unlike materials, which a passage leaves out"
            self.law.context.warn("contact.friction", f"{found}: check one wheel with analysis: rolling")


def _in_proportion(contact: RollingContact, force: float, slides: bool) -> CreepForces:
    """A `force` in N that is spread as the pressure is, with Vermeulen and Johnson's share of the area that slips."""
    traction = np.zeros((2, *contact.pressure.shape))
    traction[0] = contact.pressure * force / contact.normal_force
    slip = np.zeros_like(traction)
    slip_share = 1.0
    if slides:
        slip[0, contact.pressure > 0] = contact.creepage.longitudinal
    else:
        slip_share -= (1 - abs(force) / (contact.friction * contact.normal_force)) ** (2 / 3)
    return CreepForces(force, 0.0, 0.0, slip_share, TractionField(contact.pressure, traction, slip))
