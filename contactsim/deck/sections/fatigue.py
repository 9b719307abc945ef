"""`fatigue`."""

from contactsim.deck.fields import Section


class FatigueSection(Section):
    """Cycle counts, damage and life."""
