"""Modes that carry something: a track, vehicles, or supports that let go."""

from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.structures.lines import Lines
from contactsim.structures.modes import DiscreteModes, Modes
from contactsim.structures.structure import Gauge, Statics
from contactsim.structures.track import TrackedBridge


class CarryingModes(Modes):
    """All of `modes` move, since what they carry feels them. Only the lowest `kept` count in accelerations."""

    def __init__(self, modes: Modes, kept: int) -> None:
        self.modes, self.kept, self.omega, self.dashpots = modes, kept, modes.omega, modes.dashpots

    def values(self, gauges: Sequence[Gauge]) -> Array:
        accelerations = np.array([gauge.quantity == "acceleration" for gauge in gauges], dtype=bool)
        return self.modes.values(gauges) * ~(accelerations[:, None] & (np.arange(self.size) >= self.kept))

    def track(self) -> Lines:
        return self.modes.track()

    def first(self, count: int) -> Modes:
        return CarryingModes(self.modes.first(count), self.kept)

    def vertical_inertia(self) -> Array:
        return self.modes.vertical_inertia()

    def statics(self, gauges: Sequence[Gauge]) -> Statics | None:
        return self.modes.statics(gauges)


class ModesWithTrack(DiscreteModes):
    """The bridge's part in the modes of a `TrackedBridge`. Their unit mass and their inertia include the track."""

    def __init__(self, whole: DiscreteModes) -> None:
        assert isinstance(whole.structure, TrackedBridge)
        self.whole, bridge = whole, whole.structure.bridge
        vectors = whole.vectors[: bridge.size]
        bridge = bridge.modes if isinstance(bridge, CarryingModes) else bridge
        if isinstance(bridge, DiscreteModes):
            vectors = bridge.vectors @ vectors
            bridge = bridge.structure
        super().__init__(bridge, whole.omega, vectors)

    def first(self, count: int) -> DiscreteModes:
        return ModesWithTrack(self.whole.first(count))

    def values(self, gauges: Sequence[Gauge]) -> Array:
        on_deck = all(gauge.point.level == "deck" for gauge in gauges)
        return super().values(gauges) if on_deck else self.whole.values(gauges)

    def vertical_inertia(self) -> Array:
        return self.whole.vertical_inertia()
