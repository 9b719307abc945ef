"""What a scheme does to free vibration at a given step: growth, and error in frequency and damping."""

from collections.abc import Callable

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.scheme import Tableau
from contactsim.integrators.system import Oscillators

ALLOWED_GROWTH = 1e-3
"""The fraction by which free vibration may grow over a whole run.

It is not zero, because several Adams schemes amplify undamped motion at any step, though far less at a short one.
"""


def _roots(tableau: Tableau, oscillators: Oscillators, dt: float) -> Array:
    """The eigenvalues (oscillator, root) of one step of free vibration."""
    return np.linalg.eigvals(tableau.amplification(oscillators.stiffness * dt**2, oscillators.damping * dt))


def spectral_radius(tableau: Tableau, oscillators: Oscillators, dt: float) -> Array:
    """The factor by which one step can multiply each oscillator's free vibration."""
    return np.abs(_roots(tableau, oscillators, dt)).max(axis=1)


def is_stable(tableau: Tableau, oscillators: Oscillators, dt: float, duration: float) -> bool:
    """Whether steps of `dt` keep every oscillator's growth within `ALLOWED_GROWTH` over `duration` (both in s)."""
    allowed = max(ALLOWED_GROWTH * min(dt / duration, 1e-3), 1e-13)
    return bool(spectral_radius(tableau, oscillators, dt).max() <= 1 + allowed)


def drift(tableau: Tableau, oscillators: Oscillators, dt: float, duration: float) -> Array:
    """Each oscillator's relative error in amplitude and phase, gathered for as long as it rings."""
    poles = oscillators.poles
    roots = _roots(tableau, oscillators, dt)
    miss = np.abs(roots - np.exp(poles * dt)[:, None]).min(axis=1)
    return miss / dt / np.maximum(-poles.real, 1 / duration)


def longest_step(acceptable: Callable[[float], bool], ceiling: float, tolerance: float = 1e-5) -> float:
    """The longest acceptable step up to `ceiling`, by bisection; 0 if there is none."""
    low = ceiling
    while not acceptable(low):
        low /= 2
        if low < 1e-15 * ceiling:
            return 0.0
    high = min(2 * low, ceiling)
    while high - low > tolerance * low:
        middle = (low + high) / 2
        if acceptable(middle):
            low = middle
        else:
            high = middle
    return low
