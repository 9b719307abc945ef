"""The rules that tie `wheel` and `contact` to the other sections."""

from contactsim.deck.rule import Rules

RULES = Rules()
