"""The rules for frames, imported modes and fatigue."""

from contactsim.deck.rule import Rules

RULES = Rules()
