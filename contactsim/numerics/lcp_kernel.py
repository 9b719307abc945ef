"""Warm-started pivoting for w = q + A z, compiled so that it can sit inside a time step.

Where `bounded`, z ≥ 0, w ≥ 0 and z w = 0. Elsewhere w = 0. Row and column i of A are zero before `first[i]`.
"""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel

TOLERANCE = 1e-10
"""Of the terms that are summed in a row of w."""
_BLOCK_FLIPS = 6


class LCP(NamedTuple):
    """`basic` marks the z that are solved for: the guess on the way in, and the answer on the way out."""

    matrix: Array
    vector: Array
    first: Array
    bounded: Array
    basic: Array
    z: Array
    w: Array
    sizes: Array
    factor: Array

    @classmethod
    def empty(cls, bounded: Array) -> "LCP":
        n = len(bounded)
        vector, z, w, sizes = np.zeros((4, n))
        return cls(np.zeros((n, n)), vector, np.zeros(n, np.int64), bounded, ~bounded, z, w, sizes, np.zeros((n, n)))


@helper
def _solve_basic(problem: LCP) -> bool:
    """z for the basic set, by LU within the profile. False if a pivot vanishes."""
    A = problem.matrix
    lu = problem.factor
    first = problem.first
    basic = problem.basic
    z = problem.z
    for i in range(len(z)):
        z[i] = 0.0
        if not basic[i]:
            continue
        # L is kept in row i, and U transposed, in row i past the diagonal of the transpose: lu[j, i].
        pivot = A[i, i]
        z[i] = -problem.vector[i]
        for j in range(first[i], i):
            lower = 0.0
            upper = 0.0
            if basic[j]:
                lower = A[i, j]
                upper = A[j, i]
                for k in range(max(first[i], first[j]), j):
                    lower -= lu[i, k] * lu[k, j]
                    upper -= lu[j, k] * lu[k, i]
                lower /= lu[j, j]
            lu[i, j] = lower
            lu[j, i] = upper
            pivot -= lower * upper
            z[i] -= lower * z[j]
        if not abs(pivot) > 1e-14 * abs(A[i, i]):
            return False
        lu[i, i] = pivot
    for i in range(len(z) - 1, -1, -1):
        if basic[i]:
            z[i] /= lu[i, i]
            for j in range(first[i], i):
                z[j] -= lu[j, i] * z[i]
    return True


@helper
def residuals(problem: LCP) -> None:
    """w, and in `sizes` the magnitude of the terms that each entry was summed from."""
    A = problem.matrix
    z = problem.z
    w = problem.w
    sizes = problem.sizes
    for i in range(len(z)):
        w[i] = problem.vector[i] + A[i, i] * z[i]
        sizes[i] = abs(problem.vector[i]) + abs(A[i, i] * z[i])
        for j in range(problem.first[i], i):
            w[i] = w[i] + A[i, j] * z[j]
            sizes[i] = sizes[i] + abs(A[i, j] * z[j])
            w[j] = w[j] + A[j, i] * z[i]
            sizes[j] = sizes[j] + abs(A[j, i] * z[i])


@helper
def pivot(problem: LCP) -> bool:
    """Whether a solution was found, and checked. All that is wrong is flipped at first, then only the first (Murty)."""
    z = problem.z
    w = problem.w
    basic = problem.basic
    for attempt in range(_BLOCK_FLIPS + 10 * len(z)):
        if not _solve_basic(problem):
            return False
        residuals(problem)
        flips = 0
        for i in range(len(z)):
            slack = TOLERANCE * problem.sizes[i]
            if basic[i] and not abs(w[i]) <= slack:
                return False
            wrong = z[i] * abs(problem.matrix[i, i]) < -1e-4 * slack if basic[i] else w[i] < -1e-4 * slack
            if problem.bounded[i] and wrong and (attempt < _BLOCK_FLIPS or flips == 0):
                basic[i] = not basic[i]
                flips = flips + 1
        if flips == 0:
            for i in range(len(z)):
                if problem.bounded[i]:
                    z[i] = max(z[i], 0.0)
                    w[i] = 0.0 if basic[i] else max(w[i], 0.0)
            return True
    return False


@kernel()
def pivot_once(problem: LCP) -> bool:
    return pivot(problem)
