"""Questions about a sweep's result: what was varied, and which case governs."""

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
