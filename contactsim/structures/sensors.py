"""Places on a structure, and the sensors that read a quantity there."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

Quantity: TypeAlias = str
"""displacement, velocity, acceleration, or a stress resultant such as moment or shear."""


RATES = {"velocity": 1, "acceleration": 2}
"""Quantities that are time derivatives of displacement, and of what order."""


class Point(NamedTuple):
    """A place and a direction: `x` along the track, the index `dof` in matrices, or a `place` of a structure's own.

    `side` says on which side of x the section is cut. It matters where a support or a load stands at x.
    `level` is deck, rail or sleeper.
    """

    x: float = 0.0
    direction: str = "z"
    side: str = "left"
    dof: int = -1
    level: str = "deck"
    place: Any = None


class Sensor(NamedTuple):
    """One quantity at one point."""

    point: Point
    quantity: Quantity = "displacement"


class SensorSum(NamedTuple):
    """A sensor that reads Σ factor × sensor over its `terms`."""

    terms: tuple[tuple[Sensor, float], ...] = ()
    quantity: Quantity = "sum"


def moving_with(points: Sequence[Point]) -> list[Sensor]:
    return [Sensor(point) for point in points]
