"""The steps of a passage, in position along the track and in time."""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array


class TimeGrid(NamedTuple):
    """For each speed: how far the train moves in a step, and how many steps it takes from position `start`."""

    speeds: Array
    step: Array
    steps: Array
    start: float = 0.0

    def part(self, chosen: Array | slice) -> "TimeGrid":
        return TimeGrid(self.speeds[chosen], self.step[chosen], self.steps[chosen], self.start)

    def sharing_a_step(self) -> list[Array]:
        """The indices of the speeds, in groups."""
        return [np.flatnonzero(self.step == step) for step in np.unique(self.step)]

    @property
    def dt(self) -> float:
        """Of the first speed, as are `positions` and `time`."""
        return float(self.step[0] / self.speeds[0])

    def positions(self) -> Array:
        return self.start + np.arange(self.steps[0] + 1) * self.step[0]

    def time(self) -> Array:
        return self.start / self.speeds[0] + np.arange(self.steps[0] + 1) * self.dt
