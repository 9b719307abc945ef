"""From a deck's `train` and `other_trains` to who crosses the bridge where and when."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.sections.train import TrainSection
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.track import track_ends
from contactsim.model.trains import section_train
from contactsim.solvers.traffic_loads import Journey
from contactsim.trains.motion import Motion
from contactsim.trains.route import Route
from contactsim.trains.train import Train


class Period(NamedTuple):
    """The time that a passage takes, for each speed of the deck's train."""

    start_times: Array | None
    """When the first axle of any train sets out, in s. It is None for one train at constant speed."""
    durations: Array
    """From then until the last axle of any train has left, in s."""
    top_speeds: Array
    """The highest speed of any train while it crosses, in m/s."""


def route_of(bridge_model: BridgeModel, section: TrainSection | None) -> Route:
    """The track and the direction of the train in this section."""
    bridge = bridge_model.bridge
    name = (section and section.track) or next(iter(bridge.tracks))
    structure = bridge_model.modes
    if name == bridge.track_name:
        start, end = track_ends(structure, bridge.length)
    else:
        start, end = track_ends(structure.on_track(name), bridge.length)
    if section and section.direction == "backward":
        return Route(name, True, bridge.length, bridge.length - end, bridge.length - start)
    return Route(name, False, bridge.length, start, end)


class Timetable:
    """The `route` and the `acceleration` (m/s²) of the train that is run or swept, and the journeys of the `others`."""

    def __init__(self, bridge_model: BridgeModel) -> None:
        self._context = bridge_model.context
        self._has_several_tracks = len(bridge_model.bridge.tracks) > 1
        sections = self._context.sections
        self.route = route_of(bridge_model, sections.train)
        self.acceleration = sections.train.acceleration if sections.train else 0.0
        self.others = []
        for section in sections.other_trains or []:
            assert section.speed is not None
            motion = Motion(section.speed, section.acceleration, section.delay)
            self.others.append(Journey(section_train(self._context, section), route_of(bridge_model, section), motion))

    @property
    def routes(self) -> list[Route]:
        """Those of all the trains, with the deck's own first."""
        return [self.route, *(journey.route for journey in self.others)]

    @property
    def is_steady(self) -> bool:
        """Whether one train crosses at constant speed, so that its loads depend on its position alone."""
        return not self.acceleration and not self.others

    def journeys(self, train: Train, speed: float) -> list[Journey]:
        """All the journeys, with that of this train first. `speed` is its speed at time 0, in m/s."""
        return [Journey(train, self.route, Motion(speed, self.acceleration)), *self.others]

    def period(self, train: Train, speeds: Array, starts: Sequence[float], reach: float) -> Period:
        """The period in which every train goes from its s in `starts` until it is `reach` metres clear of the bridge.

        A train that does not get so far is refused.
        """
        if self.is_steady:
            return Period(None, (self.route.last + reach + train.length - starts[0]) / speeds, speeds)
        rows = []
        for speed in speeds.tolist():
            journeys = self.journeys(train, speed)
            times = np.array([self._times(index, each, starts[index], reach) for index, each in enumerate(journeys)])
            top_speed = max(each.motion.speed_at(own).max() for each, own in zip(journeys, times, strict=True))
            rows.append([times.min(), np.ptp(times), top_speed])
            self._warn_of_meetings(journeys)
        return Period(*np.array(rows).T)

    def _times(self, index: int, journey: Journey, start: float, reach: float) -> Array:
        """When a train sets out from s = `start`, and when it has left."""
        train, route, motion = journey
        end = route.last + reach + train.length
        key = f"{_section_name(index)}.acceleration"
        if not motion.passes(end):
            found = f"from {motion.speed:.4g} m/s the train stops after {motion.standstill:.4g} m"
            least_speed = np.sqrt(-2 * motion.acceleration * end)
            remedy = f"brake less hard, or give a speed above {least_speed:.4g} m/s"
            raise self._context.deck.error(key, f"{found}, but it needs {end:.4g} m to leave the bridge: {remedy}")
        if not motion.passes(start):
            found = (
                f"to have {motion.speed:.4g} m/s at time 0 the train sets out only {-motion.standstill:.4g} m before"
                f" the bridge, but it has to roll in from {-start:.4g} m"
            )
            remedy = f"accelerate less, or give a speed above {np.sqrt(-2 * motion.acceleration * start):.4g} m/s"
            raise self._context.deck.error(key, f"{found}: {remedy}")
        return motion.time_at(np.array([start, end]))

    def _warn_of_meetings(self, journeys: Sequence[Journey]) -> None:
        """Warn of trains that are on one track of the bridge together, although it has others."""
        if not self._has_several_tracks:
            return
        for index, journey in enumerate(journeys):
            for earlier, other in enumerate(journeys[:index]):
                if other.route.track == journey.route.track and _collide(journey, other):
                    found = f"this train and the one under {_section_name(earlier)} run into each other on one track"
                    self._context.warn(_section_name(index), f"{found}: give it another track, or another delay")


def _section_name(index: int) -> str:
    """The deck's section for the journey with this index."""
    if index == 0:
        return "train"
    return f"other_trains[{index - 1}]"


def _collide(one: Journey, other: Journey) -> bool:
    """Whether two trains on one track overlap at some time while both are on the bridge."""
    on_bridge = [motion.time_at(np.array([0.0, route.exit + train.length])) for train, route, motion in (one, other)]
    begin = max(times[0] for times in on_bridge)
    end = min(times[1] for times in on_bridge)
    if begin >= end:
        return False
    time = np.linspace(begin, end, 200)
    middles = [route.x_at(motion.position(time) - train.length / 2) for train, route, motion in (one, other)]
    return bool((np.abs(middles[0] - middles[1]) < (one.train.length + other.train.length) / 2).any())
