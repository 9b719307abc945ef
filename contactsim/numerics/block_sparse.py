"""Sparse matrices and their factors in strips of eight rows, so that a product or a solve runs in vector lanes."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix
from contactsim.compiled.lanes import WIDTH, aligned_zeros, in_vectors
from contactsim.numerics.block_sparse_kernel import depth_first_order


class Strips(NamedTuple):
    """Strip i has `columns[starts[i] : starts[i + 1]]`, each with eight `values`."""

    starts: Array
    columns: Array
    values: Array


class Factor(NamedTuple):
    """Both sweeps of a solve, as one product within a work vector of three equal parts.

    The first part holds the right-hand side. `sweeps` fills the other two, and the solution is at `places`.
    """

    sweeps: Strips
    places: Array

    def work(self) -> Array:
        """A new work vector for `block_sparse_kernel.solve_factored`."""
        return aligned_zeros(3 * in_vectors(len(self.places)))


def strips_of(matrix: Matrix) -> Strips:
    """A sparse matrix in strips, with rows of zeros added to fill the last strip."""
    entries = matrix.tocoo()
    strips = _in_strips(entries.row, entries.col, entries.data, in_vectors(matrix.shape[0]), matrix.shape[1])
    return _packed([strips])


def factor_in_strips(factor: Matrix) -> Factor:
    """The forward and backward sweeps of an LU factor from SciPy's `splu`, in strips."""
    size = in_vectors(factor.shape[0])
    forward = _ranks(factor)
    # Counted from its end, the upper triangle is a lower one.
    backward = size - 1 - forward
    sweeps = [
        _sweep(factor.L.tocoo(), forward, np.argsort(factor.perm_r).astype(np.int32), size),
        _sweep(factor.U.tocoo(), backward, size + forward, 2 * size),
    ]
    return Factor(_packed(sweeps), (2 * size + backward[factor.perm_c]).astype(np.uint32))


def _ranks(factor: Matrix) -> Array:
    """Each row's place in an order that brings together those that wait for each other, and so share columns."""
    waits = (factor.L.astype(bool) + factor.U.astype(bool).T).tocsr()
    order = depth_first_order(waits.indptr.astype(np.int64), waits.indices.astype(np.int64))
    return np.argsort(order).astype(np.int32)


def _sweep(triangle: Matrix, rank: Array, sources: Array, target: int) -> Matrix:
    """Unknown i of a `triangle` has its load at sources[i], and goes to target + rank[i].

    A strip I solves x_I = T_II⁻¹ (b_I − Σ T_IJ x_J), where each J comes before it.
    """
    rows = rank[triangle.row]
    columns = rank[triangle.col]
    size = in_vectors(len(rank))
    own = rows // WIDTH == columns // WIDTH
    diagonal = np.tile(np.eye(WIDTH), (size // WIDTH, 1, 1))
    diagonal[rows[own] // WIDTH, rows[own] % WIDTH, columns[own] % WIDTH] = triangle.data[own]
    known_rows = np.r_[rank, rows[~own]]
    known_columns = np.r_[sources, target + columns[~own]]
    known = _in_strips(known_rows, known_columns, np.r_[np.ones(len(rank)), -triangle.data[~own]], size, 3 * size)
    # These are as large as the factor, and the product below needs the room.
    del triangle, rows, columns, known_rows, known_columns
    strips = np.arange(len(diagonal) + 1)
    return sparse.bsr_array((_inverses(diagonal), strips[:-1], strips), shape=(size, size)) @ known


def _inverses(triangles: Array) -> Array:
    """The inverses of lower `triangles` (strip, 8, 8).

    They are found by substitution, which unlike pivoting does not depend on the units of the rows.
    """
    inverses = np.tile(np.eye(WIDTH), (len(triangles), 1, 1))
    for row in range(WIDTH):
        inverses[:, row] -= np.einsum("sk,skc->sc", triangles[:, row, :row], inverses[:, :row])
        inverses[:, row] /= triangles[:, row, row, None]
    return inverses


def _in_strips(rows: Array, columns: Array, values: Array, *shape: int) -> Matrix:
    """The sparse matrix with these entries, in blocks of eight rows and one column."""
    return sparse.csr_array((values, (rows, columns)), shape=shape).tobsr((WIDTH, 1))


def _packed(parts: list[Matrix]) -> Strips:
    """The strips of all the `parts`, one below the other.

    Columns rise within a strip, so that a sweep reads last the unknowns that it has only just found.
    """
    for part in parts:
        part.sort_indices()
    starts = np.concatenate([[0], *(np.diff(part.indptr) for part in parts)]).cumsum()
    values = np.concatenate([part.data[:, :, 0] for part in parts], out=aligned_zeros(starts[-1], WIDTH))
    columns = np.concatenate([part.indices for part in parts])
    return Strips(starts.astype(np.uint32), columns.astype(np.uint32), values)
