"""The solver for large grids, whose memory grows only as the number of cells."""

from collections.abc import Callable

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.lanes import WIDTH, aligned_zeros
from contactsim.contact.normal import conjugate_gradient_kernel as fourier_kernel
from contactsim.contact.normal.conjugate_gradient_kernel import GAP, PRESSURE, SEPARATION, TOUCHING
from contactsim.errors import SolutionError

_COARSEST = 48
"""Cells along the shorter side, below which a start from a coarser grid saves nothing."""
_COARSE_TOLERANCE = 1e-2
_FAR = 1e30
"""The gap where there is no body, and in the padding."""


class ConjugateGradient:
    """Solves by `fourier_kernel`, from its last pressure, or at first from that of a grid half as fine.

    `tolerance` bounds the error of the pressure, relative to its norm.
    """

    def __init__(self, coefficients: Array, tolerance: float) -> None:
        self.coefficients = coefficients
        self.tolerance = tolerance
        ny, nx = self.shape = coefficients.shape
        rows, columns = (max(1 << (n - 1).bit_length(), WIDTH) for n in self.shape)
        strips = -(-nx // WIDTH)
        turn = 4 * max(rows, columns)
        self._fields = aligned_zeros(fourier_kernel.FIELDS, strips, ny, WIDTH)
        spectra = aligned_zeros(2, rows // WIDTH, 2 * columns * WIDTH)
        # One spare column keeps the blocks from sharing the same few sets of the cache.
        work = aligned_zeros(rows // WIDTH, (strips + 1) * WIDTH, 2 * WIDTH)
        line = aligned_zeros(max(rows, 2 * columns) * 2 * WIDTH)
        roots = np.exp(-2j * np.pi / turn * np.arange(turn)).view(float)
        self._plan = self._fields, spectra, work, line, roots
        self._softest = self._find_spectra(spectra)
        self._pressure: Array | None = None

    def solve(self, gap: Array, target: float, by_force: bool) -> tuple[float, Array, Array, Callable[[], float]]:
        """The approach, the pressure, the displacement, and a function for dΣp/dδ. `target` is δ or Σp."""
        approach, pressure = self._solve_pressure(np.minimum(gap, _FAR), target, by_force)
        displacement = self.displacement(pressure) if gap.max() > 1e3 * approach else self._take(SEPARATION) - gap
        return approach, pressure, displacement, lambda: self._tangent(pressure > 0)

    def displacement(self, pressure: Array) -> Array:
        """Under any pressure."""
        self._fields[GAP] = 0.0
        self._put(PRESSURE, pressure, 0.0)
        self._run(fourier_kernel.SEPARATE)
        return self._take(SEPARATION)

    def _solve_pressure(self, gap: Array, target: float, by_force: bool) -> tuple[float, Array]:
        start = self._first_guess(gap, target, by_force) if self._pressure is None else self._pressure * (gap < _FAR)
        if not start.any():
            start = (gap == gap.min()) * (target if by_force else target / self.coefficients[0, 0])
        self._put(GAP, gap, _FAR)
        self._put(PRESSURE, start, 0.0)
        self._fields[TOUCHING] = 1.0
        approach = self._run(fourier_kernel.SETTLE, *((0.0, target) if by_force else (target, 0.0)))
        self._pressure = self._take(PRESSURE)
        return approach, self._pressure

    def _run(self, task: int, approach: float = 0.0, load_sum: float = 0.0) -> float:
        approach, error = fourier_kernel.run(task, *self._plan, (approach, load_sum, self._softest, self.tolerance))
        if not error <= self.tolerance:
            raise SolutionError(
                f"the contact pressures did not converge in {fourier_kernel.ROUNDS} trial patches: "
                "check the gap and contact.grid"
            )
        return approach

    def _tangent(self, touching: Array) -> float:
        """Σp under a flat punch of the patch's shape, pressed in by one unit."""
        self._fields[GAP] = 0.0
        self._put(PRESSURE, touching / (self.coefficients[0, 0] * touching.sum() ** 0.5), 0.0)
        self._put(TOUCHING, touching, 0.0)
        self._run(fourier_kernel.CLOSE, 1.0)
        return float(self._fields[PRESSURE].sum())

    def _first_guess(self, gap: Array, target: float, by_force: bool) -> Array:
        if min(self.shape) < _COARSEST:
            depth = np.partition(gap.ravel(), gap.size // 2)[gap.size // 2] if by_force else target
            shape = np.sqrt(((depth if depth < _FAR else 0.0) / 2 - gap).clip(0.0))
            if by_force or not shape.any():
                return shape
            return shape * (2 * target / (self.coefficients[0, 0] * shape.max() * np.count_nonzero(shape) ** 0.5))
        coarse_gap = _halved(gap)
        least = coarse_gap.min()
        if least > _FAR / 8 or (least >= target and not by_force):
            return np.zeros(self.shape)
        # Influence grows in proportion to the size of the cells.
        coarse = ConjugateGradient(2 * self.coefficients[: len(coarse_gap), : coarse_gap.shape[1]], _COARSE_TOLERANCE)
        pressure = coarse._solve_pressure(coarse_gap - least, target / 4 if by_force else target - least, by_force)[1]
        return _doubled(_doubled(pressure.T).T)[: self.shape[0], : self.shape[1]] * (gap < _FAR)

    def _find_spectra(self, spectra: Array) -> float:
        """Fill in the spectra of the influence and of the preconditioner, and return the least eigenvalue.

        The preconditioner inverts the coefficients under a triangular taper, whose spectrum is always positive.
        """
        ny, nx = self.shape
        both_sides = 4 * self.coefficients
        both_sides[0] /= 2
        both_sides[:, 0] /= 2
        points = spectra[0].size
        self._put(0, both_sides / points, 0.0)
        self._put(1, both_sides * (1 - np.arange(nx) / nx) * (1 - np.arange(ny)[:, None] / ny), 0.0)
        fourier_kernel.run(fourier_kernel.FIND_SPECTRA, *self._plan, (0.0, 0.0, 0.0, 0.0))
        softest = float(spectra[1].min())
        np.divide(1 / points, spectra[1], out=spectra[1])
        return softest

    def _put(self, field: int | np.integer, values: Array, padding: float) -> None:
        ny, nx = self.shape
        strips = self._fields[field].transpose(1, 0, 2)
        whole = nx // WIDTH
        strips[:, :whole] = values[:, : whole * WIDTH].reshape(ny, whole, WIDTH)
        if nx % WIDTH:
            strips[:, whole, : nx % WIDTH] = values[:, whole * WIDTH :]
            strips[:, whole, nx % WIDTH :] = padding

    def _take(self, field: np.integer) -> Array:
        return self._fields[field].transpose(1, 0, 2).copy().reshape(self.shape[0], -1)[:, : self.shape[1]]


def _halved(gap: Array) -> Array:
    """Means over two by two cells."""
    if gap.shape[0] % 2 or gap.shape[1] % 2:
        gap = np.pad(gap, [(0, n % 2) for n in gap.shape], "edge")
    rows = gap[::2] + gap[1::2]
    return np.minimum((rows[:, ::2] + rows[:, 1::2]) / 4, _FAR)


def _doubled(pressure: Array) -> Array:
    """Twice the rows, by linear interpolation, without spreading the patch."""
    fine = np.repeat(0.75 * pressure, 2, axis=0)
    touching = fine > 0
    fine[2::2] += 0.25 * pressure[:-1]
    fine[1:-1:2] += 0.25 * pressure[1:]
    fine[[0, -1]] /= 0.75
    return fine * touching
