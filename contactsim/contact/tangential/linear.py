"""Kalker's linear theory: the limit of small creepage, in which the whole patch sticks."""

import math

from contactsim.contact.tangential.base import CreepForces, RollingContact
from contactsim.contact.tangential.coefficients import creep_stiffness
from contactsim.contact.tangential.simplified import SimplifiedTheory
from contactsim.contact.tangential.strips import equivalent_ellipse

_LINEAR_UP_TO = 0.3
"""Up to this share of what friction can carry, the forces are within about 10 % of the exact theory's."""


class LinearTheory(SimplifiedTheory):
    """Forces in proportion to the creepages, with no limit from friction. `KalkerCoefficients` gives the equations.

    With the user's coefficients f₁₁ and f₂₂ in N, Fx = −f₁₁ ξ and Fy = −f₂₂ η, and spin does nothing.
    """

    name = "linear"
    title = "Kalker's linear theory"
    has_field = False
    takes_creep_coefficients = True

    def steady(self, contact: RollingContact) -> CreepForces:
        creepage = contact.creepage
        if contact.creep_coefficients is not None:
            longitudinal, lateral = contact.creep_coefficients
            return CreepForces(0.0 - longitudinal * creepage.longitudinal, 0.0 - lateral * creepage.lateral, 0.0)
        materials = contact.materials
        stiffness = creep_stiffness(*equivalent_ellipse(contact), materials.shear_modulus, materials.poisson)
        force_x = 0.0 - stiffness.longitudinal * creepage.longitudinal
        force_y = 0.0 - stiffness.lateral * creepage.lateral - stiffness.coupling * creepage.spin
        moment = stiffness.coupling * creepage.lateral - stiffness.spin * creepage.spin
        return CreepForces(force_x, force_y, moment)

    def doubts(self, contact: RollingContact, forces: CreepForces) -> dict[str, str]:
        doubts = super().doubts(contact, forces)
        # A patch that spins as a whole slides at a moment of 3π/16 times μ N times its radius.
        arm = 3 * math.pi / 16 * math.sqrt(math.prod(equivalent_ellipse(contact)))
        load = math.hypot(forces.force_x, forces.force_y, forces.spin_moment / arm)
        share = load / (contact.friction * contact.normal_force)
        if share > _LINEAR_UP_TO:
            found = f"the creep forces take {share:.0%} of what friction can carry"
            effect = f"{self.title} lets nothing slip, so it overstates them above {_LINEAR_UP_TO:.0%}"
            doubts["linear theory saturates"] = f"{found}, and {effect}: use fastsim or exact"
        return doubts
