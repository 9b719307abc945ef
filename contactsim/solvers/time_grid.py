"""The steps of a passage, in position along the track and in time."""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.trains.motion import Motion


def indices_by_step(step: Array) -> list[list[int]]:
    """The indices of `step`, in one group for each of its values, from the shortest step to the longest."""
    groups: dict[float, list[int]] = {}
    for index, distance in enumerate(step.tolist()):
        groups.setdefault(distance, []).append(index)
    return [groups[distance] for distance in sorted(groups)]


class TimeGrid(NamedTuple):
    """The steps of one train's passages at several speeds.

    At speeds[i] (m/s) the train takes steps[i] steps of step[i] metres. Its leading axle sets out from `start` (m).

    Where the train has an `acceleration` (m/s²) or meets others, the steps are even in time. They last step[i] /
    speeds[i] seconds each, and begin at start_times[i].
    """

    speeds: Array
    step: Array
    steps: Array
    start: float = 0.0
    start_times: Array | None = None
    acceleration: float = 0.0

    def part(self, chosen: Array | slice) -> "TimeGrid":
        """The grid of the speeds that `chosen` indexes."""
        part = self._replace(speeds=self.speeds[chosen], step=self.step[chosen], steps=self.steps[chosen])
        if self.start_times is None:
            return part
        return part._replace(start_times=self.start_times[chosen])

    def sharing_a_step(self) -> list[Array]:
        """The indices of the speeds, in groups that have the same step in metres."""
        return [np.array(group) for group in indices_by_step(self.step)]

    @property
    def dt(self) -> float:
        """Time step in seconds, at speeds[0]."""
        return float(self.step[0] / self.speeds[0])

    @property
    def start_time(self) -> float:
        """The time of the start in seconds, at speeds[0]."""
        if self.start_times is None:
            return float(self.start / self.speeds[0])
        return float(self.start_times[0])

    @property
    def motion(self) -> Motion:
        """The train's motion, at speeds[0]."""
        return Motion(float(self.speeds[0]), self.acceleration)

    def positions(self) -> Array:
        """Where the leading axle stands (m) at the start and after each step, at speeds[0]."""
        if self.start_times is not None:
            return self.motion.position(self.time())
        return self.start + np.arange(self.steps[0] + 1) * self.step[0]

    def time(self) -> Array:
        """The time (s) at the start and after each step, at speeds[0]. It is zero at position 0."""
        return self.start_time + np.arange(self.steps[0] + 1) * self.dt
