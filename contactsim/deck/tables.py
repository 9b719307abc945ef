"""The table reader: named columns in SI, or a bare grid of numbers."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.deck import units
from contactsim.deck.problems import shown
from contactsim.deck.table_layout import Row, TableError, decimal_mark, is_number, parse_cell, split_rows


class Column(NamedTuple):
    """A column that a table may have. Without a `kind` it holds text."""

    name: str
    kind: units.Kind | None
    aliases: tuple[str, ...] = ()
    required: bool = True


@dataclass
class Table:
    """`columns` by name, in SI. `bare` names those for which no unit was given, and `others` those not read."""

    lines: list[int]
    columns: dict[str, Array] = field(default_factory=dict)
    bare: set[str] = field(default_factory=set)
    others: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _name_and_unit(cell: str, column: Column) -> str | None:
    """The unit ("" if none) in a header cell that names this column, else None."""
    names = {_plain(name) for name in (column.name, *column.aliases)}
    if _plain(cell) in names and not re.search("[%‰]", cell):
        return ""
    for pattern in (r"(.*?)\s*[\[(](?:in )?(.*)[\])]", r"(.*?)(?: in |\s*[/,]\s*)(.+)", r"(.*)[_ ](.+)", r"(.*)([%‰])"):
        match = re.fullmatch(pattern, cell[:200])
        if match and _plain(match[1]) in names and (cell[-1] in "])" or _is_unit(match[2], column)):
            return match[2].strip()
    return None


def _is_unit(text: str, column: Column) -> bool:
    return text.casefold() in map(str.casefold, units.SYMBOLS) or bool(column.kind and units.fits(text, column.kind))


class _Header(NamedTuple):
    """For each column that was found: its place in the rows, and its unit."""

    places: dict[str, tuple[int, str]]
    cells: list[str]


def read_table(
    name: str, text: str, wanted: Sequence[Column], stated_units: Sequence[str] = (), decimal: str | None = None
) -> Table:
    """Read the `wanted` columns. Without a header they come in that order, and `stated_units` always do."""

    def is_header(cells: list[str]) -> bool:
        return len(cells) < 2000 and all(
            any(_name_and_unit(cell, column) is not None for cell in cells if cell and not is_number(cell))
            for column in wanted
            if column.required
        )

    rows, delimiter = split_rows(text, is_header)
    table = Table([])
    header, rows = _named_header(name, rows, wanted, is_header) or _unnamed_header(name, rows, wanted, table)
    if not rows:
        raise TableError(name, 1, "the table has no rows of numbers")
    if len(stated_units) > len(wanted):
        raise ValueError(f"units lists {len(stated_units)} units, for the columns {', '.join(c.name for c in wanted)}")
    for row in rows:
        if len(row.cells) > len(header.cells):
            remedy = "with decimal commas, part the columns by semicolons" if delimiter == "," else "mend this row"
            raise TableError(
                name, row.line, f"{len(row.cells)} cells where the table has {len(header.cells)}: {remedy}"
            )
    table.lines = [row.line for row in rows]
    used = {place for place, _ in header.places.values()}
    table.others = [cell for place, cell in enumerate(header.cells) if cell and place not in used]
    cells = {
        key: [(row.line, row.cells[place] if place < len(row.cells) else "") for row in rows]
        for key, (place, _) in header.places.items()
    }
    numeric = [cell for column in wanted if column.kind for cell in cells.get(column.name, [])]
    mark = decimal_mark(name, numeric, delimiter, decimal)
    for index, column in enumerate(wanted):
        if column.name not in cells:
            continue
        if column.kind is None:
            table.columns[column.name] = np.array([cell for _, cell in cells[column.name]], dtype=object)
            continue
        unit = _agreed_unit(name, column, header.places[column.name][1], "".join(stated_units[index : index + 1]))
        table.columns[column.name], has_unit = _numbers(name, cells[column.name], column.name, column.kind, unit, mark)
        table.bare |= set() if has_unit else {column.name}
    return table


def read_grid(name: str, text: str, kind: units.Kind, unit: str = "", decimal: str | None = None) -> Array:
    """A rectangle of numbers with no header, in SI."""
    rows, delimiter = split_rows(text, lambda cells: False)
    rows = _from_first_numbers(name, rows)[1]
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            raise TableError(name, row.line, f"{len(row.cells)} cells where the first row has {len(rows[0].cells)}")
    cells = [(row.line, cell) for row in rows for cell in row.cells]
    mark = decimal_mark(name, cells, delimiter, decimal)
    return _numbers(name, cells, "value", kind, unit, mark)[0].reshape(len(rows), -1)


def _named_header(
    name: str, rows: list[Row], wanted: Sequence[Column], is_header: Callable[[list[str]], bool]
) -> tuple[_Header, list[Row]] | None:
    at = next((index for index, row in enumerate(rows[:100]) if is_header(row.cells)), None)
    if at is None:
        return None
    (line, cells), body = rows[at], rows[at + 1 :]
    places = {}
    for column in wanted:
        found = [
            (place, unit) for place, cell in enumerate(cells) if (unit := _name_and_unit(cell, column)) is not None
        ]
        if len(found) > 1:
            both = " and ".join(shown(cells[place]) for place, _ in found)
            raise TableError(name, line, f"{both} both look like the column {column.name}: rename or remove one")
        if found:
            places[column.name] = found[0]
    numeric = [places[column.name][0] for column in wanted if column.kind and column.name in places]
    below = [*(body[0].cells if body else []), *[""] * len(cells)]
    if numeric and all(not is_number(below[place]) for place in numeric) and any(below[place] for place in numeric):
        places = {key: (place, unit or below[place].strip("[]() ")) for key, (place, unit) in places.items()}
        body = body[1:]
    # A header may be repeated where tables were joined.
    return _Header(places, cells), [row for row in body if row.cells != cells]


def _unnamed_header(name: str, rows: list[Row], wanted: Sequence[Column], table: Table) -> tuple[_Header, list[Row]]:
    """Columns by their order, or by their units under a header in words that are not known."""
    needed = [column for column in wanted if column.required]
    remedy = "head the columns " + ", ".join(f"{c.name} [{c.kind.unit}]" if c.kind else c.name for c in needed)
    if any(column.kind is None for column in needed):
        raise TableError(name, rows[0].line if rows else 1, f"no header was found: {remedy}")
    above, body = _from_first_numbers(name, rows)
    width = len(body[0].cells)
    if not above or len(above[-1].cells) != width or width == 1 or any(map(is_number, above[-1].cells)):
        if width != len(needed):
            raise TableError(
                name, body[0].line, f"{width} columns and no header, where {len(needed)} are needed: {remedy}"
            )
        return _Header({column.name: (place, "") for place, column in enumerate(needed)}, [""] * width), body
    line, cells = above[-1]
    given = [match[1] if (match := re.search(r"[\[(]([^\[(]*)[\])]$", cell)) else "" for cell in cells]
    places: dict[str, tuple[int, str]] = {}
    named = {c.name: [at for at, cell in enumerate(cells) if _name_and_unit(cell, c) is not None] for c in needed}
    for column in sorted(needed, key=lambda column: not named[column.name]):
        fitting = [place for place, unit in enumerate(given) if unit and column.kind and units.fits(unit, column.kind)]
        fitting = [place for place in fitting if place in named[column.name]] or fitting
        if len(fitting) != 1 or any(place == fitting[0] for place, _ in places.values()):
            missing = next((other for other, found in named.items() if not found), column.name)
            raise TableError(name, line, f"no column is headed {missing}: {remedy}")
        places[column.name] = (fitting[0], given[fitting[0]])
        if _name_and_unit(cells[fitting[0]], column) is None:
            table.guesses.append(f"{name}:{line}: took {shown(cells[fitting[0]])} for {column.name}, going by its unit")
    return _Header(places, cells), body


def _from_first_numbers(name: str, rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The rows of titles, and the rest. A row with any number in it is data, so that a typing slip is not skipped."""
    first = next((index for index, row in enumerate(rows) if any(map(_is_value, row.cells))), None)
    if first is None:
        raise TableError(name, 1, "the table has no rows of numbers")
    # A title such as "Train 2" holds a number too, but after a word and in another number of cells.
    while first + 1 < len(rows) and not _is_value(rows[first].cells[0]) and _is_title(rows[first], rows[-1]):
        first += 1
    return rows[:first], rows[first:]


def _is_title(row: Row, last: Row) -> bool:
    worded = re.fullmatch(r"\D*[^\W\d_]{3}\D*", row.cells[0]) and not any(map(is_number, row.cells[2:]))
    return len(row.cells) != len(last.cells) or bool(worded)


def _is_value(cell: str) -> bool:
    """A number, or what a program writes where it has none."""
    return is_number(cell) or re.fullmatch(r"(?i)[-+]?(nan|inf|infinity|null|none|n/a|#[\w/]+[!?]?)", cell) is not None


def _agreed_unit(name: str, column: Column, in_header: str, stated: str) -> str:
    assert column.kind
    try:
        factors = {units.factor(unit, column.kind) for unit in (in_header, stated) if unit}
    except ValueError as reason:
        raise ValueError(f"{name}: column {column.name}: {reason}") from None
    if len(factors) > 1:
        raise ValueError(f"{name}: column {column.name} is in {in_header}, but units says {stated}: remove units")
    return in_header or stated


def _numbers(
    name: str, cells: Sequence[tuple[int, str]], label: str, kind: units.Kind, unit: str, mark: str
) -> tuple[Array, bool]:
    """The cells in SI, and whether their unit was given."""
    values, own_units = np.empty(len(cells)), 0
    for index, (line, cell) in enumerate(cells):
        try:
            number, own = parse_cell(cell, mark)
        except ValueError:
            found = shown(cell) if cell else "an empty cell"
            raise TableError(name, line, f"{label}: expected a number, but found {found}") from None
        try:
            values[index] = units.to_si(number * (units.factor(own or unit, kind) if own or unit else 1.0), kind)
        except ValueError as reason:
            if abs(number) >= 1e-15 or own:
                raise TableError(name, line, f"{label}: {reason}") from None
            # Other programs export round-off such as 1e-40.
            values[index] = 0.0
        own_units += bool(own)
    if not unit and 0 < own_units < len(cells):
        raise TableError(name, cells[0][0], f"{label}: only some cells have a unit: put it in the header instead")
    return values, bool(unit or own_units)
