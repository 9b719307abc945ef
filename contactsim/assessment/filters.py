"""Low-pass filtering of evenly sampled histories."""

import numpy as np

from contactsim.arrays import Array

_ORDER = 4


def lowpass(histories: Array, dt: float, frequency: float) -> Array:
    """Butterworth's filter of order 4, forward and backward, along the first axis: no phase shift, half at `frequency`.

    Each end is continued by its point reflection, so that a history that stops in mid-swing does not ring.
    """
    margin = min(int(8 / (frequency * dt)) + 1, len(histories) - 1)
    size = 1 << (len(histories) + 3 * margin).bit_length()
    gain = 1 / (1 + (np.fft.rfftfreq(size, dt) / frequency) ** (2 * _ORDER))

    def filtered(history: Array) -> Array:
        padded = np.pad(history, margin, mode="reflect", reflect_type="odd")
        return np.fft.irfft(np.fft.rfft(padded, size) * gain, size)[margin : margin + len(history)]

    return np.apply_along_axis(filtered, 0, histories)
