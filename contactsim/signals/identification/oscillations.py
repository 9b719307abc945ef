"""Least squares for a sum of decaying oscillations, which share their poles between channels.

    y[t, c] = offset[c] + drift[c] t + Σₖ Re(amplitude[k, c] exp(pole[k] t)),    pole = −ζω + iω √(1 − ζ²)

The amplitudes enter linearly, so only the poles are iterated on. This is variable projection.
"""

from functools import cached_property

import numpy as np

from contactsim.arrays import Array

MOST_DAMPING = 0.2
"""A term with a greater damping ratio is over too soon to be told from a knock."""
RESOLUTION = 1e-3
"""The noise of a channel is taken to be at least this fraction of its standard deviation."""
_TREND_TERMS = 2
_MOST_ITERATIONS = 25


class OscillationFit:
    """The best amplitudes (term, channel) for these `poles` (1/s), with time counted from the first of the `values`.

    `values` (time, channel) are `time_step` seconds apart.
    """

    def __init__(self, values: Array, time_step: float, poles: Array) -> None:
        self.values = values
        self.time_step = time_step
        self.poles = np.asarray(poles, dtype=complex)
        self.time = time_step * np.arange(len(values))
        self.duration = time_step * len(values)
        self.waves = np.exp(np.outer(self.time, self.poles))
        trend = [np.ones(len(values)), self.time / self.duration - 0.5]
        self._basis = np.column_stack([self.waves.real, -self.waves.imag, *trend])
        self._inverse = np.linalg.pinv(self._basis.T @ self._basis, 1e-13, hermitian=True)
        coefficients = self._inverse @ (self._basis.T @ values)
        real, imaginary = np.split(coefficients[:-_TREND_TERMS], 2)
        self.amplitudes = real + 1j * imaginary
        self.residual = values - self._basis @ coefficients

    @cached_property
    def least_variance(self) -> Array:
        """The variance (channel,) below which a residual counts as rounding."""
        return RESOLUTION**2 * self.values.var(axis=0) + 1e-60

    @cached_property
    def variance(self) -> Array:
        """The mean square (channel,) of the residual, whose inverse weights the channels."""
        return np.mean(self.residual**2, axis=0) + self.least_variance

    def motion(self, terms: Array | list[int] | slice = slice(None)) -> Array:
        """The sum (time, channel) of these terms, without offset and drift."""
        return (self.waves[:, terms] @ self.amplitudes[terms]).real

    def with_poles(self, poles: Array) -> "OscillationFit":
        """The same values, fitted with other poles."""
        return OscillationFit(self.values, self.time_step, poles)

    def amplitude_variance(self, term: int) -> float:
        """The variance of the real or the imaginary part of an amplitude, in white noise of unit variance."""
        diagonal = np.diag(self._inverse)
        return float(diagonal[term] + diagonal[term + len(self.poles)]) / 2

    def normal_equations(self) -> tuple[Array, Array]:
        """JᵀJ and Jᵀr for the real parts of the poles and then their imaginary parts, with weighted channels.

        J is the derivative of the fitted history, less what a change of the amplitudes can make up for.
        """
        slopes = self.time[:, None] * self._basis[:, :-_TREND_TERMS]
        overlap = self._basis.T @ slopes
        gram = slopes.T @ slopes - overlap.T @ self._inverse @ overlap
        pulls = slopes.T @ self.residual
        matrix = np.zeros_like(gram)
        gradient = np.zeros(len(gram))
        for channel, variance in enumerate(self.variance):
            real = np.diag(self.amplitudes[:, channel].real)
            imaginary = np.diag(self.amplitudes[:, channel].imag)
            product = np.block([[real, -imaginary], [imaginary, real]])
            matrix += product.T @ gram @ product / variance
            gradient += product.T @ pulls[:, channel] / variance
        return matrix, gradient

    def pole_covariance(self) -> Array:
        """The covariance of the poles' real and then imaginary parts, if the residual is white and independent."""
        matrix, _ = self.normal_equations()
        size = np.sqrt(np.abs(np.diag(matrix))) + 1e-100
        scale = np.outer(size, size)
        return np.linalg.inv(matrix / scale + 1e-12 * np.eye(len(size))) / scale

    def refined(self) -> "OscillationFit":
        """The fit with the best poles near these, by the method of Levenberg and Marquardt."""
        fit = self
        restraint = 1e-4
        for _ in range(_MOST_ITERATIONS):
            if not len(fit.poles):
                break
            matrix, gradient = fit.normal_equations()
            diagonal = np.diag(np.abs(np.diag(matrix)) + 1e-100)
            gain = 0.0
            while restraint < 1e4:
                real, imaginary = np.split(np.linalg.solve(matrix + restraint * diagonal, gradient), 2)
                trial = fit.with_poles(fit.within_bounds(fit.poles + real + 1j * imaginary))
                gain = len(fit.values) * float(np.log(fit.variance / trial.variance).sum())
                if gain > -1e-6:
                    fit = trial
                    restraint /= 10
                    break
                restraint *= 10
            # The gain is one of χ², where 1 is a step of one standard error.
            if gain < 0.02:
                break
        return fit

    def within_bounds(self, poles: Array) -> Array:
        """Poles that oscillate within the window and below the Nyquist frequency, and that hardly grow."""
        circular = np.clip(poles.imag, 2 * np.pi / self.duration, 0.98 * np.pi / self.time_step)
        rate = np.clip(-poles.real, -1 / self.duration, 1.25 * MOST_DAMPING * circular)
        return -rate + 1j * circular


def frequency_of(pole: complex) -> float:
    """The undamped natural frequency in Hz."""
    return abs(pole) / (2 * np.pi)


def damping_ratio_of(pole: complex) -> float:
    """The fraction of critical damping."""
    return -pole.real / abs(pole)
