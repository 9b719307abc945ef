"""The supports' reactions and gaps as sensors, and the state under self-weight that one-sided supports start from."""

from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.bridges.base import Bearing
from contactsim.solvers.equations import ObservedSystem, plain_sensors
from contactsim.solvers.lift_off.supports import UnilateralSupports
from contactsim.structures.sensors import Point, Sensor, SensorSum

_STIFFEST = 1e10
"""The most that a one-sided support's stiffness may be, as a multiple of the bridge's mass times ω₁²."""
_MAX_GAP = 1.0
"""In metres, for a structure without spans: a wider opening is reported as overturning."""


class SupportModel:
    """Sensors for every support's reaction (N, upward), then for every support's gap (m).

    They read the change from `rest_reaction` and `rest_gap`, the state under self-weight.
    There are none if all the supports are rigid, unless they are `always` wanted.
    """

    def __init__(self, bridge_model: BridgeModel, always: bool = False) -> None:
        self.bridge_model = bridge_model
        self.context = bridge_model.context
        self.bearings = bridge_model.bridge.bearings()
        if not always and not any(np.isfinite(bearing.stiffness) for bearing in self.bearings):
            self.bearings = []
        count = len(self.bearings)
        reactions = [self._reaction_sensor(bearing) for bearing in self.bearings]
        # A gap is an empty sum, which the lift-off solvers fill in.
        gaps = [SensorSum()] * count
        self.sensors: list[Sensor | SensorSum] = [*reactions, *gaps]
        self.one_sided = np.flatnonzero([bearing.unilateral for bearing in self.bearings])
        """The indices of the supports that can only push."""
        self._check_stiffness()
        self.rest_gap = np.array([bearing.section.gap if bearing.unilateral else 0.0 for bearing in self.bearings])
        self.rest_reaction = self._bonded_weight_reactions()
        if len(self.one_sided) and bridge_model.bridge.has_weight:
            settled = self._unilateral_supports(self.sensors).settled(np.zeros((1, 2 * count)))[0]
            self.rest_reaction = self.rest_reaction + settled[:count]
            self.rest_gap = self.rest_gap + settled[count:]

    def unilateral_supports(self, sensors: Sequence[Sensor | SensorSum]) -> UnilateralSupports | None:
        """The one-sided supports, if there are any, for a model of `sensors` that include this object's in a row."""
        if not len(self.one_sided):
            return None
        return self._unilateral_supports(sensors)

    def straight_in(self, points: Sequence[Point]) -> Array:
        """The reactions (load, support) to unit upward loads: −1 where one stands on a rigid support, and else 0."""
        rigid_x = np.full(len(self.bearings), np.nan)
        for index, bearing in enumerate(self.bearings):
            point = bearing.points[0][0]
            # A support with a place of its own, as a slab's line, has such loads in its statics already.
            if np.isinf(bearing.stiffness) and point.place is None:
                rigid_x[index] = point.x
        # A load over a wall passes through the section whose axial force is the reaction.
        rigid_x[[each.force == "axial_force" for each in self.bearings]] = np.nan
        load_x = np.array([point.x if point.direction == "z" else np.nan for point in points])
        return -(load_x[:, None] == rigid_x).astype(float)

    def _check_stiffness(self) -> None:
        for index in self.one_sided:
            bearing = self.bearings[index]
            stiffest = _STIFFEST * self.bridge_model.bridge.total_mass * self.bridge_model.modes.omega[0] ** 2
            if bearing.stiffness > stiffest:
                found = f"support {bearing.name} is so much stiffer than the structure that round-off"
                message = f"{found} would spoil its reaction: use 1e12 N/m or less"
                raise self.context.deck.error("bridge.supports", message)

    def _reaction_sensor(self, bearing: Bearing) -> SensorSum:
        """The jump in shear over a rigid support, or −(k u + c u̇) of an elastic one."""
        if np.isinf(bearing.stiffness):
            return SensorSum(tuple((Sensor(point, bearing.force), factor) for point, factor in bearing.points))
        dashpot = self.bridge_model.dashpot_of(bearing)
        terms = []
        for point, factor in bearing.points:
            terms.append((Sensor(point, "displacement"), -bearing.stiffness * factor))
            terms.append((Sensor(point, "velocity"), -dashpot * factor))
        return SensorSum(tuple(terms))

    def _bonded_weight_reactions(self) -> Array:
        """The reactions to self-weight if every support were bonded and closed."""
        bridge = self.bridge_model.bridge
        track = self.bridge_model.track
        if not self.bearings or not bridge.has_weight:
            return np.zeros(len(self.bearings))
        plain, factors = plain_sensors(self.sensors[: len(self.bearings)])
        assert factors is not None
        track_mass = track.mass_on_bridge if track else 0.0
        return -self.context.sections.gravity * bridge.under_own_mass(plain, track_mass) @ factors

    def _unilateral_supports(self, sensors: Sequence[Sensor | SensorSum]) -> UnilateralSupports:
        bearings = [self.bearings[index] for index in self.one_sided]
        first = next(column for column, sensor in enumerate(sensors) if sensor is self.sensors[0])
        reaction_columns = first + self.one_sided
        gap_columns = reaction_columns + len(self.bearings)
        loaded = self._loaded_at(bearings, sensors, reaction_columns)
        rest_gap = self.rest_gap[self.one_sided]
        support_x = self.bridge_model.bridge.support_x
        max_gap = _MAX_GAP
        if len(support_x):
            max_gap = np.diff(support_x).max() / 20
        return UnilateralSupports(
            np.array([bearing.stiffness for bearing in bearings], dtype=float),
            np.array([self.bridge_model.dashpot_of(bearing) for bearing in bearings], dtype=float),
            np.array([bearing.section.resistance for bearing in bearings], dtype=float),
            self._interaction_matrix(len(bearings)),
            rest_gap,
            self.rest_reaction[self.one_sided],
            loaded,
            reaction_columns,
            gap_columns,
            max_gap + rest_gap.max(),
        )

    def _loaded_at(
        self, bearings: Sequence[Bearing], sensors: Sequence[Sensor | SensorSum], reaction_columns: Array
    ) -> ObservedSystem:
        """The model of the sensors under a unit force λ at each of these bearings."""
        terms = [(row, point, factor) for row, bearing in enumerate(bearings) for point, factor in bearing.points]
        shares = np.zeros((len(bearings), len(terms)))
        for column, (row, _, factor) in enumerate(terms):
            shares[row, column] = factor
        model = self.bridge_model.dynamics().model(sensors, [point for _, point, _ in terms])
        # λ stands in for the support's own spring and dashpot, so it is part of the reaction.
        own = np.eye(model.sensors)[reaction_columns]
        correction = shares @ model.correction + own
        static = shares @ model.static + own
        return ObservedSystem(model.equations, shares @ model.forces, model.rows, correction, static)

    def _interaction_matrix(self, count: int) -> Array:
        """The deck's `bridge.interaction` among `count` one-sided supports, or zeros."""
        given = getattr(self.context.sections.bridge, "interaction", None)
        if not given:
            return np.zeros((count, count))
        matrix = np.array(given, dtype=float)
        if matrix.shape != (count, count):
            message = f"give {count} rows and columns, one for each one-sided support"
            raise self.context.deck.error("bridge.interaction", message)
        return matrix
