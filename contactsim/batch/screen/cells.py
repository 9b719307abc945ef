"""From one cell of a table of bridges to the value that a case file would have."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from contactsim.deck import units
from contactsim.deck.fields import names_file
from contactsim.deck.loader import parse_override
from contactsim.deck.problems import KeyPath, shown
from contactsim.deck.readers.table_header import Column
from contactsim.deck.readers.table_layout import Marks, is_number, is_value, parse_cell
from contactsim.deck.readers.table_numbers import unit_factor
from contactsim.deck.readers.yaml_lines import scalar

_PLUS = re.compile(r"(?<=[^eE\s])\s*\+\s*")
"""What parts the spans in 20+30+20."""


class TableColumn(NamedTuple):
    """A column that was found: its `heading` as it is written, its `place` in the rows, and its `unit`, or ""."""

    column: Column
    key: KeyPath
    heading: str
    place: int
    unit: str


def items_of(cell: str) -> list[str] | None:
    """The numbers of a cell that lists several, as in 20+30+20 or [20, 30, 20]. None for any other cell."""
    if cell.startswith("[") and cell.endswith("]"):
        items = [item.strip() for item in re.split(r";|,\s", cell[1:-1])]
    elif "+" in cell:
        items = _PLUS.split(cell)
        if len(items) == 1:
            return None
    else:
        return None
    return items if all(map(is_number, items)) else None


def value_of(cell: str, found: TableColumn, mark: str) -> Any:
    """The value of a cell that is not empty, with the decimal `mark`. Raises ValueError, with a remedy."""
    if items := items_of(cell):
        if cell.startswith("[") and mark == "." and any("," in item for item in items):
            raise ValueError(f"{shown(cell)} is ambiguous: put a space after each comma, as in [20, 30]")
        return [_number(item, found, mark) for item in items]
    if is_number(cell):
        return _number(cell, found, mark)
    kind = found.column.kind
    is_plain_heading = "." not in found.column.name
    is_file = re.search(r"\.[A-Za-z]", cell) and names_file(cell)
    if kind and (is_value(cell) or (is_plain_heading and not is_file)):
        raise ValueError(f"expected {kind.name}, but found {shown(cell)}: write a number, as in {kind.example}")
    if cell[0] in "[{":
        if found.unit:
            raise ValueError(f"the heading's unit cannot apply to {shown(cell)}: give each number its own instead")
        return _collection(cell)
    if found.column.name == "construction":
        return cell.casefold().replace(" ", "-")
    return scalar(cell)


@lru_cache(maxsize=1024)
def _collection(cell: str) -> Any:
    """A list or a mapping in YAML's brackets. Each is parsed once, however many rows have it."""
    return parse_override(f"cell={cell}", "this")[1]


def _number(cell: str, found: TableColumn, mark: str) -> Any:
    """In SI if the column has a kind. Otherwise it is text with its unit, which the key's own rules will read."""
    column = found.column
    marks = Marks("", "", None)
    marks.add([(0, cell)])
    if set(marks.sure | marks.doubtful) - {mark}:
        raise ValueError(f"{shown(cell)} does not have the table's decimal mark, {shown(mark)}: use that one only")
    try:
        number, own_unit = parse_cell(cell, mark)
    except ValueError:
        raise ValueError(f"{shown(cell)} is not a number: correct it") from None
    unit = own_unit or found.unit
    if column.kind is None:
        return scalar(f"{number:.15g} {unit}".strip())
    value = units.to_si(number * unit_factor(unit, column), column.kind)
    # Values of zero and below are left to the key's own rules.
    if column.size and value > 0 and not column.size.admits(np.array([value])):
        amount = f"{value:.4g} {column.kind.unit}".removesuffix(" 1")
        likely = column.size.likely_unit(np.array([number]), column.kind)
        hint = f". The number looks like {likely}" if likely and likely != "1" else ""
        raise ValueError(f"{shown(cell)} is {amount}, which no railway has{hint}: correct the number or its unit")
    return value
