"""The rules for a bridge of type `matrices`."""

from collections.abc import Iterator

from contactsim.deck.model import Sections
from contactsim.deck.problems import Problem
from contactsim.deck.rules.base import Rules
from contactsim.deck.sections.analysis import InitialMotion, Static
from contactsim.deck.sections.bridges.matrices import MatricesSection
from contactsim.deck.sections.damping import MatrixDampingSection
from contactsim.deck.sections.output import Location

RULES = Rules()


@RULES.reading("analysis", "bridge")
def _trains_need_a_track(deck: Sections) -> Iterator[Problem]:
    has_train = deck.analysis.type == "passage" or (
        isinstance(deck.analysis, Static) and deck.analysis.position is not None
    )
    if has_train and isinstance(deck.bridge, MatricesSection):
        yield Problem(
            ("analysis",), "matrices carry no track for a train: choose modes, harmonic, transient, or static loads"
        )


@RULES.on_locations(MatricesSection)
def _places_are_degrees_of_freedom(matrices: MatricesSection, location: Location) -> Iterator[tuple[str | None, str]]:
    if location.dof is None:
        yield None, "a place in matrices is given by dof, as in {dof: 1}"
    elif location.dof > matrices.size:
        yield "dof", f"degrees of freedom count from 1 to {matrices.size}"


@RULES.reading("analysis", "bridge")
def _initial_motion_fits_the_matrices(deck: Sections) -> Iterator[Problem]:
    initial = getattr(deck.analysis, "initial", None)
    if not (isinstance(deck.bridge, MatricesSection) and isinstance(initial, InitialMotion)):
        return
    for key in initial.given("displacement", "velocity"):
        values = getattr(initial, key)
        if isinstance(values[0], list) or len(values) != deck.bridge.size:
            message = f"give one number for each of the {deck.bridge.size} degrees of freedom"
            yield Problem(("analysis", "initial", key), message)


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
def _solver_fits_matrices(deck: Sections) -> Iterator[Problem]:
    solver = deck.solver
    if not isinstance(deck.bridge, MatricesSection):
        return
    for key in solver.given("elements", "loads"):
        yield Problem(("solver", key), "matrices have no mesh: remove this key")
    if solver.asked_backend.plain_span_supports:
        yield Problem(("solver", "backend"), f"{solver.backend} is for beams: use modal, complex-modal or direct")
