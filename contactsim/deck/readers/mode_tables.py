"""The forces that imported modes may give."""

from contactsim.deck.sections.bridges.mode_tables import FORCES  # noqa: F401  MOVED
