"""Contact on a small grid: block pivoting, with the inverse of the touching cells' matrix kept between solves.

A cell that joins or leaves costs one rank-one update. The inverse gives the pressures and the exact tangent.
Rows are padded with zeros to a multiple of the lane width.
"""

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import WIDTH, fma, load, splat, store

PRESSURE, DISPLACEMENT, _BY_GAP, _BY_APPROACH, _COLUMN, _WRONG = np.arange(6)
FIELDS = 6
"""Rows of `fields`. The first two hold the solution by cell; the others are scratch."""
_CELL, _PLACE, _TALLY = range(3)
"""Rows of `members`: the cell at each place of the set, each cell's place plus one, and the size of the set."""
_TOLERANCE = 1e-11
_PATIENCE = 5


@helper
def _add_multiple(target: Array, row: int, source: Array, other: int, factor: float, count: int) -> None:
    """target[row] += factor source[other], over the first `count` entries."""
    to = row * target.shape[1]
    start = other * source.shape[1]
    scale = splat(factor)
    for k in range(0, count, WIDTH):
        store(target, to + k, fma(scale, load(source, start + k), load(target, to + k)))


@helper
def _clear(array: Array, row: int) -> None:
    for k in range(array.shape[1]):
        array[row, k] = 0.0


@helper
def _join(matrix: Array, inverse: Array, members: Array, fields: Array, cell: int) -> None:
    """Border the inverse with one more cell."""
    size = members[_TALLY, 0]
    pivot = matrix[cell, cell]
    _clear(fields, _COLUMN)
    for k in range(size):
        _add_multiple(fields, _COLUMN, inverse, k, matrix[cell, members[_CELL, k]], size)
    for k in range(size):
        pivot -= fields[_COLUMN, k] * matrix[cell, members[_CELL, k]]
    fields[_COLUMN, size] = -1.0
    for k in range(size + 1):
        _add_multiple(inverse, k, fields, _COLUMN, fields[_COLUMN, k] / pivot, size + 1)
    members[_CELL, size] = cell
    members[_PLACE, cell] = size + 1
    members[_TALLY, 0] = size + 1


@helper
def _leave(inverse: Array, members: Array, fields: Array, cell: int) -> None:
    """Eliminate a cell from the inverse, and move the last of the set into its place."""
    place = members[_PLACE, cell] - 1
    last = members[_TALLY, 0] - 1
    for k in range(fields.shape[1]):
        fields[_COLUMN, k] = inverse[place, k]
    for k in range(last + 1):
        _add_multiple(inverse, k, fields, _COLUMN, -fields[_COLUMN, k] / fields[_COLUMN, place], last + 1)
    for k in range(last + 1):
        inverse[place, k] = inverse[last, k]
    for k in range(last + 1):
        inverse[k, place] = inverse[k, last]
        inverse[k, last] = 0.0
    _clear(inverse, last)
    moved = members[_CELL, last]
    members[_CELL, place] = moved
    members[_PLACE, moved] = place + 1
    members[_PLACE, cell] = 0
    members[_TALLY, 0] = last


@helper
def _solve_on_set(
    matrix: Array, inverse: Array, members: Array, fields: Array, gap: Array, target: float, by_force: bool
) -> tuple[float, float]:
    """Close the gap on the present set. Returns the approach and dΣp/dδ."""
    size = members[_TALLY, 0]
    closing = 0.0
    tangent = 0.0
    for row in range(_COLUMN):
        _clear(fields, row)
    for k in range(size):
        _add_multiple(fields, _BY_GAP, inverse, k, gap[members[_CELL, k]], size)
        _add_multiple(fields, _BY_APPROACH, inverse, k, 1.0, size)
    for k in range(size):
        closing = closing + fields[_BY_GAP, k]
        tangent = tangent + fields[_BY_APPROACH, k]
    approach = (target + closing) / tangent if by_force else target
    for k in range(size):
        cell = members[_CELL, k]
        fields[PRESSURE, cell] = approach * fields[_BY_APPROACH, k] - fields[_BY_GAP, k]
        _add_multiple(fields, DISPLACEMENT, matrix, cell, fields[PRESSURE, cell], len(gap))
    return approach, tangent


@helper
def solve_active_set(
    matrix: Array, inverse: Array, members: Array, fields: Array, gap: Array, target: float, by_force: bool
) -> tuple[float, float, bool]:
    """Solve from the last set. Returns the approach, dΣp/dδ, and whether it converged. It allocates nothing.

    `gap` is flat, and its least value should be about zero. `target` is the approach, or Σp > 0 if `by_force`.
    The other arrays are those of an `ActiveSet`. Every wrong cell changes sides at once while that makes
    progress; otherwise only the first does, which is Murty's rule and cannot cycle.
    """
    cells = len(gap)
    fewest = len(gap) + 1
    patience = _PATIENCE
    approach = 0.0
    tangent = 0.0
    for _ in range(50 * cells + 50):
        if by_force and members[_TALLY, 0] == 0:
            nearest = 0
            for cell in range(cells):
                if gap[cell] < gap[nearest]:
                    nearest = cell
            _join(matrix, inverse, members, fields, nearest)
        approach, tangent = _solve_on_set(matrix, inverse, members, fields, gap, target, by_force)
        slack = _TOLERANCE * abs(approach)
        wrong = 0
        misfit = 0.0
        for cell in range(cells):
            opening = gap[cell] + fields[DISPLACEMENT, cell] - approach
            if members[_PLACE, cell] > 0:
                misfit = max(misfit, abs(opening))
                is_wrong = fields[PRESSURE, cell] < 0.0
            else:
                is_wrong = opening < -slack
            if is_wrong:
                fields[_WRONG, wrong] = cell
                wrong += 1
        if wrong == 0:
            # Round-off that has gathered in the inverse shows as a gap that did not close.
            return approach, tangent, misfit <= 100 * slack
        if wrong < fewest:
            fewest = wrong
            patience = _PATIENCE
        else:
            patience -= 1
        for k in range(wrong if patience > 0 else 1):
            cell = int(fields[_WRONG, k])
            if members[_PLACE, cell] > 0:
                _leave(inverse, members, fields, cell)
            else:
                _join(matrix, inverse, members, fields, cell)
    return approach, tangent, False


@kernel("Tuple((f8, f8, b1))(f8[:, ::1], f8[:, ::1], i8[:, ::1], f8[:, ::1], f8[::1], f8, b1)")
def solve(
    matrix: Array, inverse: Array, members: Array, fields: Array, gap: Array, target: float, by_force: bool
) -> tuple[float, float, bool]:
    """`solve_active_set`, for callers in Python."""
    return solve_active_set(matrix, inverse, members, fields, gap, target, by_force)
