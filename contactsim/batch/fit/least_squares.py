"""Least squares on weighted residuals, and the covariance of its answer."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft, optimize
from scipy.ndimage import uniform_filter1d

from contactsim.arrays import Array
from contactsim.errors import InputError, SolutionError

Residuals = Callable[[Array], Array]
"""From the unknowns to residuals whose scatter is about 1. It raises an error where the model cannot be solved."""

_PULL = 1 / 3
"""Each unknown is drawn to its start as by one more measurement, with the standard error 3.

That is a factor of 20 in a key. It moves no key that the data determine, and holds those that they do not.
"""
_DIFFERENCE = 1e-5
_FARTHEST = 12.0


class Minimum(NamedTuple):
    """The unknowns at which a search ended, the sum of the squared residuals there, and whether it had converged."""

    unknowns: Array
    cost: float
    converged: bool


def minimise(residuals: Residuals, start: Array, tolerance: float, most_steps: int) -> Minimum:
    """Descend from `start` until a step lowers the cost by less than the share `tolerance`."""
    size = len(residuals(start))

    def with_pull(change: Array) -> Array:
        values = None
        if np.abs(change).max() < _FARTHEST:
            values = _attempt(residuals, start + change)
        if values is None:
            return np.full(size + len(start), np.inf)
        return np.concatenate([values, _PULL * change])

    def slopes(change: Array) -> Array:
        return np.vstack([jacobian(residuals, start + change, both_sides=False), _PULL * np.eye(len(start))])

    found = optimize.least_squares(
        with_pull, np.zeros(len(start)), slopes, ftol=tolerance, xtol=1e-8, max_nfev=most_steps
    )
    return Minimum(start + found.x, float(np.sum(found.fun[:size] ** 2)), found.status > 0)


def jacobian(residuals: Residuals, unknowns: Array, both_sides: bool = True) -> Array:
    """The derivatives (residual, unknown), by finite differences.

    Where the two sides disagree, the model's mesh or step has changed on one of them, and the gentler slope is taken.
    """
    centre = residuals(unknowns)
    columns = []
    for direction in np.eye(len(unknowns)):
        sides = []
        for step in (_DIFFERENCE, -_DIFFERENCE):
            values = _attempt(residuals, unknowns + step * direction)
            if values is not None:
                sides.append((values - centre) / step)
            if sides and not both_sides:
                break
        if not sides:
            raise SolutionError("the model cannot be solved when a fitted key changes: fit other keys")
        gentler = min(sides, key=lambda side: float(side @ side))
        if np.linalg.norm(sides[0] - sides[-1]) > 0.1 * np.linalg.norm(gentler):
            columns.append(gentler)
        else:
            columns.append(np.mean(sides, axis=0))
    return np.column_stack(columns)


def plain_covariance(slopes: Array) -> Array:
    """(JᵀJ)⁻¹ for the derivatives J (residual, unknown) of independent residuals with the variance 1."""
    pulled = np.vstack([slopes, _PULL * np.eye(slopes.shape[1])])
    _, singular, directions = np.linalg.svd(pulled, full_matrices=False)
    return (directions.T / singular**2) @ directions


def coloured_covariance(slopes: Array, residuals: Sequence[Array], smoothed_lines: int) -> Array:
    """The covariance of the unknowns, for residuals that are coloured, shared between channels, and uneven in time.

    `residuals` holds each record's cosine lines (channel, line), in the order of the rows of `slopes`. With
    H = J (JᵀJ)⁻¹, the covariance is Σ Hₖᵀ Sₖ Hₖ over the lines k, where Sₖ is the channels' covariance over the
    `smoothed_lines` around k. A variance is raised further if the residual is greatest when its unknown is felt most.
    """
    plain = plain_covariance(slopes)
    count = len(plain)
    influences = np.split(slopes @ plain, np.cumsum([lines.size for lines in residuals])[:-1])
    covariance = _PULL**2 * plain @ plain
    for lines, rows in zip(residuals, influences, strict=True):
        influence = rows.reshape(*lines.shape, count)
        spectra = uniform_filter1d(lines[:, None] * lines[None], smoothed_lines, axis=2)
        # The fit has taken up as many lines as it has unknowns, at worst all within one stretch of lines.
        spectra *= smoothed_lines / max(smoothed_lines - count / len(residuals), smoothed_lines / 2)
        share = np.einsum("aki,abk,bkj->ij", influence, spectra, influence, optimize=True)
        # A residual that is all round-off would claim more than the weights' floor allows.
        share += 1e-2 * rows.T @ rows
        factors = np.sqrt(np.maximum(_unevenness(influence, lines), 1))
        covariance += share * np.outer(factors, factors)
    return covariance


def _unevenness(influence: Array, lines: Array) -> Array:
    """For each unknown, the residual's power at the times when the unknown is felt, over its mean power."""
    power = fft.idct(lines, norm="ortho") ** 2
    power = uniform_filter1d(power, max(lines.shape[1] // 20, 15), axis=1)
    felt = fft.idct(influence, norm="ortho", axis=1) ** 2
    if_even = np.einsum("ati,a->i", felt, power.mean(axis=1))
    return np.einsum("ati,at->i", felt, power) / np.maximum(if_even, np.finfo(float).tiny)


def _attempt(residuals: Residuals, unknowns: Array) -> Array | None:
    """The residuals, or None where the keys have left their range or the model cannot be solved."""
    try:
        return residuals(unknowns)
    except (InputError, SolutionError):
        return None
