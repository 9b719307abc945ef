"""The rules for a bridge of type `frame`."""

from collections.abc import Iterator

from contactsim.deck.model import Sections
from contactsim.deck.problems import Problem
from contactsim.deck.rules.base import Rules, location_keys, settings_for_beams
from contactsim.deck.sections.bridges.frame import FrameSection, unknown
from contactsim.deck.sections.output import Location

RULES = Rules()


@RULES.on_locations(FrameSection)
def _frame_location_problems(frame: FrameSection, location: Location) -> Iterator[tuple[str | None, str]]:
    if location.dof:
        yield "dof", "a place on a frame is a node, a member with a position, or x along the track"
    if location.node is not None and location.node not in frame.nodes:
        yield "node", unknown("node", location.node, frame.nodes)
    if location.x is not None:
        if not frame.stated_tracks():
            yield "x", "x runs along the track, and the frame has no rails: name a node or a member"
        for key in location_keys(location, "side", "section_modulus"):
            yield key, "on a frame, forces and stresses belong to a member: give member and position instead of x"
    if location.y is not None and not frame.has_width:
        yield "y", "the frame has no stated width: add bridge.width or bridge.edges, or remove this key"
    if location.member is not None and location.member not in frame.members:
        yield "member", unknown("member", location.member, frame.members)
    elif location.member is not None and frame.members[location.member].type == "truss":
        for key in location_keys(location, "fibre", "section_modulus"):
            yield key, "a truss member does not bend, so its stress is the same in every fibre: remove this key"


@RULES.reading("analysis", "bridge", "output")
def _a_frame_has_what_the_analysis_needs(deck: Sections) -> Iterator[Problem]:
    if not isinstance(deck.bridge, FrameSection) or deck.bridge.stated_tracks():
        return
    if deck.analysis.type == "passage" or getattr(deck.analysis, "position", None) is not None or deck.track:
        yield Problem(("bridge", "rails"), "this key is missing: list the lines of nodes that carry the track")
    elif deck.analysis.type != "modes" and not deck.output.probes:
        yield Problem(("output", "probes"), "a frame without rails has no default probes: add one, as {node: A5}")


@RULES.reading("solver", "bridge")
def _solver_fits_a_frame(deck: Sections) -> Iterator[Problem]:
    solver = deck.solver
    if not isinstance(deck.bridge, FrameSection):
        return
    yield from settings_for_beams(solver)
    if isinstance(solver.elements, list):
        yield Problem(("solver", "elements"), "a frame takes one number, for each member that has none of its own")
    elif solver.elements and all(m.elements or m.type == "truss" for m in deck.bridge.members.values()):
        yield Problem(("solver", "elements"), "every member has its own number of elements: remove this key")
