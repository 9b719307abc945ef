"""Which way the trains of a result ran, as its resolved case file and the axes of its sweep tell."""

from typing import Any, NamedTuple

from contactsim.report.selection import resolved_section
from contactsim.report.sweep_selection import DIRECTION_KEY, TRACK_KEY
from contactsim.report.wording import spelt_out
from contactsim.results import layout
from contactsim.results.queries import varied
from contactsim.results.result import Result

_WITH_TRAINS = ("passage", "sweep", "check")


class NamedRoute(NamedTuple):
    """A track by name, which is empty on a bridge that names none, and `forward` or `backward`."""

    track: str
    direction: str

    def words(self) -> str:
        """As in "backward on track left"."""
        if not self.track:
            return self.direction
        return f"{self.direction} on track {spelt_out(self.track)}"


def track_names(result: Result) -> list[str]:
    """The names of the bridge's tracks, of which the first is the default."""
    named = None
    # A large frame takes seconds to parse, which a summary should not spend in vain.
    if "\n  tracks:" in result.get(layout.deck.RESOLVED, ""):
        named = resolved_section(result, "bridge").get("tracks")
    return list(named or result.group(layout.plan.TRACKS))


def route_of(result: Result, train: dict[str, Any]) -> NamedRoute:
    """The route of a train, from its section of the resolved case file."""
    track = train.get("track") or next(iter(track_names(result)), "")
    return NamedRoute(track, train.get("direction") or "forward")


def train_section(result: Result) -> dict[str, Any]:
    """The keys of the case file's own train, if it has one."""
    return resolved_section(result, "train") or {}


def other_trains(result: Result) -> list[dict[str, Any]]:
    """The keys of each train that meets the case file's own."""
    return resolved_section(result, "other_trains") or []


def own_routes(result: Result) -> list[NamedRoute]:
    """The route of the case file's own train; in a sweep, each of its routes; in a check, each that it covers."""
    if layout.check.CASE_TRACK in result:
        pairs = zip(result[layout.check.CASE_TRACK], result[layout.check.CASE_DIRECTION], strict=True)
        return [NamedRoute(*pair) for pair in pairs]
    written = route_of(result, train_section(result))
    tracks = [written.track]
    directions = [written.direction]
    if TRACK_KEY in varied(result):
        tracks = [str(name) for name in result[TRACK_KEY]]
    if DIRECTION_KEY in varied(result):
        directions = list(result[DIRECTION_KEY])
    return [NamedRoute(track, direction) for track in tracks for direction in directions]


def routes(result: Result) -> list[NamedRoute]:
    """The routes of all trains that crossed the bridge."""
    if result.attrs["analysis"] not in _WITH_TRAINS:
        return []
    return [*own_routes(result), *(route_of(result, train) for train in other_trains(result))]


def route_words(result: Result) -> str:
    """The one route of the case file's own train in words, or nothing if it has several or the only usual one."""
    own = own_routes(result)
    if len(own) > 1 or own[0] == NamedRoute("", "forward"):
        return ""
    return own[0].words()
