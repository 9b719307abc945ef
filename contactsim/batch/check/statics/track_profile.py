"""How the load models deflect the active track, and turn and move the ends of the bridge deck under it."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.batch.check.statics.loading import StaticLoading
from contactsim.structures.sensors import Point, Sensor, SensorSum

_PER_SPAN = 48
_SLOPE_WEIGHTS = np.array([-11, 18, -9, 2]) / 6
"""Of four evenly spaced values: the slope at the first, times their spacing. It is exact for a cubic."""


class DeckEnd(NamedTuple):
    """An end of the bridge deck, or one side of a hinge. `inward` is +1 if the bridge deck lies at greater x, or −1.

    `slope` reads the track's rise per metre inwards.
    """

    point: Point
    inward: int
    slope: SensorSum

    def motion(self, direction: str, per_slope: float) -> SensorSum:
        """A sensor of the end's displacement along x or z, plus `per_slope` (m) times the inward slope."""
        own = (Sensor(self.point._replace(direction=direction)), 1.0)
        return SensorSum((own, *scaled(self.slope, per_slope).terms))


class TrackProfile:
    """Stations along the active track, and what the load models do there."""

    def __init__(self, loading: StaticLoading) -> None:
        self.loading = loading
        bridge = loading.bridge
        # A beam gives an inner support once for each side.
        self.stations = list({station.x: station for station in bridge.stations(_PER_SPAN)}.values())
        self._along = np.array([station.x for station in self.stations]) - self.stations[0].x

    def on_loaded_tracks(self, sensors: list[Sensor | SensorSum]) -> Array:
        """The greatest magnitude that each sensor reads with α and without Φ, on the worst choice of tracks."""
        by_track = [self.loading.unfactored(sensors, track) for track in self.loading.bridge.tracks]
        return self.loading.on_loaded_tracks(np.array(by_track))

    @cached_property
    def deflections(self) -> Array:
        """The greatest deflection in m at each station, with α and without Φ, on the worst choice of tracks."""
        return self.loading.on_loaded_tracks(np.array(list(self._unfactored.values())))

    @property
    def deflections_under_own_track(self) -> Array:
        """The greatest deflection in m at each station under load model 71 on this track alone, with no factor."""
        return np.abs(self._unfactored[self.loading.bridge.track_name][0]).max(axis=0)

    def greatest_in_each_span(self, deflections: Array) -> list[int]:
        """For each span, the index of the station with the greatest of `deflections`."""
        ends = [self._station_at(end) for end in self.loading.spans.ends]
        return [first + int(deflections[first : last + 1].argmax()) for first, last in pairwise(ends)]

    @cached_property
    def ends(self) -> list[DeckEnd]:
        """The two ends of the bridge deck, and then both sides of each hinge."""
        ends = [self._end(0, 1), self._end(len(self.stations) - 1, -1)]
        for hinge in self.loading.bridge.hinges:
            ends += [self._end(self._station_at(hinge), inward) for inward in (-1, 1)]
        return ends

    def place_in_words(self, x: float) -> str:
        """A place on the active track, which is named if there are several."""
        bridge = self.loading.bridge
        if len(bridge.tracks) > 1:
            return f"at x = {x:.4g} m of track {bridge.track_name}"
        return f"at x = {x:.4g} m"

    @cached_property
    def _unfactored(self) -> dict[str, Array]:
        sensors = [Sensor(station) for station in self.stations]
        return {track: self.loading.unfactored(sensors, track) for track in self.loading.bridge.tracks}

    def _station_at(self, along: float) -> int:
        return int(np.abs(self._along - along).argmin())

    def _end(self, index: int, inward: int) -> DeckEnd:
        """Except on a beam, the slope is taken from displacements, since those are all that every bridge can give."""
        if self.loading.bridge.only_bends:
            # With shear deformation, the section turns less than the beam slopes.
            end = self.stations[index]
            return DeckEnd(end, inward, SensorSum(((Sensor(end._replace(direction="ry")), -float(inward)),)))
        points = [self.stations[index + inward * number] for number in range(len(_SLOPE_WEIGHTS))]
        bridge = self.loading.bridge
        if bridge.plan() is not None:
            # A station may read the mean of two rails, of which one has left the bridge deck at a skew end.
            points = [bridge.across(point, bridge.tracks[bridge.track_name]) for point in points]
        weights = _SLOPE_WEIGHTS / abs(points[1].x - points[0].x)
        terms = tuple((Sensor(point), float(weight)) for point, weight in zip(points, weights, strict=True))
        return DeckEnd(points[0], inward, SensorSum(terms))


def scaled(sensor: SensorSum, factor: float) -> SensorSum:
    """The sensor that reads `factor` times as much."""
    return SensorSum(tuple((term, factor * weight) for term, weight in sensor.terms))
