"""The inputs of a result as labelled quantities in engineering units, with every default, for any kind of case file."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from contactsim.report import input_units
from contactsim.report.document.input_labels import capitalised, label, row_columns, section_heading
from contactsim.report.document.markup import Html, StyledRow, joined, prose, subsection, table
from contactsim.report.selection import resolved_deck
from contactsim.report.wording import Unit, counted
from contactsim.results import layout
from contactsim.results.result import Result

_NOT_INPUTS = ("format", "title", "document")
_NUMERICAL = ("analysis", "solver", "integrator", "output")
"""The sections that follow those of the bridge and its loads."""
_MOST_NUMBERS = 24
_MOST_ROWS = 80
_MOST_PAIRS = 12
_FEWEST_FOR_GRID = 3
_MOST_GRID_COLUMNS = 9
_NAMES_IN_A_ROW = 3
_ROTATIONS = ("rx", "ry", "rz")
_UNITS_BEYOND_SCHEMA = {"analysis.frequencies": "Hz"}


class Input(NamedTuple):
    """A value of the resolved case file, with its last key, its whole path and the forms that it may take.

    It `turns` if it belongs to a load or a spring whose direction is a rotation.
    """

    key: str
    path: str
    value: Any
    schemas: input_units.Schemas
    turns: bool = False

    def parts(self) -> list["Input"]:
        """The values of a mapping, or the items of a list, which keep the list's key. Empty ones are left out."""
        found = []
        keys = range(len(self.value)) if isinstance(self.value, list) else self.value
        for key in keys:
            schemas = input_units.schemas_below(self.schemas, self.value, key)
            if isinstance(self.value, list):
                found.append(Input(self.key, f"{self.path}[{key}]", self.value[key], schemas))
            elif self.value[key] not in (None, [], {}):
                path = f"{self.path}.{key}".removeprefix(".")
                turns = self.value.get("direction") in _ROTATIONS
                found.append(Input(str(key), path, self.value[key], schemas, turns))
        return found

    @property
    def label(self) -> str:
        return label(self.key, self.path)

    @property
    def si_unit(self) -> str:
        unit = input_units.si_unit(self.schemas) or _UNITS_BEYOND_SCHEMA.get(self.path.partition("[")[0], "")
        if self.turns:
            return input_units.TURNING_UNITS.get(unit, unit)
        return unit


def inputs(result: Result) -> Html:
    """A table of the quantities, section by section, and then one for each long collection, such as a frame's nodes."""
    deck = Input("", "", _inputs_used(result), input_units.root_schemas())
    sections = sorted(deck.parts(), key=lambda part: (part.key in _NUMERICAL, not isinstance(part.value, dict | list)))
    rows: list[Sequence[str]] = []
    grids: list[Html] = []
    for section in sections:
        if own_rows := list(_rows_of_section(section, grids)):
            rows += [StyledRow([section_heading(section.key)], "group"), *own_rows]
    sentences = ["The values include every default, and every choice that the solver made."]
    if deck.value.get("bridge", {}).get("type") == "matrices":
        sentences.append("Where a degree of freedom is a rotation, read rad for m, and a moment for a force.")
    note = prose(*sentences, style="quiet")
    return joined([note, table(["Quantity", "Value", "Key in the case file"], rows, style="inputs"), *grids])


def _inputs_used(result: Result) -> dict[str, Any]:
    """The resolved case file, without the speed and the train that a sweep or a check has replaced."""
    deck = {key: value for key, value in resolved_deck(result).items() if key not in _NOT_INPUTS}
    if layout.sweep.TRAIN not in result or "train" not in deck:
        return deck
    unused = ["speed"]
    if deck["train"].get("name") not in (None, *result[layout.sweep.TRAIN]):
        unused.append("name")
    if len(result.get(layout.check.CASE, [])) > 1:
        unused += ["track", "direction"]
    return deck | {"train": {key: value for key, value in deck["train"].items() if key not in unused}}


def _rows_of_section(section: Input, grids: list[Html]) -> Iterator[list[str]]:
    if not isinstance(section.value, dict):
        yield from _rows(section, section.label, grids)
        return
    for part in section.parts():
        yield from _rows(part, part.label, grids)


def _rows(item: Input, words: str, grids: list[Html]) -> Iterator[list[str]]:
    """The rows of an input that is called `words`. What needs a table of its own is added to `grids`."""
    entries = _entries(item)
    if entries and len(entries) > _MOST_ROWS:
        yield [capitalised(words), _only_counted(len(entries), "item"), item.path]
    elif entries and _suit_a_grid(entries):
        grids.append(subsection(f"{capitalised(words)} ({item.path})", _grid(entries)))
        yield [capitalised(words), f"{len(entries)}, in a table below", item.path]
    elif len(entries) > _MOST_PAIRS and not any(isinstance(entry.value, dict) for entry in entries.values()):
        grids.append(subsection(f"{capitalised(words)} ({item.path})", _side_by_side(entries)))
        yield [capitalised(words), f"{len(entries)}, in a table below", item.path]
    elif entries:
        for name, entry in entries.items():
            yield from _rows(entry, f"{words}, {name}", grids)
    elif isinstance(item.value, dict):
        for part in item.parts():
            yield from _rows(part, f"{words}: {part.label}", grids)
    elif _is_pairs(item) and len(item.value) <= _MOST_ROWS:
        first, second = row_columns(item.key, item.path)
        yield [f"{capitalised(words)} ({first}: {second})", _pairs(item), item.path]
    else:
        yield [capitalised(words), _text(item), item.path]


def _entries(item: Input) -> dict[str, Input]:
    """The members of a collection, by the user's names or by their numbers. Any other input has none."""
    if isinstance(item.value, dict) and input_units.is_named_collection(item.schemas):
        return {part.key: part for part in item.parts()}
    if isinstance(item.value, list) and any(isinstance(each, dict) for each in item.value):
        return {f"no. {number}": part for number, part in enumerate(item.parts(), 1)}
    return {}


def _suit_a_grid(entries: dict[str, Input]) -> bool:
    """Whether they are several mappings, with so few keys between them that a column for each fits the paper."""
    values = [entry.value for entry in entries.values()]
    if len(values) < _FEWEST_FOR_GRID or not all(isinstance(value, dict) for value in values):
        return False
    return len(set().union(*values)) <= _MOST_GRID_COLUMNS


def _grid(entries: dict[str, Input]) -> Html:
    """A row for each mapping, and a column for each key that any of them has."""
    by_key = {name: {part.key: part for part in entry.parts()} for name, entry in entries.items()}
    labels = {key: part.label for parts in by_key.values() for key, part in parts.items()}
    rows = []
    for name, parts in by_key.items():
        rows.append([name, *(_text(parts[key]) if key in parts else "–" for key in labels)])
    return table(["", *map(capitalised, labels.values())], rows)


def _side_by_side(entries: dict[str, Input]) -> Html:
    """Many names with one value each, such as nodes, several to a row."""
    cells = [cell for name, entry in entries.items() for cell in (name, _text(entry))]
    width = 2 * _NAMES_IN_A_ROW
    cells += [""] * (-len(cells) % width)
    rows = [cells[first : first + width] for first in range(0, len(cells), width)]
    return table(["Name", "Value"] * _NAMES_IN_A_ROW, rows)


def _is_pairs(item: Input) -> bool:
    """Whether the input is rows of a place or a time, and a value there."""
    if not isinstance(item.value, list) or not all(isinstance(row, list) and len(row) == 2 for row in item.value):
        return False
    first_cell = item._replace(value=item.value[:1]).parts()[0].parts()[0]
    return first_cell.si_unit in ("m", "s")


def _pairs(item: Input) -> str:
    columns = list(zip(*(row.parts() for row in item.parts()), strict=True))
    texts = [[_quantity(cell.value, _unit_for(column)) for cell in column] for column in columns]
    return "; ".join(f"{place}: {value}" for place, value in zip(*texts, strict=True))


def _text(item: Input) -> str:
    """Any value on one line."""
    value = item.value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if _is_number(value):
        return _quantity(value, _unit_for([item]))
    if isinstance(value, dict):
        return "; ".join(f"{part.label} {_text(part)}" for part in item.parts())
    if isinstance(value, list):
        return _list_text(item)
    return str(value)


def _list_text(item: Input) -> str:
    values = item.value
    if any(isinstance(each, list) for each in values):
        if sum(len(row) for row in values if isinstance(row, list)) > 2 * _MOST_NUMBERS:
            return _only_counted(len(values), "row")
        return "; ".join(f"({_text(row)})" for row in item.parts())
    parts = item.parts()
    if not all(map(_is_number, values)):
        if len(values) > _MOST_ROWS:
            return _only_counted(len(values), "item")
        return ", ".join(map(_text, parts))
    if len({part.si_unit for part in parts}) != 1:
        return ", ".join(map(_text, parts))
    unit = _unit_for(parts)
    if len(values) > _MOST_NUMBERS:
        return f"{len(values)} values from {_quantity(min(values), unit)} to {_quantity(max(values), unit)}"
    if len(values) == 2:
        # As "0, 3 t/m" they might be read as one number with a decimal comma.
        return " and ".join(_quantity(each, unit) for each in values)
    bare = [_quantity(each, Unit("", unit.factor)) for each in values[:-1]]
    return ", ".join([*bare, _quantity(values[-1], unit)])


def _only_counted(count: int, noun: str) -> str:
    return f"{counted(count, noun)}, which the result file holds in full"


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _unit_for(numbers: Sequence[Input]) -> Unit:
    """One unit for numbers of one kind."""
    greatest = max(abs(number.value) for number in numbers)
    return input_units.engineering_unit(numbers[0].si_unit, numbers[0].key, greatest)


def _quantity(value: float, unit: Unit) -> str:
    """A value in SI, to six digits in the `unit`, which no line break parts from it."""
    shown = value * unit.factor
    number = f"{shown:.6g}"
    if 1e6 <= abs(shown) < 1e9:
        number = f"{shown:.0f}"
    if unit.symbol in ("", "°"):
        return number + unit.symbol
    return f"{number}\N{NO-BREAK SPACE}{unit.symbol}"
