"""When loads act, and the samples at which a solver looks at them.

A load history runs along a position s, with time = s / speed. For a train, s is where the leading axle stands, so one
table of loads serves every speed. For loads given in time, s is the time and the speed is 1. `traffic_loads` has the
history of trains that change their speed or meet.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.piecewise import PiecewiseCubic
from contactsim.numerics.piecewise_sums import LineSum
from contactsim.solvers.equations import Influence
from contactsim.solvers.response import Recorder, Response
from contactsim.trains.train import Train

_BLOCK_VALUES = 2**18


class Samples(NamedTuple):
    """The rising `positions` at which a solver looks at the loads.

    Loads are read at `positions + nudges`, so that the sign of a nudge picks one side of a jump. `regular` marks the
    whole steps that no earlier block of samples has held.
    """

    positions: Array
    nudges: Array
    regular: Array


class LoadHistory(Protocol):
    """Loads as a function of the position s: metres for a train, and seconds for loads that stay in place."""

    @property
    def events(self) -> Array:
        """Rising positions at which a load or a reading has a kink or a jump."""

    @property
    def window(self) -> tuple[float, float]:
        """The positions between which `Response.peak_in_window` is taken."""

    @property
    def nudge(self) -> float:
        """A distance far above the round-off in positions, and far below anything physical."""

    def table(self, influence: Influence, positions: Array, nudges: Array) -> Array:
        """The sum over all loads, as (sample, quantity). There may be further columns of padding."""

    def stepped_table(self, influence: Influence, positions: Array, step: float) -> Array:
        """As `table`, at whole steps only: a jump between two is shared out so that its impulse stays right."""


def sample_blocks(load_history: LoadHistory, step: float, steps: int, width: int) -> Iterator[Samples]:
    """Positions 0, step, …, steps × step, with both sides of every event among them.

    They come in blocks that suit a table of `width` columns. Each starts with the last sample of the one before.
    """
    from contactsim.solvers.sampling_kernel import merged_samples

    size = max(_BLOCK_VALUES // width, 16)
    for first in range(0, steps, size):
        last = min(first + size, steps)
        yield Samples._make(merged_samples(first, last, step, load_history.events, load_history.nudge))


def static_response(
    static: PiecewiseCubic | LineSum,
    load_history: LoadHistory,
    step: float,
    steps: int,
    recorded: int = 0,
    settle: Callable[[Array], Array] | None = None,
) -> Response:
    """The sensors' readings with no inertia; the first `recorded` sensors keep their history.

    `settle` turns the readings of a bonded structure into those with its one-sided supports.
    """
    recorder = Recorder(static.count, load_history.window, recorded, steps)
    for samples in sample_blocks(load_history, step, steps, static.count):
        readings = load_history.table(static, samples.positions, samples.nudges)[:, : static.count]
        if settle:
            readings = settle(readings)
        recorder.add(samples.positions, readings, samples.regular)
    return recorder.response()


def distinct_positions(positions: Array, nudge: float) -> Array:
    """The positions in rising order, with those that lie within four nudges of each other taken as one."""
    positions = np.sort(positions, axis=None)
    is_apart = positions[1:] - positions[:-1] > 4 * nudge
    return np.concatenate([positions[:1], positions[1:][is_apart]])


def window_of(train: Train, entry: float, exit: float) -> tuple[float, float]:
    """Where the leading axle is in the second half of a crossing, on a bridge that runs from `entry` to `exit` (m)."""
    leaving = exit + train.length
    return (entry + leaving) / 2, leaving


def table_with_shared_jumps(load_history: LoadHistory, influence: Influence, positions: Array, step: float) -> Array:
    """The table at whole steps, with any jump at an event shared out so that its impulse stays right."""
    nudge = load_history.nudge
    table = load_history.table(influence, positions, np.full(len(positions), nudge))
    events = load_history.events
    events = events[(events > step / 2) & (events >= positions[0] - step / 2) & (events < positions[-1] + step / 2)]
    nudges = np.full(len(events), nudge)
    if len(events):
        jumps = load_history.table(influence, events, nudges) - load_history.table(influence, events, -nudges)
        index = np.rint((events - positions[0]) / step).astype(int).clip(0, len(positions) - 1)
        beyond = positions[index] - events
        share_taken = np.where(beyond + nudge >= 0, 1.0, 0.0)
        excess = 0.5 + beyond / step - share_taken
        np.add.at(table, index, excess[:, None] * jumps)
    return table


class MovingLoads:
    """The `LoadHistory` of a train on a track whose influence lines have kinks or jumps at `kinks`, ends included.

    The bridge runs from `entry` to `exit`. At position 0 the leading axle is at `start`.
    """

    def __init__(self, train: Train, kinks: Array, exit: float, start: float = 0.0, entry: float = 0.0) -> None:
        self.loads = train.loads
        self.behind = train.positions - start
        self.end = float(self.behind[-1] + kinks[-1])
        self.nudge = 1e-11 * self.end
        middle, leaving = (distance - start for distance in window_of(train, entry, exit))
        self.window = (middle - self.nudge, leaving + self.nudge)
        self._window_events = [middle, leaving]
        self.events = self.events_at(kinks)

    def events_at(self, kinks: Array) -> Array:
        """The rising positions at which an axle stands on one of `kinks`, or the window opens or closes."""
        return distinct_positions(np.append(self.behind[:, None] + kinks, self._window_events), self.nudge)

    def table(self, influence: Influence, positions: Array, nudges: Array) -> Array:
        """Σ −load × influence(position − behind) over the axles, as (sample, quantity), padded with zeros.

        The sign is there because axle loads are positive downward, and influence lines are for an upward force.
        """
        return self.table_under(self.loads, influence, positions, nudges)

    def table_under(self, forces: Array, influence: Influence, positions: Array, nudges: Array) -> Array:
        """The `table` for axles that press down with `forces`, which are (axle,) or (sample, axle)."""
        from contactsim.solvers.axle_sum_kernel import sum_over_axles

        return sum_over_axles(influence, self.behind, -forces, positions, nudges)

    def stepped_table(self, influence: Influence, positions: Array, step: float) -> Array:
        """The `table` at whole steps, corrected for the impulse of axles that enter or leave between two steps."""
        from contactsim.solvers.axle_sum_kernel import sum_over_axles

        table = self.table(influence, positions, np.full(len(positions), self.nudge))
        ends = influence.breaks[[0, -1]]
        jumps = sum_over_axles(influence, np.zeros(1), np.ones(1), ends, np.array([self.nudge, -self.nudge]))
        for end, jump, sign in zip(ends, jumps, (1.0, -1.0), strict=True):
            # The nearest sample stands for half a step either way, and takes the share of that which is past the jump.
            past = (positions[0] - self.behind - end) / step
            index = np.rint(-past).astype(int)
            chosen = (index >= 0) & (index < len(positions)) & (self.behind + end > step / 2)
            beyond = (past + index)[chosen]
            share_taken = np.where(beyond * step + self.nudge >= 0, 1.0, 0.0)
            excess = 0.5 + beyond - share_taken
            np.add.at(table, index[chosen], -sign * (self.loads[chosen] * excess)[:, None] * jump)
        return table


@dataclass(frozen=True, eq=False)
class Signal:
    """A load's course in time: `amplitude` times a sine between two times, or times a table (zero outside it)."""

    amplitude: float
    frequency: float = 0.0
    phase: float = np.pi / 2
    start: float = 0.0
    stop: float = np.inf
    table: Array | None = None

    @property
    def events(self) -> Array:
        """The times (s) at which the load has a kink or a jump."""
        if self.table is None:
            return np.array([self.start, self.stop])
        return self.table[:, 0]

    @property
    def is_permanent(self) -> bool:
        """Whether it is constant from the start."""
        return self.table is None and not self.frequency and not self.start

    def __call__(self, times: Array, nudges: Array | float = 0.0) -> Array:
        """The load at `times` (s). At a jump, the sign of the nudge picks the side."""
        if self.table is not None:
            return self.amplitude * np.interp(times + nudges, self.table[:, 0], self.table[:, 1], left=0.0, right=0.0)
        acting = (times + nudges >= self.start) & (times + nudges < self.stop)
        amplitude = np.where(acting, self.amplitude, 0.0)
        return amplitude * np.sin(2 * np.pi * self.frequency * (times - self.start) + self.phase)


class TimedLoads:
    """The `LoadHistory` of loads that stay in place."""

    def __init__(self, signals: Sequence[Signal], duration: float) -> None:
        self.signals = signals
        self.nudge = 1e-13 * duration
        self.window = (0.0, 0.0)
        events = np.concatenate([[0.0], *(signal.events for signal in signals)])
        self.events = distinct_positions(events[events < duration], self.nudge)

    def table(self, influence: Influence, positions: Array, nudges: Array) -> Array:
        """The effect (time, quantity) of all the signals, given `influence` (signal, quantity)."""
        amplitudes = np.array([signal(positions, nudges) for signal in self.signals]).reshape(-1, len(positions))
        return amplitudes.T @ influence

    def stepped_table(self, influence: Influence, positions: Array, step: float) -> Array:
        """The `table` at whole steps, corrected for the impulse of loads that jump between two steps."""
        return table_with_shared_jumps(self, influence, positions, step)


class SampledLoads:
    """The `LoadHistory` of loads that are given at whole steps (step, load), and are linear in between."""

    events = np.zeros(0)
    window = (0.0, 0.0)
    nudge = 0.0

    def __init__(self, values: Array, step: float) -> None:
        self.values = values
        self.step = step

    def table(self, influence: Influence, positions: Array, nudges: Array) -> Array:
        """The effect (sample, quantity) of the interpolated loads, given `influence` (load, quantity)."""
        before = (positions / self.step + 1e-6).astype(int).clip(0, len(self.values) - 2)
        share = (positions / self.step - before)[:, None]
        return ((1 - share) * self.values[before] + share * self.values[before + 1]) @ influence

    def stepped_table(self, influence: Influence, positions: Array, step: float) -> Array:
        """The same as `table`, because these loads have no jumps."""
        return self.table(influence, positions, positions)
