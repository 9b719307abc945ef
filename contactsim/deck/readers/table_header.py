"""Which column of a table is which, and in what unit: by its heading, by its unit or by its order."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from contactsim.deck import units
from contactsim.deck.problems import shown
from contactsim.deck.readers.table_layout import Row, TableError, is_number, is_value
from contactsim.deck.readers.table_sizes import Size

_WIDEST_HEADER = 2000
_NAME_AND_UNIT = (r"(.*?)\s*[\[(](?:in )?(.*)[\])]", r"(.*?)(?: in |\s*[/,]\s*)(.+)", r"(.*)[_ ](.+)", r"(.*)([%‰])")
_OTHER_SPELLINGS = {
    r"(cyc|cycles?) ?(/|per) ?(s|sec|second)|cps": "Hz",
    r"unitless|dimensionless": "1",
    r"km ?\+ ?m": "m",
}
_COMMON_KINDS = (units.LENGTH, units.FORCE, units.MASS, units.TIME, units.FREQUENCY, units.PRESSURE, units.SPEED)


class Column(NamedTuple):
    """A column that a table may have. Without a `kind` it holds text.

    An optional column that stands `instead_of` a required one is read only where that one is missing.
    `empty` is the value of an empty cell, if it may be empty. With `chainage`, a cell may be written as 12+345.6.
    """

    name: str
    kind: units.Kind | None
    aliases: tuple[str, ...] = ()
    required: bool = True
    size: Size | None = None
    instead_of: str = ""
    empty: float | None = None
    chainage: bool = False


@dataclass
class Header:
    """The place in the rows and the unit ("" if none) of each column that was found, by its name.

    `cells` has a heading for every place, which may be empty. `texts` are the lines that make up the header.
    """

    cells: list[str]
    places: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    texts: set[str] = field(default_factory=set)
    line: int = 1
    text: str = ""
    """The line of the headings, as it is written."""


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _unit(text: str) -> str:
    """A unit as the deck would spell it."""
    text = text.strip()
    return next((unit for pattern, unit in _OTHER_SPELLINGS.items() if re.fullmatch(pattern, text, re.I)), text)


def _is_unit(text: str, column: Column) -> bool:
    return text.casefold() in map(str.casefold, units.SYMBOLS) or bool(column.kind and units.fits(text, column.kind))


def _bracketed(cell: str) -> str:
    match = re.search(r"[\[(]([^\[(]*)[\])]$", cell)
    return _unit(match[1]) if match else ""


class HeaderFinder:
    """Finds the `wanted` columns of the table `name`. It adds warnings to `notes`, and its `guesses` to those."""

    def __init__(self, name: str, wanted: Sequence[Column], notes: list[str], guesses: list[str]) -> None:
        self.name = name
        self.wanted = wanted
        self.needed = [column for column in wanted if column.required]
        self.notes = notes
        self.guesses = guesses
        self._by_name: dict[str, list[Column]] = {}
        for column in wanted:
            names = {_plain(name) for name in (column.name, *column.aliases)}
            # A name may be followed by its symbol, as in "Natural frequency f".
            names |= {name + symbol for name in names for symbol in names if len(name) > 3 and len(symbol) == 1}
            for plain in names:
                self._by_name.setdefault(plain, []).append(column)

    def _named_by(self, cell: str) -> Iterator[tuple[Column, str]]:
        """The columns that a heading names, each with the unit that the heading gives."""
        if not cell or is_number(cell):
            return
        if _plain(cell) in self._by_name and not re.search("[%‰]", cell):
            yield from ((column, "") for column in self._by_name[_plain(cell)])
            return
        for pattern in _NAME_AND_UNIT:
            match = re.fullmatch(pattern, cell[:200])
            if not match:
                continue
            unit = _unit(match[2])
            named = [
                each for each in self._by_name.get(_plain(match[1]), []) if cell[-1] in "])" or _is_unit(unit, each)
            ]
            if named:
                yield from ((column, unit) for column in named)
                return

    def is_header(self, cells: list[str]) -> bool:
        """Whether these cells name every required column."""
        if not len(self.needed) <= len(cells) < _WIDEST_HEADER:
            return False
        found = {column.instead_of or column.name for cell in cells for column, _ in self._named_by(cell)}
        return all(column.name in found for column in self.needed)

    def find(self, rows: list[Row], delimiter: str) -> tuple[Header, list[Row]]:
        """The header in a table's first rows, and the rows under it."""
        candidates = [index for index, row in enumerate(rows) if self.is_header(row.cells)]
        if not candidates:
            return self._unnamed(rows)
        # numpy.savetxt writes its header as a comment, but a comment may also describe the header under it.
        at = candidates[0]
        for later in candidates[1:]:
            is_next = all(row.comment for row in rows[at:later])
            if is_next and self._unit_count(rows[later]) >= self._unit_count(rows[at]):
                at = later
        header = self._by_names(rows[at])
        self._note_rows_above(rows[:at], header)
        body = self._under_header(header, rows[at + 1 :])
        if delimiter == " ":
            self._check_alignment(header, body)
        return header, body

    def _unit_count(self, row: Row) -> int:
        return sum(bool(unit) for cell in row.cells for _, unit in self._named_by(cell))

    def _by_names(self, row: Row) -> Header:
        header = Header(row.cells, texts={row.text}, line=row.line, text=row.text)
        found = [(place, *named) for place, cell in enumerate(row.cells) for named in self._named_by(cell)]
        present = {column.name for _, column, _ in found}
        for place, column, unit in found:
            if column.instead_of in present:
                continue
            if column.name in header.places:
                both = f"{shown(row.cells[header.places[column.name]])} and {shown(row.cells[place])}"
                raise TableError(
                    self.name, row.line, f"{both} both look like the column {column.name}: rename or remove one"
                )
            header.places[column.name] = place
            header.units[column.name] = unit
        return header

    def _numeric(self, header: Header) -> list[Column]:
        return [column for column in self.wanted if column.kind and column.name in header.places]

    def _note_rows_above(self, rows: list[Row], header: Header) -> None:
        places = [header.places[column.name] for column in self._numeric(header)]
        for row in rows:
            if places and not row.comment and all(is_number(cell_at(row, place)) for place in places):
                self.notes.append(
                    f"{self.name}:{row.line}: this row of numbers stands above the header, so it was not read:"
                    " if it belongs to the table, move the header to the top"
                )
                return

    def _check_alignment(self, header: Header, body: list[Row]) -> None:
        """Between spaces, a heading of two unknown words would shift every column after it."""
        widest = max((len(row.cells) for row in body if not row.comment), default=len(header.cells))
        used = set(header.places.values())
        if len(header.cells) > widest and used != set(range(len(used))):
            raise TableError(
                self.name,
                header.line,
                f"the header has {len(header.cells)} words for {widest} columns, so it is not clear which is which:"
                " part the headings by tabs or by two spaces, or write each as one word",
            )

    def _under_header(self, header: Header, rows: list[Row]) -> list[Row]:
        """The rows of data. Before them may stand rules, units, or the headings in other words."""
        columns = self._numeric(header)
        passed = set()
        for index, row in enumerate(rows):
            cells = [cell_at(row, header.places[column.name]) for column in columns]
            if row.comment:
                if columns and all(_is_unit_of(cell, column) for cell, column in zip(cells, columns, strict=True)):
                    self._take_units(header, row)
                continue
            is_rule = re.fullmatch(r"[-=_:+|,;\s]*", row.text) and re.search(r"--|==|__", row.text)
            if not is_rule:
                if not any(cells) or any(is_value(cell) for cell in cells):
                    break
                self._take_units(header, row)
            header.texts.add(row.text)
            passed.add(index)
        return [row for index, row in enumerate(rows) if index not in passed]

    def _take_units(self, header: Header, row: Row) -> None:
        """Account for each cell of a row under the header that has no number."""
        for column in self._numeric(header):
            assert column.kind
            cell = cell_at(row, header.places[column.name])
            named = {each.name: unit for each, unit in self._named_by(cell)}
            unit = _bracketed(cell) or _unit(cell.strip("[]() "))
            if column.name in named and not _is_unit_of(cell, column):
                unit = named[column.name]
            above = header.units[column.name]
            if not unit or (unit == "-" and not units.fits(unit, column.kind)):
                continue
            if not units.fits(unit, column.kind):
                if not above or named or not _is_description(unit):
                    message = (
                        f"{column.name}: expected a number or a unit of {column.kind.name}, but found {shown(cell)}"
                    )
                    raise TableError(self.name, row.line, message)
                self.notes.append(f"{self.name}:{row.line}: this row has no numbers, so it was taken for a heading")
            elif not above:
                header.units[column.name] = unit
            elif units.fits(above, column.kind) and not same_unit(above, unit, column.kind):
                message = f"{column.name} is in {unit} here, but in {above} in its heading: keep the one that is right"
                raise TableError(self.name, row.line, message)

    def _remedy(self) -> str:
        headings = [f"{column.name} [{column.kind.unit}]" if column.kind else column.name for column in self.needed]
        return "head the columns " + ", ".join(headings)

    def _unnamed(self, rows: list[Row]) -> tuple[Header, list[Row]]:
        """Columns by their order, or by their units under a header in words that are not known."""
        if any(column.kind is None for column in self.needed):
            raise TableError(self.name, rows[0].line if rows else 1, f"no header was found: {self._remedy()}")
        first = first_row_of_numbers(self.name, rows)
        width = len(rows[first].cells)
        above = [row for row in rows[:first] if not row.comment or all(map(_bracketed, row.cells))]
        headings: list[Row] = []
        for row in reversed(above[-2:]):
            if len(row.cells) != width or any(map(is_number, row.cells)):
                break
            headings.insert(0, row)
            if any(map(_bracketed, row.cells)) and not all(cell[:1] in "[(" for cell in row.cells):
                break
        if headings and (width > 1 or _bracketed(headings[-1].cells[0])):
            header = self._by_units(headings)
            self._note_rows_above(rows[:first], header)
            return header, rows[first:]
        if width != len(self.needed):
            message = f"{width} columns and no header, where {len(self.needed)} are needed: {self._remedy()}"
            raise TableError(self.name, rows[first].line, message)
        self.notes += title_notes(self.name, rows[:first])
        places = {column.name: place for place, column in enumerate(self.needed)}
        return Header([""] * width, places, dict.fromkeys(places, ""), line=rows[first].line), rows[first:]

    def _by_units(self, headings: list[Row]) -> Header:
        """From a row of headings, or from one with a row of units under it."""
        row = headings[0]
        header = self._by_names(row)
        given = [_bracketed(cell) for cell in row.cells]
        if len(headings) == 2:
            given = [above or _unit(cell.strip("[]() ")) for above, cell in zip(given, headings[1].cells, strict=True)]
        found = {column.instead_of or column.name for column in self.wanted if column.name in header.places}
        for column in self.needed:
            if column.name in found:
                continue
            assert column.kind
            fitting = [place for place, unit in enumerate(given) if unit and units.fits(unit, column.kind)]
            if len(fitting) != 1 or fitting[0] in header.places.values():
                raise TableError(self.name, row.line, f"no column is headed {column.name}: {self._remedy()}")
            header.places[column.name] = fitting[0]
            header.units[column.name] = given[fitting[0]]
            heading = shown(row.cells[fitting[0]])
            self.guesses.append(f"{self.name}:{row.line}: took {heading} for {column.name}, going by its unit")
        if len(headings) == 2:
            self._take_units(header, headings[1])
            header.texts.add(headings[1].text)
        return header


def cell_at(row: Row, place: int) -> str:
    """The cell at a place in a row, which is empty if the row ends before it."""
    return row.cells[place] if place < len(row.cells) else ""


def same_unit(first: str, second: str, kind: units.Kind) -> bool:
    """Whether two spellings stand for the same unit of this `kind`."""
    return abs(units.factor(first, kind) / units.factor(second, kind) - 1) < 1e-12


def _is_unit_of(cell: str, column: Column) -> bool:
    unit = _unit(cell.strip("[]() "))
    return bool(unit and column.kind and not is_number(cell) and units.fits(unit, column.kind))


def _is_description(text: str) -> bool:
    """Whether a cell is in words, and so neither a mistyped number nor a unit of another kind."""
    in_words = re.fullmatch(r"\D*[^\W\d_]{4}\D*", text)
    return bool(in_words) and not any(units.fits(text, kind) for kind in _COMMON_KINDS)


def first_row_of_numbers(name: str, rows: list[Row]) -> int:
    """The index of the first row after the titles. A row with any number in it is data, so that no slip is skipped."""
    filled = [index for index, row in enumerate(rows) if not row.comment]
    numbered = [index for index in filled if any(map(is_value, rows[index].cells))]
    if not numbered:
        raise TableError(name, 1, "the table has no rows of numbers")
    last = rows[filled[-1]]
    for index in filled[filled.index(numbered[0]) : -1]:
        # A title such as "Train 2" holds a number too, but after a word. A header may follow it.
        cells = rows[index].cells
        if is_value(cells[0]) or (any(map(is_value, cells)) and not _is_title(rows[index], last)):
            return index
    return filled[-1]


def _is_title(row: Row, last: Row) -> bool:
    worded = re.fullmatch(r"\D*[^\W\d_]{3}\D*", row.cells[0]) and not any(map(is_number, row.cells[2:]))
    return len(row.cells) != len(last.cells) or bool(worded)


def title_notes(name: str, titles: list[Row]) -> list[str]:
    """Warnings of the rows above a table without a header that may be more than titles."""
    notes = []
    for row in titles:
        has_numbers = any(map(is_number, row.cells)) and not row.comment
        if has_numbers or re.search(r"\[[^\]]{1,12}\]", row.text):
            notes.append(f"{name}:{row.line}: {shown(row.text)} was taken for a title, and was not read")
    return notes[:3]
