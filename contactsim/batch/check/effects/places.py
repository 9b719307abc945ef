"""The load effects that are compared: at stations along the bridge, at its supports, and at its probes."""

from typing import Literal, NamedTuple
from urllib.parse import unquote

import numpy as np

from contactsim.analyses.passage.base import PassageSolver
from contactsim.arrays import Array
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.support_model import SupportModel
from contactsim.outputs.probes import Channel
from contactsim.outputs.sensor_units import units_of
from contactsim.structures.sensors import Point, Sensor, SensorSum

_ALONG_THE_BRIDGE = ("displacement", "moment", "shear")
_PER_SPAN = 16
_PER_SPAN_IF_MANY = 8
"""On a bridge deck with a width, and on a viaduct."""
_MOST_SPANS_IN_DETAIL = 4
_PLACES_ACROSS = 5


class EffectSet(NamedTuple):
    """One quantity at several places, which makes one row of the table. Each effect is `factor` times a reading.

    Along the bridge, the places of a cross-section follow one another, and `x` has one entry for each cross-section.
    `places` names each place.
    """

    name: str
    where: Literal["stations", "supports", "probes"]
    units: str
    sensors: list[Sensor | SensorSum]
    factors: list[float]
    places: list[str]
    x: tuple[float, ...] = ()


def offsets_across(bridge_model: BridgeModel) -> Array:
    """A few y in m from edge to edge of a bridge deck with a width, and none for any other."""
    offsets = bridge_model.bridge.deck_offsets(bridge_model.modes)
    if len(offsets) <= _PLACES_ACROSS:
        return offsets
    return offsets[np.linspace(0, len(offsets) - 1, _PLACES_ACROSS).round().astype(int)]


def effect_sets(passages: PassageSolver, offsets: Array) -> list[EffectSet]:
    """All that this kind of bridge can tell, on the track and at the `offsets`. A beam's probes add nothing."""
    sets = _at_stations(passages, offsets) + _at_supports(passages)
    if not passages.bridge.only_bends:
        sets += _at_probes(passages)
    return sets


def static_channels(passages: PassageSolver) -> list[tuple[Channel, Sensor]]:
    """What the probes on the bridge itself read under a static load, each with its sensor."""
    probes = passages.probes
    pairs = [(channel, probes.sensors[channel.column]) for channel in probes.channels if not channel.is_rate]
    return [(channel, sensor) for channel, sensor in pairs if sensor.point.level == "deck"]


def _at_stations(passages: PassageSolver, offsets: Array) -> list[EffectSet]:
    bridge = passages.bridge
    per_span = _PER_SPAN
    if len(offsets) or len(bridge.spans) > _MOST_SPANS_IN_DETAIL:
        per_span = _PER_SPAN_IF_MANY
    stations = bridge.stations(per_span)
    points: list[Point] = []
    places = []
    for station in stations:
        points.append(station)
        places.append(f"x = {station.x:.4g} m")
        for y in offsets.tolist():
            points.append(bridge.across(station, y))
            places.append(f"x = {points[-1].x:.4g} m, y = {y:.4g} m")
    x = tuple(station.x for station in stations)
    sets = []
    for quantity in _ALONG_THE_BRIDGE:
        if quantity in bridge.station_quantities:
            sensors: list[Sensor | SensorSum] = [Sensor(point, quantity) for point in points]
            units = units_of(quantity, points[0])
            sets.append(EffectSet(quantity, "stations", units, sensors, [1.0] * len(points), places, x))
    return sets


def _at_supports(passages: PassageSolver) -> list[EffectSet]:
    supports = SupportModel(passages.bridge_model, always=True)
    names = [bearing.name for bearing in supports.bearings]
    if not names:
        return []
    return [EffectSet("reaction", "supports", "N", supports.sensors[: len(names)], [1.0] * len(names), names)]


def _at_probes(passages: PassageSolver) -> list[EffectSet]:
    sets: dict[str, EffectSet] = {}
    for channel, sensor in static_channels(passages):
        quantity = "rotation" if channel.units == "rad" else channel.quantity.replace("_", " ")
        name = f"{quantity} at the probes"
        effects = sets.setdefault(name, EffectSet(name, "probes", channel.units, [], [], []))
        effects.sensors.append(sensor)
        effects.factors.append(channel.factor)
        effects.places.append(unquote(channel.probe))
    return list(sets.values())
