"""What the tangential laws that are built on Kalker's coefficients have in common."""

from contactsim.contact.tangential.base import CreepForces, RollingContact, TangentialLaw
from contactsim.contact.tangential.coefficients import GREATEST_RATIO
from contactsim.contact.tangential.strips import equivalent_ellipse


class SimplifiedTheory(TangentialLaw):
    """A quick law of steady rolling, which holds only within a range."""

    def doubts(self, contact: RollingContact, forces: CreepForces) -> dict[str, str]:
        """By topic, a sentence for each way in which these forces lie beyond the law's range."""
        if contact.creep_coefficients is not None:
            return {}
        a, b = equivalent_ellipse(contact)
        is_too_long = a > GREATEST_RATIO * b
        # Only the coefficients of spin go on changing as a wide patch becomes a line.
        is_too_wide = b > GREATEST_RATIO * a and bool(contact.creepage.spin)
        if not is_too_long and not is_too_wide:
            return {}
        found = f"one axis of the patch is over {GREATEST_RATIO} times the other, which is beyond Kalker's table"
        return {"slender patch": f"{found}, so the forces of {self.title} are rough: use exact"}
