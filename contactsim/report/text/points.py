"""The columns of a table that name a point of a sweep: its train, its speed, and the value of each varied key."""

from typing import Any

from contactsim.report.wording import in_kmh
from contactsim.results import layout
from contactsim.results.queries import is_sweep, varied
from contactsim.results.result import Result

SPEED_HEADINGS = ("speed\nkm/h", "\nm/s")


def speed_cells(speed: float) -> list[str]:
    """A speed that is given in m/s, as the cells under `SPEED_HEADINGS`."""
    return [in_kmh(speed), f"{speed:.4g}"]


def point_headings(result: Result) -> list[str]:
    """The headings of the columns that name a point. A single run has none."""
    if not is_sweep(result):
        return []
    return ["train", *SPEED_HEADINGS, *variant_headings(result)]


def point_cells(result: Result, index: tuple[Any, ...]) -> list[str]:
    """The cells under `point_headings`, for an index on the axes (train, speed, *varied keys)."""
    if not is_sweep(result):
        return []
    train = result[layout.axes.TRAIN][index[0]]
    speed = result[layout.axes.SPEED][index[1]]
    return [train, *speed_cells(speed), *variant_cells(result, index[2:])]


def variant_headings(result: Result) -> list[str]:
    """A heading for each varied key, with its SI unit."""
    headings = []
    for key in varied(result):
        units = result.units(key)
        symbol = "" if units in (None, "1") else units
        headings.append(f"{key}\n{symbol}")
    return headings


def variant_cells(result: Result, variant: tuple[Any, ...]) -> list[str]:
    """The cells under `variant_headings`, for an index on each varied key's axis."""
    values = [result[key][at] for key, at in zip(varied(result), variant, strict=True)]
    return [value if isinstance(value, str) else f"{value:.6g}" for value in values]
