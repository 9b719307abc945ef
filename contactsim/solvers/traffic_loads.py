"""The loads of trains that change their speed, or that share a bridge with others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.moved_lines import EndToEnd
from contactsim.solvers.equations import Influence
from contactsim.solvers.loads import distinct_positions, table_with_shared_jumps, window_of
from contactsim.trains.motion import Motion
from contactsim.trains.route import Route
from contactsim.trains.train import Train


class Journey(NamedTuple):
    """A train, the way that it takes, and when it is where."""

    train: Train
    route: Route
    motion: Motion


class TrafficLoads:
    """The `LoadHistory` of these `journeys`, sampled in time.

    Its position is p = v (t − `start_time`), in m, where v is the first train's speed at time 0. The window is that of
    the first train. With several trains, the influence lines and their `kinks` lie on an `axis` that has a set for
    each train.
    """

    def __init__(self, journeys: Sequence[Journey], axis: EndToEnd | None, kinks: Array, start_time: float) -> None:
        self._journeys = journeys
        self._axis = axis
        self._start_time = start_time
        self._speed = journeys[0].motion.speed
        self._lines_by_train: dict[Influence, list[Influence]] = {}
        leaving = [self._position_at(motion, train.length + route.exit) for train, route, motion in journeys]
        self.nudge = 1e-11 * float(max(leaving))
        train, route, motion = journeys[0]
        self._window_events = self._position_at(motion, np.array(window_of(train, route.entry, route.exit)))
        self.window = (self._window_events[0] - self.nudge, self._window_events[1] + self.nudge)
        self.events = self.events_at(kinks)

    def events_at(self, kinks: Array) -> Array:
        """The rising positions at which an axle stands on one of `kinks`, or the window opens or closes."""
        events = [self._window_events]
        for index, (train, _, motion) in enumerate(self._journeys):
            own_kinks = kinks
            if self._axis:
                own_kinks = self._axis.places_of(index, kinks)
            distances = (train.positions[:, None] + own_kinks).ravel()
            events.append(self._position_at(motion, distances[motion.passes(distances)]))
        return distinct_positions(np.concatenate(events), self.nudge)

    def table(self, influence: Influence, positions: Array, nudges: Array) -> Array:
        """Σ −load × influence(s − behind) over the axles of all trains, as (sample, quantity), padded with zeros."""
        first, *others = self._by_train(influence)
        table = self._under(self._journeys[0], first, self._journeys[0].train.loads, positions, nudges)
        for journey, lines in zip(self._journeys[1:], others, strict=True):
            table += self._under(journey, lines, journey.train.loads, positions, nudges)
        return table

    def table_under(self, forces: Array, influence: Influence, positions: Array, nudges: Array) -> Array:
        """The `table` of a single train whose axles press down with `forces` (sample, axle)."""
        (journey,) = self._journeys
        return self._under(journey, influence, forces, positions, nudges)

    def stepped_table(self, influence: Influence, positions: Array, step: float) -> Array:
        """The `table` at whole steps, corrected for the impulse of axles that enter or leave between two steps."""
        return table_with_shared_jumps(self, influence, positions, step)

    def _under(self, journey: Journey, lines: Influence, forces: Array, positions: Array, nudges: Array) -> Array:
        from contactsim.solvers.axle_sum_kernel import sum_over_axles

        distances = journey.motion.position(self._start_time + positions / self._speed)
        nudged = journey.motion.position(self._start_time + (positions + nudges) / self._speed)
        return sum_over_axles(lines, journey.train.positions, -forces, distances, nudged - distances)

    def _by_train(self, influence: Influence) -> list[Influence]:
        """Each train's own influence lines."""
        if self._axis is None:
            return [influence]
        if influence not in self._lines_by_train:
            indices = range(len(self._journeys))
            self._lines_by_train[influence] = [self._axis.lines_of(index, influence) for index in indices]
        return self._lines_by_train[influence]

    def _position_at(self, motion: Motion, distance: Array | float) -> Array:
        """The position p at which a train's leading axle has come this `distance`."""
        return self._speed * (motion.time_at(distance) - self._start_time)
