"""A track over a bridge, as a train meets it in its direction of travel."""

from typing import Any, NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.moved_lines import mirrored


class Route(NamedTuple):
    """The way over a bridge of this `length` on a named `track`, measured by the distance s in m.

    A forward train has s = x, and a `backward` one s = length − x. So every train runs towards greater s, and the
    solvers need not know its direction. The track lies on the bridge from s = `entry` to s = `exit`. These are 0 and
    `length`, unless the bridge is skew.
    """

    track: str
    backward: bool
    length: float
    entry: float
    exit: float

    @property
    def first(self) -> float:
        """The s at which the approach before the bridge ends: the entry, or 0 if that comes first."""
        return min(self.entry, 0.0)

    @property
    def last(self) -> float:
        """The s at which the approach after the bridge begins: the exit, or `length` if that comes last."""
        return max(self.exit, self.length)

    def x_at(self, distance: Any) -> Any:
        """The bridge's own x at each distance s."""
        if self.backward:
            return self.length - distance
        return distance

    def distances(self, x: Array) -> Array:
        """The distances s of the places x, in rising order."""
        return np.sort(self.x_at(x))

    def lines(self, lines: Any) -> Any:
        """Influence lines of any kind as functions of s, from those of x."""
        if self.backward:
            return mirrored(lines, self.length)
        return lines
