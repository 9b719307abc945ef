"""What the recurrence kernel needs to know of each oscillator, whatever the step."""

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.system import Oscillators

REACH = 0.3
TERMS = 11
"""While rate × h is at most `REACH`, `TERMS` terms of the Taylor series are exact to round-off."""

# The columns of `oscillator_constants`.
STIFFNESS = 0
DAMPING = 1
SHIFT = 2
RATE = 3
FIRST_INTEGRAL = 4
SECOND_INTEGRAL = 4 + TERMS
_FACTORIALS = np.cumprod(np.r_[1.0, np.arange(1, TERMS + 3)])


def oscillator_constants(oscillators: Oscillators, shift: Array) -> Array:
    """A table (oscillator, column) for q̈ + c q̇ + k q = p, whose state is y = q − shift × p and q̇.

    The columns are k, c, the shift, the rate |c| + √k in 1/s, and the coefficients of two polynomials in rate × h,
    highest power first. These give ∫g / h² and ∬g / h³ over a step h, where g is the impulse response.
    """
    k = oscillators.stiffness
    c = oscillators.damping
    rate = np.abs(c) + np.sqrt(k)
    # The derivatives of g at zero, from g̈ = −c ġ − k g, with time in units of 1 / rate.
    derivatives = [np.zeros_like(k), np.ones_like(k)]
    damping_term = -c / rate
    stiffness_term = -k / rate**2
    while len(derivatives) <= TERMS:
        derivatives.append(damping_term * derivatives[-1] + stiffness_term * derivatives[-2])
    highest_first = np.array(derivatives[:0:-1]).T
    first_integral = highest_first / _FACTORIALS[-2:1:-1]
    second_integral = highest_first / _FACTORIALS[:2:-1]
    return np.column_stack([k, c, shift, rate, first_integral, second_integral]).copy()
