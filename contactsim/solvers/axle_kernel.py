"""Influence lines summed over a train's axles, at many positions of the train."""

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import WIDTH, fma, load, splat, store
from contactsim.structures.lines import Lines, NodalLines


def sum_over_axles(lines: Lines | NodalLines, behind: Array, forces: Array, positions: Array, nudges: Array) -> Array:
    """Σ forces[a] × lines(position − behind[a]), as (position, line), padded with zeros to whole vectors.

    `forces` is (axle,), or (position, axle). An axle is on the piece that holds its position plus the nudge.
    """
    table = np.empty((len(positions), -(-lines.count // WIDTH) * WIDTH))
    if isinstance(lines, Lines):
        coefficients, dofs = lines.padded(WIDTH), np.zeros((0, 0), dtype=np.int64)
    else:
        coefficients, dofs = np.ascontiguousarray(lines.coefficients), np.ascontiguousarray(lines.dofs, dtype=np.int64)
    vectors = (
        np.ascontiguousarray(vector, float)
        for vector in (lines.breaks, behind, np.atleast_2d(forces), positions, nudges)
    )
    _sum(coefficients, dofs, *vectors, table)
    return table


@helper
def _first_at_or_past(positions: Array, nudges: Array, place: float) -> int:
    low, high = 0, len(positions)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if positions[middle] + nudges[middle] < place else (low, middle)
    return low


@kernel("void(f8[:, :, ::1], i8[:, ::1], f8[::1], f8[::1], f8[:, ::1], f8[::1], f8[::1], f8[:, ::1])")
def _sum(
    coefficients: Array,
    dofs: Array,
    breaks: Array,
    behind: Array,
    forces: Array,
    positions: Array,
    nudges: Array,
    table: Array,
) -> None:
    columns, width, last_piece = coefficients.shape[2], table.shape[1], len(breaks) - 2
    for address in range(0, table.size, WIDTH):
        store(table, address, splat(0.0))
    for axle in range(len(behind)):
        piece = 0
        first = _first_at_or_past(positions, nudges, behind[axle] + breaks[0])
        for sample in range(first, _first_at_or_past(positions, nudges, behind[axle] + breaks[-1])):
            x, force = positions[sample] - behind[axle], forces[min(sample, len(forces) - 1), axle]
            while piece < last_piece and x + nudges[sample] >= breaks[piece + 1]:
                piece += 1
            s = x - breaks[piece]
            if len(dofs):
                for k in range(columns):
                    cubic = coefficients[piece, 2, k] + s * coefficients[piece, 3, k]
                    value = coefficients[piece, 0, k] + s * (coefficients[piece, 1, k] + s * cubic)
                    table[sample, dofs[piece, k]] += force * value
                continue
            offset = splat(s)
            for column in range(0, columns, WIDTH):
                at = 4 * columns * piece + column
                values = fma(load(coefficients, at + 3 * columns), offset, load(coefficients, at + 2 * columns))
                values = fma(fma(values, offset, load(coefficients, at + columns)), offset, load(coefficients, at))
                store(table, sample * width + column, fma(values, splat(force), load(table, sample * width + column)))
