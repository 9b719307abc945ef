"""What the time solvers return."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from contactsim.arrays import Array, Progress

_SAMPLES_AT_A_TIME = 2048
"""Few enough to be transposed within the cache."""


@dataclass(frozen=True, eq=False)
class Response:
    """Each sensor's extremes, shaped (run, sensor), and the first run's `history` (step, sensor) if it was asked for.

    `peak_in_window` is the greatest magnitude within the load history's `window`.
    """

    low: Array
    high: Array
    peak_in_window: Array
    history: Array | None = None

    @cached_property
    def peak(self) -> Array:
        """Each sensor's greatest magnitude (run, sensor). Adding zero turns −0 into 0."""
        return np.maximum(self.high, -self.low) + 0.0

    @classmethod
    def side_by_side(cls, parts: Sequence["Response"]) -> "Response":
        """One response with the sensors of all the `parts`, which have the same runs."""
        if len(parts) == 1:
            return parts[0]
        low = np.hstack([part.low for part in parts])
        high = np.hstack([part.high for part in parts])
        peak_in_window = np.hstack([part.peak_in_window for part in parts])
        histories = [part.history for part in parts if part.history is not None]
        history = None
        if len(histories) == 1:
            history = histories[0]
        elif histories:
            history = np.hstack(histories)
        return cls(low, high, peak_in_window, history)

    @classmethod
    def gathered(cls, parts: Sequence["Response"], places: Sequence[Array]) -> "Response":
        """The extremes of all the parts, whose sensors have the indices in `places`."""
        order = np.argsort(np.concatenate(places))
        whole = cls.side_by_side(parts)
        return cls(whole.low[:, order], whole.high[:, order], whole.peak_in_window[:, order])

    @classmethod
    def run_by_run(cls, parts: Sequence["Response"]) -> "Response":
        """The extremes of the runs of all the parts, which have the same sensors."""
        low = np.vstack([part.low for part in parts])
        high = np.vstack([part.high for part in parts])
        peak_in_window = np.vstack([part.peak_in_window for part in parts])
        return cls(low, high, peak_in_window)

    def repeated(self, runs: int) -> "Response":
        """The extremes of a single run, repeated for so many `runs`."""
        return Response(
            self.low.repeat(runs, axis=0), self.high.repeat(runs, axis=0), self.peak_in_window.repeat(runs, axis=0)
        )


class Solver(Protocol):
    """Solves one `ObservedSystem` under any `LoadHistory`."""

    def solve(
        self,
        load_history: Any,
        step: float,
        speeds: Array,
        steps: Array,
        recorded: int,
        initial: Array | None,
        progress: Progress,
    ) -> Response:
        """Take steps[i] steps at speeds[i], each of which advances the load history's position by `step`.

        For a train the step is in m and the speeds in m/s. For loads in time the step is in s and the speed is 1. The
        motion starts from `initial`, whose rows are the displacements and the velocities, or else from rest. With one
        speed, the first `recorded` sensors keep their history.
        """


class Recorder:
    """Gathers the `Response` of a run of so many `steps` from its readings, a block of samples at a time."""

    def __init__(self, sensors: int, window: tuple[float, float], recorded: int, steps: int) -> None:
        self._window = window
        self._recorded = recorded
        self._low = np.full(sensors, np.inf)
        self._high = np.full(sensors, -np.inf)
        self._peak_in_window = np.zeros(sensors)
        # Column by column, so that a result can hold each sensor's history without a copy.
        self._history = np.empty((steps + 1, min(recorded, sensors)), order="F")
        self._filled = 0

    def add(self, positions: Array, readings: Array, regular: Array | slice = slice(None)) -> None:
        """Take in the `readings` (sample, sensor) at rising `positions`. `regular` picks those for the history."""
        first = positions.searchsorted(self._window[0])
        last = positions.searchsorted(self._window[1], "right")
        for part, is_in_window in ((readings[:first], False), (readings[first:last], True), (readings[last:], False)):
            for start in range(0, len(part), _SAMPLES_AT_A_TIME):
                self._widen(part[start : start + _SAMPLES_AT_A_TIME].T, is_in_window)
        if self._recorded:
            rows = readings[regular, : self._recorded]
            self._history[self._filled : self._filled + len(rows)] = rows
            self._filled += len(rows)

    def response(self) -> Response:
        """The extremes and the history of the readings so far."""
        history = None
        if self._recorded:
            history = self._history[: self._filled]
        return Response(self._low[None], self._high[None], self._peak_in_window[None], history)

    def _widen(self, columns: Array, is_in_window: bool) -> None:
        """Widen the extremes to hold `columns` (sensor, sample)."""
        # NumPy reduces a few long rows far faster than many short ones.
        if len(columns) < 32:
            columns = np.ascontiguousarray(columns)
        low = columns.min(axis=1)
        high = columns.max(axis=1)
        self._low = np.minimum(self._low, low)
        self._high = np.maximum(self._high, high)
        if is_in_window:
            self._peak_in_window = np.maximum(self._peak_in_window, np.maximum(high, -low))
