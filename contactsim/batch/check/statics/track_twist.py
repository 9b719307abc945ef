"""The twist of the active track: the change of its cross-level over 3 m, under the load models."""

import numpy as np

from contactsim.arrays import Array
from contactsim.assessment.deformation_limits import TWIST_BASE, TWIST_GAUGE
from contactsim.assessment.load_models import WHEEL_LOAD_RATIO
from contactsim.batch.check.statics.loading import StaticLoading
from contactsim.model.bridges.base import Bridge
from contactsim.numerics.piecewise import PiecewiseCubic
from contactsim.solvers.equations import plain_sensors
from contactsim.structures.sensors import Point, Sensor, SensorSum

_SPACING = 0.25
"""In m, between the places at which twist is read on a short bridge."""
_MOST_PLACES = 100
_WHEEL_SPACING = 1.5
"""In m."""
_ECCENTRICITY = _WHEEL_SPACING / 2 * (WHEEL_LOAD_RATIO - 1) / (WHEEL_LOAD_RATIO + 1)
"""In m: how far unequal wheel loads put their resultant off the track's centre line."""
_DIGITS = 6
"""Places are rounded to this many decimals of a metre, so that the two ends of neighbouring bases coincide."""


class RailLine:
    """The line of the bridge deck at `y`, from x = `start` to `end` in m. Beyond, the rail lies on firm ground."""

    def __init__(self, bridge: Bridge, y: float) -> None:
        self._bridge = bridge
        self._y = y
        self.support_x = np.array([bridge.across(Point(float(x)), y).x for x in bridge.support_x])
        """The true x at which it crosses each line of supports."""
        self.start = float(self.support_x[0])
        self.end = float(self.support_x[-1])

    def holds(self, x: float) -> bool:
        return self.start - 10.0**-_DIGITS <= x <= self.end + 10.0**-_DIGITS

    def point(self, x: float) -> Point:
        """The point with this true x, or the nearest one on the bridge deck."""
        along = np.interp(x, self.support_x, self._bridge.support_x)
        return self._bridge.across(Point(float(along)), self._y)


def twist_along_track(loading: StaticLoading, edges: tuple[float, float]) -> tuple[Array, Array]:
    """The x in m at which each base of 3 m begins, and its greatest twist in m, with α and without Φ.

    `edges` are the least and the greatest y of the bridge deck. The track's own load may lean to either rail.
    """
    bridge = loading.bridge
    centre = bridge.tracks[bridge.track_name]
    offsets = np.clip([centre + TWIST_GAUGE / 2, centre - TWIST_GAUGE / 2], *edges)
    rails = [RailLine(bridge, float(y)) for y in offsets]
    gauge = float(offsets[0] - offsets[1])
    starts = _base_starts(rails)
    sensors = [_twist_sensor(rails, start, TWIST_GAUGE / gauge) for start in starts]
    by_track = []
    for track in bridge.tracks:
        if track == bridge.track_name:
            by_track.append(_under_leaning_load(loading, sensors, rails, gauge))
        else:
            by_track.append(loading.unfactored(sensors, track))
    return starts, loading.on_loaded_tracks(np.array(by_track))


def _base_starts(rails: list[RailLine]) -> Array:
    """Even places, and those that put either end of the base where a rail crosses a line of supports."""
    first = min(rail.start for rail in rails) - TWIST_BASE
    last = max(rail.end for rail in rails)
    spacing = _SPACING * np.ceil((last - first) / (_SPACING * _MOST_PLACES))
    crossings = np.concatenate([rail.support_x for rail in rails])
    return np.unique(np.r_[np.arange(first, last, spacing), crossings, crossings - TWIST_BASE].round(_DIGITS))


def _twist_sensor(rails: list[RailLine], start: float, factor: float) -> SensorSum:
    """`factor` times the left rail's height over the right's at the base's end, less the same at its `start`."""
    terms = []
    for x, along_sign in ((start, -1.0), (round(start + TWIST_BASE, _DIGITS), 1.0)):
        for rail, across_sign in zip(rails, (1.0, -1.0), strict=True):
            if rail.holds(x):
                terms.append((Sensor(rail.point(x)), factor * along_sign * across_sign))
    return SensorSum(tuple(terms))


def _under_leaning_load(loading: StaticLoading, sensors: list[SensorSum], rails: list[RailLine], gauge: float) -> Array:
    """The least and the greatest twist (model, 2, sensor) with the load eccentric to whichever side is worse."""
    plain, factors = plain_sensors(sensors)
    assert factors is not None
    statics = loading.statics(plain)
    centred = statics.lines() @ factors
    first = min(rail.start for rail in rails)
    last = max(rail.end for rail in rails)
    x = np.linspace(first, last, min(round((last - first) / _SPACING), 2 * _MOST_PLACES) + 1)
    left, right = (_under_wheel(statics.at([rail.point(place) for place in x]), rail, x) for rail in rails)
    leaning = _polygon(x, (left - right) @ factors * _ECCENTRICITY / gauge)
    to_left = loading.place(centred + leaning)
    to_right = loading.place(centred - leaning)
    return np.stack([np.minimum(to_left, to_right)[:, 0], np.maximum(to_left, to_right)[:, 1]], axis=1)


def _under_wheel(readings: Array, rail: RailLine, x: Array) -> Array:
    """The readings (x, sensor), made zero where the wheel is off the bridge deck."""
    return readings * np.array([rail.holds(place) for place in x])[:, None]


def _polygon(x: Array, values: Array) -> PiecewiseCubic:
    """Straight pieces through the values (x, line)."""
    slopes = np.diff(values, axis=0) / np.diff(x)[:, None]
    return PiecewiseCubic.hermite(x, (values[:-1], slopes), (values[1:], slopes))
