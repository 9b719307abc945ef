"""The cases of a design check: each is a list of changes to the deck, and the verdict rests on the worst of them."""

from collections.abc import Sequence
from typing import NamedTuple

from contactsim.batch.check.symmetry import Mirror, mirrors_of
from contactsim.batch.execution.tasks import Case
from contactsim.deck.loader import Override
from contactsim.deck.model import Sections
from contactsim.deck.sections.bridges.tracks import DEFAULT_TRACK
from contactsim.model.bridges.registry import build_bridge
from contactsim.model.context import RunContext, gathering_warnings

_TWO_WAY_TYPES = ("slab", "portal")
_TWO_WAY_KEYS = {"tracks", "width", "edges", "file", "displacements"}
"""A frame or a set of modes that has any of these keys is checked in both directions by default."""
_LEAST_PLAUSIBLE_MASS = 20.0
"""In kg/m. Smaller bounds were most likely meant in t/m."""
_OPPOSITE = {"forward": "backward", "backward": "forward"}


class CheckCase(NamedTuple):
    """Trains on one track and in one direction, over the deck with its `changes` and its `added_mass` in kg/m.

    A case that is the mirror image of an earlier one is not solved. `original` is then that one's index.
    """

    label: str
    track: str
    direction: str
    changes: tuple[Override, ...]
    original: int | None = None
    mirror: Mirror | None = None
    added_mass: float = 0.0

    @property
    def is_solved(self) -> bool:
        return self.original is None

    def to_solve(self) -> Case:
        """What a sweep needs to know of it."""
        return Case(self.label, self.changes)


def cases_of(context: RunContext) -> list[CheckCase]:
    """A case for each bound of mass, each track and each direction that is wanted. The lower bound comes first."""
    traffic = _traffic_cases(context)
    sections = context.sections
    if sections.check is None or sections.check.added_mass is None:
        return traffic
    lower, upper = sections.check.added_mass
    if 0 < max(abs(lower), abs(upper)) < _LEAST_PLAUSIBLE_MASS:
        message = f"{lower:g} and {upper:g} kg/m hardly change a bridge. A bare number is SI: write the unit, as in t/m"
        context.warn("check.added_mass", message)
    bounds = {"lower mass": lower}
    if upper > lower:
        bounds["upper mass"] = upper
    own_mass = sections.modification.added_mass if sections.modification else 0.0
    cases: list[CheckCase] = []
    for name, mass in bounds.items():
        first = len(cases)
        for case in traffic:
            changes = (*case.changes, ("modification.added_mass", own_mass + mass))
            bounded = case._replace(changes=changes, added_mass=mass)
            if len(bounds) > 1:
                bounded = bounded._replace(label=f"{name}, {case.label}")
            if case.original is not None:
                bounded = bounded._replace(original=first + case.original)
            cases.append(bounded)
    return cases


def _traffic_cases(context: RunContext) -> list[CheckCase]:
    """A case for each track and each direction that is wanted. The deck's own track and direction come first."""
    sections = context.sections
    tracks = track_names(sections)
    own_track = (sections.train and sections.train.track) or tracks[0]
    common = _one_train_at_constant_speed(context)
    cases = []
    for track in dict.fromkeys([own_track, *tracks]):
        for direction in _directions(sections):
            changes = list(common)
            if track != own_track:
                changes.append(("train.track", track))
            if direction != _own_direction(sections):
                changes.append(("train.direction", direction))
            label = f"track {track}, {direction}" if len(tracks) > 1 else direction
            cases.append(CheckCase(label, track, direction, tuple(changes)))
    if len(cases) == 1:
        return cases
    # Each case builds the bridge again, and gives these warnings then.
    with gathering_warnings():
        mirrors = mirrors_of(build_bridge(RunContext(context.deck)))
    return _with_mirror_images(cases, mirrors)


def track_names(sections: Sections) -> list[str]:
    """The names of the bridge's tracks."""
    return list(getattr(sections.bridge, "tracks", None) or [DEFAULT_TRACK])


def _own_direction(sections: Sections) -> str:
    return sections.train.direction if sections.train else "forward"


def _directions(sections: Sections) -> list[str]:
    own = _own_direction(sections)
    wanted: str | None = sections.check.directions if sections.check else None
    if wanted is None:
        wanted = "both" if _is_two_way(sections) else own
    if wanted == "both":
        return [own, _OPPOSITE[own]]
    return [wanted]


def _is_two_way(sections: Sections) -> bool:
    """Whether this kind of bridge is checked in both directions by default."""
    bridge = sections.bridge
    if bridge is None:
        return False
    if bridge.type in _TWO_WAY_TYPES or (sections.check and sections.check.code):
        return True
    return bridge.type in ("frame", "modes") and bool(_TWO_WAY_KEYS & bridge.model_fields_set)


def _one_train_at_constant_speed(context: RunContext) -> list[Override]:
    """The changes that leave out braking and other trains, which the standard's check does not have."""
    sections = context.sections
    changes: list[Override] = []
    if sections.train and sections.train.acceleration:
        changes.append(("train.acceleration", None))
        message = "the check runs every train at constant speed, and leaves this out: use run or sweep to study it"
        context.warn("train.acceleration", message)
    if getattr(sections, "other_trains", None):
        changes.append(("other_trains", None))
        message = "the check runs one train at a time, and leaves these out: use sweep for trains that meet"
        context.warn("other_trains", message)
    return changes


def _with_mirror_images(cases: Sequence[CheckCase], mirrors: Sequence[Mirror]) -> list[CheckCase]:
    """The cases, with each marked that one of the `mirrors` makes of an earlier case that is solved."""
    images: dict[tuple[str, str], tuple[int, Mirror]] = {}
    marked = []
    for index, case in enumerate(cases):
        if (case.track, case.direction) in images:
            original, mirror = images[case.track, case.direction]
            marked.append(case._replace(original=original, mirror=mirror))
            continue
        marked.append(case)
        for mirror in mirrors:
            direction = _OPPOSITE[case.direction] if mirror.along else case.direction
            images.setdefault((mirror.tracks[case.track], direction), (index, mirror))
    return marked
