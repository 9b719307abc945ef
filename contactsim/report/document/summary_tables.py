"""The summary that a run prints, with its sentences as paragraphs and its tables as real ones."""

import re
from collections.abc import Iterator

from contactsim.report.document.markup import Html, joined, prose, table
from contactsim.report.text.summary import Section, findings
from contactsim.report.text.tables import TextTable, gathering_tables
from contactsim.results.result import Result

_LONGEST_NUMBER = 16


def summary(result: Result, describe: Section = findings) -> Html:
    """What `describe` says of a result in the terminal. Both have the same cells, so that they cannot disagree."""
    with gathering_tables() as tables:
        rest = describe(result)
    parts: list[Html] = []
    for text, cells in tables:
        before, is_shown, after = rest.partition(text)
        if is_shown:
            parts += [*_paragraphs(before), _real_table(cells)]
            rest = after
    return joined([*parts, *_paragraphs(rest)])


def typeset(text: str) -> str:
    """One of the program's own sentences, with proper squares, and no line break between a number and its unit."""
    squared = re.sub(r"\b(m/s|mm)2\b", r"\1²", text)
    return re.sub(r"(?<=\d) (?=(?:km/h|mm|m|Hz|kN|%)(?!\w))", "\N{NO-BREAK SPACE}", squared)


def _paragraphs(text: str) -> Iterator[Html]:
    for paragraph in text.split("\n\n"):
        yield prose(typeset(" ".join(paragraph.split())))


def _real_table(cells: TextTable) -> Html:
    headings = [typeset(heading) for heading in cells.headings]
    rows = [[typeset(cell.strip()) for cell in row] for row in cells.rows]
    # The terminal sets all later columns flush right, among them words that must be free to wrap on paper.
    later = range(cells.left, len(headings))
    numbers = [column for column in later if all(len(row[column]) <= _LONGEST_NUMBER for row in rows)]
    return table(headings, rows, numbers)
