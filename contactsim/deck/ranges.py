"""Lists of speeds or frequencies: `20:140:2.5`, `100:420:5km/h`, `30,45,60`."""

import math
import re
from typing import Any

from contactsim import limits
from contactsim.deck.problems import shown
from contactsim.deck.units import NUMBER_PATTERN, Kind, tidy, to_si


def expand(value: Any, kind: Kind) -> list[float]:
    """The SI values of a number, a list, or text. A range includes both its ends.

    A unit at the very end of the text serves every number that has none.
    """
    if isinstance(value, str):
        items = [tidy(item) for item in value.split(",")]
        last = re.fullmatch(rf"{NUMBER_PATTERN}\s*(.*)", items[-1].split(":")[-1].strip())
        unit = last[1] if last else ""
        if len(items) > 1 and any(":" in item for item in items) and not all(":" in item for item in items):
            raise ValueError(
                f"{shown(value)} is ambiguous: write a decimal point, or give ranges on both sides of a comma"
            )
        values = [number for item in items for number in _item(item, unit, kind)]
    elif isinstance(value, list):
        values = []
        for item in value:
            values += _item(item, "", kind) if isinstance(item, str) and ":" in item else [to_si(item, kind)]
            _check_count(len(values))
    else:
        values = [to_si(value, kind)]
    if not values:
        raise ValueError("is empty: give at least one value")
    _check_count(len(values))
    return values


def _item(text: str, shared_unit: str, kind: Kind) -> list[float]:
    parts = [part.strip() for part in text.split(":")]
    units = [re.sub(rf"^{NUMBER_PATTERN}", "", part).strip() for part in parts]
    unit = next((own for own in reversed(units) if own), shared_unit)
    numbers = [
        to_si(part if own or not part else f"{part} {unit}", kind) for part, own in zip(parts, units, strict=True)
    ]
    if len(numbers) == 1:
        return numbers
    if len(numbers) != 3:
        raise ValueError(f"{shown(text)} is not a range: write start:stop:step, as in 20:140:2.5")
    start, stop, step = numbers
    if step <= 0 or stop < start:
        raise ValueError(f"{shown(text)} does not rise: write start:stop:step with a positive step, as in 20:140:2.5")
    steps = math.ceil((stop - start) / step - 1e-9)
    _check_count(steps + 1)
    return [float(f"{number:.14g}") for number in (*(start + index * step for index in range(steps)), stop)]


def _check_count(count: int) -> None:
    if count > limits.RANGE_VALUES:
        raise ValueError(f"that is {count:,} values, and the limit is {limits.RANGE_VALUES:,}: take a longer step")
