"""The linear complementarity problem w = q + A z, z ≥ 0, w ≥ 0, z w = 0, for supports and for rigid wheels.

Pivoting from the last answer nearly always serves. Lemke's method stands behind it for singular and degenerate
problems. Whichever finds an answer, it is checked before it is returned.
"""

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import SolutionError
from contactsim.numerics.lcp_kernel import LCP, pivot_once

_CHECK = 1e-8


class NoSolution(SolutionError):
    """No z was found. For a positive semi-definite matrix, that proves that there is none."""


def solve(matrix: Array, vector: Array, guess: Array | None = None) -> tuple[Array, Array]:
    """z and w. `guess` marks the z that are expected to be positive."""
    problem = LCP.empty(np.ones(len(vector), dtype=bool))
    problem.matrix[:] = matrix
    problem.vector[:] = vector
    problem.basic[:] = False if guess is None else guess
    if not pivot_once(problem):
        solve_by_lemke(problem)
    return problem.z, problem.w


def solve_by_lemke(problem: LCP) -> None:
    """Solve by Lemke's method a problem that pivoting gave up, its equations eliminated first."""
    size = np.arange(len(problem.z))
    inside = np.minimum.outer(size, size) >= problem.first[np.maximum.outer(size, size)]
    A = problem.matrix * inside
    q = problem.vector
    b = problem.bounded
    z = problem.z
    if not (np.isfinite(A).all() and np.isfinite(q).all()):
        raise NoSolution("the contact forces are no longer finite")
    try:
        eliminated = np.linalg.solve(A[~b][:, ~b], np.column_stack([A[~b][:, b], q[~b]]))
    except np.linalg.LinAlgError:
        raise NoSolution("the contact forces are not determined") from None
    reduced = np.column_stack([A[b][:, b], q[b]]) - A[b][:, ~b] @ eliminated
    z[b] = lemke(reduced[:, :-1], reduced[:, -1])
    z[~b] = -eliminated @ np.append(z[b], 1.0)
    w = q + A @ z
    slack = _CHECK * (np.abs(q) + np.abs(A) @ np.abs(z) + 1e-4 * np.abs(q[b]).max(initial=0.0))
    problem.basic[:] = ~b | (z * np.abs(np.diag(A)) > slack) | ((z > 0) & (np.abs(w) <= slack))
    if (
        not (np.where(problem.basic, np.abs(w), -w) <= slack).all()
        or (~problem.basic & (z * w > 0) & (np.diag(A) == 0)).any()
    ):
        raise NoSolution("no contact forces were found that meet their conditions")
    z[~problem.basic] = 0.0
    problem.w[:] = np.where(problem.basic, 0.0, w.clip(0.0))


def lemke(matrix: Array, vector: Array) -> Array:
    """z, with the lexicographic rule against cycling. Raises `NoSolution` on a ray."""
    n = len(vector)
    if (vector >= 0).all():
        return np.zeros(n)
    diagonal = np.abs(np.diag(matrix))
    scale = 1 / np.sqrt(np.where(diagonal > 1e-12 * diagonal.max(), diagonal, diagonal.max() or 1.0))
    size = np.abs(scale * vector).max()
    # Columns: the right-hand side, w, z, and the artificial variable.
    table = np.column_stack([scale * vector / size, np.eye(n), -scale[:, None] * matrix * scale, -np.ones(n)])
    basis = np.arange(1, n + 1)
    artificial = 2 * n + 1
    entering = artificial
    row = _lexicographic_least(table[:, : n + 1], np.arange(n))
    for _ in range(200 * (n + 5)):
        table[row] /= table[row, entering]
        table -= np.outer(np.where(np.arange(n) == row, 0.0, table[:, entering]), table[row])
        leaving = basis[row]
        basis[row] = entering
        values = np.zeros(2 * n + 2)
        values[basis] = table[:, 0]
        if leaving == artificial or values[artificial] < 1e-12:
            return values[n + 1 : artificial].clip(0.0) * scale * size
        entering = leaving + n if leaving <= n else leaving - n
        blocking = np.flatnonzero(table[:, entering] > 1e-10 * max(np.abs(table[:, entering]).max(), 1.0))
        if not len(blocking):
            break
        row = _lexicographic_least(table[blocking, : n + 1] / table[blocking, entering, None], blocking)
    raise NoSolution("no contact forces can hold the structure")


def _lexicographic_least(keys: Array, rows: Array) -> int:
    for column in range(keys.shape[1]):
        tied = keys[:, column] <= keys[:, column].min() + 1e-12 * (1 + abs(keys[:, column].min()))
        keys = keys[tied]
        rows = rows[tied]
        if len(rows) == 1:
            break
    return int(rows[0])
