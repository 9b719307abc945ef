"""How long a passage goes on after the last axle has left."""

import numpy as np

from contactsim.deck.sections.analysis import Passage
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.decay import slowest_decay

_USUAL = 1.0
_LONGEST = 120.0
_DECAY = 2.0
"""Amplitudes fall to e⁻². Damage follows at least their cube, so under 0.25 % of the ring-down's damage is left out."""


def free_vibration_time(bridge_model: BridgeModel) -> float:
    """The seconds of free vibration: the deck's figure, or 1, or for fatigue as long as the ring-down does damage."""
    context = bridge_model.context
    analysis = context.sections.analysis
    assert isinstance(analysis, Passage)
    if analysis.free_vibration is not None:
        return analysis.free_vibration
    time = _USUAL
    if context.sections.fatigue is not None:
        ring_down = _DECAY / max(slowest_decay(bridge_model), 1e-9)
        time = float(np.ceil(np.clip(ring_down, _USUAL, _LONGEST)))
    context.choices["analysis.free_vibration"] = time
    return time
