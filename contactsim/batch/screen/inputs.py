"""What a screening starts from: a table and a shared case file, from disk or from an earlier result."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from contactsim import limits
from contactsim.batch.repeat import is_result
from contactsim.deck.loader import Draft, Override, read_draft
from contactsim.deck.readers.files import Files, read_text
from contactsim.errors import InputError
from contactsim.results import layout

_NOTHING_SHARED = "{}\n"


class ScreenInputs(NamedTuple):
    """The table's `name` and `text`, the `shared` case file, and the `files` through which rows read further tables.

    `paths` are those on disk that have been read so far, and `notes` are warnings about them.
    """

    name: str
    text: str
    shared: Draft
    trains: list[str] | None
    files: Files
    paths: list[Path]
    notes: list[str]


def read_inputs(
    table: Path, deck: Path | None, overrides: Sequence[Override] = (), trains: list[str] | None = None
) -> ScreenInputs:
    """Read a table, or the result of a screening, and the case file that its rows share. Raises InputError."""
    if is_result(table):
        if deck is not None:
            raise InputError(f"--deck: the result {table} holds its own case file: change its keys with --set")
        return _from_result(table, overrides, trains)
    reader = Files(Path())
    try:
        text = reader.read(str(table), Path(), limits.BRIDGES)
    except ValueError as reason:
        raise InputError(str(reason)) from None
    if deck is None:
        shared = _shared(_NOTHING_SHARED, "the rows' shared keys", overrides, None)
        shared.source.lines.clear()
        return ScreenInputs(str(table), text, shared, trains, Files(table.parent), reader.paths, reader.notes)
    try:
        deck_text = read_text(deck, limits.DECK_BYTES)
    except ValueError as reason:
        raise InputError(f"--deck: {deck} {reason}") from None
    shared = _shared(deck_text, str(deck), overrides, deck)
    return ScreenInputs(str(table), text, shared, trains, Files(deck.parent), [*reader.paths, deck], reader.notes)


def _shared(text: str, name: str, overrides: Sequence[Override], path: Path | None) -> Draft:
    draft = read_draft(text, name, overrides, path)
    if draft.problems or draft.yaml_problems:
        raise draft.source.error(draft.problems, draft.yaml_problems)
    return draft


def _from_result(path: Path, overrides: Sequence[Override], trains: list[str] | None) -> ScreenInputs:
    """A result reads no file but those that it holds, and those that the user names in options."""
    from contactsim.results.hdf5 import read_result

    stored = read_result(path, only=layout.deck.GROUP.name).group(layout.deck.GROUP)
    try:
        command = json.loads(stored[layout.deck.COMMAND.name])
        earlier = [(key, value) for key, value in json.loads(stored[layout.deck.OVERRIDES.name])]
        tables = dict(stored[layout.deck.TABLES.name])
        texts = (command["table"], stored[layout.deck.WRITTEN.name], stored[layout.deck.NAME.name])
        if not all(isinstance(each, str) for each in (*texts, *tables.values(), *(command["trains"] or []))):
            raise TypeError
        name, deck_text, deck_name = texts
        text = tables.pop(name)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"{path} is not the result of a screening: give a table of bridges") from None
    files = Files(path.parent, tables)
    files.keep_to_stored(command["trains"] or [])
    files.allow([value for _, value in overrides])
    shared = _shared(deck_text, deck_name, [*earlier, *overrides], None)
    return ScreenInputs(name, text, shared, trains or command["trains"], files, [path], [])
