"""How long a passage goes on after the last axle has left."""

import numpy as np

from contactsim.deck.sections.analysis import Passage
from contactsim.model.bridge_model import BridgeModel

_USUAL = 1.0
_LONGEST = 120.0
_DECAY = 2.0
"""Amplitudes fall to e⁻². Damage follows at least their cube, so under 0.25 % of the ring-down's damage is left out."""


def free_vibration_time(bridge_model: BridgeModel) -> float:
    """In seconds: the deck's own figure, or 1 s, or for fatigue as long as the ring-down does damage."""
    context = bridge_model.context
    analysis = context.sections.analysis
    assert isinstance(analysis, Passage)
    if analysis.free_vibration is not None:
        return analysis.free_vibration
    time = _USUAL
    if context.sections.fatigue is not None:
        time = float(np.ceil(np.clip(_DECAY / max(slowest_decay(bridge_model), 1e-9), _USUAL, _LONGEST)))
    context.choices["analysis.free_vibration"] = time
    return time


def slowest_decay(bridge_model: BridgeModel) -> float:
    """The least ζω, in 1/s, among the kept modes. A track's mass slows it in proportion to the mass that it adds."""
    rate = float(-bridge_model.oscillators.poles.real.max())
    if bridge_model.track:
        rate /= 1 + bridge_model.track.weight_on_bridge * bridge_model.bridge.length / bridge_model.bridge.total_mass
    return rate
