"""Columns of the inverse of a step matrix, cut off where they have died away."""

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import kernel
from contactsim.numerics.block_sparse_kernel import solve_factored

_NEGLIGIBLE = 1e-8


@kernel(allocates=True)
def solve_columns(factor: tuple, work: Array, rows: Array, sizes: Array, group: Array, half: int) -> tuple:
    """Solve the step matrix for unit loads on all the unknowns rows[group] at once.

    Returns the solution at `rows`, and the spans (group, 2): for each load, the first and the last + 1 index of
    `rows` at which it is not negligible, looking at most `half` indices either way. A unit of each of the `rows`
    moves a wheel by `sizes`, which makes rotations comparable with displacements.
    """
    vector = np.zeros(len(factor[1]))
    answer = np.empty(len(rows))
    spans = np.empty((len(group), 2), np.int64)
    for column in group:
        vector[rows[column]] = 1.0
    solve_factored(factor, vector, work)
    for index, row in enumerate(rows):
        answer[index] = vector[row]
    for index, column in enumerate(group):
        least = _NEGLIGIBLE * abs(answer[column]) * sizes[column]
        low = max(column - half, 0)
        high = min(column + half, len(rows))
        while abs(answer[low]) * sizes[low] < least:
            low += 1
        while abs(answer[high - 1]) * sizes[high - 1] < least:
            high -= 1
        spans[index, 0] = low
        spans[index, 1] = high
    return answer, spans
