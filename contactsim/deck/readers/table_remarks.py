"""Units that a table states outside its headings: in a title, in a row above the header or in a comment.

Such a unit is never applied, since free text does not say which column it belongs to. It draws a warning.
"""

import re
from collections.abc import Iterator, Sequence

from contactsim.deck import units
from contactsim.deck.readers.table_header import same_unit
from contactsim.deck.readers.table_layout import Row

_UNIT_WORD = re.compile(
    r"(?i)ft|feet|foot|in|inch|inches|thou|mils?|yd|yards?|lbs?|lbf|pounds?|kips?|[kp]si|[kp]lf|mph|microns?"
    r"|(milli|centi|kilo|micro)?met(er|re)s?|(kilo|mega)?newtons?|degrees?|[kmg]?n(mm|cm|m|s|ms)|kgm"
)
_WORD = re.compile(r"(?<![\w/.])(?:[^\W\d_][\w/*^·]*|[%‰])")
_ENDS_IN_NUMBER = re.compile(r"(?<!\w)[0-9][0-9.,]* ?$")
_LONGEST_REMARK = 500
_MOST_REMARKS = 200


def looks_like_unit(word: str) -> bool:
    """Whether a word is made of common units alone. This spares loading pint for every word of a title."""
    symbols = {symbol.casefold() for symbol in units.SYMBOLS}
    parts = re.findall(r"[^\W\d_]+|[%‰]", word)
    return bool(parts) and all(part.casefold() in symbols or _UNIT_WORD.fullmatch(part) for part in parts)


def _units_in(text: str) -> Iterator[str]:
    """The units that a remark names. Those of quantities, as in "span 20 ft", say nothing about the columns."""
    for match in _WORD.finditer(text):
        word = match[0]
        is_preposition = word.casefold() == "in" and re.match(r" +[\w\[(%]", text[match.end() :])
        if is_preposition or _ENDS_IN_NUMBER.search(text[: match.start()]):
            continue
        if looks_like_unit(word):
            yield word


def remark_warnings(name: str, remarks: Sequence[Row], label: str, kind: units.Kind, assumed: str) -> list[str]:
    """The warning, if a remark names another unit of this `kind` than the one `assumed` for the numbers `label`."""
    for row in remarks[:_MOST_REMARKS]:
        for unit in _units_in(row.text[:_LONGEST_REMARK]):
            if units.fits(unit, kind) and not same_unit(unit, assumed, kind):
                return [
                    f"{name}:{row.line}: this line mentions {unit}, but {label} has no unit of its own and was read"
                    f" in {assumed}: state the unit in the column's heading, or with {{file: …, units: …}} in the deck"
                ]
    return []
