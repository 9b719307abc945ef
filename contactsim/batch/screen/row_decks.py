"""The case file of one bridge: what the rows share, with the cells of its row put in."""

import copy
from typing import Any

from contactsim.batch.screen.cells import TableColumn, value_of
from contactsim.batch.screen.table import TableForm
from contactsim.deck.loader import Draft
from contactsim.deck.overrides import set_key
from contactsim.deck.problems import KeyPath, key_name, shown
from contactsim.deck.readers.table_header import cell_at
from contactsim.deck.readers.table_layout import Row
from contactsim.errors import InputError

_STIFFNESS_KEYS = ({"frequency"}, {"EI"}, {"E", "I"})
"""The ways of giving a beam's stiffness. A row that uses one sets aside the others in the shared case file."""
_LEAST_LIKELY_DAMPING = 0.001


def draft_of(row: Row, form: TableForm, shared: Draft) -> Draft:
    """The shared draft with a row's values. An empty cell leaves the shared value. Raises InputError."""
    place = f"{form.name}:{row.line}"
    _check_width(row, form, place)
    draft = shared.copy()
    source = draft.source
    source.cells[()] = place
    filled = {}
    faults = []
    for found in form.columns:
        cell = cell_at(row, found.place)
        heading = f"{place}: column {shown(found.heading)}"
        key = _key_in(draft, row, form, found)
        if cell not in ("", "-"):
            try:
                filled[key] = value_of(cell, found, form.mark)
            except ValueError as reason:
                faults.append(f"{heading}: {reason}")
            source.cells[source.as_written(key)] = heading
        elif source.as_written(key) not in source.lines and source.as_written(key) not in source.options:
            source.cells[source.as_written(key)] = f"{heading} is empty"
            if key == ("check", "line_speed") and "line_speed" not in _section(draft, "check"):
                faults.append(f"{heading} is empty: fill it, or give such rows a speed, as in --line-speed 250km/h")
    if faults:
        raise InputError("\n".join(faults))
    _make_room(draft, filled, place)
    # Wholes come before their parts, and the items of a list in their order.
    for key in sorted(filled, key=lambda key: [(isinstance(part, str), part) for part in key]):
        try:
            _put(draft.data, key, copy.deepcopy(filled[key]))
        except ValueError as reason:
            raise InputError(f"{source.heading(key)}: {reason}") from None
    return draft


def _check_width(row: Row, form: TableForm, place: str) -> None:
    found = f"{place}: {len(row.cells)} cells where the table has {form.width}"
    if len(row.cells) > form.width and form.delimiter == ",":
        raise InputError(f"{found}: put a cell that holds a comma in quotes, or part the columns by semicolons")
    if len(row.cells) > form.width:
        raise InputError(f"{found}: give every column a heading, or mend this row")
    if len(row.cells) < form.width and form.delimiter == " ":
        raise InputError(f"{found}. Spaces cannot show which cell is empty: write - in it")


def _key_in(draft: Draft, row: Row, form: TableForm, found: TableColumn) -> KeyPath:
    """The key that a column sets in this row. A portal calls its one span by another name."""
    if found.column.name != "span":
        return found.key
    own_types = [cell_at(row, other.place) for other in form.columns if other.key == ("bridge", "type")]
    if (next(filter(None, own_types), None) or _section(draft, "bridge").get("type")) == "portal":
        return ("bridge", "span")
    return found.key


def _section(draft: Draft, name: str) -> dict[str, Any]:
    section = draft.data.get(name)
    return section if isinstance(section, dict) else {}


def _make_room(draft: Draft, filled: dict[KeyPath, Any], place: str) -> None:
    """Take out of the draft what the row gives in another way: the stiffness, or the kind of damping."""
    own = {key[1] for key in filled if key[0] == "bridge"}
    used = [keys for keys in _STIFFNESS_KEYS if keys & own]
    if used:
        for key in set().union(*(keys for keys in _STIFFNESS_KEYS if keys not in used)):
            _section(draft, "bridge").pop(key, None)
    if ("damping", "type") in filled:
        if filled["damping", "type"] != _section(draft, "damping").get("type", "modal"):
            draft.data.pop("damping", None)
        return
    is_by_standard = _section(draft, "damping").get("type") == "eurocode"
    if ("damping", "ratio") in filled:
        if is_by_standard:
            del draft.data["damping"]
        _note_damping(draft, filled, place)
    elif ("damping", "construction") in filled and not is_by_standard:
        draft.data["damping"] = {"type": "eurocode"}


def _note_damping(draft: Draft, filled: dict[KeyPath, Any], place: str) -> None:
    """A row's own ratio goes before its construction. A tiny ratio was probably a fraction under a heading in %."""
    notes = list(draft.source.notes)
    if filled.pop(("damping", "construction"), None):
        notes.append(f"{place}: the row gives its damping, so its construction is not used: empty one of the two cells")
    ratio = filled["damping", "ratio"]
    if isinstance(ratio, float) and 0 < ratio < _LEAST_LIKELY_DAMPING:
        notes.append(f"{place}: the damping is under 0.1 %, which no bridge has: check its unit")
    draft.source.notes = notes


def _put(data: dict[str, Any], key: KeyPath, value: Any) -> None:
    """Set a key, making the lists on the way to it, each of which may grow by one item. Raises ValueError."""
    parent: Any = data
    for depth, part in enumerate(key[:-1]):
        following = key[depth + 1]
        if isinstance(parent, dict):
            if isinstance(following, int) and not isinstance(parent.get(str(part)), list | dict):
                parent[str(part)] = []
            parent = parent.setdefault(str(part), {})
        elif isinstance(parent, list) and isinstance(part, int):
            parent = parent[part]
        if isinstance(parent, list) and isinstance(following, int) and following >= len(parent):
            if following > len(parent):
                raise ValueError(f"{key_name((*key[: depth + 1], len(parent)))} is not given: fill the items in order")
            parent.append({})
    set_key(data, key, value)
