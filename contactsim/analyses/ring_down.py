"""How long a passage goes on after the last axle has left."""

import numpy as np

from contactsim.analyses.setup import Setup
from contactsim.deck.sections.analysis import Passage

_USUAL = 1.0
_LONGEST = 120.0
_DECAY = 2.0
"""Amplitudes fall to e⁻². Damage follows at least their cube, so under 0.25 % of the ring-down's damage is left out."""


def free_vibration_time(setup: Setup) -> float:
    """In seconds: the deck's own figure, or 1 s, or for fatigue as long as the ring-down does damage."""
    study = setup.study
    analysis = study.sections.analysis
    assert isinstance(analysis, Passage)
    if analysis.free_vibration is not None:
        return analysis.free_vibration
    time = _USUAL
    if study.sections.fatigue is not None:
        time = float(np.ceil(np.clip(_DECAY / max(slowest_decay(setup), 1e-9), _USUAL, _LONGEST)))
    study.choices["analysis.free_vibration"] = time
    return time


def slowest_decay(setup: Setup) -> float:
    """The least ζω, in 1/s, among the kept modes. A track's mass slows it in proportion to the mass that it adds."""
    rate = float(-setup.oscillators.poles.real.max())
    if setup.track:
        rate /= 1 + setup.track.weight_on_bridge * setup.bridge.length / setup.bridge.total_mass
    return rate
