"""Where a series of axles is expected to drive a mode."""

import numpy as np

from contactsim.arrays import Array

MULTIPLES = np.arange(1, 7)


def resonance_speeds(frequencies: Array, repeat_length: float) -> Array:
    """v = f d / i (Frøseth 5.2), shaped (mode, i): one coach passes in every i cycles of the mode."""
    return frequencies[:, None] * repeat_length / MULTIPLES
