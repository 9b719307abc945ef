"""Rainflow counting, the fatigue strength curves of EN 1993-1-9, and the traffic mixes of EN 1991-2."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array

REFERENCE_CYCLES = 2e6
TRAFFIC_MIXES = {
    "standard": {1: 12, 2: 12, 3: 5, 4: 5, 5: 7, 6: 12, 7: 8, 8: 6},
    "heavy": {5: 6, 6: 13, 11: 16, 12: 16},
    "light": {1: 10, 2: 5, 5: 2, 9: 190},
}
"""Trains a day, by the number of the fatigue train. Each mix carries about 25 million tonnes a year."""


class Cycles(NamedTuple):
    """The cycles of a history, by falling range, in its units. A whole cycle adds 1 to its count, and a half one ½."""

    ranges: Array
    means: Array
    counts: Array


def reversals(history: Array) -> Array:
    """The first value, the peaks and valleys, and the last value."""
    distinct = history[np.diff(history, prepend=np.nan) != 0]
    if len(distinct) < 2:
        return distinct
    rising = np.diff(distinct) > 0
    turns = rising[1:] != rising[:-1]
    return distinct[np.r_[True, turns, True]]


def count_cycles(history: Array, closed: bool = True) -> Cycles:
    """Rainflow counting by ASTM E1049.

    A `closed` history repeats, as passages do: it is counted from its highest peak round to that peak, so that its
    greatest range is a whole cycle. Otherwise what is left over counts as half cycles.
    """
    import rainflow  # type: ignore[import-untyped, unused-ignore]

    if closed:
        top = int(history.argmax())
        history = np.r_[history[top:], history[: top + 1]]
    points = reversals(history).tolist()
    # The last point is repeated, since the counter finds nothing in a history of two.
    found = [cycle[:3] for cycle in rainflow.extract_cycles(points + points[-1:]) if cycle[0] > 0]
    kinds, kind = np.unique(np.array(found).reshape(-1, 3)[:, :2], axis=0, return_inverse=True)
    counts = np.bincount(kind.ravel(), [cycle[2] for cycle in found], len(kinds))
    return Cycles(kinds[::-1, 0], kinds[::-1, 1], counts[::-1].astype(float))


@dataclass(frozen=True)
class StrengthCurve:
    """The range `category` is endured two million times. The slope changes at `knee` cycles, and ends at `cut_off`."""

    category: float
    slopes: tuple[float, float] = (3.0, 5.0)
    knee: float = 5e6
    cut_off: float = 1e8

    @property
    def fatigue_limit(self) -> float:
        """Δσ_D, the range at the knee."""
        return self.category * (REFERENCE_CYCLES / self.knee) ** (1 / self.slopes[0])

    @property
    def cut_off_limit(self) -> float:
        """Δσ_L, below which a range does no damage."""
        return self.fatigue_limit * (self.knee / self.cut_off) ** (1 / self.slopes[1])

    def damage(self, ranges: Array, counts: Array) -> float:
        """Miner's sum Σ n/N for n = `counts` cycles of these stress ranges, in the units of `category`."""
        relative = ranges / self.fatigue_limit
        slope = np.where(relative >= 1, self.slopes[0], self.slopes[1])
        per_cycle = relative**slope / self.knee
        per_cycle = np.where(ranges < self.cut_off_limit, 0.0, per_cycle)
        return float(counts @ per_cycle)
