"""Figures from EN 1991-2 and EN 1990 A2. docs/theory.md says which were not checked against the standards' text."""

from contactsim.arrays import Array

# Per cent from 20 m on, and its rise per metre of span below that.
_DAMPING = {
    "steel": (0.5, 0.125),
    "composite": (0.5, 0.125),
    "prestressed": (1.0, 0.07),
    "reinforced": (1.5, 0.07),
    "filler-beam": (1.5, 0.07),
}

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
    return max(30.0, 1.5 * frequencies[0], frequencies[:3][-1])
