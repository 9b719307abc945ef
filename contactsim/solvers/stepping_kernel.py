"""The steps of a `TableauStepper` under known forces, compiled."""

import numpy as np

from contactsim.arrays import Array, Matrix
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import WIDTH, fma, load, splat, store

_SPARSE = "Tuple((u4[::1], u4[::1], f8[::1]))"


def compressed(matrix: Matrix) -> tuple[Array, Array, Array]:
    """A compressed sparse matrix as the kernels take it. Unsigned indices spare numba a test for negative ones."""
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), np.ascontiguousarray(matrix.data)


def triangles(factor: Matrix) -> tuple:
    """SuperLU's factor as two sweeps of rows, with 1 / diag U and the two permutations.

    Rows that do not wait for each other are put side by side, so that the processor can overlap them.
    """
    sweeps = []
    for triangle, direction in ((factor.L.tocsr(), 1), (factor.U.tocsr(), -1)):
        triangle.setdiag(0.0)
        triangle.eliminate_zeros()
        lengths = np.diff(triangle.indptr)
        order = np.lexsort((lengths, _levels(*compressed(triangle)[:2], direction)))
        order = order[lengths[order] > 0] if direction == 1 else order
        sweeps.append((order.astype(np.uint32), compressed(triangle[order])))
    permutations = np.argsort(factor.perm_r).astype(np.uint32), factor.perm_c.astype(np.uint32)
    return *sweeps, 1 / factor.U.diagonal(), *permutations


_SWEEP = f"Tuple((u4[::1], {_SPARSE}))"
FACTOR = f"Tuple(({_SWEEP}, {_SWEEP}, f8[::1], u4[::1], u4[::1]))"


@kernel("i8[::1](u4[::1], u4[::1], i8)", allocates=True)
def _levels(starts: Array, columns: Array, direction: int) -> Array:
    """How long a chain of rows each row of a triangle waits for."""
    levels = np.zeros(len(starts) - 1, np.int64)
    for index in range(len(levels)):
        row = index if direction == 1 else len(levels) - 1 - index
        for at in range(starts[row], starts[row + 1]):
            levels[row] = max(levels[row], levels[columns[at]] + 1)
    return levels


@helper
def row_product(matrix: tuple, row: int, vector: Array) -> float:
    starts, columns, values = matrix
    at, end, one, two = (
        np.uint64(starts[np.uint64(row)]),
        np.uint64(starts[np.uint64(row + 1)]),
        np.uint64(1),
        np.uint64(2),
    )
    # Two sums, since each addition has to wait for the one before it.
    even, odd = 0.0, 0.0
    while at + one < end:
        even += values[at] * vector[columns[at]]
        odd += values[at + one] * vector[columns[at + one]]
        at += two
    return even + odd + values[at] * vector[columns[at]] if at < end else even + odd


@helper
def solve_factored(factor: tuple, vector: Array, work: Array) -> None:
    """Overwrite `vector` with the solution."""
    (lower_rows, lower), (upper_rows, upper), reciprocals, gather, scatter = factor
    for row in range(len(vector)):
        work[row] = vector[gather[row]]
    for index in range(len(lower_rows)):
        work[lower_rows[index]] -= row_product(lower, index, work)
    for index in range(len(upper_rows)):
        row = upper_rows[index]
        work[row] = (work[row] - row_product(upper, index, work)) * reciprocals[row]
    for row in range(len(vector)):
        vector[row] = work[scatter[row]]


@kernel(f"void({FACTOR}, f8[:, ::1], f8[:, ::1])")
def solve_in_lanes(factor: tuple, vectors: Array, work: Array) -> None:
    """As `solve_factored`, for `vectors` (unknown, lane)."""
    for row in range(len(vectors)):
        store(work, row * WIDTH, load(vectors, factor[3][row] * WIDTH))
    for sweep in range(2):
        rows, (starts, columns, values) = factor[0] if sweep == 0 else factor[1]
        for index in range(len(rows)):
            total = load(work, rows[index] * WIDTH)
            for at in range(starts[index], starts[index + 1]):
                total = fma(splat(-values[at]), load(work, columns[at] * WIDTH), total)
            store(work, rows[index] * WIDTH, total * splat(factor[2][rows[index]] if sweep else 1.0))
    for row in range(len(vectors)):
        store(vectors, row * WIDTH, load(work, factor[4][row] * WIDTH))


@helper
def combine(weights: Array, rows: Array, result: Array) -> None:
    """result[: len(weights)] = weights @ rows[: weights.shape[1]]."""
    for i in range(weights.shape[0]):
        started = False
        for j in range(weights.shape[1]):
            weight = weights[i, j]
            if weight != 0.0 and started:
                for dof in range(rows.shape[1]):
                    result[i, dof] += weight * rows[j, dof]
            elif weight != 0.0 or (j + 1 == weights.shape[1] and not started):
                started = True
                for dof in range(rows.shape[1]):
                    result[i, dof] = weight * rows[j, dof]


@kernel(
    f"void(f8[:, ::1], f8[:, ::1], {_SPARSE}, {FACTOR}, {_SPARSE}, f8, f8[:, ::1], f8[:, ::1], f8[:, ::1])",
    allocates=True,
)
def march(
    predictor: Array,
    update: Array,
    restoring: tuple,
    factor: tuple,
    gauges: tuple,
    dt: float,
    forces: Array,
    memory: Array,
    readings: Array,
) -> None:
    """Advance `memory` by a step for each row of `readings`, adding to it `gauges` times the flattened memory.

    `forces` has a row for each stage of each step.
    """
    (depth, size), stages = memory.shape, len(predictor) // 2
    known, following = np.zeros((depth + stages, size)), np.zeros((depth + stages, size))
    predicted, unknowns, work = np.zeros((2 * stages, size)), np.zeros(len(factor[2])), np.zeros(len(factor[2]))
    flat_predicted = predicted.reshape(-1)
    for row in range(depth):
        for dof in range(size):
            known[row, dof] = memory[row, dof]
    for step in range(len(readings)):
        combine(predictor, known, predicted)
        for row in range(len(unknowns)):
            unknowns[row] = -row_product(restoring, row, flat_predicted)
        for stage in range(stages):
            for dof in range(size):
                unknowns[np.uint64(dof * stages + stage)] += dt * dt * forces[step * stages + stage, dof]
        solve_factored(factor, unknowns, work)
        for stage in range(stages):
            for dof in range(size):
                known[depth + stage, dof] = unknowns[np.uint64(dof * stages + stage)]
        combine(update, known, following)
        known, following = following, known
        flat_memory = known.reshape(-1)
        for gauge in range(len(gauges[0]) - 1):
            readings[step, gauge] += row_product(gauges, gauge, flat_memory)
    for row in range(depth):
        for dof in range(size):
            memory[row, dof] = known[row, dof]
