"""Symmetric banded matrices, treated as chains of dense blocks: Cholesky's factor, and the negative eigenvalues."""

import numpy as np
from scipy import sparse
from scipy.linalg import cholesky
from scipy.linalg.blas import dtrmm
from scipy.linalg.lapack import dsysv, dtrtri

from contactsim.arrays import Array, Matrix


class BandedFactor:
    """A = L Lᵀ for a symmetric, positive definite and banded sparse `matrix`.

    Cut into blocks as wide as its band, A is block tridiagonal, and L has one block on the diagonal and one below it
    in each column. Solving is then a chain of dense matrix products. LAPACK's band solver takes one right-hand side at
    a time, and is several times slower for many.
    """

    def __init__(self, matrix: Matrix) -> None:
        matrix = sparse.csr_array(matrix)
        self._blocks = _blocks(matrix)
        self._inverses: list[Array] = []
        """The inverses of L's blocks on the diagonal."""
        self._couplings: list[Matrix] = []
        """A's blocks under the diagonal. Those of L are these times the transposed inverses."""
        for index, block in enumerate(self._blocks):
            rows = matrix[block]
            diagonal = rows[:, block].toarray()
            if index:
                self._couplings.append(rows[:, self._blocks[index - 1]])
                below = self._couplings[-1] @ self._inverses[-1].T
                diagonal -= below @ below.T
            self._inverses.append(dtrtri(cholesky(diagonal, lower=True, check_finite=False), lower=1)[0])

    def solve(self, loads: Array) -> Array:
        """A⁻¹ `loads`, which are (row,) or (row, column)."""
        result = np.array(loads, dtype=float, order="C").reshape(len(loads), -1)
        blocks = self._blocks
        for index, block in enumerate(blocks):
            if index:
                result[block] -= self._couplings[index - 1] @ result[blocks[index - 1]]
            if result[block].any():
                result[block] = self._through(index, result[block])
        for index in reversed(range(len(blocks) - 1)):
            result[blocks[index]] -= self._through(index, self._couplings[index].T @ result[blocks[index + 1]])
        return result.reshape(loads.shape)

    def _through(self, index: int, values: Array) -> Array:
        """L⁻ᵀ L⁻¹ `values`, with the block of L on the diagonal at this index."""
        inverse = self._inverses[index]
        if values.shape[1] == 1:
            return inverse.T @ (inverse @ values)
        half = dtrmm(1.0, inverse, values.T, side=1, lower=1, trans_a=1)
        return dtrmm(1.0, inverse, half, side=1, lower=1, overwrite_b=1).T


def negative_eigenvalues(matrix: Matrix) -> int:
    """How many eigenvalues of a symmetric banded matrix are negative: as many as its blocks' Schur complements have."""
    matrix = sparse.csr_array(matrix)
    blocks = _blocks(matrix)
    count = 0
    reduction: Array | float = 0.0
    for block, following in zip(blocks, [*blocks[1:], blocks[-1]], strict=True):
        rows = matrix[block]
        coupling = rows[:, following]
        factor, pivots, solved, _ = dsysv(rows[:, block].toarray() - reduction, coupling.toarray(), lower=1)
        # Bunch and Kaufman's pivots of two rows each have one negative eigenvalue.
        count += int((np.diag(factor)[pivots > 0] < 0).sum() + (pivots < 0).sum() // 2)
        reduction = coupling.T @ solved
    return count


def _blocks(matrix: Matrix) -> list[slice]:
    """Runs of rows of a CSR matrix, each as long as its band is wide, so that each meets only its neighbours."""
    size = matrix.shape[0]
    band = int((np.arange(size) - np.minimum.reduceat(matrix.indices, matrix.indptr[:-1])).max())
    step = max(band, 1)
    return [slice(start, start + step) for start in range(0, size, step)]
