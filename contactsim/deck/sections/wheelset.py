"""The analysis `wheelset`."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field

from contactsim.deck import ranges, units
from contactsim.deck.fields import Context, Parsed, Section, quantity
from contactsim.deck.problems import Problem

POSITIONS = 2000
_GREATEST_SHIFT = 0.2
_GREATEST_YAW = math.radians(6)


def _one_or_several(kind: units.Kind, example: str) -> Parsed:
    """A value, a list or a range. A single value stays a number, so that it can be varied like any other."""

    def parse(value: Any, _: Context) -> float | list[float]:
        values = ranges.expand(value, kind)
        if len(values) == 1:
            return values[0]
        return values

    return Parsed(parse, {"type": ["array", "string", "number"], "examples": [example], "x-unit": kind.unit})


class Wheelset(Section):
    """A rigid wheelset on rigid track, at one position or several. Lists have equal lengths."""

    type: Literal["wheelset"]
    force: Annotated[float, quantity(units.FORCE, "positive")] = Field(description="Vertical, on each wheel")
    shift: Annotated[Any, _one_or_several(units.LENGTH, "0:10:0.5 mm")] = Field(
        0.0, description="Of the wheelset's centre, to the left"
    )
    yaw: Annotated[Any, _one_or_several(units.ANGLE, "5 mrad")] = Field(0.0, description="To the left")
    speed: Annotated[float, quantity(units.SPEED, "positive")] | None = Field(None, description="Needed with friction")
    spin_rate: Annotated[Any, _one_or_several(units.SPIN_RATE, units.SPIN_RATE.example)] | None = Field(
        None, description="About the axle; by default the wheelset rolls freely, with no torque"
    )

    def values(self, key: str) -> list[Any]:
        """The value of `shift`, `yaw` or `spin_rate` at each position."""
        value = getattr(self, key)
        if isinstance(value, list):
            return value
        return [value] * max(self._lengths().values(), default=1)

    def _lengths(self) -> dict[str, int]:
        values = {key: getattr(self, key) for key in ("shift", "yaw", "spin_rate")}
        return {key: len(value) for key, value in values.items() if isinstance(value, list)}

    def problems(self) -> Iterator[Problem]:
        lengths = self._lengths()
        first = next(iter(lengths), "")
        for key, length in lengths.items():
            if length > POSITIONS:
                yield Problem((key,), f"{length:,} positions are more than the limit of {POSITIONS:,}: use fewer")
            elif length != lengths[first]:
                found = f"has {length} values, but {first} has {lengths[first]}"
                yield Problem((key,), f"{found}: give one value for each position, or a single value for all")
        shift = max(self.values("shift"), key=abs)
        if abs(shift) > _GREATEST_SHIFT:
            yield Problem(("shift",), f"{shift:g} m is far off the rails: give the unit, as in {shift:g} mm")
        yaw = max(self.values("yaw"), key=abs)
        if abs(yaw) > _GREATEST_YAW:
            yield Problem(("yaw",), f"{yaw:g} rad is above the limit of 6°: give the unit, as in {yaw:g} mrad")
        if self.spin_rate is not None and min(self.values("spin_rate")) <= 0:
            yield Problem(("spin_rate",), "must be above zero, since the wheelset rolls forward")
