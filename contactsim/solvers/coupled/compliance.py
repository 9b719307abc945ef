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
"""Up to this many columns on the ground, each is found by a solve of its own."""


class StepInverse(NamedTuple):
    """h² times the inverse of the step matrix, among the coordinates that a wheel can touch, at s stages."""

    slots: Array
    """(piece, k): each coordinate's place among those that a wheel can touch, in order along the rail."""
    columns: Array
    """(slot × s, 3): the first and the last + 1 row that a column holds, and the offset of its rows in `inverse`."""
    inverse: Array
    """The entries that are not negligible, one column after another."""
    reach: Array
    """(piece, 2): the first and the last piece on which a load on this piece is felt within one step."""


def step_inverse(stepper: TableauStepper, factor: Factor, rail_dofs: Array, apart: Array, units: Array) -> StepInverse:
    """The inverse among `rail_dofs` (piece, k), which are the coordinates of each piece of the rail.

    `apart` marks the pieces that are on rigid ground, far from the bridge; the rest may all feel each other.
    `units` (piece, k) is how far a wheel moves for a unit of each coordinate.
    """
    dofs, firsts, places = np.unique(rail_dofs, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    stages = len(stepper.times)
    slots = np.argsort(order)[places].reshape(rail_dofs.shape)
    rows = (dofs[order, None] * stages + np.arange(stages)).ravel()
    sizes = np.zeros(len(dofs))
    np.maximum.at(sizes, slots, units)
    on_ground = np.ones(len(dofs), dtype=bool)
    on_ground[slots[~apart]] = False
    columns = _Columns(factor, rows, sizes.clip(1e-3 * sizes.max()).repeat(stages))
    columns.find(on_ground.repeat(stages))
    low, high = np.array([span for span, _ in columns.found]).T
    offsets = np.cumsum(high - low) - high
    inverse = np.concatenate([values for _, values in columns.found]) * stepper.dt**2
    reach = _reach(slots, low.reshape(-1, stages) // stages, (high - 1).reshape(-1, stages) // stages)
    return StepInverse(slots, np.column_stack([low, high, offsets]), inverse, reach)


def _reach(slots: Array, first_slots: Array, last_slots: Array) -> Array:
    """`StepInverse.reach`, from the first and the last slot (slot, stage) that each column holds."""
    first_felt = first_slots[slots].min(axis=(1, 2))
    last_felt = last_slots[slots].max(axis=(1, 2))
    first_piece = np.searchsorted(np.maximum.accumulate(slots.max(axis=1)), first_felt)
    last_piece = np.searchsorted(_least_from_here_on(slots.min(axis=1)), last_felt, side="right") - 1
    return np.column_stack([_least_from_here_on(first_piece), np.maximum.accumulate(last_piece)])


def _least_from_here_on(values: Array) -> Array:
    return np.minimum.accumulate(values[::-1])[::-1]


class _Columns:
    """Finds the columns of the inverse among the unknowns `rows`. Each of `found` is a span of rows and its values."""

    def __init__(self, factor: Factor, rows: Array, sizes: Array) -> None:
        self._factor = factor
        self._work = factor.work()
        self._rows = rows
        self._sizes = sizes
        self.found: list = [None] * len(rows)

    def find(self, on_ground: Array) -> None:
        """Find every column. One sample of those `on_ground` shows how far apart two must be to share a solve."""
        waiting = np.arange(len(self._rows))
        count = len(self._rows)
        if on_ground.sum() > _FEW:
            sample = np.flatnonzero(on_ground)[on_ground.sum() // 4]
            self._solve([np.array([sample])], count)
            (low, high), _ = self.found[sample]
            half = high - low + 4
            far = on_ground & (np.convolve(~on_ground, np.ones(2 * half + 1))[half:-half] == 0)
            groups = [np.flatnonzero(far & (waiting % (2 * half) == colour)) for colour in range(2 * half)]
            self._solve([group for group in groups if len(group)], half)
            waiting = np.array([column for column in waiting if self.found[column] is None], dtype=int)
        self._solve(list(waiting[:, None]), count)

    def _solve(self, groups: list, half: int) -> None:
        """Solve for each group's columns at once. One that has not died away within `half` rows is left for later."""
        for group in groups:
            answer, spans = solve_columns(self._factor, self._work, self._rows, self._sizes, group, half)
            for column, (low, high) in zip(group.tolist(), spans.tolist(), strict=True):
                if half >= len(self._rows) or max(column - low, high - column) < 0.9 * half:
                    self.found[column] = (low, high), answer[low:high].copy()
