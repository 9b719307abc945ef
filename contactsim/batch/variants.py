"""`--vary`: deck keys as further axes of a sweep."""

import json
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from contactsim import limits
from contactsim.deck import ranges, units
from contactsim.deck.loader import Deck, Override, parse_override
from contactsim.deck.problems import key_name, key_path, shown, suggestion
from contactsim.deck.sections.bridges.tracks import DEFAULT_TRACK
from contactsim.errors import InputError
from contactsim.results import layout
from contactsim.results.result import Result, escaped

_FIXED = {
    "train.speed": "use --speeds",
    "train.name": "use --trains",
    "analysis.type": "a sweep repeats one kind of analysis: set that in the case file",
    **dict.fromkeys(("train", "analysis", "fatigue", "check"), "vary a key within the section"),
}
_DIRECTIONS = ("forward", "backward")
_QUANTITY = re.compile(rf"({units.NUMBER_PATTERN})\s*([^\d\s.:+/-][^:]*)?")


class VariedKey(NamedTuple):
    """A key path, and its values as a deck would give them."""

    key: str
    values: list[Any]

    @property
    def name(self) -> str:
        """The key as the name of an axis in a result."""
        return escaped(self.key)


def parse_axis(text: str) -> tuple[str, str]:
    """Split the text of a `--vary` option into the key path and the text of its values."""
    key, equals, values = text.partition("=")
    if not (equals and key_path(key) and values.strip()):
        raise InputError(f"--vary {shown(text)}: write key.path=a,b,c or a range, as in bridge.spans=10:30:5")
    return key.strip(), values


def axes_from(given: Sequence[tuple[str, Any]]) -> list[VariedKey]:
    """The varied keys, from keys with lists of values or with text such as `10:30:5`, `1,2,3%` or `[10,20],[15,15]`."""
    axes: dict[str, VariedKey] = {}
    for written, values in given:
        key = re.sub(r"^structure\b", "bridge", key_name(key_path(written)))
        if key in _FIXED or key in axes:
            raise InputError(f"--vary {written}: {_FIXED.get(key, 'this key is varied twice: give it once')}")
        if isinstance(values, str):
            values = _from_text(key, values)
        if not isinstance(values, list) or not values:
            raise InputError(f"--vary {written}: give a list of values")
        distinct = {repr(value): value for value in values}
        axes[key] = VariedKey(key, list(distinct.values()))
    if (count := math.prod(len(axis.values) for axis in axes.values())) > limits.VARIANTS:
        raise InputError(f"--vary makes {count:,} decks, and the limit is {limits.VARIANTS:,}: take fewer values")
    return list(axes.values())


def traffic_axes(deck: Deck, tracks: Sequence[str] | None, directions: Sequence[str] | None) -> list[VariedKey]:
    """The axes that `--tracks` and `--directions` ask for, as variants of `train.track` and `train.direction`."""
    axes = []
    if tracks is not None:
        known = list(getattr(deck.sections.bridge, "tracks", None) or [DEFAULT_TRACK])
        axes.append(VariedKey("train.track", _chosen("--tracks", tracks, known, "all")))
    if directions is not None:
        axes.append(VariedKey("train.direction", _chosen("--directions", directions, _DIRECTIONS, "both")))
    return axes


def _chosen(option: str, given: Sequence[str], known: Sequence[str], every: str) -> list[str]:
    """The names that an option was `given`. The word `every` stands for all that are `known`, unless it is one."""
    chosen = []
    for name in filter(None, map(str.strip, given)):
        if name in known:
            chosen.append(name)
        elif name == every:
            chosen += known
        else:
            raise InputError(f"{option}: there is no {shown(name)}: {suggestion(name, [*known, every])}")
    if not chosen:
        raise InputError(f"{option} is empty: write {option} {every}, or leave it out")
    return chosen


def label(changes: Sequence[Override]) -> str:
    """The name of a variant, such as `damping.ratio=0.01, bridge.spans=20`."""
    return ", ".join(f"{key}={_as_text(value)}" for key, value in changes)


def value_in(deck: Deck, key: str) -> float | None:
    """The one number, in SI, that a key resolves to, or None if it resolves to anything else."""
    value: Any = deck.sections
    for part in key_path(key):
        try:
            value = value[int(part)] if isinstance(value, list) else _below(value, str(part))
        except (AttributeError, IndexError, KeyError, ValueError):
            return None
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if is_number and math.isfinite(value):
        return value
    return None


def store_axis(result: Result, axis: VariedKey, numbers: Sequence[float | None]) -> None:
    """Store a varied key's axis: as `numbers` if every value has one, and otherwise as text."""
    from contactsim.deck.schema import unit_of

    if None in numbers:
        layout.sweep.KEY_TEXTS(key=axis.name).store(result, [_as_text(value) for value in axis.values])
    else:
        layout.sweep.KEY_NUMBERS(key=axis.name).store(result, numbers, units=unit_of(key_path(axis.key)))


def _below(section: Any, key: str) -> Any:
    return section[key] if isinstance(section, dict) else getattr(section, key)


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _from_text(key: str, text: str) -> list[Any]:
    """The values in a list or in ranges. A unit after the last number applies to the bare numbers too."""
    items = _split(text)
    last = _QUANTITY.fullmatch(items[-1].split(":")[-1].strip())
    shared_unit = (last and last[2]) or ""
    is_range = [":" in item and all(_QUANTITY.fullmatch(p.strip()) for p in item.split(":")) for item in items]
    if any(is_range) and not all(is_range):
        raise InputError(f"--vary {key}: {shown(text)} is ambiguous: write a decimal point, or give only ranges")
    if any(is_range):
        items = [value for item in items for value in _range(key, item, shared_unit)]
    elif all(_QUANTITY.fullmatch(item) for item in items):
        items = [f"{item} {shared_unit}" if re.fullmatch(units.NUMBER_PATTERN, item) else item for item in items]
    return [parse_override(f"{key}={item}", "--vary")[1] for item in items]


def _range(key: str, text: str, shared_unit: str) -> list[str]:
    """The values of a range such as `10:30:5 m`, each as text with its unit."""
    parts = [match for part in text.split(":") if (match := _QUANTITY.fullmatch(part.strip()))]
    found = {part[2].strip() for part in parts if part[2]} or {shared_unit}
    if len(found) > 1:
        raise InputError(f"--vary {key}: write the range {shown(text)} in one unit")
    try:
        numbers = ranges.expand(":".join(part[1] for part in parts), units.NUMBER)
    except ValueError as reason:
        raise InputError(f"--vary {key}: {reason}") from None
    return [f"{number:.14g} {next(iter(found))}".strip() for number in numbers]


def _split(text: str) -> list[str]:
    """The items between the commas that are outside brackets."""
    items = [""]
    depth = 0
    for character in text:
        if character in "[{":
            depth += 1
        elif character in "]}":
            depth -= 1
        if character == "," and not depth:
            items.append("")
        else:
            items[-1] += character
    return [item.strip() for item in items]
