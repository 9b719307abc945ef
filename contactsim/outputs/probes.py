"""The sensors behind a deck's probes and envelopes, and where their readings go in a result."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.sections.output import Probe
from contactsim.model.bridges.base import MOTION, Bridge, Reading
from contactsim.model.track import approach_length
from contactsim.results.result import Result, escaped
from contactsim.structures.sensors import RATES, Point, Sensor

_UNITS = {"moment": "N m", "torsion": "N m", "shear": "N", "force": "N", "stress": "Pa"}

_COPIED_VALUES = 2**20
"""Histories of more numbers than this are stored in a result as they are, without a copy."""

Envelopes: TypeAlias = bool | Literal["acceleration"]
"""Whether stations are wanted. For acceleration alone, they lie so close that no peak falls between them."""
_PER_HALF_WAVE = 16
_CLOSE_STATIONS = (48, 240)


class Channel(NamedTuple):
    """A quantity that is stored for a probe: `factor` times the reading of sensor number `column`."""

    probe: str
    quantity: str
    column: int
    factor: float
    units: str

    @property
    def is_rate(self) -> bool:
        return self.quantity in RATES


def _units(quantity: str, point: Point) -> str:
    base = "rad" if point.direction.startswith("r") else "m"
    return _UNITS.get(quantity.split("_")[-1]) or base + ("", "/s", "/s^2")[RATES.get(quantity, 0)]


def _readings(bridge: Bridge, probe: Probe) -> list[Reading]:
    if probe.on == "deck":
        return bridge.readings(probe)
    point = Point(probe.x or 0.0, probe.direction, level=probe.on)
    if abs(point.x - bridge.length / 2) > bridge.length / 2 + approach_length(bridge.context):
        raise bridge.context.deck.error("output.probes", f"x = {point.x:g} m is off the track: lengthen its approach")
    bending = [Reading("moment", Sensor(point, "moment"))] * (probe.on == "rail")
    stress = [Reading("stress", Sensor(point, "moment"), 1 / probe.section_modulus)] if probe.section_modulus else []
    return [Reading(quantity, Sensor(point, quantity)) for quantity in MOTION] + bending + stress


class Probes:
    """The deck's probes, or the bridge's default ones. Without `rates` they read no velocity or acceleration."""

    def __init__(self, bridge: Bridge, rates: bool = True) -> None:
        context = bridge.context
        probes = context.sections.output.probes or bridge.default_probes()
        context.choices["output.probes"] = {
            name: probe.model_dump(exclude_defaults=True, warnings=False) for name, probe in probes.items()
        }
        readings = [
            (name, reading)
            for name, probe in probes.items()
            for reading in _readings(bridge, probe)
            if rates or reading.quantity not in RATES
        ]
        distinct = dict.fromkeys(reading.sensor for _, reading in readings)
        self.sensors = sorted(distinct, key=lambda sensor: sensor.quantity in RATES)
        self.static_count = sum(sensor.quantity not in RATES for sensor in self.sensors)
        """The first so many sensors have a static reading. The others read velocities and accelerations."""
        columns = {sensor: column for column, sensor in enumerate(self.sensors)}
        self.channels = [
            Channel(escaped(name), quantity, columns[sensor], factor, _units(quantity, sensor.point))
            for name, (quantity, sensor, factor) in readings
        ]

    def each(self, readings: Array) -> Iterator[tuple[Channel, Array]]:
        """Each channel with its values, from readings whose last axis runs over the sensors."""
        for channel in self.channels:
            yield channel, channel.factor * readings[..., channel.column] + 0.0

    def store_histories(self, result: Result, readings: Array, prefix: str = "", only: str | None = None) -> None:
        """Store readings (time, sensor) as `/probes/NAME/<prefix><quantity>`, of all quantities or `only` one."""
        for channel in self.channels:
            if only not in (None, channel.quantity) or (prefix == "static_" and channel.is_rate):
                continue
            values = readings[:, channel.column]
            if channel.factor == 1 and readings.size > _COPIED_VALUES and values.flags.contiguous:
                # Adding zero turns −0 into 0.
                values += 0.0
            else:
                values = channel.factor * values + 0.0
            result.add(f"/probes/{channel.probe}/{prefix}{channel.quantity}", values, channel.units, "time")

    def store_peaks(self, result: Result, peaks: Array, axes: tuple[str, ...] = (), prefix: str = "peak_") -> None:
        for channel, values in self.each(peaks):
            if not (prefix == "static_" and channel.is_rate):
                path = f"/summary/probes/{channel.probe}/{prefix}{channel.quantity}"
                result.add(path, np.abs(values), channel.units, *axes)


class Stations:
    """Sensors at points all along the track, if they are `wanted`."""

    def __init__(self, bridge: Bridge, wanted: Envelopes = True, rates: bool = True, half_wave: float = np.inf) -> None:
        per_span = bridge.context.sections.output.stations
        others = bridge.station_quantities
        if wanted == "acceleration":
            close = np.clip(_PER_HALF_WAVE * np.diff(bridge.support_x).max() / half_wave, *_CLOSE_STATIONS)
            per_span = max(per_span, 2 * round(close / 2))
            others = ()
        self.points = bridge.stations(per_span) if wanted and per_span else []
        # Accelerations come first, so that a filter needs the histories of the first sensors only.
        self.quantities = ["acceleration"] * rates + [q for q in others if q not in RATES]
        self.sensors = [Sensor(point, quantity) for quantity in self.quantities for point in self.points]
        self._moduli = [bridge.section_modulus(point) for point in self.points]

    def store(self, result: Result, group: str, prefix: str, readings: Array, axes: tuple[str, ...] = ()) -> None:
        """Store readings (…, sensor) as `group/<prefix><quantity>` against x. Static ones have no acceleration."""
        if not self.points:
            return
        result.add_axis(f"{group}/x", [point.x for point in self.points], "m")
        parts = np.split(readings + 0.0, len(self.quantities), axis=-1)
        fields: dict[str, Array] = dict(zip(self.quantities, parts, strict=True))
        if all(self._moduli) and "moment" in fields:
            fields["stress"] = fields["moment"] / np.array(self._moduli)
        for quantity, values in fields.items():
            if not ("static" in prefix and quantity in RATES):
                result.add(f"{group}/{prefix}{quantity}", values, _units(quantity, self.points[0]), *axes, "x")
