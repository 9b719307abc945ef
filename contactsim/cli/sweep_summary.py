"""What is printed about a sweep: the governing train and speed, for each variant if keys were varied."""

from typing import Any

import numpy as np

from contactsim.arrays import Array
from contactsim.results.result import Result, escaped


def is_sweep(result: Result) -> bool:
    return "/sweep/speed" in result


def varied(result: Result) -> list[str]:
    return list(result.get("/sweep/varied", []))


def worst(values: Array, least: bool = False) -> tuple[Any, ...]:
    """The index of the greatest or least value of those that were solved."""
    return np.unravel_index((np.nanargmin if least else np.nanargmax)(values), np.shape(values))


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


def governing(result: Result, place: tuple[int, ...] | None = None) -> dict[str, Any]:
    """For each probe and quantity: the greatest value, its train and speed, and that train's resonances.

    Over the whole sweep, or over the variant at one `place`.
    """
    found: dict[str, Any] = {}
    for probe, quantities in result.summary["probes"].items():
        for name, values in quantities.items():
            chosen = values if place is None else values[:, :, *place]
            if name.startswith("static") or np.isnan(chosen).all():
                continue
            train, speed, *rest = worst(chosen) + (place or ())
            modes = result.get(f"/resonance/probes/{escaped(probe)}/leading_mode")
            mode = 1 if modes is None else np.asarray(modes)[tuple(rest)]
            case = {
                "value": values[train, speed, *rest],
                "train": result["/train"][train],
                "speed": result["/speed"][speed],
            }
            case |= {"resonance_mode": mode}
            case |= {"resonance_speeds": [v for v in result["/resonance/predicted_speed"][train, *rest, mode - 1] if v]}
            if rest:
                case["varied"] = {key: result[key][at] for key, at in zip(varied(result), rest, strict=True)}
            found.setdefault(probe, {})[name] = case
    return found
