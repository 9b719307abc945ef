"""Equivalent conicity: that of the cone which would sway along the track with the same wavelength as the wheelset.

A wheelset that rolls without creep follows y″ + Δr(y) / (e r₀) = 0, where Δr is the difference of the rolling radii,
e the distance between the contacts and r₀ the radius. A cone has Δr = 2 γ y, and so Klingel's wavelength
2π √(e r₀ / 2γ). Equating the two wavelengths at an amplitude A removes e and r₀:

    γ = π² / (8 I²),   I = ∫₀ᴬ dy / √(2 (U(A) − U(y))),   U(y) = ∫₀ʸ Δr dy.
"""

import math

import numpy as np

from contactsim.arrays import Array

LEAST_AMPLITUDE = 1e-4
"""In m. The conicity of a centred wheelset is taken at this amplitude."""
_FINE_STEP = 2.5e-5
_FINE_REACH = 1e-3
_STEP = 1e-4
_MOST_STEPS = 300
_PHASES = 400


def table_shifts(amplitude: float) -> Array:
    """The shifts in m, from 0 to `amplitude`, at which to tabulate Δr."""
    fine = np.arange(0.0, _FINE_REACH - _FINE_STEP / 2, _FINE_STEP)
    reach = max(amplitude, _FINE_REACH)
    steps = min(math.ceil((reach - _FINE_REACH) / _STEP - 1e-9), _MOST_STEPS)
    return np.r_[fine, np.linspace(_FINE_REACH, reach, steps + 1)]


def equivalent_conicity(shifts: Array, radius_difference: Array, amplitude: float) -> float | None:
    """The conicity at an amplitude in m, from Δr at rising `shifts` that begin at 0.

    It is None if a wheelset that is let go at this amplitude does not swing through the middle of the track.
    """
    # With y = A cos θ, the integrand has no singularity at the turning point.
    step = math.pi / 2 / _PHASES
    phases = np.arange(2 * _PHASES + 1) * step / 2
    y = amplitude * np.cos(phases)
    difference = np.interp(y, shifts, radius_difference)
    fall_of_potential = np.cumsum(-np.diff(y) * (difference[1:] + difference[:-1]) / 2)
    if fall_of_potential.min() <= 0:
        return None
    quarter_wave = step * np.sum(amplitude * np.sin(phases[1::2]) / np.sqrt(2 * fall_of_potential[::2]))
    return float(math.pi**2 / (8 * quarter_wave**2))
