"""The rules for trains that brake or accelerate, and for trains that meet."""

from collections.abc import Iterator

from contactsim.deck.model import Sections
from contactsim.deck.problems import KeyPath, Problem, suggestion
from contactsim.deck.rules.base import Rules
from contactsim.deck.rules.interaction import has_vehicles
from contactsim.deck.sections.bridges.tracks import DEFAULT_TRACK

RULES = Rules()


def _unsteady_keys(deck: Sections) -> list[KeyPath]:
    """The keys that make a passage more than one train at constant speed."""
    keys: list[KeyPath] = []
    if deck.train and deck.train.acceleration:
        keys.append(("train", "acceleration"))
    if deck.other_trains:
        keys.append(("other_trains",))
    return keys


@RULES.reading("analysis", "train", "other_trains", "solver")
def _the_series_is_for_steady_trains(deck: Sections) -> Iterator[Problem]:
    backend = deck.solver.asked_backend
    if deck.analysis.type == "passage" and backend.passage_solver and _unsteady_keys(deck):
        yield Problem(("solver", "backend"), f"{backend.name} solves one train at constant speed: use modal")


@RULES.reading("analysis", "train", "other_trains", "fatigue")
def _fatigue_traffic_is_steady(deck: Sections) -> Iterator[Problem]:
    if deck.analysis.type == "passage" and deck.fatigue and deck.fatigue.traffic:
        for path in _unsteady_keys(deck):
            found = "the trains of fatigue.traffic cross alone and at constant speed"
            yield Problem(path, f"{found}: remove this key, or remove fatigue.traffic to count this passage's cycles")


@RULES.reading("analysis", "train", "other_trains")
def _trains_meet_as_moving_forces(deck: Sections) -> Iterator[Problem]:
    if not deck.other_trains:
        return
    if has_vehicles(deck):
        remedy = "set train.model to force and leave out train.height, or remove this section"
        yield Problem(("other_trains",), f"trains that meet are solved as constant forces: {remedy}")
    if deck.analysis.type == "static" and deck.analysis.position is not None:
        remedy = "remove this section, or run a passage, whose static peaks are those of the trains together"
        yield Problem(("other_trains",), f"a static analysis places one train only: {remedy}")


@RULES.reading("analysis", "bridge", "track", "train", "other_trains")
def _other_trains_have_a_track(deck: Sections) -> Iterator[Problem]:
    names = list(getattr(deck.bridge, "tracks", None) or [DEFAULT_TRACK])
    active = (deck.train and deck.train.track) or names[0]
    has_rail = deck.analysis.type == "passage" and deck.track is not None and deck.track.type == "viscoelastic"
    for index, train in enumerate(deck.other_trains or []):
        path = ("other_trains", index, "track")
        name = train.track or names[0]
        if name not in names:
            yield Problem(path, f"the bridge has no track of this name: {suggestion(name, names)}")
        elif has_rail and name != active:
            found = "a viscoelastic track is solved under the train's own track only"
            yield Problem(path, f"{found}: use track.type: simplified for trains on different tracks")
