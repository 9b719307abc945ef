"""The rules for frames, imported modes, spectra and fatigue."""

from collections.abc import Iterator

from contactsim.deck.model import Sections
from contactsim.deck.problems import KeyPath, Problem
from contactsim.deck.rules.base import Rules
from contactsim.deck.sections.analysis import InitialMotion
from contactsim.deck.sections.bridges.frame import FrameSection, unknown
from contactsim.deck.sections.bridges.imported import ModesSection
from contactsim.deck.sections.output import Location

RULES = Rules()


def location_problems(deck: Sections, location: Location, path: KeyPath) -> Iterator[Problem]:
    """Of a probe or a load, on a frame or on imported modes."""
    if isinstance(deck.bridge, FrameSection):
        found = _frame_location_problems(deck.bridge, location)
    elif isinstance(deck.bridge, ModesSection):
        found = _imported_location_problems(deck.bridge, location)
    else:
        return
    yield from (Problem((*path, key), message) for key, message in found)


def _given(location: Location, *keys: str) -> list[str]:
    """A load lacks the keys that only a probe has."""
    return [key for key in keys if getattr(location, key, None) is not None]


def _frame_location_problems(frame: FrameSection, location: Location) -> Iterator[tuple[str, str]]:
    if location.dof:
        yield "dof", "a place on a frame is a node, a member with a position, or x along the track"
    if location.node is not None and location.node not in frame.nodes:
        yield "node", unknown("node", location.node, frame.nodes)
    if location.x is not None:
        if not frame.rails:
            yield "x", "x runs along the track, and the frame has no rails: name a node or a member"
        for key in _given(location, "side", "section_modulus"):
            yield key, "on a frame, forces and stresses belong to a member: give member and position instead of x"
    if location.member is not None and location.member not in frame.members:
        yield "member", unknown("member", location.member, frame.members)
    elif location.member is not None and frame.members[location.member].type == "truss":
        for key in _given(location, "fibre", "section_modulus"):
            yield key, "a truss member does not bend, so its stress is the same in every fibre: remove this key"


def _imported_location_problems(modes: ModesSection, location: Location) -> Iterator[tuple[str, str]]:
    for key in _given(location, "dof", "member", "side", "section_modulus"):
        yield key, "imported modes have no members or sections: give x along the track, or one of their points as node"
    if location.x is not None and location.direction != "z":
        yield "direction", "the shapes along the track are vertical: list any other motion under bridge.points"
    if location.node is None:
        return
    if location.node not in (modes.points or {}):
        yield "node", unknown("point", location.node, modes.points) if modes.points else "add it under bridge.points"
        return
    known = modes.points[location.node]
    if location.direction not in known:
        yield "direction", f"point {location.node} has no {location.direction}, only {', '.join(known)}: add it"


@RULES.reading("analysis", "bridge", "output")
def _a_frame_has_what_the_analysis_needs(deck: Sections) -> Iterator[Problem]:
    if not isinstance(deck.bridge, FrameSection) or deck.bridge.rails:
        return
    if deck.analysis.type == "passage" or getattr(deck.analysis, "position", None) is not None or deck.track:
        yield Problem(("bridge", "rails"), "this key is missing: list the lines of nodes that carry the track")
    elif deck.analysis.type != "modes" and not deck.output.probes:
        yield Problem(("output", "probes"), "a frame without rails has no default probes: add one, as {node: A5}")


@RULES.reading("analysis", "bridge")
def _initial_motion_is_for_beams(deck: Sections) -> Iterator[Problem]:
    initial = getattr(deck.analysis, "initial", None)
    if isinstance(deck.bridge, FrameSection | ModesSection) and isinstance(initial, InitialMotion):
        yield Problem(("analysis", "initial"), "an initial shape is for beams and matrices: use rest or static")


@RULES.reading("solver", "bridge")
def _solver_fits_a_frame(deck: Sections) -> Iterator[Problem]:
    solver = deck.solver
    if not isinstance(deck.bridge, FrameSection):
        return
    if solver.asked_backend.plain_span_supports:
        yield Problem(("solver", "backend"), f"{solver.backend} is for beams: use modal, complex-modal or direct")
    if solver.loads == "lumped":
        yield Problem(("solver", "loads"), "lumped loads are for beams: remove this key")
    if isinstance(solver.elements, list):
        yield Problem(("solver", "elements"), "a frame takes one number, for each member that has none of its own")
    elif solver.elements and all(m.elements or m.type == "truss" for m in deck.bridge.members.values()):
        yield Problem(("solver", "elements"), "every member has its own number of elements: remove this key")


@RULES.reading("solver", "bridge")
def _solver_fits_imported_modes(deck: Sections) -> Iterator[Problem]:
    if not isinstance(deck.bridge, ModesSection):
        return
    backend = deck.solver.asked_backend
    if backend.plain_span_supports or not (backend.is_modal or backend.is_for_drops):
        message = f"{deck.solver.backend} needs the structure itself, and only its modes are given: use modal"
        yield Problem(("solver", "backend"), message)
    for key in deck.solver.given("elements", "loads"):
        yield Problem(("solver", key), "imported modes have no mesh: remove this key")


@RULES.reading("analysis", "output")
def _spectra_need_histories(deck: Sections) -> Iterator[Problem]:
    if deck.output.spectra and deck.analysis.type not in ("passage", "transient"):
        yield Problem(("output", "spectra"), "spectra are taken of a passage or a transient: remove this key")


@RULES.reading("analysis", "fatigue")
def _fatigue_needs_passages(deck: Sections) -> Iterator[Problem]:
    # Modes leave it unused, as they do the train, so that one deck can serve both.
    if deck.fatigue is not None and deck.analysis.type not in ("passage", "modes"):
        yield Problem(("fatigue",), "cycles are counted in the passages of trains: remove this section")
