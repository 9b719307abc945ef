"""Dates and times of day, read a whole column at a time."""

import datetime
import re

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.readers.loggers.columns import RecordError

DAY = 86400.0
WIDEST_STAMP = 48
DATE_ORDERS: tuple[str, ...] = ("dmy", "mdy", "ymd")

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_STAMP = re.compile(
    rf"(?i) *(?:(?P<first>\d{{1,4}}|{_MONTH_NAME})(?P<mark>[-/.]| (?=[a-z]|\d+, ))(?P<middle>\d\d?|{_MONTH_NAME})"
    r"(?:(?P=mark)|, )(?P<last>\d{1,4}))?(?:(?:^|,? +|[T_])(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,12})|:(?P<milli>\d{3}))?)?"
    r" ?(?P<half>[ap]m)? ?(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?)? *"
)
_BASE = 10_000
"""A date is held as one number, with its three parts in their written order as digits to this base."""


def is_stamp(cell: str) -> bool:
    """Whether a cell holds a date, a time of day or both."""
    match = _STAMP.fullmatch(cell[:WIDEST_STAMP])
    return match is not None and bool(match["first"] or match["hour"])


def has_date(cell: str) -> bool:
    """Whether a cell holds a date, with or without a time of day."""
    match = _STAMP.fullmatch(cell[:WIDEST_STAMP])
    return match is not None and bool(match["first"])


def possible_orders(cell: str) -> tuple[str, ...]:
    """The orders of day, month and year that the form of a date allows, whatever its numbers are."""
    match = _STAMP.fullmatch(cell[:WIDEST_STAMP])
    assert match
    if match["first"].isalpha():
        return ("mdy",)
    if len(match["first"]) == 4:
        return ("ymd",)
    if match["mark"] == "." or match["middle"].isalpha():
        return ("dmy",)
    return DATE_ORDERS


def dates_and_seconds(cells: Array, lines: Array) -> tuple[Array, Array]:
    """For cells of bytes: the date as one number, or 0 if there is none, and the seconds since midnight.

    A time with a zone is brought to UTC. With every digit made 0 a column has few forms, and each is read at once.
    """
    letters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), -1)
    is_digit = (letters >= ord("0")) & (letters <= ord("9"))
    forms = np.where(is_digit, np.uint8(ord("0")), letters).view(cells.dtype).ravel()
    dates = np.zeros(len(cells))
    seconds = np.zeros(len(cells))
    is_left = np.ones(len(cells), bool)
    while is_left.any():
        first = int(is_left.argmax())
        rows = forms == forms[first]
        text = cells[first].decode("latin-1")
        match = _STAMP.fullmatch(text)
        if not match or not is_stamp(text):
            raise RecordError(f"{text!r} is not a date or a time: write it as in 2024-02-01 13:05:09.25", lines[first])
        dates[rows], seconds[rows] = _of_one_form(match, letters[rows], lines[rows])
        is_left &= ~rows
    return dates, seconds


def _of_one_form(match: re.Match[str], letters: Array, lines: Array) -> tuple[Array, Array]:
    def part(name: str) -> Array:
        if not match[name]:
            return np.zeros(len(letters))
        if match[name].isalpha():
            return np.full(len(letters), 1.0 + _MONTHS.index(match[name][:3].lower()))
        digits = letters[:, slice(*match.span(name))] - ord("0")
        return digits @ 10.0 ** np.arange(digits.shape[1])[::-1]

    hour = part("hour")
    is_impossible = (hour > 24) | (part("minute") > 59) | (part("second") > 60)
    if is_impossible.any():
        raise RecordError("this is not a time of day in hours, minutes and seconds", lines[is_impossible.argmax()])
    if match["half"]:
        hour %= 12
        if match["half"].lower() == "pm":
            hour += 12
    seconds = 3600 * hour + 60 * part("minute") + part("second") + part("milli") / 1000
    seconds += part("fraction") / 10 ** len(match["fraction"] or "")
    zone = 3600 * part("zone_hour") + 60 * part("zone_minute")
    if match["sign"] == "-":
        zone = -zone
    return (part("first") * _BASE + part("middle")) * _BASE + part("last"), seconds - zone


def elapsed(dates: Array, seconds: Array, orders: tuple[str, ...]) -> Array:
    """The seconds since the first row. The order of day and month may stay open only if it changes none of them."""
    if not dates.any():
        # Without dates, a clock that falls back by nearly a day has passed midnight.
        days = np.append(0, np.cumsum(np.diff(seconds) < 3600 - DAY))
        return seconds - seconds[0] + DAY * days
    changes = np.append(0, 1 + np.flatnonzero(np.diff(dates)))
    readings = {}
    for order in orders:
        try:
            numbers = [_day_number(int(date), order) for date in dates[changes]]
        except ValueError:
            continue
        readings[order] = tuple(number - numbers[0] for number in numbers)
    if not readings:
        raise RecordError(f"not all of its dates exist in the order {' or '.join(orders)}: write them as in 2024-02-01")
    if len(set(readings.values())) > 1:
        options = " or ".join(f"--date-order {order}" for order in readings)
        raise RecordError(
            f"its date changes, and nothing shows which number is the day and which the month: give {options}"
        )
    days = np.repeat(next(iter(readings.values())), np.diff(np.append(changes, len(dates))))
    return seconds - seconds[0] + DAY * days


def _day_number(date: int, order: str) -> int:
    parts = dict(zip(order, (date // _BASE**2, date // _BASE % _BASE, date % _BASE), strict=True))
    if parts["y"] < 100:
        parts["y"] += 2000
    return datetime.date(parts["y"], parts["m"], parts["d"]).toordinal()
