"""Readings at stations all along the track: the envelopes of a passage, and the diagrams of a static analysis."""

import numpy as np

from contactsim.arrays import Array
from contactsim.model.bridges.base import Bridge
from contactsim.outputs.axes import SPEED
from contactsim.outputs.base import Envelopes, Output, OutputSettings, PassageResponse
from contactsim.outputs.sensor_units import units_of
from contactsim.results import layout
from contactsim.results.layout.entry import Axis, Entry
from contactsim.results.result import Result
from contactsim.structures.sensors import RATES, Sensor

_PER_HALF_WAVE = 16
_FEWEST_CLOSE_STATIONS = 48
_MOST_CLOSE_STATIONS = 240

_ENTRIES: dict[tuple[str, str], tuple[Axis, Entry]] = {
    (layout.diagram.GROUP, ""): (layout.diagram.X, layout.diagram.VALUES),
    (layout.envelope.GROUP, "min_"): (layout.envelope.X, layout.envelope.MIN),
    (layout.envelope.GROUP, "max_"): (layout.envelope.X, layout.envelope.MAX),
    (layout.envelope.GROUP, "min_static_"): (layout.envelope.X, layout.envelope.MIN_STATIC),
    (layout.envelope.GROUP, "max_static_"): (layout.envelope.X, layout.envelope.MAX_STATIC),
}


class Stations:
    """Sensors at points all along the track, if they are `wanted`: every point for one quantity, then for the next.

    Without `rates` they read no acceleration. `half_wave` (m) sets their spacing where only acceleration is wanted.
    """

    def __init__(self, bridge: Bridge, wanted: Envelopes = True, rates: bool = True, half_wave: float = np.inf) -> None:
        per_span = bridge.context.sections.output.stations
        # Accelerations come first, so that a filter needs the histories of the first sensors only.
        self.quantities = ["acceleration"] if rates else []
        if wanted == "acceleration":
            longest_span = np.diff(bridge.support_x).max()
            close = np.clip(_PER_HALF_WAVE * longest_span / half_wave, _FEWEST_CLOSE_STATIONS, _MOST_CLOSE_STATIONS)
            per_span = max(per_span, 2 * round(close / 2))
        else:
            self.quantities += [quantity for quantity in bridge.station_quantities if quantity not in RATES]
        self.points = bridge.stations(per_span) if wanted and per_span else []
        self.sensors = [Sensor(point, quantity) for quantity in self.quantities for point in self.points]
        self._section_moduli = [bridge.section_modulus(point) for point in self.points]

    def store(self, result: Result, group: str, prefix: str, readings: Array, axes: tuple[str, ...] = ()) -> None:
        """Store readings (…, sensor) as `group/<prefix><quantity>` against x. Static ones have no acceleration."""
        if not self.points:
            return
        x_axis, entry = _ENTRIES[group, prefix]
        x_axis.store(result, [point.x for point in self.points])
        # Adding zero turns −0 into 0.
        parts = np.split(readings + 0.0, len(self.quantities), axis=-1)
        fields: dict[str, Array] = dict(zip(self.quantities, parts, strict=True))
        if all(self._section_moduli) and "moment" in fields:
            fields["stress"] = fields["moment"] / np.array(self._section_moduli)
        for quantity, values in fields.items():
            if "static" in prefix and quantity in RATES:
                continue
            entry(quantity=quantity).store(result, values, leading=axes, units=units_of(quantity, self.points[0]))


class EnvelopeOutput(Output):
    """The least and the greatest value at each station during a passage, with inertia and without."""

    def __init__(self, settings: OutputSettings) -> None:
        super().__init__(settings)
        self.stations = Stations(self.bridge_model.bridge, settings.envelopes, half_wave=settings.half_wave)
        self.sensors = self.stations.sensors

    def store(self, response: PassageResponse, result: Result) -> None:
        group = layout.envelope.GROUP
        self.stations.store(result, group, "min_", response.dynamic.low, SPEED)
        self.stations.store(result, group, "max_", response.dynamic.high, SPEED)
        self.stations.store(result, group, "min_static_", response.static.low, SPEED)
        self.stations.store(result, group, "max_static_", response.static.high, SPEED)
