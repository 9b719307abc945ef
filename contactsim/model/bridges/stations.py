"""Places along the track of a bridge that has no x of its own: a frame, or imported modes."""

import numpy as np

from contactsim.deck.sections.output import Location, Probe
from contactsim.model.bridges.base import Bridge
from contactsim.structures.sensors import Point


def track_point(bridge: Bridge, location: Location) -> Point:
    """The point at a location's x along the track, which must lie on the bridge."""
    x = location.x or 0.0
    if not -1e-9 <= x / bridge.length <= 1 + 1e-9:
        key = "output.probes" if isinstance(location, Probe) else "analysis.loads"
        raise bridge.context.deck.error(key, f"x = {x:g} m is off the track: give x from 0 to {bridge.length:g} m")
    return Point(min(max(x, 0.0), bridge.length), location.direction)


def span_middles(bridge: Bridge) -> dict[str, Probe]:
    """Probes at the middle of each span, named span1, span2 and so on."""
    middles = (bridge.support_x[:-1] + bridge.support_x[1:]) / 2
    return {f"span{number}": Probe.model_construct(x=float(x)) for number, x in enumerate(middles, 1)}


def even_stations(bridge: Bridge, per_span: int) -> list[Point]:
    """Points that part each span into `per_span` equal intervals."""
    rows = np.linspace(bridge.support_x[:-1], bridge.support_x[1:], per_span + 1, axis=1)
    return [Point(float(x)) for x in np.unique(rows)]
