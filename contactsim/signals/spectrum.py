"""The amplitude spectrum of a history (Frøseth 5.7)."""

import numpy as np

from contactsim.arrays import Array

_PADDING = 4
"""A sine that falls between two lines then loses at most 3 % of its amplitude, and not 36 %."""


def spectrum_frequencies(samples: int, dt: float) -> Array:
    return np.fft.rfftfreq(_padded(samples), dt)


def amplitude_spectrum(history: Array) -> Array:
    """Along the first axis. A sine that lasts throughout shows its amplitude, and 0 Hz shows the mean's magnitude."""
    from scipy.fft import rfft

    mean = history.mean(axis=0)
    amplitudes = 2 * np.abs(rfft(history - mean, _padded(len(history)), axis=0)) / len(history)
    amplitudes[0] = np.abs(mean)
    # The line at half the sampling rate is its own mirror image.
    amplitudes[-1] /= 2
    return amplitudes


def _padded(samples: int) -> int:
    from scipy.fft import next_fast_len

    return _PADDING * int(next_fast_len(samples, real=True))
