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

    `late` is the greatest magnitude within the schedule's `window`.
    """

    low: Array
    high: Array
    late: Array
    history: Array | None = None

    @cached_property
    def peak(self) -> Array:
        return np.maximum(self.high, -self.low) + 0.0

    @classmethod
    def side_by_side(cls, parts: Sequence["Response"]) -> "Response":
        """The sensors of all the parts."""
        if len(parts) == 1:
            return parts[0]
        low, high, late = (np.hstack([getattr(part, name) for part in parts]) for name in ("low", "high", "late"))
        histories = [part.history for part in parts if part.history is not None]
        if len(histories) > 1:
            return cls(low, high, late, np.hstack(histories))
        return cls(low, high, late, *histories)

    @classmethod
    def gathered(cls, parts: Sequence["Response"], places: Sequence[Array]) -> "Response":
        """The extremes of all the parts, whose sensors have the indices in `places`."""
        order = np.argsort(np.concatenate(places))
        whole = cls.side_by_side(parts)
        return cls(whole.low[:, order], whole.high[:, order], whole.late[:, order])

    @classmethod
    def run_by_run(cls, parts: Sequence["Response"]) -> "Response":
        """The extremes of the runs of all the parts, which have the same sensors."""
        return cls(*(np.vstack([getattr(part, name) for part in parts]) for name in ("low", "high", "late")))

    def repeated(self, runs: int) -> "Response":
        return Response(*(values.repeat(runs, axis=0) for values in (self.low, self.high, self.late)))


class Solver(Protocol):
    """Solves one model under any `LoadHistory`. `Recurrence.solve` describes the arguments."""

    def solve(
        self,
        schedule: Any,
        step: float,
        speeds: Array,
        steps: Array,
        recorded: int,
        initial: Array | None,
        progress: Progress,
    ) -> Response: ...


class Recorder:
    """Gathers the `Response` of a run of so many `steps` from its readings, a block of samples at a time."""

    def __init__(self, sensors: int, window: tuple[float, float], recorded: int, steps: int) -> None:
        self._window = window
        self._recorded = recorded
        self._low = np.full(sensors, np.inf)
        self._high = np.full(sensors, -np.inf)
        self._late = np.zeros(sensors)
        # Column by column, so that a result can hold each sensor's history without a copy.
        self._history = np.empty((steps + 1, min(recorded, sensors)), order="F")
        self._filled = 0

    def add(self, positions: Array, readings: Array, regular: Array | slice = slice(None)) -> None:
        """`regular` picks the samples that belong in the history."""
        first = positions.searchsorted(self._window[0])
        last = positions.searchsorted(self._window[1], "right")
        for part, is_late in ((readings[:first], False), (readings[first:last], True), (readings[last:], False)):
            for start in range(0, len(part), _SAMPLES_AT_A_TIME):
                self._widen(part[start : start + _SAMPLES_AT_A_TIME].T, is_late)
        if self._recorded:
            rows = readings[regular, : self._recorded]
            self._history[self._filled : self._filled + len(rows)] = rows
            self._filled += len(rows)

    def response(self) -> Response:
        history = self._history[: self._filled] if self._recorded else None
        return Response(self._low[None], self._high[None], self._late[None], history)

    def _widen(self, columns: Array, is_late: bool) -> None:
        # NumPy reduces a few long rows far faster than many short ones.
        columns = np.ascontiguousarray(columns) if len(columns) < 32 else columns
        low = columns.min(axis=1)
        high = columns.max(axis=1)
        self._low = np.minimum(self._low, low)
        self._high = np.maximum(self._high, high)
        self._late = np.maximum(self._late, is_late * np.maximum(high, -low))
