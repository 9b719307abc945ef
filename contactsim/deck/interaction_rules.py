"""The rules for tracks, vehicles and one-sided supports."""

from contactsim.deck.rule import Rules

RULES = Rules()
