"""The linear complementarity problem w = q + A z, z ≥ 0, w ≥ 0, z w = 0, for supports and for rigid wheels.

Pivoting from the last answer nearly always serves. Lemke's method stands behind it for singular and degenerate
problems. Whichever finds an answer, it is checked before it is returned.
"""

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import SolutionError
from contactsim.numerics.lcp_kernel import LCP, pivot_once

_CHECK = 1e-8
"""The error allowed in a row of w, as a fraction of the terms that it is summed from."""


class NoSolution(SolutionError):
    """No z was found. For a positive semi-definite matrix, that proves that there is none."""


def solve(matrix: Array, vector: Array, guess: Array | None = None) -> tuple[Array, Array]:
    """The z and w of w = vector + matrix @ z, with z ≥ 0, w ≥ 0 and z w = 0.

    `guess` marks the z that are expected to be positive. Raises `NoSolution` if none is found.
    """
    problem = LCP.empty(np.ones(len(vector), dtype=bool))
    problem.matrix[:] = matrix
    problem.vector[:] = vector
    if guess is not None:
        problem.basic[:] = guess
    if not pivot_once(problem):
        solve_by_lemke(problem)
    return problem.z, problem.w


def solve_by_lemke(problem: LCP) -> None:
    """Fill in z, w and `basic` of a problem on which pivoting has given up, or raise `NoSolution`.

    The rows that are plain equations are eliminated first, and Lemke's method solves the rest.
    """
    index = np.arange(len(problem.z))
    in_profile = np.minimum.outer(index, index) >= problem.first[np.maximum.outer(index, index)]
    A = problem.matrix * in_profile
    q = problem.vector
    bounded = problem.bounded
    free = ~bounded
    z = problem.z
    if not (np.isfinite(A).all() and np.isfinite(q).all()):
        raise NoSolution("the contact forces are no longer finite")
    try:
        eliminated = np.linalg.solve(A[free][:, free], np.column_stack([A[free][:, bounded], q[free]]))
    except np.linalg.LinAlgError:
        raise NoSolution("the contact forces are not determined") from None
    reduced = np.column_stack([A[bounded][:, bounded], q[bounded]]) - A[bounded][:, free] @ eliminated
    z[bounded] = lemke(reduced[:, :-1], reduced[:, -1])
    z[free] = -eliminated @ np.append(z[bounded], 1.0)
    w = q + A @ z
    slack = _CHECK * (np.abs(q) + np.abs(A) @ np.abs(z) + 1e-4 * np.abs(q[bounded]).max(initial=0.0))
    is_clearly_positive = z * np.abs(np.diag(A)) > slack
    is_positive_and_closed = (z > 0) & (np.abs(w) <= slack)
    problem.basic[:] = free | is_clearly_positive | is_positive_and_closed
    violation = np.where(problem.basic, np.abs(w), -w)
    acts_across_a_gap = ~problem.basic & (z * w > 0) & (np.diag(A) == 0)
    if not (violation <= slack).all() or acts_across_a_gap.any():
        raise NoSolution("no contact forces were found that meet their conditions")
    z[~problem.basic] = 0.0
    problem.w[:] = np.where(problem.basic, 0.0, w.clip(0.0))


def lemke(matrix: Array, vector: Array) -> Array:
    """The z ≥ 0 for which w = vector + matrix @ z ≥ 0 and z w = 0, by Lemke's method.

    The lexicographic rule prevents cycling. Raises `NoSolution` if the method ends on a ray.
    """
    n = len(vector)
    if (vector >= 0).all():
        return np.zeros(n)
    diagonal = np.abs(np.diag(matrix))
    # Scaled to a unit diagonal. A vanishing entry takes the scale of the largest.
    largest = diagonal.max() or 1.0
    scale = 1 / np.sqrt(np.where(diagonal > 1e-12 * diagonal.max(), diagonal, largest))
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
        # The complement of the variable that has left enters next: z[i] for w[i], and w[i] for z[i].
        entering = leaving + n
        if leaving > n:
            entering = leaving - n
        blocking = np.flatnonzero(table[:, entering] > 1e-10 * max(np.abs(table[:, entering]).max(), 1.0))
        if not len(blocking):
            break
        row = _lexicographic_least(table[blocking, : n + 1] / table[blocking, entering, None], blocking)
    raise NoSolution("no contact forces can hold the structure")


def _lexicographic_least(keys: Array, rows: Array) -> int:
    """The one of `rows` whose row of `keys` is least. Ties in one column are settled by the next."""
    for column in range(keys.shape[1]):
        least = keys[:, column].min()
        tied = keys[:, column] <= least + 1e-12 * (1 + abs(least))
        keys = keys[tied]
        rows = rows[tied]
        if len(rows) == 1:
            break
    return int(rows[0])
