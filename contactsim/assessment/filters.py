"""Low-pass filtering of evenly sampled histories."""

import numpy as np

from contactsim.arrays import Array

_ORDER = 4


def lowpass(histories: Array, dt: float, frequency: float) -> Array:
    """Butterworth's filter of order 4, forward and backward, along the first axis: no phase shift, half at `frequency`.

    Each end is continued by its point reflection, so that a history that stops in mid-swing does not ring.
    """
    margin = min(int(8 / (frequency * dt)) + 1, len(histories) - 1)
    padding = [(margin, margin)] + [(0, 0)] * (histories.ndim - 1)
    padded = np.pad(histories, padding, mode="reflect", reflect_type="odd")
    size = 1 << (len(padded) + margin).bit_length()
    gain = 1 / (1 + (np.fft.rfftfreq(size, dt) / frequency) ** (2 * _ORDER))
    return np.fft.irfft(np.fft.rfft(padded.T, size) * gain, size).T[margin : margin + len(histories)]
