"""Finding the delimiter, the header and the numbers in a table as people and spreadsheets save it."""

import csv
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from contactsim.deck.problems import shown
from contactsim.deck.units import AMBIGUOUS_THOUSANDS, tidy

_DELIMITERS = (";", "\t", ",", "|", " ")
_DIGITS = r"[-+]?(?:[0-9]{1,3}(?:[ '’][0-9]{3})+[0-9.,]*|[.,]?[0-9][0-9.,]*)(?:[eEdD][-+]?[0-9]+)?"
_CELL = re.compile(rf"({_DIGITS})\s*([^\W\d_][\w/*^·]{{0,11}}|%)?")
_SAMPLE_LINES = 100


class Row(NamedTuple):
    line: int
    cells: list[str]


class TableError(ValueError):
    def __init__(self, name: str, line: int, message: str) -> None:
        super().__init__(f"{name}:{line}: {message}")


def is_number(cell: str) -> bool:
    return _CELL.fullmatch(cell) is not None


def split_rows(text: str, is_header: Callable[[list[str]], bool]) -> tuple[list[Row], str]:
    """The rows that hold anything, and the delimiter: the one that shows a header and the most numbers."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    declared = re.fullmatch(r'(?i)"?sep=(.)"?\s*', lines[0][1]) if lines else None
    if declared:
        return _rows(lines[1:], declared[1], is_header), declared[1]

    def score(delimiter: str) -> int:
        rows = _rows(lines[:_SAMPLE_LINES], delimiter, is_header)
        whole = [row for row in rows if len(row.cells) > 1 or delimiter == _DELIMITERS[0]]
        numbers = sum(is_number(cell) for row in whole for cell in row.cells)
        return numbers + 10**6 * any(is_header(row.cells) for row in rows)

    delimiter = max(_DELIMITERS, key=score)
    return _rows(lines, delimiter, is_header), delimiter


def _rows(lines: Sequence[tuple[int, str]], delimiter: str, is_header: Callable[[list[str]], bool]) -> list[Row]:
    rows = []
    for number, line in lines:
        line = line if line.isascii() else tidy("|" + line + "|")[1:-1]
        # A spreadsheet's #N/A or #DIV/0! is a faulty cell, not a comment.
        comment = re.match(r"\s*(?!#(?:N/A|NV|[A-Z/0]{3,}[!?]))(#|!|%|//)+", line)
        cells = _cells(line[comment.end() :] if comment else re.sub(r"\s#\s.*", "", line), delimiter, is_header)
        while cells and not cells[-1]:
            cells.pop()
        # numpy.savetxt writes its header as a comment.
        if cells and (not comment or is_header(cells)):
            rows.append(Row(number, cells))
    return rows


def _cells(line: str, delimiter: str, is_header: Callable[[list[str]], bool]) -> list[str]:
    if delimiter != " ":
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []) if '"' in line else None
        except csv.Error:
            cells = None
        return [cell.strip().removeprefix("'") for cell in cells or line.split(delimiter)]
    # Between spaces a header's names may hold spaces themselves: "Axle position [m]  Axle load [kN]".
    words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+(?:\s[\[(][^\])]*[\])])?', line)]
    if not words or is_number(words[0]) or "[" in words[0][:1]:
        return words if not words or is_number(words[0]) else line.split()
    for pattern in (r"\s{2,}|\t", r"(?<=[\])])\s+"):
        cells = re.split(pattern, line.strip())
        if is_header(cells):
            return cells
    return words


def decimal_mark(name: str, cells: Sequence[tuple[int, str]], delimiter: str, stated: str | None) -> str:
    """Whether the numbers among `cells`, each with its line, have decimal points or decimal commas."""
    if stated:
        return stated
    sure: dict[str, tuple[int, str]] = {}
    doubtful: dict[str, tuple[int, str]] = {}
    for line, cell in cells:
        match = _CELL.fullmatch(cell) if "," in cell or "." in cell else None
        marks = re.findall("[.,]", match[1]) if match else []
        if match and marks:
            grouping = len(marks) > 1 and len(set(marks)) == 1
            mark = {".": ",", ",": "."}[marks[-1]] if grouping else marks[-1]
            (doubtful if AMBIGUOUS_THOUSANDS.fullmatch(match[1]) else sure).setdefault(mark, (line, cell))
    if len(sure) == 2:
        line, cell = max(sure.values())
        raise TableError(
            name, line, f"{shown(cell)} has another decimal mark than {shown(min(sure.values())[1])}: use one"
        )
    if not sure and set(doubtful) <= {"."} and (delimiter != ";" or not doubtful):
        return "."
    unsettled = [place for mark, place in doubtful.items() if mark not in sure]
    if unsettled:
        line, cell = min(unsettled)
        remedy = 'write {file: …, decimal: "."} or decimal: "," in the deck to say which mark is the decimal one'
        raise TableError(
            name, line, f"{shown(cell)} is ambiguous, as its mark may part thousands or decimals: {remedy}"
        )
    return next(iter(sure))


def parse_cell(cell: str, mark: str) -> tuple[float, str]:
    """The number in a cell, and the unit written after it."""
    match = _CELL.fullmatch(cell)
    if not match:
        raise ValueError
    other = "," if mark == "." else "."
    digits = re.sub(r"[ '’]", "", match[1]).lower().replace("d", "e")
    if other in digits and not re.match(rf"[-+]?[0-9]{{1,3}}(\{other}[0-9]{{3}})+(\{mark}|$)", digits):
        raise ValueError
    return float(digits.replace(other, "").replace(mark, ".")), match[2] or ""
