"""`contactsim export-modes`."""

from pathlib import Path

from contactsim.deck.loader import Deck


def export_modes(deck: Deck, folder: Path | None) -> str:
    """Write the tables, and return what to print."""
    return ""
