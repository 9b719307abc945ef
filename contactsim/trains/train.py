"""A train, as the bridge feels it."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array


@dataclass(frozen=True, eq=False)
class Train:
    """Axles at `positions` (m behind the leading one, rising from 0) that press down with `loads` (N)."""

    name: str
    positions: Array
    loads: Array

    @property
    def length(self) -> float:
        """From the first axle to the last."""
        return float(self.positions[-1])

    def repeat_length(self) -> float | None:
        """The shortest shift that lays most axles on others: the coach length. None if nothing repeats."""
        millimetres = np.unique(np.rint(self.positions * 1000).astype(int))
        # No vehicle has more than a few dozen axles, so farther neighbours need not be tried.
        shifts = Counter(
            int(shift) for apart in range(1, 33) for shift in millimetres[apart:] - millimetres[: -apart or None]
        )
        if len(millimetres) == 2:
            return self.length
        # A bogie's wheelbase recurs too, but does not lead on from one axle to a third.
        present = set(millimetres.tolist())
        chains = {
            shift: sum(x + shift in present and x + 2 * shift in present for x in present)
            for shift, _ in shifts.most_common(12)
        }
        best = max(chains, key=lambda shift: (chains[shift], -shift), default=None)
        return best / 1000 if best and chains[best] else None
