"""How far a train has come at each time."""

import math
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array


class Motion(NamedTuple):
    """A leading axle that has travelled s = v τ + a τ² / 2 at the time τ = t − `delay`, in m and s.

    v is `speed` in m/s, and a is `acceleration` in m/s². A train never rolls back: one that brakes stays where it has
    stopped, and one that accelerates has waited where it set out.
    """

    speed: float
    acceleration: float = 0.0
    delay: float = 0.0

    @property
    def standstill(self) -> float:
        """The s, in m, at which an accelerating train has set out or a braking one stops. Infinite if it is neither."""
        if not self.acceleration:
            return math.inf
        return -(self.speed**2) / (2 * self.acceleration)

    def position(self, time: Array) -> Array:
        """The distance s in m at each time in s."""
        moving = self._while_moving(time)
        return moving * (self.speed + self.acceleration * moving / 2)

    def speed_at(self, time: Array | float) -> Array:
        """The speed in m/s at each time in s."""
        return self.speed + self.acceleration * self._while_moving(time)

    def passes(self, position: Array | float) -> Array:
        """Whether the train rolls past each s."""
        return np.asarray(self.speed**2 + 2 * self.acceleration * position > 0)

    def time_at(self, position: Array | float) -> Array:
        """The time in s at which the train is at each s that it `passes`."""
        speed_there = np.sqrt(self.speed**2 + 2 * self.acceleration * position)
        # The distance over the mean speed, which loses no digits however slight the acceleration is.
        return self.delay + 2 * position / (self.speed + speed_there)

    def _while_moving(self, time: Array | float) -> Array:
        """The train's own time τ, which is held while the train stands."""
        own_time = np.asarray(time) - self.delay
        if self.acceleration > 0:
            return np.maximum(own_time, -self.speed / self.acceleration)
        if self.acceleration < 0:
            return np.minimum(own_time, -self.speed / self.acceleration)
        return own_time
