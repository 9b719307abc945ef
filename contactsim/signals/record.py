"""A measured record: times, and named channels in SI."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import InputError

GAP_STEPS = 1.75
"""An interval longer than this many usual ones is a gap."""
EVEN_TOLERANCE = 0.02
"""Samples are even if none lies further than this fraction of a step from a regular grid."""


@dataclass(frozen=True)
class RecordChannel:
    """One sensor's `values` (time,), which are finite and in the SI `unit`, with their offset and drift left in.

    `quantity` is acceleration, velocity, displacement, strain, stress, force, moment or rotation.
    `clipped` (time,) marks the samples at the end of the sensor's range. It is None if the channel has none.
    """

    name: str
    values: Array
    quantity: str
    unit: str
    clipped: Array | None = None

    def part(self, samples: slice) -> "RecordChannel":
        """The same channel at these samples."""
        clipped = None
        if self.clipped is not None and self.clipped[samples].any():
            clipped = self.clipped[samples]
        return replace(self, values=self.values[samples], clipped=clipped)


@dataclass(frozen=True)
class Record:
    """Channels, by their names, at the rising times `time` (s). `name` is the file's, for messages.

    The times may have gaps or be uneven: take `continuous()` or `stretches()` before filtering or transforming.
    `notes` are warnings for the user. If the file has timestamps, `started` is the one at which `time` is 0.
    """

    name: str
    time: Array
    channels: dict[str, RecordChannel]
    notes: list[str] = field(default_factory=list)
    started: str = ""

    @property
    def time_step(self) -> float:
        """The mean interval between samples in seconds, leaving out the gaps."""
        intervals = np.diff(self.time)
        return float(intervals[intervals <= GAP_STEPS * np.median(intervals)].mean())

    @property
    def sample_rate(self) -> float:
        """Samples per second."""
        return 1 / self.time_step

    def after_gaps(self) -> Array:
        """The index of the first sample after each gap."""
        intervals = np.diff(self.time)
        return 1 + np.flatnonzero(intervals > GAP_STEPS * np.median(intervals))

    def part(self, samples: slice) -> "Record":
        """The same record at these samples."""
        channels = {name: channel.part(samples) for name, channel in self.channels.items()}
        return replace(self, time=self.time[samples], channels=channels)

    def stretches(self, fewest_samples: int = 16) -> list["Record"]:
        """The parts between the gaps that have at least `fewest_samples`, each evenly sampled."""
        edges = [0, *self.after_gaps(), len(self.time)]
        parts = [slice(first, end) for first, end in pairwise(edges) if end - first >= fewest_samples]
        return [self.part(samples)._evenly_sampled() for samples in parts]

    def continuous(self) -> "Record":
        """The whole record, evenly sampled. Raises InputError if it has a gap."""
        after = self.after_gaps()
        if not len(after):
            return self._evenly_sampled()
        firsts = self.time[np.append(0, after)]
        lasts = self.time[np.append(after - 1, -1)]
        longest = np.argmax(lasts - firsts)
        raise InputError(
            f"{self.name} has a gap from {lasts[0]:.10g} to {firsts[1]:.10g} s, which is not bridged: choose a part"
            f" without gaps. The longest is --window {firsts[longest]:.10g} {lasts[longest]:.10g}"
        )

    def _evenly_sampled(self) -> "Record":
        """A record without gaps on a regular grid, by cubic splines if its samples are not on one."""
        grid = np.linspace(self.time[0], self.time[-1], len(self.time))
        if unevenness(self.time) <= EVEN_TOLERANCE:
            return replace(self, time=grid)
        from scipy.interpolate import CubicSpline

        channels = {}
        for name, channel in self.channels.items():
            clipped = channel.clipped
            if clipped is not None:
                clipped = np.interp(grid, self.time, clipped) > 0
            channels[name] = replace(channel, values=CubicSpline(self.time, channel.values)(grid), clipped=clipped)
        return replace(self, time=grid, channels=channels)


def unevenness(time: Array) -> float:
    """The greatest distance of any of these times from a regular grid between the first and the last, in steps."""
    grid = np.linspace(time[0], time[-1], len(time))
    return float(np.abs(time - grid).max() / (grid[1] - grid[0]))
