"""Figures, tables and paragraphs as plain text."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

_LINE_WIDTH = 100


class TextTable(NamedTuple):
    """The cells of a table. The first `left` columns are flush left."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int


_gathered: ContextVar[list[tuple[str, TextTable]] | None] = ContextVar("tables", default=None)


@contextmanager
def gathering_tables() -> Iterator[list[tuple[str, TextTable]]]:
    """Note the text and the cells of each table that is made within the block, so that a page can set it properly."""
    tables: list[tuple[str, TextTable]] = []
    token = _gathered.set(tables)
    try:
        yield tables
    finally:
        _gathered.reset(token)


def figure(value: float) -> str:
    """A number to four significant digits, without an exponent for any everyday size."""
    if value == 0:
        return "0"
    if 999.95 <= abs(value) < 1e8:
        return f"{value:.0f}"
    return f"{value:#.4g}"


def paragraph(text: str) -> str:
    """Sentences that are broken into lines between their words."""
    return textwrap.fill(text, _LINE_WIDTH, break_on_hyphens=False)


def bullet(text: str) -> str:
    """One item of a list."""
    return textwrap.fill(text, _LINE_WIDTH, initial_indent="- ", subsequent_indent="  ")


def table(headings: Sequence[str], rows: Sequence[Sequence[str]], left: int = 1) -> str:
    """Plain columns that are never cut or wrapped. The first `left` are flush left, and the others flush right.

    A heading may have a second line, which is usually its unit.
    """
    lines = [[heading.partition("\n")[0] for heading in headings]]
    if any("\n" in heading for heading in headings):
        lines.append([heading.partition("\n")[2] for heading in headings])
    for row in rows:
        lines.append([harmless(cell).replace("\n", "\\n").replace("\t", "\\t") for cell in row])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    text = "\n".join(_aligned(line, widths, left) for line in lines)
    if (tables := _gathered.get()) is not None:
        tables.append((text, TextTable(headings, rows, left)))
    return text


def _aligned(cells: Sequence[str], widths: Sequence[int], left: int) -> str:
    padded = []
    for column, (cell, width) in enumerate(zip(cells, widths, strict=True)):
        padded.append(cell.ljust(width) if column < left else cell.rjust(width))
    return "  ".join(padded).rstrip()


_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def harmless(text: str) -> str:
    """Text whose control characters are spelt out, so that a terminal cannot take them for commands."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)
