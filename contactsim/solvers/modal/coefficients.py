"""What the recurrence kernel needs to know of each oscillator, whatever the step."""

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.system import Oscillators

REACH = 0.3
TERMS = 11
"""While `RATE` × h is within this reach, so many terms give the series to round-off."""
STIFFNESS = 0
DAMPING = 1
SHIFT = 2
RATE = 3
FIRST_INTEGRAL = 4
SECOND_INTEGRAL = 4 + TERMS
_FACTORIALS = np.cumprod(np.r_[1.0, np.arange(1, TERMS + 3)])


def oscillator_constants(oscillators: Oscillators, shift: Array) -> Array:
    """(oscillator, column), with the columns named above.

    The integrals of the impulse response g are ∫g / h² and ∬g / h³, as polynomials in `RATE` × h, highest power first.
    """
    k = oscillators.stiffness
    c = oscillators.damping
    rate = np.abs(c) + np.sqrt(k)
    # The derivatives of g at zero, from g̈ = −c ġ − k g, with time in units of 1 / rate.
    derivatives = [np.zeros_like(k), np.ones_like(k)]
    x = -c / rate
    y = -k / rate**2
    while len(derivatives) <= TERMS:
        derivatives.append(x * derivatives[-1] + y * derivatives[-2])
    falling = np.array(derivatives[:0:-1]).T
    return np.column_stack([k, c, shift, rate, falling / _FACTORIALS[-2:1:-1], falling / _FACTORIALS[:2:-1]]).copy()
