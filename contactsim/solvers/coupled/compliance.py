"""How the coordinates that wheels can touch answer each other within one step.

Along a rail that answer dies away within metres, so only a band of the inverse is kept, and columns that lie far
apart are found by one solve. The cost is then linear in the length of the track.
"""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.stepper import TableauStepper
from contactsim.numerics.block_sparse import Factor
from contactsim.solvers.coupled.compliance_kernel import solve_columns

_FEW = 400


class StepInverse(NamedTuple):
    """The fields of the same names in `Wheels`."""

    slots: Array
    columns: Array
    inverse: Array
    reach: Array


def step_inverse(stepper: TableauStepper, factor: Factor, rail_dofs: Array, apart: Array, units: Array) -> StepInverse:
    """`apart` marks the pieces that are on rigid ground, far from the bridge; the rest may all feel each other.

    `units` (piece, k) is how far a wheel moves for a unit of each coordinate.
    """
    dofs, firsts, places = np.unique(rail_dofs, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    stages = len(stepper.times)
    slots = np.argsort(order)[places].reshape(rail_dofs.shape)
    rows = (dofs[order, None] * stages + np.arange(stages)).ravel()
    sizes = np.zeros(len(dofs))
    np.maximum.at(sizes, slots, units)
    lonely = np.ones(len(dofs), dtype=bool)
    lonely[slots[~apart]] = False
    columns = _Columns(factor, rows, sizes.clip(1e-3 * sizes.max()).repeat(stages))
    columns.find(lonely.repeat(stages))
    low, high = np.array([span for span, _ in columns.found]).T
    offsets = np.cumsum(high - low) - high
    inverse = np.concatenate([values for _, values in columns.found]) * stepper.dt**2
    spans = [bound.reshape(-1, stages)[slots].reshape(len(slots), -1) // stages for bound in (low, high - 1)]
    first = np.searchsorted(np.maximum.accumulate(slots.max(axis=1)), spans[0].min(axis=1))
    last = np.searchsorted(np.minimum.accumulate(slots.min(axis=1)[::-1])[::-1], spans[1].max(axis=1), side="right")
    reach = np.column_stack([np.minimum.accumulate(first[::-1])[::-1], np.maximum.accumulate(last - 1)])
    return StepInverse(slots, np.column_stack([low, high, offsets]), inverse, reach)


class _Columns:
    def __init__(self, factor: Factor, rows: Array, sizes: Array) -> None:
        self._factor = factor
        self._work = factor.work()
        self._rows = rows
        self._sizes = sizes
        self.found: list = [None] * len(rows)

    def find(self, lonely: Array) -> None:
        waiting = np.arange(len(self._rows))
        count = len(self._rows)
        if lonely.sum() > _FEW:
            sample = np.flatnonzero(lonely)[lonely.sum() // 4]
            self._solve([np.array([sample])], count)
            (low, high), _ = self.found[sample]
            half = high - low + 4
            far = lonely & (np.convolve(~lonely, np.ones(2 * half + 1))[half:-half] == 0)
            groups = [np.flatnonzero(far & (waiting % (2 * half) == colour)) for colour in range(2 * half)]
            self._solve([group for group in groups if len(group)], half)
            waiting = np.array([column for column in waiting if self.found[column] is None], dtype=int)
        self._solve(list(waiting[:, None]), count)

    def _solve(self, groups: list, half: int) -> None:
        """Each group's columns at once. A column that has not died away within `half` rows is left for later."""
        for group in groups:
            answer, spans = solve_columns(self._factor, self._work, self._rows, self._sizes, group, half)
            for column, (low, high) in zip(group.tolist(), spans.tolist(), strict=True):
                if half >= len(self._rows) or max(column - low, high - column) < 0.9 * half:
                    self.found[column] = (low, high), answer[low:high].copy()
