"""Figures from EN 1991-2 and EN 1990 A2. docs/theory.md says which were not checked against the standards' text."""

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
COMFORT = {"very-good": 1.0, "good": 1.3, "acceptable": 2.0}
DEFECT_SHARE = {"careful": 0.5, "standard": 1.0, "perfect": 0.0}
"""Of φ″, by how well the track is kept."""

LOWEST_SPEED = 40.0
"""In m/s: where the speeds of a check begin."""
LEAST_CUT_OFF = 30.0
"""Hz."""
SMOOTH_SPREAD_LENGTH = 2.4
"""The base, in m, of the triangular load that gives sleepers 0.6 m apart the standard's shares of ¼, ½ and ¼."""

HSLM_A_SHORTEST_SPAN = 7.0
"""A single span below this is checked with HSLM-B."""


def damping_ratio(construction: str, span: float) -> float:
    """The lower bound on damping."""
    floor, rise = _DAMPING[construction]
    return (floor + rise * max(20 - span, 0)) / 100


def additional_damping(span: float) -> float:
    """The allowance for vehicle–bridge interaction on spans under 30 m."""
    if span >= 30:
        return 0.0
    percent = (0.0187 * span - 0.00064 * span**2) / (1 - 0.0441 * span - 0.0044 * span**2 + 0.000255 * span**3)
    return max(percent, 0.0) / 100


def cut_off_frequency(frequencies: Array) -> float:
    """Hz up to which modes count: the greatest of 30 Hz, 1.5 f₁ and f₃."""
    return max(LEAST_CUT_OFF, 1.5 * frequencies[0], frequencies[:3][-1])


def determinant_length(spans: Array) -> float:
    """Of a main girder that is simply supported, or continuous over these spans. A portal's legs count as spans."""
    return float(max(min(1 + 0.1 * len(spans), 1.5) * spans.mean(), spans.max()) if len(spans) > 1 else spans[0])


def dynamic_factors(length: float) -> tuple[float, float]:
    """Φ₂ for carefully maintained track and Φ₃ for standard maintenance, which multiply load model 71."""
    root = max(length**0.5 - 0.2, 1e-9)
    return min(max(1.44 / root + 0.82, 1.0), 1.67), min(max(2.16 / root + 0.73, 1.0), 2.0)


def speed_increment(speeds: Array, length: float, frequency: float) -> Array:
    """φ′, for real trains on perfect track."""
    K = speeds / (2 * length * frequency)
    return np.where(K < 0.76, K / (1 - K + K**4), 1.325)


def defect_increment(speeds: Array, length: float, frequency: float) -> Array:
    """φ″, for defects of the track and the wheels."""
    percent = 56 * np.exp(-((length / 10) ** 2)) + 50 * (length * frequency / 80 - 1) * np.exp(-((length / 20) ** 2))
    return np.minimum(speeds / 22, 1.0) * max(percent, 0.0) / 100
