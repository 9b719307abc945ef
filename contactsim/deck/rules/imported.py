"""The rules for a bridge of type `modes`."""

from collections.abc import Iterator

from contactsim.deck.model import Sections
from contactsim.deck.problems import Problem
from contactsim.deck.rules.base import Rules, location_keys
from contactsim.deck.sections.bridges.frame import unknown
from contactsim.deck.sections.bridges.imported import ModesSection
from contactsim.deck.sections.output import Location

RULES = Rules()


@RULES.on_locations(ModesSection)
def _imported_location_problems(modes: ModesSection, location: Location) -> Iterator[tuple[str | None, str]]:
    for key in location_keys(location, "dof", "member", "side", "section_modulus"):
        yield key, "imported modes have no members or sections: give x along the track, or one of their points as node"
    if modes.has_mesh:
        if location.node is not None:
            yield "node", "a place on an imported mesh is given by x and y, as in {x: 10 m, y: 2 m}"
        if location.direction != "z":
            yield "direction", "only the vertical motion is taken from an imported mesh: remove this key"
        return
    if location.y is not None:
        yield "y", "these shapes are given along the track only: remove this key, or list the place under bridge.points"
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
