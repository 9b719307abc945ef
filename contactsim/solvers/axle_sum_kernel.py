"""Influence lines summed over a train's axles, at many positions of the train."""

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import WIDTH, broadcast, fma, in_vectors, load, splat, store
from contactsim.numerics.piecewise import NodalCubic, PiecewiseCubic
from contactsim.numerics.piecewise_sums import LineSum


def sum_over_axles(
    lines: PiecewiseCubic | NodalCubic | LineSum, behind: Array, forces: Array, positions: Array, nudges: Array
) -> Array:
    """Σ forces[a] × lines(position − behind[a]), as (position, line), padded with zeros to whole vectors.

    `forces` is (axle,), or (position, axle). An axle is on the piece that holds its position plus the nudge.
    """
    if isinstance(lines, LineSum):
        return _sum_of_terms(lines, behind, forces, positions, nudges)
    table = np.empty((len(positions), in_vectors(lines.count)))
    if isinstance(lines, PiecewiseCubic):
        coefficients = lines.padded(WIDTH)
        dofs = np.zeros((0, 0), dtype=np.int64)
    else:
        coefficients = np.ascontiguousarray(lines.coefficients)
        dofs = np.ascontiguousarray(lines.dofs, dtype=np.int64)
    breaks = np.ascontiguousarray(lines.breaks, float)
    behind = np.ascontiguousarray(behind, float)
    forces = np.ascontiguousarray(np.atleast_2d(forces), float)
    positions = np.ascontiguousarray(positions, float)
    nudges = np.ascontiguousarray(nudges, float)
    fill_table(coefficients, dofs, breaks, behind, forces, positions, nudges, table)
    return table


def _sum_of_terms(lines: LineSum, behind: Array, forces: Array, positions: Array, nudges: Array) -> Array:
    """`sum_over_axles` for a `LineSum`. Terms that no axle reaches are skipped."""
    table = np.zeros((len(positions), in_vectors(lines.count)))
    places = positions + nudges
    foremost = places.max() - behind.min()
    hindmost = places.min() - behind.max()
    for basis, weights, columns in lines.terms:
        if foremost < basis.breaks[0] or hindmost > basis.breaks[-1]:
            continue
        part = sum_over_axles(basis, behind, forces, positions, nudges)[:, : basis.count] @ weights
        if len(columns) == lines.count:
            table[:, : lines.count] += part
        else:
            table[:, columns] += part
    return table


@helper
def _first_at_or_past(positions: Array, nudges: Array, place: float) -> int:
    """The index of the first sample whose nudged position is at least `place`, by bisection."""
    low = 0
    high = len(positions)
    while low < high:
        middle = (low + high) // 2
        if positions[middle] + nudges[middle] < place:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def _add_nodal(table: Array, coefficients: Array, dofs: Array, forces: Array, positions: Array, visit: tuple) -> None:
    """Add one axle's nodal forces to `table`, for the samples at which it stands on one piece of a `NodalCubic`.

    `visit` holds the axle, the piece, the axle's distance behind the first, the x at which the piece starts, the first
    of the samples and the one after the last.
    """
    axle, piece, distance_behind, start, first, last = visit
    for k in range(coefficients.shape[2]):
        c = coefficients[piece, :, k]
        column = dofs[piece, k]
        for sample in range(first, last):
            s = positions[sample] - distance_behind - start
            force = forces[sample if len(forces) > 1 else np.uint64(0), axle]
            table[sample, column] += force * (c[0] + s * (c[1] + s * (c[2] + s * c[3])))


@helper
def _add_dense(table: Array, coefficients: Array, forces: Array, positions: Array, visit: tuple) -> None:
    """Add one axle's effect on one piece of a `PiecewiseCubic` to `table`. `_add_nodal` describes `visit`."""
    axle, piece, distance_behind, start, first, last = visit
    width = table.shape[1]
    # Constant forces have a single row, which serves every sample.
    stride = 0
    if len(forces) > 1:
        stride = forces.shape[1]
    for column in range(0, width, WIDTH):
        at = 4 * width * piece + column
        c0 = load(coefficients, at)
        c1 = load(coefficients, at + width)
        c2 = load(coefficients, at + 2 * width)
        c3 = load(coefficients, at + 3 * width)
        for sample in range(first, last):
            offset = splat(positions[sample] - distance_behind - start)
            row = np.int64(sample)
            values = fma(fma(fma(c3, offset, c2), offset, c1), offset, c0)
            to = row * width + column
            store(table, to, fma(values, broadcast(forces, row * stride + axle), load(table, to)))


@kernel("void(f8[:, :, ::1], i8[:, ::1], f8[::1], f8[::1], f8[:, ::1], f8[::1], f8[::1], f8[:, ::1])")
def fill_table(
    coefficients: Array,
    dofs: Array,
    breaks: Array,
    behind: Array,
    forces: Array,
    positions: Array,
    nudges: Array,
    table: Array,
) -> None:
    """Overwrite `table` (position, line) with Σ forces[a] × lines(position − behind[a]) over the axles a.

    The coefficients and `dofs` are those of a `NodalCubic`. If `dofs` is empty, the coefficients are those of a
    `PiecewiseCubic`, padded to whole vectors. `forces` is (position, axle), or (1, axle) if they are constant.
    """
    last_piece = len(breaks) - 2
    for address in range(0, table.size, WIDTH):
        store(table, address, splat(0.0))
    for axle, distance_behind in enumerate(behind):
        # Unsigned indices spare numba a test for negative ones.
        first = np.uint64(_first_at_or_past(positions, nudges, distance_behind + breaks[0]))
        end = np.uint64(_first_at_or_past(positions, nudges, distance_behind + breaks[-1]))
        for piece in range(last_piece + 1):
            if first >= end:
                break
            last = first
            stop = breaks[piece + 1] if piece < last_piece else np.inf
            while last < end and positions[last] - distance_behind + nudges[last] < stop:
                last += np.uint64(1)
            visit = (axle, piece, distance_behind, breaks[piece], first, last)
            if last > first and len(dofs):
                _add_nodal(table, coefficients, dofs, forces, positions, visit)
            elif last > first:
                _add_dense(table, coefficients, forces, positions, visit)
            first = last
