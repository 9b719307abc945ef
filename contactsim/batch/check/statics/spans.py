"""A bridge's spans as the standards see them: where they lie, and which of them are continuous."""

import numpy as np

from contactsim.arrays import Array
from contactsim.model.bridge_model import BridgeModel

_SAME_PLACE = 1e-3
"""In m."""


class SpanLayout:
    """The `lengths` of the spans, and the places of their `ends` along the track, in m. An overhang is no span."""

    def __init__(self, bridge_model: BridgeModel) -> None:
        bridge = bridge_model.bridge
        self.lengths = bridge.spans
        self.ends = _span_ends(bridge_model)
        hinged_ends = {int(np.abs(self.ends - hinge).argmin()) for hinge in bridge.hinges}
        girders = [girder for girder in np.split(self.lengths, sorted(hinged_ends)) if len(girder)]
        self.is_continuous = any(len(girder) > 1 for girder in girders)
        """Whether any span is continuous with the next."""
        self.shortest_single = min((float(girder[0]) for girder in girders if len(girder) == 1), default=None)
        """The length of the shortest span that is continuous with no other, if there is one."""


def _span_ends(bridge_model: BridgeModel) -> Array:
    """The spans laid over the bridge's `support_x`, which also has the tips of overhangs and mere joints."""
    bridge = bridge_model.bridge
    from_first = np.r_[0.0, bridge.spans.cumsum()]
    fitting = []
    for start in bridge.support_x:
        misfits = np.abs(np.subtract.outer(start + from_first, bridge.support_x)).min(axis=1)
        if misfits.max() < _SAME_PLACE:
            fitting.append(start + from_first)
    if not fitting:
        return from_first + (bridge.length - from_first[-1]) / 2
    if len(fitting) == 1:
        return fitting[0]
    # An overhang is as long as a span. The track gives least at the true supports.
    return min(fitting, key=lambda ends: bridge.track_flexibility(bridge_model.modes, ends).sum())
