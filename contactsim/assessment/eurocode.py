"""Figures from EN 1991-2 and EN 1990 A2. docs/theory/methods.md says where each comes from."""

import numpy as np

from contactsim.arrays import Array

# Per cent from 20 m on, and its rise per metre of span below that.
_DAMPING = {
    "steel": (0.5, 0.125),
    "composite": (0.5, 0.125),
    "prestressed": (1.0, 0.07),
    "reinforced": (1.5, 0.07),
    "filler-beam": (1.5, 0.07),
}

DECK_ACCELERATION = {"ballasted": 3.5, "direct": 5.0}
"""The limit on the bridge deck's acceleration in m/s², by the kind of track."""
COMFORT = {"very-good": 1.0, "good": 1.3, "acceptable": 2.0}
"""The limit on a coach's vertical acceleration in m/s², by the level of comfort."""
DEFECT_SHARE = {"careful": 0.5, "standard": 1.0, "perfect": 0.0}
"""The share of the increment φ″ for track defects that is applied, by how well the track is kept."""

LOWEST_SPEED = 40.0
"""In m/s: where the speeds of a check begin."""
LEAST_CUT_OFF = 30.0
"""In Hz: the modes up to this frequency always count in accelerations."""
SMOOTH_SPREAD_LENGTH = 2.4
"""The base, in m, of the triangular load that gives sleepers 0.6 m apart the standard's shares of ¼, ½ and ¼."""

HSLM_A_SHORTEST_SPAN = 7.0
"""A single span shorter than this many metres is checked with HSLM-B."""


def damping_ratio(construction: str, span: float) -> float:
    """The standard's lower bound on the damping ratio, as a fraction, for this construction and span in m."""
    floor, rise = _DAMPING[construction]
    return (floor + rise * max(20 - span, 0)) / 100


def additional_damping(span: float) -> float:
    """The damping ratio Δζ, as a fraction, that allows for vehicle–bridge interaction on spans under 30 m."""
    if span >= 30:
        return 0.0
    percent = (0.0187 * span - 0.00064 * span**2) / (1 - 0.0441 * span - 0.0044 * span**2 + 0.000255 * span**3)
    return max(percent, 0.0) / 100


def cut_off_frequency(frequencies: Array) -> float:
    """The frequency in Hz up to which modes count: the greatest of 30 Hz, 1.5 f₁ and f₃ of the rising `frequencies`."""
    return max(LEAST_CUT_OFF, 1.5 * frequencies[0], frequencies[:3][-1])


def determinant_length(spans: Array) -> float:
    """The determinant length L_Φ in m of a main girder that is simply supported, or continuous over these spans.

    For n spans it is their mean times 1 + n/10, at most 1.5, but no less than the longest. A portal's legs count as
    spans.
    """
    if len(spans) == 1:
        return float(spans[0])
    factor = min(1 + 0.1 * len(spans), 1.5)
    return float(max(factor * spans.mean(), spans.max()))


def dynamic_factors(length: float) -> tuple[float, float]:
    """Φ₂ for carefully maintained track and Φ₃ for standard maintenance, which multiply load model 71.

    `length` is the determinant length in m.
    """
    root = max(length**0.5 - 0.2, 1e-9)
    careful = min(max(1.44 / root + 0.82, 1.0), 1.67)
    standard = min(max(2.16 / root + 0.73, 1.0), 2.0)
    return careful, standard


def speed_increment(speeds: Array, length: float, frequency: float) -> Array:
    """The dynamic increment φ′ = K / (1 − K + K⁴) for real trains on perfect track, with K = v / (2 L n₀).

    The speeds v are in m/s, the determinant length L in m, and the first frequency n₀ in Hz.
    """
    K = speeds / (2 * length * frequency)
    return np.where(K < 0.76, K / (1 - K + K**4), 1.325)


def defect_increment(speeds: Array, length: float, frequency: float) -> Array:
    """The dynamic increment φ″ for defects of the track and the wheels.

    The speeds are in m/s, the determinant length in m, and the first frequency in Hz.
    """
    percent = 56 * np.exp(-((length / 10) ** 2)) + 50 * (length * frequency / 80 - 1) * np.exp(-((length / 20) ** 2))
    return np.minimum(speeds / 22, 1.0) * max(percent, 0.0) / 100
