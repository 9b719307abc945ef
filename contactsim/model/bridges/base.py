"""What the analyses need of any kind of bridge."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.sections.output import Location, Probe
from contactsim.model.context import RunContext
from contactsim.results.result import Result
from contactsim.solvers.equations import EquationsOfMotion
from contactsim.structures.base import Structure
from contactsim.structures.modal.real import Modes, count_below, lowest_modes
from contactsim.structures.sensors import Point, Quantity, Sensor

MOTION: tuple[Quantity, ...] = ("displacement", "velocity", "acceleration")


class Reading(NamedTuple):
    """A probe's `quantity` is `factor` times what `sensor` reads."""

    quantity: str
    sensor: Sensor
    factor: float = 1.0


class Bearing(NamedTuple):
    """A support. The structure above it rises by Σ coefficient × the displacement at each of `points`.

    `section` has its deck keys. Its spring is part of the structure's stiffness, and its dashpot of the dashpots.
    A rigid support has an infinite `stiffness`, and `points` are then the sections whose shears sum to its reaction.
    """

    name: str
    points: Sequence[tuple[Point, float]]
    stiffness: float
    damping: float = 0.0
    section: Any = None

    @property
    def unilateral(self) -> bool:
        return bool(self.section and self.section.unilateral)


class Bridge(ABC):
    """A deck's structure, discretised as finely as the modes that are asked of it require.

    It includes the mass of a simplified track, `track_mass` per length.
    """

    keeps_every_mode = False
    """Whether its modes are so plainly the user's own model that none is left out by default."""
    only_bends = False
    """Whether every mode is one of vertical bending."""
    has_weight = True
    """Whether its supports carry its mass times gravity before any load comes."""
    support_x: Array = np.zeros(0)
    """Where along the track its spans begin and end, from 0. Empty if it carries no track."""
    own_damping_ratios: Array = np.zeros(1)
    """Per mode, for a deck without a damping section."""
    station_quantities: tuple[Quantity, ...] = ("displacement", "acceleration")

    def __init__(self, context: RunContext) -> None:
        self.context = context
        track = context.sections.track
        self.track_mass: float = track.smeared_mass if track else 0.0

    @abstractmethod
    def structure(self, resolved_modes: int) -> Structure:
        """Matrices in which this many modes are accurate, unless the deck fixes the mesh."""

    def modes(self, count: int) -> Modes:
        """The lowest `count` modes, or all if there are fewer."""
        return lowest_modes(self.structure(count), count)

    def count_below(self, omega: float) -> int:
        return count_below(self.structure(1), omega)

    @property
    @abstractmethod
    def total_mass(self) -> float: ...

    @abstractmethod
    def bearings(self) -> list[Bearing]:
        """The supports whose reactions can be told."""

    def participation(self, modes: Modes) -> dict[str, Array]:
        """φᵀ M r for a rigid translation r along each axis for which it can be told."""
        return {"z": modes.vertical_inertia()}

    def under_own_mass(self, sensors: Sequence[Sensor], per_length: float) -> Array:
        """The static readings under an upward 1 N per kg of its own mass, and of this much more along the track."""
        structure = self.structure(3)
        forces = structure.vertical_inertia()
        if per_length:
            forces = forces + structure.track().loaded_by(lambda x: np.full(x.shape, per_length))
        return (
            structure.rows(sensors)[0]
            @ structure.deflect(forces)
            * [sensor.quantity != "velocity" for sensor in sensors]
        )

    @property
    def has_dashpots(self) -> bool:
        return any(bearing.damping for bearing in self.bearings())

    @abstractmethod
    def point(self, location: Location) -> Point: ...

    @abstractmethod
    def default_probes(self) -> dict[str, Probe]: ...

    def readings(self, probe: Probe) -> list[Reading]:
        """What is recorded at a probe."""
        return [Reading(quantity, Sensor(self.point(probe), quantity)) for quantity in MOTION]

    @abstractmethod
    def mode_shapes(self, modes: Modes, result: Result) -> tuple[Array, tuple[str, ...]]:
        """The shapes as (*axes, mode), and the names of those axes, whose coordinates this adds under /modes."""

    @property
    def length(self) -> float:
        return float(self.support_x[-1])

    @property
    def spans(self) -> Array:
        """The spans between the lines of supports, in m, as the standards' formulas take them."""
        return np.diff(self.support_x)

    @property
    def hinges(self) -> Array:
        """The x of the inner supports at which one simple span or continuous girder ends, and the next begins."""
        return np.zeros(0)

    @property
    def shortest_span(self) -> float:
        """In m, as a scale for steps. A mere stub, such as a girder's end behind its bearing, does not count."""
        lengths = np.diff(self.support_x)
        return float(max(lengths.min(), lengths.max() / 20))

    def bending_shares(self, modes: Modes) -> Array:
        """For each mode, the share of its kinetic energy that is in vertical bending. 1 where that cannot be told."""
        return np.ones(modes.size)

    def track_flexibility(self, modes: Modes, x: Array) -> Array:
        """The exact static deflection of the track at each x, in m under 1 N there. Any of the `modes` will do."""
        points = [Point(float(place)) for place in x]
        statics = modes.statics([Sensor(point) for point in points])
        assert statics is not None
        return np.diag(statics.at(points))

    @property
    def legs(self) -> list[float]:
        """The heights in m of the two end walls, if the bridge is a portal frame."""
        return []

    def stations(self, per_span: int) -> list[Point]:
        """Points along the track for envelopes, each with its `x`."""
        return []

    def is_on_bridge_deck(self, point: Point) -> bool:
        """Whether the limit on the bridge deck's acceleration applies at a point. It does unless that is known."""
        return point.level == "deck"

    def section_modulus(self, point: Point) -> float | None:
        """Moment over stress at a station, if the deck gives it."""
        return None

    def kinks(self, sensors: Sequence[Sensor]) -> Array:
        """The x at which these sensors' influence lines may have a corner or a jump, the track's ends included."""
        return self.support_x

    def half_wave(self, modes: Modes) -> float:
        """The shortest distance along the track over which the modes, or the influence lines, change sign."""
        return self.shortest_span

    def standing(self, dynamics: EquationsOfMotion, sensors: Sequence[Sensor], places: Array) -> Array:
        """The static readings (place, sensor) under a unit upward force at each of `places` on the track."""
        return dynamics.model(sensors).static.at(places)
