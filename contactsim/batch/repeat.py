"""A result as a deck: what it holds to be made again."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from contactsim.deck.loader import Deck, Override, load_file, load_text
from contactsim.deck.readers.files import Files
from contactsim.errors import InputError
from contactsim.results import layout


def is_result(path: Path) -> bool:
    """Whether the file begins as an HDF5 file does."""
    try:
        # A pipe can be read only once, so it is taken for a deck.
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(4) == b"\x89HDF"
    except OSError:
        return False


def is_screening(path: Path) -> bool:
    """Whether the file is the result of a screening, which holds a table of bridges in place of one deck."""
    if not is_result(path):
        return False
    from contactsim.results.hdf5 import read_result

    return bool(read_result(path, only=layout.deck.GROUP.name).attrs["analysis"] == "screen")


def load_any(path: Path, overrides: Sequence[Override] = ()) -> Deck:
    """From a deck, or from a result with the deck and tables that it was made from.

    A result's deck reads no file but those that the result holds, and those that the user names in options.
    """
    if not is_result(path):
        return load_file(path, overrides)
    if is_screening(path):
        raise InputError(f"{path} holds a table of bridges, and not one case file: repeat it with contactsim screen")
    stored = _stored(path)
    if layout.deck.WRITTEN.name not in stored and layout.deck.COMMAND.name in stored:
        raise InputError(f"{path} comes from a record, and holds no case file: repeat it with contactsim identify")
    try:
        earlier = [(key, value) for key, value in json.loads(stored[layout.deck.OVERRIDES.name])]
        text = stored[layout.deck.WRITTEN.name]
        name = stored[layout.deck.NAME.name]
        command = json.loads(stored.get(layout.deck.COMMAND.name, "{}"))
        files = Files(path.parent, dict(stored.get(layout.deck.TABLES.name, {})))
        files.keep_to_stored(_recorded_values(command))
        if not all(isinstance(each, str) for each in (text, name, *files.stored.values())):
            raise TypeError
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"{path} does not hold the deck that it was made from: give the deck itself") from None
    files.allow([value for _, value in overrides])
    deck = load_text(text, name, files, [*earlier, *overrides], path)
    deck.command.update(command)
    return deck


def _recorded_values(command: dict[str, Any]) -> list[Any]:
    """The trains and the varied values of a stored sweep or check, among which are the names of its files."""
    lists = [command.get("trains") or [], *(values for _, values in command.get("vary", []))]
    if not all(isinstance(each, list) for each in lists):
        raise TypeError
    return lists


def _stored(path: Path) -> dict[str, Any]:
    from contactsim.results.hdf5 import read_result

    return read_result(path, only=layout.deck.GROUP.name).group(layout.deck.GROUP)
