"""The gauges behind a deck's probes and envelopes, and where their readings go in a result."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from contactsim.analyses.bridges import BeamBridge, Bridge
from contactsim.arrays import Array
from contactsim.results.result import Result, escaped
from contactsim.structures.structure import RATES, Gauge, Point, Quantity

MOTION: tuple[Quantity, ...] = ("displacement", "velocity", "acceleration")
SECTION_FORCES: tuple[Quantity, ...] = ("moment", "shear")
_UNITS = {"moment": "N m", "shear": "N", "stress": "Pa"}


class Channel(NamedTuple):
    """A quantity that is stored for a probe: `factor` times the reading of gauge number `column`."""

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
    return _UNITS.get(quantity) or base + {"displacement": "", "velocity": "/s", "acceleration": "/s^2"}[quantity]


class Probes:
    """The deck's probes, or the bridge's default ones. Without `rates` they read no velocity or acceleration."""

    def __init__(self, bridge: Bridge, rates: bool = True) -> None:
        study = bridge.study
        probes = study.sections.output.probes or bridge.default_probes()
        study.choices["output.probes"] = {
            name: p.model_dump(exclude_none=True, warnings=False) for name, p in probes.items()
        }
        self.gauges: list[Gauge] = []
        self.channels: list[Channel] = []
        for name, probe in probes.items():
            point, path = bridge.point(probe), escaped(name)
            on_beam = isinstance(bridge, BeamBridge)
            for quantity in MOTION[: 3 if rates else 1] + SECTION_FORCES * on_beam:
                self.channels.append(Channel(path, quantity, len(self.gauges), 1.0, _units(quantity, point)))
                self.gauges.append(Gauge(point, quantity))
            if isinstance(bridge, BeamBridge) and (modulus := probe.section_modulus or bridge.section_modulus(point)):
                self.channels.append(Channel(path, "stress", len(self.gauges) - 2, 1 / modulus, "Pa"))

    def each(self, readings: Array) -> Iterator[tuple[Channel, Array]]:
        """Each channel with its values, from readings whose last axis runs over the gauges."""
        for channel in self.channels:
            yield channel, channel.factor * readings[..., channel.column] + 0.0

    def store_histories(
        self, result: Result, group: str, time: Array, readings: Array, static: Array | None = None
    ) -> None:
        result.add_axis(f"{group}/time", time, "s")
        for channel, values in self.each(readings):
            result.add(f"{group}/probes/{channel.probe}/{channel.quantity}", values, channel.units, "time")
        for channel, values in self.each(static) if static is not None else ():
            if not channel.is_rate:
                result.add(f"{group}/probes/{channel.probe}/static_{channel.quantity}", values, channel.units, "time")

    def store_peaks(self, result: Result, peaks: Array, axes: tuple[str, ...] = (), prefix: str = "peak") -> None:
        for channel, values in self.each(peaks):
            if prefix == "peak" or not channel.is_rate:
                path = f"/summary/probes/{channel.probe}/{prefix}_{channel.quantity}"
                result.add(path, np.abs(values), channel.units, *axes)


@dataclass(frozen=True)
class Stations:
    """Gauges of each of `quantities` at points all along a beam. There are none on other structures."""

    points: list[Point]
    quantities: tuple[Quantity, ...]
    moduli: Array | None

    @classmethod
    def along(cls, bridge: Bridge, quantities: tuple[Quantity, ...]) -> "Stations":
        per_span = bridge.study.sections.output.stations
        if not isinstance(bridge, BeamBridge) or not per_span:
            return cls([], quantities, None)
        points = bridge.beam.stations(per_span)
        has_moduli = bridge.section.section_modulus is not None
        return cls(points, quantities, np.array([bridge.section_modulus(p) for p in points]) if has_moduli else None)

    @property
    def gauges(self) -> list[Gauge]:
        return [Gauge(point, quantity) for quantity in self.quantities for point in self.points]

    def store(self, result: Result, group: str, prefix: str, readings: Array, axes: tuple[str, ...] = ()) -> None:
        """Store readings (…, gauge) as `group/<prefix><quantity>` against x. Static ones have no acceleration."""
        if not self.points:
            return
        result.add_axis(f"{group}/x", [point.x for point in self.points], "m")
        fields: dict[str, Array] = dict(
            zip(self.quantities, np.split(readings + 0.0, len(self.quantities), axis=-1), strict=True)
        )
        if self.moduli is not None and "moment" in fields:
            fields["stress"] = fields["moment"] / self.moduli
        for quantity, values in fields.items():
            if not ("static" in prefix and quantity in RATES):
                result.add(f"{group}/{prefix}{quantity}", values, _units(quantity, self.points[0]), *axes, "x")
