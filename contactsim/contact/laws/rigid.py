"""A wheel that can leave the rail, but cannot press into it."""

from contactsim.contact.laws.base import ContactLaw


class RigidLaw(ContactLaw):
    """Signorini's conditions: gap ≥ 0, force ≥ 0, and gap × force = 0."""

    name = "rigid"
    title = "rigid contact"
