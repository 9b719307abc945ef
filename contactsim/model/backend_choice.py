"""Which back-end solves a deck: the one that it names, or else the fastest that fits."""

from contactsim.model.context import RunContext
from contactsim.solvers.backends.base import Backend
from contactsim.solvers.backends.complex_modal import COMPLEX_MODAL
from contactsim.solvers.backends.convolution import CONVOLUTION
from contactsim.solvers.backends.modal import MODAL


def choose_backend(context: RunContext, is_classical: bool, can_lift_off: bool, carries_more: bool) -> Backend:
    """For a bridge whose damping `is_classical` or not, and whose supports may be one-sided.

    It `carries_more` than known loads if vehicles or a viscoelastic track move with it.
    """
    sections = context.sections
    asked = sections.solver.asked_backend
    analysis = sections.analysis.type
    if can_lift_off and analysis == "harmonic":
        message = "a harmonic analysis is linear, but supports here are one-sided: use transient"
        raise context.deck.error("analysis", message)
    if can_lift_off and not asked.allows_lift_off:
        message = f"{asked.name} is linear, but supports here are one-sided: use convolution"
        raise context.deck.error("solver.backend", message)
    if asked.passage_solver and not is_classical:
        raise context.deck.error(
            "solver.backend", f"the {asked.name} series needs classical damping: use complex-modal"
        )
    if asked is not MODAL:
        return asked

    is_left_open = sections.solver.backend is None and sections.integrator.scheme in (None, "exact")
    if can_lift_off and is_left_open and not carries_more and analysis != "static":
        return CONVOLUTION
    if is_classical or can_lift_off or carries_more:
        return MODAL
    return COMPLEX_MODAL
