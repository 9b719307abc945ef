"""From the cells of a table to numbers in SI."""

from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.deck import units
from contactsim.deck.problems import shown
from contactsim.deck.readers.table_header import Column
from contactsim.deck.readers.table_layout import Cell, TableError, parse_cell, parse_chainage

LARGEST = 1e30
"""No number in a table has a greater magnitude."""
SMALLEST = 1e-30
"""A number of less magnitude is round-off, and is read as zero."""


def unit_factor(unit: str, column: Column) -> float:
    """What one `unit` is in the column's SI unit. No unit means SI."""
    assert column.kind
    return units.factor(unit, column.kind) if unit else 1.0


def check_own_units(name: str, line: int, label: str, unit: str, own_units: int, cells: int) -> None:
    """Refuse a column without a `unit` in which only some of the `cells` have a unit of their own."""
    if not unit and 0 < own_units < cells:
        raise TableError(name, line, f"{label}: only some cells have a unit: put it in the header instead")


def cells_in_si(name: str, cells: Sequence[Cell], column: Column, unit: str, mark: str) -> tuple[Array, int]:
    """The cells in SI, and how many of them have a unit of their own."""
    values = np.empty(len(cells))
    own_units = 0
    for index, (line, cell) in enumerate(cells):
        try:
            values[index], has_own = _number(cell, column, unit, mark)
        except ValueError as reason:
            raise TableError(name, line, f"{column.name}: {reason}") from None
        own_units += has_own
    return values, own_units


def _number(cell: str, column: Column, unit: str, mark: str) -> tuple[float, bool]:
    """A cell in SI, and whether it has a unit of its own, as a chainage does."""
    if cell in ("", "-") and column.empty is not None:
        return column.empty, False
    if column.name == "mode":
        cell = cell.casefold().removeprefix("mode").strip() or cell
    if column.chainage and (metres := parse_chainage(cell)) is not None:
        return metres, True
    try:
        number, own = parse_cell(cell, mark)
    except ValueError:
        raise ValueError(f"expected a number, but found {shown(cell) if cell else 'an empty cell'}") from None
    value = number * unit_factor(own or unit, column)
    if not abs(value) <= (column.kind.largest if column.kind else LARGEST):
        raise ValueError(f"{shown(cell)} is not a finite number of a physical size")
    # Other programs export round-off such as 1e-40.
    if abs(value) < SMALLEST:
        value = 0.0
    return value, bool(own)
