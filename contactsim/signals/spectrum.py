"""The amplitude spectrum of a history (Frøseth 5.7)."""

import numpy as np

from contactsim.arrays import Array

_PADDING = 4
"""A sine that falls between two lines then loses at most 3 % of its amplitude, and not 36 %."""


def spectrum_frequencies(samples: int, dt: float) -> Array:
    """The frequencies in Hz of the lines of `amplitude_spectrum`, for `samples` values `dt` seconds apart."""
    return np.fft.rfftfreq(_padded(samples), dt)


def amplitude_spectrum(history: Array) -> Array:
    """The amplitude spectrum along the first axis of a history, in the history's own units.

    A sine that lasts throughout shows its amplitude, and the line at 0 Hz shows the magnitude of the mean.
    """
    from scipy.fft import rfft

    mean = history.mean(axis=0)
    amplitudes = 2 * np.abs(rfft(history - mean, _padded(len(history)), axis=0)) / len(history)
    amplitudes[0] = np.abs(mean)
    # The line at half the sampling rate is its own mirror image.
    amplitudes[-1] /= 2
    return amplitudes


def _padded(samples: int) -> int:
    """The number of samples that are transformed, once zeros have been added after the history."""
    from scipy.fft import next_fast_len

    return _PADDING * int(next_fast_len(samples, real=True))
