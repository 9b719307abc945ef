"""The rules for a bridge of type `portal`."""

from collections.abc import Iterator

from contactsim.deck.model import Sections
from contactsim.deck.problems import Problem
from contactsim.deck.rules.base import Rules, location_keys, settings_for_beams
from contactsim.deck.sections.bridges.frame import unknown
from contactsim.deck.sections.bridges.portal import MEMBERS, NODES, PortalSection
from contactsim.deck.sections.output import Location

RULES = Rules()


@RULES.on_locations(PortalSection)
def _places_are_on_the_portal(portal: PortalSection, location: Location) -> Iterator[tuple[str | None, str]]:
    if location.dof:
        yield "dof", "a place on a portal is x along the track, a node, or a member with a position"
    if location.x is not None and not -1e-9 <= location.x / portal.span <= 1 + 1e-9:
        yield "x", f"{location.x:g} m is off the portal: give x from 0 to {portal.span:g} m"
    if location.y is not None:
        yield "y", "a portal is a plane frame, which moves equally across its width: remove this key"
    if location.node is not None and location.node not in NODES:
        yield "node", unknown("node", location.node, NODES)
    if location.member is not None and location.member not in MEMBERS:
        yield "member", unknown("member", location.member, MEMBERS)
    if location.direction not in ("x", "z", "ry"):
        yield "direction", "a portal moves in its own plane only: use x, z or ry"
    for key in location_keys(location, "side"):
        yield key, "the bridge deck of a portal has no inner support with two sides: remove this key"


@RULES.reading("solver", "bridge")
def _solver_fits_a_portal(deck: Sections) -> Iterator[Problem]:
    solver = deck.solver
    if not isinstance(deck.bridge, PortalSection):
        return
    yield from settings_for_beams(solver)
    if isinstance(solver.elements, list):
        yield Problem(("solver", "elements"), "a portal takes one number, for the bridge deck and for each wall")
