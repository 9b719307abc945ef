"""The keys that a fit adjusts, and the dimensionless coordinates in which it moves them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from contactsim.arrays import Array
from contactsim.deck.loader import Deck, Override
from contactsim.deck.problems import key_name, key_path, shown, suggestion
from contactsim.errors import InputError

SPEED_KEY = "train.speed"
_MOST_KEYS = 20
_NOT_PHYSICAL = ("solver", "integrator", "check", "fatigue", "analysis", "document")


class FittedKey(NamedTuple):
    """A key, and its value `start` in SI at the coordinate x = 0.

    The value is start · exp(x), so that it keeps its sign. For a key that `may_change_sign` it is start · (1 + x).
    """

    name: str
    start: float
    may_change_sign: bool

    def value(self, coordinate: float) -> float:
        """The value in SI at this coordinate."""
        if self.may_change_sign:
            return float(self.start * (1 + coordinate))
        return self.start * math.exp(coordinate)

    def slope(self, coordinate: float) -> float:
        """The derivative of the value by the coordinate."""
        if self.may_change_sign:
            return self.start
        return self.value(coordinate)


def changes_at(keys: Sequence[FittedKey], coordinates: Array) -> list[Override]:
    """Each key with its value at the coordinates (key,)."""
    return [(key.name, key.value(coordinate)) for key, coordinate in zip(keys, coordinates, strict=True)]


def fitted_keys(deck: Deck, names: Sequence[str]) -> list[FittedKey]:
    """The keys that --key names, starting from the deck's values. Raises InputError."""
    if not names:
        raise InputError("name the keys to adjust, as in --key bridge.frequency --key damping.ratio")
    if len(names) > _MOST_KEYS:
        raise InputError(f"--key: there are {len(names)} keys, and the limit is {_MOST_KEYS}: fit fewer")
    data = deck.sections.model_dump(warnings=False)
    keys: list[FittedKey] = []
    for written in names:
        name = _usual_name(written)
        if any(key.name == name for key in keys):
            raise InputError(f"--key {name} is given twice: keep one")
        start = _start(deck, data, name)
        try:
            deck.varied([(name, start)])
        except InputError:
            message = "this number cannot be set by itself, as when it comes from a table: write it in the case file"
            raise deck.error(name, message) from None
        keys.append(FittedKey(name, start, _accepts(deck, name, -start)))
    return keys


def _usual_name(written: str) -> str:
    path = key_path(written.strip())
    if not path or "=" in written:
        raise InputError(f"--key {shown(written)}: name one key, as in damping.ratio. Give its start with --set")
    if path[0] == "structure":
        path = ("bridge", *path[1:])
    if path[0] in _NOT_PHYSICAL:
        raise InputError(f"--key {written}: this is no property of the bridge or the train, so it cannot be fitted")
    return key_name(path)


def _start(deck: Deck, data: dict[str, Any], name: str) -> float:
    """The deck's value of a key, which must be a real number other than zero."""
    remedy = f"give it one in the case file, or with --set {name}=…"
    if name.startswith("damping.ratio") and getattr(deck.sections.damping, "type", "") == "eurocode":
        raise deck.error("damping", 'the standard fixes this damping: to fit it, add --set "damping={ratio: 1 %}"')
    value: Any = data
    for part in key_path(name):
        if value is None:
            break
        if isinstance(value, dict):
            if str(part) not in value:
                raise InputError(f"--key {name}: the case file has no key {shown(part)}: {suggestion(part, value)}")
            value = value[str(part)]
        elif isinstance(value, list) and isinstance(part, int) and part < len(value):
            value = value[part]
        elif isinstance(value, list):
            raise InputError(f"--key {name}: {shown(part)} is not in the list: index it from 0 to {len(value) - 1}")
        else:
            raise InputError(f"--key {name}: the case file has no keys below {shown(value)}: write it out in full")
    if value is None:
        raise deck.error(name, f"a fitted key needs a value to start from: {remedy}")
    if isinstance(value, list):
        raise deck.error(name, f"this is a list: fit one of its numbers, as in --key {name}[0]")
    if not isinstance(value, float):
        raise deck.error(name, f"only a number that can vary smoothly can be fitted, and this is {shown(value)}")
    if value == 0:
        raise deck.error(name, f"a fitted key needs a start other than zero, which tells its size: {remedy}")
    return value


def _accepts(deck: Deck, name: str, value: float) -> bool:
    try:
        deck.varied([(name, value)])
    except InputError:
        return False
    return True
