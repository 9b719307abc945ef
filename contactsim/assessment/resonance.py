"""Where a series of axles is expected to drive a mode."""

import numpy as np

from contactsim.arrays import Array

MULTIPLES = np.arange(1, 7)


def resonance_speeds(frequencies: Array, repeat_length: float) -> Array:
    """The speeds v = f d / i in m/s at which one coach passes in i cycles of a mode, as (mode, i) (Frøseth 5.2).

    The frequencies f are in Hz, the coach length d is in m, and i runs over `MULTIPLES`.
    """
    return frequencies[:, None] * repeat_length / MULTIPLES
