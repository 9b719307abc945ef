"""The steps of a `TableauStepper` under known forces, compiled."""

import numpy as np

from contactsim.arrays import Array, Matrix
from contactsim.compiled.cache import helper, kernel

_SPARSE = "Tuple((u4[::1], u4[::1], f8[::1]))"


def compressed(matrix: Matrix) -> tuple[Array, Array, Array]:
    """A compressed sparse matrix as the kernels take it. Unsigned indices spare numba a test for negative ones."""
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), np.ascontiguousarray(matrix.data)


def triangles(factor: Matrix) -> tuple:
    """SuperLU's factor as rows of L and U without their diagonals, 1 / diag U, and the two permutations."""
    parts = []
    for triangle in (factor.L.tocsr(), factor.U.tocsr()):
        rows = np.repeat(np.arange(triangle.shape[0]), np.diff(triangle.indptr))
        kept = (rows != triangle.indices) & (triangle.data != 0)
        starts = np.searchsorted(rows[kept], np.arange(triangle.shape[0] + 1))
        parts.append((starts.astype(np.uint32), triangle.indices[kept].astype(np.uint32), triangle.data[kept]))
    return *parts, 1 / factor.U.diagonal(), np.argsort(factor.perm_r).astype(np.uint32), factor.perm_c.astype(np.uint32)


FACTOR = f"Tuple(({_SPARSE}, {_SPARSE}, f8[::1], u4[::1], u4[::1]))"


@helper
def row_product(matrix: tuple, row: int, vector: Array) -> float:
    starts, columns, values = matrix
    total = 0.0
    for index in range(starts[np.uint64(row)], starts[np.uint64(row + 1)]):
        total += values[index] * vector[columns[index]]
    return total


@helper
def solve_factored(factor: tuple, vector: Array, work: Array) -> None:
    """Overwrite `vector` with the solution."""
    lower, upper, reciprocals, gather, scatter = factor
    for row in range(len(vector)):
        work[row] = vector[gather[row]] - row_product(lower, row, work)
    for row in range(len(vector) - 1, -1, -1):
        work[np.uint64(row)] = (work[np.uint64(row)] - row_product(upper, row, work)) * reciprocals[np.uint64(row)]
    for row in range(len(vector)):
        vector[row] = work[scatter[row]]


@helper
def combine(weights: Array, rows: Array, result: Array) -> None:
    """result[: len(weights)] = weights @ rows[: weights.shape[1]]."""
    for i in range(weights.shape[0]):
        for dof in range(rows.shape[1]):
            result[i, dof] = 0.0
        for j in range(weights.shape[1]):
            weight = weights[i, j]
            if weight != 0.0:
                for dof in range(rows.shape[1]):
                    result[i, dof] += weight * rows[j, dof]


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
