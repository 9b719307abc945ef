"""The rules that tie the bridge, its damping, its loads and the solver together."""

from collections.abc import Iterator

from contactsim.deck.fields import listed
from contactsim.deck.model import Sections
from contactsim.deck.problems import KeyPath, Problem
from contactsim.deck.rules import contact as contact_rules
from contactsim.deck.rules import frame as frame_rules
from contactsim.deck.rules import interaction as interaction_rules
from contactsim.deck.rules.base import Rules
from contactsim.deck.sections.analysis import InitialMotion, Static, Transient
from contactsim.deck.sections.bridges.beam import BeamSection, BearingSection
from contactsim.deck.sections.bridges.matrices import MatricesSection
from contactsim.deck.sections.damping import MatrixDampingSection
from contactsim.deck.sections.output import Location

RULES = Rules()


def problems_between(deck: Sections, faulty: set[str]) -> list[Problem]:
    every = (RULES, contact_rules.RULES, frame_rules.RULES, interaction_rules.RULES)
    return [problem for rules in every for problem in rules.problems(deck, faulty)]


@RULES.reading("bridge", "analysis")
def _there_is_a_bridge(deck: Sections) -> Iterator[Problem]:
    if deck.bridge is None and deck.analysis.type not in ("indentation", "drop"):
        yield Problem(("bridge",), "this section is missing: `contactsim init` writes a deck to start from")


@RULES.reading("bridge")
def _supports_hold_the_beam(deck: Sections) -> Iterator[Problem]:
    if not isinstance(deck.bridge, BeamSection):
        return
    supports = listed(deck.bridge.supports)
    supports = supports * (len(listed(deck.bridge.spans)) + 1) if len(supports) == 1 else supports
    holding = sum(entry.stiffness != 0 if isinstance(entry, BearingSection) else entry != "free" for entry in supports)
    clamping = any(e.rotational_stiffness != 0 if isinstance(e, BearingSection) else e == "clamped" for e in supports)
    if holding + clamping < 2 or not holding:
        motion = "it can turn about its only support" if holding else "no support holds it up"
        yield Problem(("bridge", "supports"), f"the beam is a mechanism, since {motion}: add a support, or clamp one")


@RULES.reading("analysis", "bridge")
def _trains_need_a_track(deck: Sections) -> Iterator[Problem]:
    has_train = deck.analysis.type == "passage" or (
        isinstance(deck.analysis, Static) and deck.analysis.position is not None
    )
    if has_train and isinstance(deck.bridge, MatricesSection):
        yield Problem(
            ("analysis",), "matrices carry no track for a train: choose modes, harmonic, transient, or static loads"
        )


@RULES.reading("output", "bridge")
def _probes_are_on_the_structure(deck: Sections) -> Iterator[Problem]:
    for name, probe in (deck.output.probes or {}).items():
        if probe.on == "deck":
            yield from _location_problems(deck, probe, ("output", "probes", name))


@RULES.reading("analysis", "bridge")
def _loads_are_on_the_structure(deck: Sections) -> Iterator[Problem]:
    for index, load in enumerate(getattr(deck.analysis, "loads", [])):
        yield from _location_problems(deck, load, ("analysis", "loads", index))


def _location_problems(deck: Sections, location: Location, path: KeyPath) -> Iterator[Problem]:
    bridge = deck.bridge
    if isinstance(bridge, BeamSection):
        if location.x is None:
            yield Problem(path, "a place on a beam is given by x, as in {x: 10 m}")
        elif not -1e-9 <= location.x / bridge.length <= 1 + 1e-9:
            yield Problem((*path, "x"), f"{location.x:g} m is off the beam: give x from 0 to {bridge.length:g} m")
        if location.direction not in ("z", "ry"):
            yield Problem((*path, "direction"), "a beam moves in its vertical plane only: use z or ry")
    elif isinstance(bridge, MatricesSection):
        if location.dof is None:
            yield Problem(path, "a place in matrices is given by dof, as in {dof: 1}")
        elif location.dof > bridge.size:
            yield Problem((*path, "dof"), f"degrees of freedom count from 1 to {bridge.size}")
    yield from frame_rules.location_problems(deck, location, path)


@RULES.reading("analysis", "bridge")
def _initial_motion_fits(deck: Sections) -> Iterator[Problem]:
    if not (isinstance(deck.analysis, Transient) and isinstance(deck.analysis.initial, InitialMotion)):
        return
    for key in deck.analysis.initial.given("displacement", "velocity"):
        values = getattr(deck.analysis.initial, key)
        path = ("analysis", "initial", key)
        is_curve = isinstance(values[0], list)
        if isinstance(deck.bridge, MatricesSection) and (is_curve or len(values) != deck.bridge.size):
            yield Problem(path, f"give one number for each of the {deck.bridge.size} degrees of freedom")
        if isinstance(deck.bridge, BeamSection):
            length = deck.bridge.length
            if not is_curve or values[0][0] > 1e-6 * length or values[-1][0] < (1 - 1e-6) * length:
                yield Problem(path, f"give rows [x, {key}] that cover the beam, from 0 to {length:g} m")
            elif len({x for x, _ in values}) < len(values):
                yield Problem(path, "an x is given twice, but a beam cannot start with a jump: keep one row")


@RULES.reading("damping", "bridge")
def _damping_fits(deck: Sections) -> Iterator[Problem]:
    damping = deck.damping
    bridge = deck.bridge
    if isinstance(damping, MatrixDampingSection) and bridge is not None:
        if not isinstance(bridge, MatricesSection):
            yield Problem(("damping", "type"), "a damping matrix needs a bridge of type matrices: use another type")
        elif damping.matrix.size != bridge.size:
            message = f"has {damping.matrix.size} rows and the mass has {bridge.size}: they must be the same size"
            yield Problem(("damping", "matrix"), message)


@RULES.reading("solver", "bridge")
def _solver_fits(deck: Sections) -> Iterator[Problem]:
    solver = deck.solver
    bridge = deck.bridge
    if isinstance(bridge, MatricesSection):
        yield from (
            Problem(("solver", key), "matrices have no mesh: remove this key")
            for key in solver.given("elements", "loads")
        )
        if solver.asked_backend.plain_span_supports:
            yield Problem(("solver", "backend"), f"{solver.backend} is for beams: use modal, complex-modal or direct")
    per_span = solver.elements if isinstance(solver.elements, list) else None
    if isinstance(bridge, BeamSection) and per_span and len(per_span) != len(listed(bridge.spans)):
        yield Problem(("solver", "elements"), "give one number for each span, or one for all")


@RULES.reading("solver", "integrator", "analysis")
def _analytic_is_for_passages(deck: Sections) -> Iterator[Problem]:
    if not deck.solver.asked_backend.passage_solver:
        return
    if deck.integrator.scheme not in (None, "exact"):
        yield Problem(("integrator", "scheme"), "the analytic back-end takes no steps: remove this key, or use modal")
    if deck.analysis.type in ("transient", "harmonic"):
        yield Problem(
            ("solver", "backend"), f"the analytic series is for moving forces: use modal for {deck.analysis.type}"
        )
