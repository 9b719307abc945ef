"""Coulomb's law on a half-space, by Douglas–Rachford splitting with Anderson's acceleration.

The traction q and the slip s = w + (B + c) q satisfy, in every cell,

    |q| ≤ g,   and   q = −g s / |s| wherever s ≠ 0.

The bound g is zero outside the patch. B is the surface's compliance A in one step of a history, and A − S A in steady
rolling, where S takes the value of the next cell ahead. Either is monotone, so the splitting converges for any w.
Its unknown is z = r q − (w + B q). One half of an iteration finds q from z by Coulomb's law, cell by cell. The other
solves the elastic equation exactly, by one Fourier transform each way. Units are those of `SurfaceCompliance`.
"""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.tangential.exact_influence import SurfaceCompliance
from contactsim.errors import SolutionError
from contactsim.numerics.anderson import Anderson

_ITERATIONS = 3000
_STEADY_WEIGHT = 1.7
_STEP_WEIGHT = 0.8
"""The splitting's r over a typical eigenvalue of B. Any value converges, and these took the fewest iterations."""


class StickAndSlip(NamedTuple):
    """`traction` and `slip` are (2, ny, nx). `added_slip` (2,) is the uniform rigid slip that held the given sums."""

    traction: Array
    slip: Array
    added_slip: Array


class CoulombSolver:
    """Solves for the traction, in steady rolling or else in one step. Each solve starts from the last."""

    def __init__(self, compliance: SurfaceCompliance, is_steady: bool) -> None:
        self.compliance = compliance
        self.iterations = 0
        columns = compliance.shape[1]
        mean = (compliance.xx + compliance.yy) / 2
        difference: Array | float = 1.0
        if is_steady:
            difference = 1 - np.exp(2j * np.pi * np.arange(columns // 2 + 1) / columns)
            self._weight = _STEADY_WEIGHT * float(np.abs(difference * mean).mean())
        else:
            self._weight = _STEP_WEIGHT * float(np.sqrt(mean[0, 0] * mean[:, -1].mean()))
        xx = self._weight + difference * compliance.xx
        yy = self._weight + difference * compliance.yy
        xy = difference * compliance.xy
        scale = self._weight / (xx * yy - xy**2)
        # The two columns of r (r + B)⁻¹.
        self._by_x = np.array([yy * scale, -xy * scale])
        self._by_y = np.array([-xy * scale, xx * scale])
        self._unknown: Array | None = None

    def solve(
        self, free_slip: Array, bound: Array, edge: Array, sums: tuple[float | None, float | None], tolerance: float
    ) -> StickAndSlip:
        """Solve for w = `free_slip` (2, ny, nx), g = `bound` (ny, nx) and c = `edge` (ny, nx).

        Where `sums` gives Σq along x or y, a uniform slip is added to w in order to reach it.
        `tolerance` bounds the difference between the tractions of the two halves, relative to their norm.
        """
        on_patch = self.compliance.on_patch
        weight = self._weight
        free = np.zeros((2, *self.compliance.shape))
        on_patch(free)[:] = free_slip * (bound > 0)
        unknown = self._unknown
        if unknown is None or not (free.any() or any(sums)):
            unknown = -free
        acceleration = Anderson(free.size)
        stiffness = 1 / (weight + edge)
        for _ in range(_ITERATIONS):
            self.iterations += 1
            sticking = on_patch(unknown) * stiffness
            size = np.sqrt(sticking[0] ** 2 + sticking[1] ** 2)
            slips = size > bound
            traction = sticking * np.divide(bound, size, out=np.ones(size.shape), where=slips)
            reflected = -unknown - free
            on_patch(reflected)[:] += 2 * weight * traction
            residual, added_slip = self._solve_elastic(reflected, sums)
            on_patch(residual)[:] -= weight * traction
            is_close = np.linalg.norm(residual) <= tolerance * weight * np.linalg.norm(traction)
            if is_close and _has_sums(traction, sums, tolerance):
                self._unknown = unknown
                slip = (traction - sticking) / stiffness * (bound > 0)
                return StickAndSlip(traction, slip, added_slip)
            unknown = acceleration.next_point(unknown, residual)
        raise SolutionError(
            f"the tractions did not converge in {_ITERATIONS} iterations: check contact.friction and contact.grid, "
            "and keep a given force further below friction times the normal force"
        )

    def _solve_elastic(self, right_side: Array, sums: tuple[float | None, float | None]) -> tuple[Array, Array]:
        """r q and the uniform slip a (2,), from (r + B) q + a = `right_side`. a is zero where no sum is given."""
        along, across = self.compliance.transform(right_side)
        spectrum = self._by_x * along + self._by_y * across
        added_slip = np.zeros(2)
        for axis, column in enumerate((self._by_x, self._by_y)):
            wanted = sums[axis]
            if wanted is not None:
                # The term of zero frequency is the sum over the cells, and it does not couple x with y.
                excess = spectrum[axis, 0, 0].real - self._weight * wanted
                added_slip[axis] = excess / column[axis, 0, 0].real / along.shape[0] / self.compliance.shape[1]
                spectrum[axis, 0, 0] = self._weight * wanted
        return self.compliance.restore(spectrum), added_slip


def _has_sums(traction: Array, sums: tuple[float | None, float | None], tolerance: float) -> bool:
    """Whether the traction (2, ny, nx) has each sum that is given, to within `tolerance` of Σ|q|."""
    allowed = tolerance * np.abs(traction).sum()
    return all(abs(traction[axis].sum() - wanted) <= allowed for axis, wanted in enumerate(sums) if wanted is not None)
