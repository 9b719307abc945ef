"""Tables that are a bare rectangle of numbers, such as a matrix or the heights of a gap."""

from contactsim.arrays import Array
from contactsim.deck import units
from contactsim.deck.readers.table_accounting import (
    assumed_decimal_note,
    comment_notes,
)
from contactsim.deck.readers.table_header import (
    Column,
    first_row_of_numbers,
    title_notes,
)
from contactsim.deck.readers.table_layout import (
    Marks,
    TableError,
    blocks,
    first_doubtful,
    is_number,
    split_block,
    split_first_block,
)
from contactsim.deck.readers.table_numbers import cells_in_si, check_own_units
from contactsim.deck.readers.table_remarks import remark_warnings


def read_grid(
    name: str, text: str, kind: units.Kind, unit: str = "", decimal: str | None = None, notes: list[str] | None = None
) -> Array:
    """A rectangle of numbers with no header, in SI. Warnings are added to `notes`."""
    parts = blocks(text)
    rows, delimiter = split_first_block(next(parts), lambda cells: False, name, decimal)
    first = first_row_of_numbers(name, rows)
    found = title_notes(name, rows[:first])
    width = len(rows[first].cells)
    for block in parts:
        rows += split_block(block, delimiter)
    like_data = [row for row in rows if row.comment and len(row.cells) == width and all(map(is_number, row.cells))]
    found += comment_notes(name, like_data)
    remarks = rows[:first] + [row for row in rows[first:] if row.comment]
    rows = [row for row in rows[first:] if not row.comment]
    if all(row.text.endswith(delimiter) for row in rows):
        found.append(f"{name}: the last column is empty, so {width} columns were read: fill it in, or remove it")
    for row in rows:
        if len(row.cells) != width:
            raise TableError(name, row.line, f"{len(row.cells)} cells where the first row has {width}")
    cells = [(row.line, cell) for row in rows for cell in row.cells]
    marks = Marks(name, delimiter, decimal)
    marks.add(cells)
    values, own_units = cells_in_si(name, cells, Column("value", kind), unit, marks.decided())
    check_own_units(name, cells[0][0], "value", unit, own_units, len(cells))
    if not unit and not own_units and kind.unit != "1":
        found += remark_warnings(name, remarks, "the grid", kind, kind.unit)
    if marks.is_assumed and (doubtful := first_doubtful(cells)):
        found.append(assumed_decimal_note(name, doubtful))
    if notes is not None:
        notes += found
    return values.reshape(len(rows), -1)
