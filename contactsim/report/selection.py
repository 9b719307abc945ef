"""What the user asks to see, and the part of a result that answers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from urllib.parse import unquote

import numpy as np
import yaml

from contactsim.arrays import Array
from contactsim.errors import InputError
from contactsim.report.wording import listing
from contactsim.results import layout
from contactsim.results.result import Result


@dataclass(frozen=True)
class Choice:
    """What the user asks to see in a picture. For a field that is left empty, the usual choice is made.

    `most` is the number of series of one result that a panel has room for.
    """

    probes: tuple[str, ...] = ()
    quantities: tuple[str, ...] = ()
    modes: tuple[int, ...] = ()
    axles: tuple[int, ...] = ()
    frame: int | None = None
    time: tuple[float, float] | None = None
    most: int = 12


def picked(wanted: Sequence[Any], present: Sequence[Any], what: str) -> list[Any]:
    """The `wanted` items without repeats. One that is not `present` is refused, and `what` is the noun for it."""
    for each in wanted:
        if each not in present:
            raise InputError(f"there is no {what} {each} here: choose from {listing(present)}")
    return list(dict.fromkeys(wanted))


def probe_groups(result: Result, parent: str, choice: Choice) -> dict[str, str]:
    """The path of each chosen probe under `parent`, by the probe's name."""
    parts = (path.removeprefix(f"{parent}/").split("/") for path in result if path.startswith(f"{parent}/"))
    groups = {unquote(part[0]): f"{parent}/{part[0]}" for part in parts if len(part) == 2}
    return {name: groups[name] for name in picked(choice.probes, list(groups), "probe") or groups}


def quantities(choice: Choice, present: Sequence[str], usual: Sequence[str]) -> list[str]:
    """The quantities to draw: those that were asked for, or else the `usual` ones, or else all that are present."""
    present = list(dict.fromkeys(present))
    return picked(choice.quantities, present, "quantity") or [name for name in usual if name in present] or present


def chosen_modes(result: Result, choice: Choice, usual: int) -> list[int]:
    """The numbers of the chosen modes, counted from 1, or else of the first `usual` modes."""
    present = list(range(1, len(result[layout.modes.FREQUENCY]) + 1))
    return picked(choice.modes, present, "mode") or present[:usual]


def chosen_frame(choice: Choice, count: int, usual: int) -> int:
    """The index of the chosen frame, which the user counts from 1, or else the `usual` index."""
    return usual if choice.frame is None else picked([choice.frame], range(1, count + 1), "frame")[0] - 1


def window(time: Array, choice: Choice) -> slice:
    """The steps that lie within the chosen interval of time."""
    if choice.time is None:
        return slice(None)
    start = np.searchsorted(time, choice.time[0])
    stop = np.searchsorted(time, choice.time[1], side="right")
    if stop - start < 2:
        raise InputError(f"--time holds under two steps of a run from {time[0]:.6g} to {time[-1]:.6g} s: widen it")
    return slice(start, stop)


def resolved_deck(result: Result) -> dict[str, Any]:
    """The deck with every default, in SI."""
    return _parsed(result[layout.deck.RESOLVED])


def resolved_section(result: Result, key: str) -> Any:
    """One top-level key of the resolved deck, or None. The rest, which may be a large frame, is not parsed."""
    found = re.search(rf"^{key}:.*\n(?:[ \-].*\n|\n)*", result.get(layout.deck.RESOLVED, ""), re.MULTILINE)
    if found is None:
        return None
    return _parsed(found[0])[key]


@lru_cache(maxsize=16)
def _parsed(text: str) -> dict[str, Any]:
    """Kept, since a large frame takes seconds to parse and every plot of a report looks at it."""
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def probe_places(result: Result) -> dict[str, dict[str, Any]]:
    """Where each probe is, as the resolved case file gives it."""
    return resolved_deck(result).get("output", {}).get("probes", {})


def track_level(place: dict[str, Any]) -> str:
    """A title for probes on the rail or a sleeper, which would dwarf the bridge deck's in one panel."""
    return "" if place.get("on", "deck") == "deck" else f"On the {place['on']}"
