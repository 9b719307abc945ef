"""What the time solvers return."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from contactsim.arrays import Array, Progress


@dataclass(frozen=True, eq=False)
class Response:
    """Each gauge's extremes, shaped (run, gauge), and the first run's `history` (step, gauge) if it was asked for.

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
        """The gauges of all the parts."""
        if len(parts) == 1:
            return parts[0]
        low, high, late = (np.hstack([getattr(part, name) for part in parts]) for name in ("low", "high", "late"))
        histories = [part.history for part in parts if part.history is not None]
        return cls(low, high, late, np.hstack(histories) if histories else None)

    def repeated(self, runs: int) -> "Response":
        return Response(*(values.repeat(runs, axis=0) for values in (self.low, self.high, self.late)))


class Solver(Protocol):
    """Solves one model under any `Schedule`. `Recurrence.solve` describes the arguments."""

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
    """Gathers one run's `Response` from its readings, a block of samples at a time."""

    def __init__(self, gauges: int, window: tuple[float, float], recorded: int) -> None:
        self._window, self._recorded = window, recorded
        self._low, self._high = np.full(gauges, np.inf), np.full(gauges, -np.inf)
        self._late = np.zeros(gauges)
        self._blocks: list[Array] = []

    def add(self, positions: Array, readings: Array, regular: Array | slice = slice(None)) -> None:
        """`regular` picks the samples that belong in the history."""
        first, last = positions.searchsorted(self._window[0]), positions.searchsorted(self._window[1], "right")
        # NumPy reduces a few long rows far faster than many short ones.
        columns = np.ascontiguousarray(readings.T) if readings.shape[1] < 32 else readings.T
        for part, is_late in ((columns[:, :first], False), (columns[:, first:last], True), (columns[:, last:], False)):
            if part.size:
                low, high = part.min(axis=1), part.max(axis=1)
                self._low, self._high = np.minimum(self._low, low), np.maximum(self._high, high)
                self._late = np.maximum(self._late, is_late * np.maximum(high, -low))
        if self._recorded:
            self._blocks.append(readings[regular, : self._recorded].copy())

    def response(self) -> Response:
        history = np.concatenate(self._blocks) if self._recorded else None
        return Response(self._low[None], self._high[None], self._late[None], history)
