"""The steps of a `TableauStepper` under known forces, compiled."""

import numpy as np

from contactsim.arrays import Array, Matrix
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import WIDTH, fma, load, splat, store
from contactsim.solvers.strip_kernel import multiply, solve_factored

CHUNK = 4 * WIDTH


def compressed(matrix: Matrix) -> tuple[Array, Array, Array]:
    """A compressed sparse matrix as the kernels take it. Unsigned indices spare numba a test for negative ones."""
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), np.ascontiguousarray(matrix.data)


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
def combine(weights: Array, rows: Array, result: Array, buffer: Array) -> None:
    """result[: len(weights)] = weights @ rows[: weights.shape[1]], by way of `buffer` (len(weights), CHUNK).

    So the result may be `rows` itself.
    """
    size = rows.shape[1]
    in_chunks = size - size % CHUNK
    for dof in range(0, in_chunks, CHUNK):
        for i in range(len(weights)):
            a = b = c = d = splat(0.0)
            for j in range(weights.shape[1]):
                if weights[i, j] != 0.0:
                    weight, at = splat(weights[i, j]), j * size + dof
                    a, b = fma(weight, load(rows, at), a), fma(weight, load(rows, at + WIDTH), b)
                    c, d = fma(weight, load(rows, at + 2 * WIDTH), c), fma(weight, load(rows, at + 3 * WIDTH), d)
            for index, vector in enumerate((a, b, c, d)):
                store(buffer, i * CHUNK + index * WIDTH, vector)
        for i in range(len(weights)):
            for at in range(0, CHUNK, WIDTH):
                store(result, i * size + dof + at, load(buffer, i * CHUNK + at))
    for last in range(np.uint64(in_chunks), np.uint64(size)):
        for i in range(len(weights)):
            total = 0.0
            for j in range(weights.shape[1]):
                total += weights[i, j] * rows[j, last]
            buffer[i, 0] = total
        for i in range(len(weights)):
            result[i, last] = buffer[i, 0]


@kernel(allocates=True)
def march(
    predictor: Array,
    update: Array,
    restoring: tuple,
    factor: tuple,
    work: Array,
    gauges: tuple,
    dt: float,
    forces: Array,
    memory: Array,
    readings: Array,
) -> None:
    """Advance `memory` by a step for each row of `readings`, adding to it `gauges` times the flattened memory.

    `forces` has a row for each stage of each step. `restoring` is the stepper's, negated, and `work` the factor's.
    """
    (depth, size), stages = memory.shape, len(predictor) // 2
    known, buffer = np.zeros((depth + stages, size)), np.zeros((max(depth, 2 * stages), CHUNK))
    predicted, unknowns = np.zeros((2 * stages, size)), np.zeros(len(work) // 3)
    flat_predicted, flat_memory = predicted.reshape(-1), known.reshape(-1)
    for row in range(depth):
        for dof in range(size):
            known[row, dof] = memory[row, dof]
    for step in range(len(readings)):
        combine(predictor, known, predicted, buffer)
        multiply(restoring, flat_predicted, unknowns, 0)
        for stage in range(stages):
            for dof in range(size):
                unknowns[np.uint64(dof * stages + stage)] += dt * dt * forces[step * stages + stage, dof]
        solve_factored(factor, unknowns, work)
        for stage in range(stages):
            for dof in range(size):
                known[depth + stage, dof] = unknowns[np.uint64(dof * stages + stage)]
        combine(update, known, known, buffer)
        for gauge in range(len(gauges[0]) - 1):
            readings[step, gauge] += row_product(gauges, gauge, flat_memory)
    for row in range(depth):
        for dof in range(size):
            memory[row, dof] = known[row, dof]
