"""A rail on discrete supports, over a bridge and its approaches (Frøseth 5.2). All rails together act as one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix, smooth_step
from contactsim.numerics.piecewise import NodalCubic, PiecewiseCubic
from contactsim.structures.base import Dashpots, Statics, Structure
from contactsim.structures.beam.definition import CLAMPED, FREE, Beam, PropertyTable, pieces_holding
from contactsim.structures.beam.elements import BeamElements
from contactsim.structures.beam.statics import BeamStatics
from contactsim.structures.sensors import RATES, Point, Sensor, moving_with

LEAD_IN = 12.0
"""Metres beyond each approach over which the rail takes an axle over from rigid ground, too gently to shake it."""


class Layer(NamedTuple):
    """A spring and a dashpot at every sleeper, and the mass under them."""

    stiffness: float
    damping: float
    mass: float


@dataclass(frozen=True)
class Track:
    """Values are for all `rails` together. The rail has `elements` between two sleepers."""

    rails: int
    bending_stiffness: float
    mass_per_length: float
    spacing: float
    elements: int
    layers: tuple[Layer, ...]
    approach_layers: tuple[Layer, ...]
    approach: float

    @property
    def weight_on_bridge(self) -> float:
        """In kg per length."""
        return self.mass_per_length + sum(layer.mass for layer in self.layers) / self.spacing

    def apparent_mass(self, omega: float) -> float:
        """The mass per length, in kg/m, that a bridge deck feels when it swings at this circular frequency.

        What stands on a spring swings more than its base, by 1 / (1 − ω² m / k). Damping keeps that below about 3.
        """
        mass = self.mass_per_length * self.spacing
        for layer in self.layers:
            mass = mass / max(1 - omega**2 * mass / layer.stiffness, 1 / 3) + layer.mass
        return mass / self.spacing

    def sag(self, apart: Array) -> Array:
        """The mean depression of an approach at this distance from a unit load: Winkler's beam."""
        bedding = 1 / sum(1 / layer.stiffness for layer in self.approach_layers) / self.spacing
        k = (bedding / (4 * self.bending_stiffness)) ** 0.25
        waves = k * np.abs(apart)
        return k / (2 * bedding) * np.exp(-waves) * (np.cos(waves) + np.sin(waves))


class TrackedBridge(Structure):
    """u holds the coordinates of `bridge`, then the rail's, then the masses under it, sleeper by sleeper.

    `track_damping` is the matrix of the track's own dashpots. With `static_correction`, the bridge's sensors take
    the static part that its coordinates leave out from the forces of the sleepers.
    """

    def __init__(self, bridge: Structure, length: float, track: Track, static_correction: bool) -> None:
        self.bridge = bridge
        self.parts = track
        self._corrected = static_correction
        beyond = int(np.ceil((track.approach + LEAD_IN) / track.spacing - 1e-9))
        on_bridge = int(length / track.spacing + 1e-9) + 1
        self.sleepers = np.arange(-beyond, on_bridge + beyond + 1) * track.spacing
        self._carried = (np.arange(len(self.sleepers)) - beyond).clip(-1, on_bridge) % (on_bridge + 1) < on_bridge
        self._deck_x = self.sleepers[self._carried].clip(0.0, length)
        self._properties = (
            PropertyTable.constant(track.bending_stiffness),
            PropertyTable.constant(track.mass_per_length),
        )
        rail = Beam(np.array([np.ptp(self.sleepers)]), (FREE, FREE), *self._properties)
        self.rail = BeamElements(rail, np.array([(len(self.sleepers) - 1) * track.elements]))
        masses = np.where(self._carried, len(track.layers), len(track.approach_layers)) - 1
        self._first_mass = bridge.size + self.rail.size + np.cumsum(masses) - masses
        self._size = bridge.size + self.rail.size + int(masses.sum())
        self._assemble()
        self.dashpots = Dashpots(self.widened(bridge.dashpots.rows), bridge.dashpots.coefficients)

    @property
    def size(self) -> int:
        return self._size

    def widened(self, rows: Array) -> Array:
        """Rows in the bridge's coordinates, in these."""
        return np.pad(rows, ((0, 0), (0, self.size - rows.shape[1])))

    def padded(self, matrix: Matrix) -> Matrix:
        """A matrix in the bridge's coordinates, in these."""
        return sparse.block_diag([matrix, sparse.csr_array((self.size - self.bridge.size,) * 2)], format="csr")

    def rows(self, sensors: Sequence[Sensor]) -> tuple[Array, Array]:
        elastic, _, inertial = self.full_rows(sensors)
        return elastic, inertial

    def full_rows(self, sensors: Sequence[Sensor]) -> Array:
        rows = np.zeros((3, len(sensors), self.size))
        start = self.bridge.size
        levels = np.array([sensor.point.level for sensor in sensors])
        if deck := np.flatnonzero(levels == "deck").tolist():
            own = [sensors[index] for index in deck]
            rows[:, deck, :start] = self.bridge.full_rows(own)
            if (residual := self._residual(own)) is not None:
                rows[:, deck] += np.array([(forces.T @ residual).T for forces in self._sleeper_forces])
        if rail := np.flatnonzero(levels == "rail").tolist():
            own = [self._on_rail(sensors[index]) for index in rail]
            rows[:, rail, start : start + self.rail.size] = self.rail.full_rows(own) * self._per_rail(own)[:, None]
        for index in np.flatnonzero(levels == "sleeper").tolist():
            nearest = int(np.abs(self.sleepers - sensors[index].point.x).argmin())
            rows[0, index] = self._levels[1][[nearest]].toarray()
        return rows

    def track(self) -> NodalCubic:
        return self._track

    @cached_property
    def _track(self) -> NodalCubic:
        lines = self.rail.track()
        x = self.rail.nodes + self.sleepers[0]
        share, slope = self.share(x)
        ends = np.arange(len(x) - 1)[:, None] + np.arange(2)
        coefficients = lines.coefficients * share[ends].repeat(2, axis=1)[:, None]
        coefficients[:, :, ::2] += lines.coefficients[:, :, 1::2] * slope[ends][:, None]
        return NodalCubic(x, coefficients, lines.dofs + self.bridge.size, self.size)

    def share(self, x: Array) -> tuple[Array, Array]:
        """How much of an axle at x the rail carries, and the slope of that."""
        first, last = self.sleepers[[0, -1]]
        share, slope = smooth_step(np.minimum(x - first, last - x) / LEAD_IN)
        return share, slope / LEAD_IN * np.sign((first + last) / 2 - x)

    def vertical_inertia(self) -> Array:
        """Of the bridge and of the track that it carries."""
        inertia = np.zeros(self.size)
        inertia[: self.bridge.size] = self.bridge.vertical_inertia()
        masses = [self.parts.mass_per_length * self.parts.spacing, *(layer.mass for layer in self.parts.layers)]
        return inertia + sum(mass * self._carried @ level for mass, level in zip(masses, self._levels, strict=False))

    def statics(self, sensors: Sequence[Sensor]) -> Statics:
        return _TrackStatics(self, sensors)

    def local_bending(self, sensors: Sequence[Sensor]) -> PiecewiseCubic | None:
        """What a load within a rail element adds to the sensors in that element."""
        total = None
        for index, sensor in enumerate(sensors):
            if sensor.point.level == "rail" and sensor.quantity not in RATES:
                point = self._on_rail(sensor).point
                element = pieces_holding(self.rail.nodes, [point])[0]
                start, end = self.rail.nodes[element : element + 2]
                fixed = Beam(np.array([end - start]), (CLAMPED, CLAMPED), *self._properties)
                lines = BeamStatics(
                    fixed, [Sensor(fixed.point(point.x - start, point.direction), sensor.quantity)]
                ).lines()
                lines = PiecewiseCubic(lines.breaks + start + self.sleepers[0], lines.coefficients)
                lines = lines @ (np.eye(len(sensors))[[index]] * self._per_rail([sensor]))
                total = lines if total is None else total + lines
        return total

    def _on_rail(self, sensor: Sensor) -> Sensor:
        return Sensor(self.rail.beam.point(sensor.point.x - self.sleepers[0], sensor.point.direction), sensor.quantity)

    def _per_rail(self, sensors: Sequence[Sensor]) -> Array:
        return np.array([1 / self.parts.rails if sensor.quantity == "moment" else 1.0 for sensor in sensors])

    def _residual(self, sensors: Sequence[Sensor]) -> Array | None:
        """(sleeper, sensor): the static reading under a unit upward force that the bridge's coordinates miss."""
        statics = self.bridge.statics(sensors) if self._corrected else None
        if statics is None:
            return None
        static = np.array([sensor.quantity not in RATES for sensor in sensors])
        own = self._deck @ self.bridge.deflect(self.bridge.rows(sensors)[0].T * static)
        # A sleeper on the last support stands just inside the bridge, as one on the first does.
        return statics.lines().at(self._deck_x) - own

    @cached_property
    def _deck(self) -> Matrix:
        """(sleeper on the bridge, the bridge's coordinate)."""
        return self.bridge.track().matrix_at(self._deck_x)

    @cached_property
    def _levels(self) -> list[Matrix]:
        """Rows (sleeper, dof) of the rail and of what lies under each layer: a mass, the deck or the ground."""
        count = len(self.sleepers)
        depths = self._depths
        every = np.arange(count)
        deck = sparse.coo_array(self._deck)
        deck_rows = np.flatnonzero(self._carried)[deck.row]

        def rows(sleepers: Array, dofs: Array, values: Array | float = 1.0) -> Matrix:
            return sparse.csr_array((np.broadcast_to(values, dofs.shape), (sleepers, dofs)), (count, self.size))

        levels = [rows(every, self.bridge.size + 2 * self.parts.elements * every)]
        for depth in range(1, depths.max() + 1):
            level = rows(every[depth < depths], self._first_mass[depth < depths] + depth - 1)
            levels.append(level + rows(deck_rows, deck.col, deck.data) if depth == len(self.parts.layers) else level)
        return levels

    @property
    def _depths(self) -> Array:
        return np.where(self._carried, len(self.parts.layers), len(self.parts.approach_layers))

    def _assemble(self) -> None:
        track = self.parts
        levels = self._levels
        masses = sparse.csr_array((self.size - self.bridge.size - self.rail.size,) * 2)
        self.mass = sparse.block_diag([self.bridge.mass, _pruned(self.rail.mass), masses], format="csr")
        self.stiffness = sparse.block_diag([self.bridge.stiffness, _pruned(self.rail.stiffness), masses], format="csr")
        self.track_damping = 0 * self.mass
        absent = (Layer(0.0, 0.0, 0.0),) * len(levels)
        for depth, (above, below) in enumerate(pairwise(levels)):
            layers = (track.layers + absent)[depth], (track.approach_layers + absent)[depth]
            k, c, m = (sparse.diags_array(np.where(self._carried, *values)) for values in zip(*layers, strict=True))
            squeeze = above - below
            self.stiffness += squeeze.T @ k @ squeeze
            self.track_damping += squeeze.T @ c @ squeeze
            self.mass += below.T @ m @ below
            if depth + 1 == len(track.layers):
                carried = np.flatnonzero(self._carried)
                # The upward force of each sleeper on the deck, from u, u̇ and ü.
                self._sleeper_forces = [rows.tocsr()[carried] for rows in (k @ squeeze, c @ squeeze, -m @ below)]


def _pruned(matrix: Matrix) -> Matrix:
    """Without the round-off that is left where the terms of two equal elements cancel. Each would cost every step."""
    entries = sparse.coo_array(sparse.csr_array(matrix), copy=True)
    sizes = np.sqrt(matrix.diagonal())
    entries.data[np.abs(entries.data) < 1e-11 * sizes[entries.row] * sizes[entries.col]] = 0.0
    entries.eliminate_zeros()
    return entries


class _TrackStatics:
    def __init__(self, structure: TrackedBridge, sensors: Sequence[Sensor]) -> None:
        self._structure = structure
        self._sensors = sensors
        static = np.array([sensor.quantity not in RATES for sensor in sensors])
        self._shapes = structure.deflect(structure.rows(sensors)[0].T * static)

    def lines(self) -> PiecewiseCubic:
        lines = self._structure.track() @ self._shapes
        local = self._structure.local_bending(self._sensors)
        return lines if local is None else lines + local

    def at(self, points: Sequence[Point]) -> Array:
        structure = self._structure
        readings = structure.rows(moving_with(points))[0] @ self._shapes
        deck = [index for index, sensor in enumerate(self._sensors) if sensor.point.level == "deck"]
        sensors = [self._sensors[index] for index in deck]
        if sensors and points and (whole := structure.bridge.statics(sensors)):
            # Loads that stand on the deck itself bend it in ways that its coordinates leave out.
            static = np.array([sensor.quantity not in RATES for sensor in sensors])
            shapes = structure.bridge.deflect(structure.bridge.rows(sensors)[0].T * static)
            readings[:, deck] += whole.at(points) - structure.bridge.rows(moving_with(points))[0] @ shapes
        return readings
