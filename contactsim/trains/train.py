"""A train, as the bridge feels it."""

from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array


@dataclass(frozen=True, eq=False)
class Train:
    """Axles at `positions` (m behind the leading one, rising from 0) that press down with `loads` (N)."""

    name: str
    positions: Array
    loads: Array
    suspension: Array | None = None
    """(axle, 3): unsprung mass, stiffness and damping, with NaN for what is not known."""
    built_in: bool = False

    @property
    def length(self) -> float:
        """The distance from the first axle to the last, in m."""
        return float(self.positions[-1])

    def repeat_length(self) -> float | None:
        """The shortest shift that lays most axles on others: the coach length. None if nothing repeats."""
        millimetres = np.unique(np.rint(self.positions * 1000).astype(int))
        if len(millimetres) < 3:
            return self.length or None
        # No vehicle has more than a few dozen axles, so farther neighbours need not be tried.
        following = np.arange(len(millimetres))[:, None] + np.arange(1, 33)
        exists = following < len(millimetres)
        second = millimetres[following[exists]]
        shifts = second - millimetres[np.nonzero(exists)[0]]
        # A bogie's wheelbase recurs too, but does not lead on from the second axle to a third.
        third = millimetres[np.searchsorted(millimetres, second + shifts).clip(max=len(millimetres) - 1)]
        lengths, counts = np.unique(shifts[third == second + shifts], return_counts=True)
        if not len(lengths):
            return None
        return float(lengths[counts.argmax()] / 1000)
