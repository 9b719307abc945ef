"""Reactions and gaps, and the state under self-weight that one-sided supports start from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from contactsim.arrays import Array
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.bridges.base import Bearing
from contactsim.results.result import Result
from contactsim.solvers.equations import ObservedSystem, plain_sensors
from contactsim.solvers.lift_off.supports import UnilateralSupports
from contactsim.solvers.response import Response
from contactsim.structures.sensors import Point, Sensor, SensorSum

_STIFFEST = 1e10
_FARTHEST = 1.0
"""Metres, or a twentieth of the longest span: no support that is still of use opens this far."""


class Supports:
    """Sensors for every support's reaction, then for its gap, from column `first` on.

    There are none if all the supports are rigid, unless they are `always` wanted.
    """

    def __init__(self, bridge_model: BridgeModel, first: int, always: bool = False) -> None:
        self.bridge_model = bridge_model
        self.context = bridge_model.context
        self.first = first
        bearings = bridge_model.bridge.bearings()
        self.bearings = bearings if always or any(np.isfinite(each.stiffness) for each in bearings) else []
        count = len(self.bearings)
        self.sensors: list[Sensor | SensorSum] = [*map(self._reaction, self.bearings), *[SensorSum()] * count]
        self.reactions = slice(first, first + count)
        self.gaps = slice(first + count, first + 2 * count)
        self.one_sided = np.flatnonzero([each.unilateral for each in self.bearings])
        for index in self.one_sided:
            if (
                self.bearings[index].stiffness
                > _STIFFEST * bridge_model.bridge.total_mass * bridge_model.modes.omega[0] ** 2
            ):
                message = f"support {self.bearings[index].name} is so much stiffer than the structure that round-off"
                raise self.context.deck.error(
                    "bridge.supports", f"{message} would spoil its reaction: use 1e12 N/m or less"
                )
        self.rest_gap = np.array([each.section.gap if each.unilateral else 0.0 for each in self.bearings])
        self.rest_reaction = self._weight() if count else np.zeros(0)
        if len(self.one_sided) and bridge_model.bridge.has_weight:
            settled = self._releases(self.sensors, 0).settled(np.zeros((1, 2 * count)))[0]
            self.rest_reaction = self.rest_reaction + settled[:count]
            self.rest_gap = self.rest_gap + settled[count:]

    def releases(self, sensors: Sequence[Sensor | SensorSum]) -> UnilateralSupports | None:
        """For a model of `sensors`, among which these stand in their place."""
        return self._releases(sensors, self.first) if len(self.one_sided) else None

    def with_loads_on_them(self, model: ObservedSystem, points: Sequence[Point]) -> ObservedSystem:
        """A load that stands exactly on a rigid support goes straight into it, past the sections beside it."""
        direct = np.zeros((len(points), model.sensors))
        direct[:, self.reactions] = self.straight_in(points)
        return replace(model, correction=model.correction + direct, static=model.static + direct)

    def straight_in(self, points: Sequence[Point]) -> Array:
        """(load, support): the reactions of that kind to unit upward loads."""
        x = np.array([each.points[0][0].x if np.isinf(each.stiffness) else np.nan for each in self.bearings])
        places = np.array([point.x if point.direction == "z" else np.nan for point in points])
        return -1.0 * (places[:, None] == x)

    def store_history(self, result: Result, history: Array, prefix: str = "") -> None:
        if not self.bearings:
            return
        result.add_counter("/supports/support", len(self.bearings))
        result.add("/supports/name", [each.name for each in self.bearings], None, "support")
        result.add(
            f"/supports/{prefix}reaction", history[:, self.reactions] + self.rest_reaction, "N", "time", "support"
        )
        if not prefix:
            gaps = history[:, self.gaps] + self.rest_gap
            result.add("/supports/gap", gaps, "m", "time", "support")
            store_events(result, "/supports/lift_off", "support", open_spells(gaps > 0), result["/time"])

    def store_extremes(self, result: Result, response: Response, axes: tuple[str, ...] = ()) -> None:
        """Over the one-sided supports if there are any, else over all. The response's last axis runs over sensors."""
        if not self.bearings:
            return
        chosen = self.one_sided if len(self.one_sided) else slice(None)
        low, high = (
            (values[..., self.reactions] + self.rest_reaction)[..., chosen] for values in (response.low, response.high)
        )
        result.add("/summary/supports/min_reaction", low.min(axis=-1), "N", *axes)
        result.add("/summary/supports/max_reaction", high.max(axis=-1), "N", *axes)
        if len(self.one_sided):
            rises = response.high[..., self.gaps]
            result.add("/summary/supports/max_gap", (rises + self.rest_gap).max(axis=-1), "m", *axes)
            lifted = ((rises > 0) & (self.rest_gap == 0)).sum(axis=-1)
            result.add("/summary/supports/lifted", lifted, "1", *axes)

    def check_landings(self, response: Response, dt: float) -> None:
        """A landing on a stiff bearing is an impact, whose force only a very short step can follow."""
        mass = (
            self.bridge_model.bridge.total_mass / (20 * len(self.bearings) or 1)
            if self.bridge_model.bridge.has_weight
            else 0.0
        )
        for index in self.one_sided:
            bearing = self.bearings[index]
            if (
                mass
                and response.high[..., self.gaps.start + index].max() > 0
                and bearing.stiffness * dt**2 > 0.1 * mass
            ):
                found = f"support {bearing.name} lifts, and is so stiff that its landings are over within a step or two"
                message = f"{found}: their peak reactions and accelerations depend on dt. Give its real stiffness"
                self.context.warn("bridge.supports", message, "landing")

    def _reaction(self, bearing: Bearing) -> SensorSum:
        if np.isinf(bearing.stiffness):
            return SensorSum(tuple((Sensor(point, "shear"), factor) for point, factor in bearing.points))
        parts = (("displacement", bearing.stiffness), ("velocity", self.bridge_model.dashpot_of(bearing)))
        return SensorSum(
            tuple((Sensor(p, name), -size * factor) for p, factor in bearing.points for name, size in parts)
        )

    def _weight(self) -> Array:
        """The reactions to self-weight if every support were bonded and closed."""
        bridge = self.bridge_model.bridge
        track = self.bridge_model.track
        if not bridge.has_weight:
            return np.zeros(len(self.bearings))
        plain, factors = plain_sensors(self.sensors[: len(self.bearings)])
        assert factors is not None
        return (
            -self.context.sections.gravity
            * bridge.under_own_mass(plain, track.weight_on_bridge if track else 0.0)
            @ factors
        )

    def _releases(self, sensors: Sequence[Sensor | SensorSum], first: int) -> UnilateralSupports:
        bearings = [self.bearings[index] for index in self.one_sided]
        bridge = self.bridge_model.bridge
        terms = [(row, point, factor) for row, each in enumerate(bearings) for point, factor in each.points]
        shares = np.zeros((len(bearings), len(terms)))
        shares[[row for row, _, _ in terms], range(len(terms))] = [factor for _, _, factor in terms]
        model = self.bridge_model.dynamics().model(sensors, [point for _, point, _ in terms])
        columns = first + self.one_sided
        # λ stands in for the support's own spring and dashpot, so it is part of the reaction.
        own = np.eye(model.sensors)[columns]
        loaded = ObservedSystem(
            model.equations,
            shares @ model.forces,
            model.rows,
            shares @ model.correction + own,
            shares @ model.static + own,
        )
        section = self.context.sections.bridge
        interaction = np.array(getattr(section, "interaction", None) or np.zeros((len(bearings),) * 2), dtype=float)
        if interaction.shape != (len(bearings),) * 2:
            raise self.context.deck.error(
                "bridge.interaction", f"give {len(bearings)} rows and columns, one for each one-sided support"
            )
        springs, dashpots, resistances = np.array(
            [(each.stiffness, self.bridge_model.dashpot_of(each), each.section.resistance) for each in bearings]
        ).T.copy()
        rest = self.rest_gap[self.one_sided], self.rest_reaction[self.one_sided]
        farthest = np.diff(bridge.support_x).max() / 20 if len(bridge.support_x) else _FARTHEST
        return UnilateralSupports(
            springs,
            dashpots,
            resistances,
            interaction,
            *rest,
            loaded,
            columns,
            columns + len(self.bearings),
            farthest + rest[0].max(),
        )


def open_spells(is_open: Array) -> Array:
    """Rows [column, first step, step after the last] for each unbroken spell in (step, column), by time."""
    changes = np.diff(is_open.T.astype(np.int8), axis=1, prepend=0, append=0)
    columns, starts = np.nonzero(changes > 0)
    ends = np.nonzero(changes < 0)[1]
    return np.column_stack([columns, starts, ends])[np.argsort(starts, kind="stable")]


def store_events(result: Result, group: str, what: str, spells: Array, time: Array) -> None:
    """When each spell starts and ends; one that lasts to the end of the run ends with it."""
    if len(spells) and len(time) > 1:
        result.add_counter(f"{group}/event", len(spells))
        result.add(f"{group}/{what}_number", spells[:, 0] + 1, "1", "event")
        result.add(f"{group}/start", time[spells[:, 1]], "s", "event")
        result.add(f"{group}/end", time[spells[:, 2].clip(max=len(time) - 1)], "s", "event")
