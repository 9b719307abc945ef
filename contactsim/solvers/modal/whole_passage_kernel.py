"""Short passages of a train from start to finish in one call: samples, loads and recurrence, for several steps."""

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import kernel
from contactsim.compiled.lanes import WIDTH
from contactsim.solvers.axle_sum_kernel import fill_table
from contactsim.solvers.modal.many_speeds_kernel import advance
from contactsim.solvers.modal.step_kernel import TILE
from contactsim.solvers.sampling_kernel import merged_samples

_TABLE_VALUES = 2**15
"""So few that a table stays in the second-level cache while every block of speeds goes through it."""
_advance = advance.nested()
_fill_table = fill_table.nested()
_merged_samples = merged_samples.nested()


@kernel(
    "void(f8[:, ::1], Tuple((i8[::1], i8[::1], f8[::1])), Tuple((f8[:, :, ::1], f8[::1])),"
    " Tuple((f8[::1], f8[:, ::1], f8[::1], f8, UniTuple(f8, 2))), f8[::1], f8[:, ::1], f8[:, ::1], f8[:, :, ::1],"
    " f8[::1], f8[:, :, ::1])",
    allocates=True,
)
def cross(
    constants: Array,
    rows: tuple,
    lines: tuple,
    train: tuple,
    step: Array,
    slowness: Array,
    ends: Array,
    carried: Array,
    bank: Array,
    states: Array,
) -> None:
    """`advance` every block to its end. Neighbouring blocks with the same `step` share their tables.

    lines:    padded coefficients and breaks.
    train: the axles' distances behind the first and their forces; the events, the nudge and the window.
    """
    coefficients, breaks = lines
    behind, forces, events, nudge, window = train
    width = coefficients.shape[2]
    no_dofs = np.zeros((0, 0), np.int64)
    no_history = np.zeros((0, 0))
    size = max(_TABLE_VALUES // width, 4 * TILE)
    stop = 0
    while stop < len(step):
        start = stop
        stop = stop + 1
        while stop < len(step) and step[stop] == step[start]:
            stop += 1
        blocks = slice(start, stop)
        steps = int(ends[start:stop].max() / step[start])
        for first in range(0, steps, size):
            positions, nudges, _ = _merged_samples(first, min(first + size, steps), step[start], events, nudge)
            space = np.empty(len(positions) * width + WIDTH)
            # The table starts on a cache line, so that no vector straddles two.
            aligned = -np.int64(space.ctypes.data // 8) % WIDTH
            table = space[aligned : aligned + len(positions) * width].reshape(-1, width)
            _fill_table(coefficients, no_dofs, breaks, behind, forces, positions, nudges, table)
            ranges = np.empty((-(-len(positions) // TILE), 2, width))
            _advance(
                constants, rows, slowness[blocks], ends[blocks], positions, table, step[start], window,
                carried[blocks], no_history, ranges, bank, states,
            )  # fmt: skip
