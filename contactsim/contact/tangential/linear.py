"""Kalker's linear theory: the limit of small creepage, in which the whole patch sticks."""

from contactsim.contact.tangential.base import CreepForces, RollingContact, TangentialLaw
from contactsim.contact.tangential.coefficients import creep_stiffness
from contactsim.contact.tangential.strips import equivalent_ellipse


class LinearTheory(TangentialLaw):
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
