"""A wheel that never leaves the rail."""

from contactsim.contact.laws.base import ContactLaw


class BondedLaw(ContactLaw):
    """The gap is always zero, and the force may have either sign."""

    name = "bonded"
    title = "bonded contact"
    can_pull = True
