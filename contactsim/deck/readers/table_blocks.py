"""The quick way through a long table: NumPy reads each block of lines that holds nothing but plain rows."""

import re
import warnings
from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.readers.table_layout import CellBlock
from contactsim.deck.readers.table_numbers import LARGEST

_DIGITS_AS_ZERO = str.maketrans("123456789", "000000000")


def plain_numbers(
    block: CellBlock, delimiter: str, mark: str | None, width: int, places: Sequence[int], chainage: int | None = None
) -> tuple[Array, Array] | None:
    """The line of each row, and the numbers (row, place) as they are written, from rows of `width` cells.

    `mark` is the decimal mark, if it is known. `chainage` is the place whose cells are all written as 12+345.6.
    The answer is None if the block holds anything else, such as a comment, a unit or a fault. It is then read cell
    by cell, which finds the same numbers and can explain what is wrong.
    """
    text = block.text
    if mark == delimiter or any(sign in text for sign in "#!%") or ("/" in text and "//" in text):
        return None
    if chainage is not None:
        if not _all_chainages(text, delimiter, chainage):
            return None
        text = text.replace("+", "")
    # A mark that is not known to be the decimal one is spoilt, so that NumPy refuses the number.
    if mark != ".":
        text = text.replace(".", "?")
    if mark == ",":
        text = text.replace(",", ".")
    lines = text.split("\n")
    # Cells that are not wanted are read as one letter each, so that NumPy still counts them.
    row_type = np.dtype([(f"cell{place}", float if place in places else "U1") for place in range(width)])
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            rows = np.loadtxt(lines, row_type, None, delimiter.strip(" ") or None, quotechar='"', ndmin=1)
    except (ValueError, TypeError, UserWarning):
        return None
    numbers = np.column_stack([rows[f"cell{place}"] for place in places])
    filled = np.arange(len(lines))
    if len(rows) != len(lines):
        filled = np.flatnonzero([bool(line.strip()) for line in lines])
    if len(rows) != len(filled) or not np.abs(numbers).max() <= LARGEST:
        return None
    return block.line + filled, numbers


def _all_chainages(text: str, delimiter: str, place: int) -> bool:
    """Whether every row has a chainage at this place, and no other plus sign but those of exponents and signs."""
    # With every digit made 0, the rows of a block have only a few different forms.
    for form in set(text.translate(_DIGITS_AS_ZERO).split("\n")) - {""}:
        cells = [cell.strip(' "') for cell in form.split(delimiter.strip(" ") or None)]
        if len(cells) <= place or not re.fullmatch(r"-?0{1,5}\+000([.,]0*)?", cells.pop(place)):
            return False
        if any(re.search(r"[^eE]\+|\+[^0.,]", cell) for cell in cells):
            return False
    return True
