"""Products with sparse rows, and sums of rows, for kernels to call."""

import numpy as np

from contactsim.arrays import Array, Matrix
from contactsim.compiled.cache import helper
from contactsim.compiled.lanes import WIDTH, fma, load, splat, store

CHUNK = 4 * WIDTH


def compressed(matrix: Matrix) -> tuple[Array, Array, Array]:
    """A compressed sparse matrix as the kernels take it. Unsigned indices spare numba a test for negative ones."""
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), np.ascontiguousarray(matrix.data)


@helper
def row_product(matrix: tuple, row: int, vector: Array) -> float:
    """One row of a `compressed` matrix times `vector`."""
    starts, columns, values = matrix
    at = np.uint64(starts[np.uint64(row)])
    end = np.uint64(starts[np.uint64(row + 1)])
    one = np.uint64(1)
    two = np.uint64(2)
    # Two sums, since each addition has to wait for the one before it.
    even = 0.0
    odd = 0.0
    while at + one < end:
        even += values[at] * vector[columns[at]]
        odd += values[at + one] * vector[columns[at + one]]
        at += two
    if at < end:
        return even + odd + values[at] * vector[columns[at]]
    return even + odd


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
                    weight = splat(weights[i, j])
                    at = j * size + dof
                    a = fma(weight, load(rows, at), a)
                    b = fma(weight, load(rows, at + WIDTH), b)
                    c = fma(weight, load(rows, at + 2 * WIDTH), c)
                    d = fma(weight, load(rows, at + 3 * WIDTH), d)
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
