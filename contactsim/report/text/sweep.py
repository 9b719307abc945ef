"""What is printed about a sweep: the governing train and speed, for each variant if keys were varied."""

from typing import Any

from contactsim.results.queries import is_sweep, varied
from contactsim.results.result import Result


def point(result: Result, where: tuple[Any, ...]) -> list[str]:
    """The cells that name a point, under `point_headings`."""
    if not is_sweep(result):
        return []
    return [result["/train"][where[0]], f"{result['/speed'][where[1]]:.4g}", *variant(result, where[2:])]


def point_headings(result: Result) -> list[str]:
    return ["train", "speed\nm/s", *variant_headings(result)] if is_sweep(result) else []


def variant(result: Result, place: tuple[Any, ...]) -> list[str]:
    values = [result[name][at] for name, at in zip(varied(result), place, strict=True)]
    return [value if isinstance(value, str) else f"{value:.6g}" for value in values]


def variant_headings(result: Result) -> list[str]:
    units = [result.units(name) for name in varied(result)]
    return [f"{name}\n{'' if unit in (None, '1') else unit}" for name, unit in zip(varied(result), units, strict=True)]
