"""How a transient with one-sided supports begins, and whether it ends with the structure still held."""

from typing import TYPE_CHECKING

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import SolutionError
from contactsim.model.equations import bearing_rows
from contactsim.solvers.equations import ObservedSystem
from contactsim.solvers.lift_off.stepping import SupportState
from contactsim.solvers.lift_off.supports import UnilateralSupports, toppling

if TYPE_CHECKING:
    from contactsim.analyses.transient.plan import TransientPlan


def start_with_openings(
    plan: "TransientPlan", model: ObservedSystem, releases: UnilateralSupports
) -> tuple[tuple[Array, Array], SupportState]:
    """The first displacement and velocity, and the supports' state then."""
    displacement, velocity = plan.initial
    structure = plan.integration.dynamics.structure
    rows = bearing_rows(structure, plan.bridge_model.one_sided)
    k = releases.stiffness
    if plan.analysis.initial == "static":
        gaps = releases.static_gaps((plan.held @ model.static)[None, releases.reaction_columns])[0]
        forces = k * (gaps - releases.rest_gap)
        return (displacement + structure.deflect(forces @ rows), velocity), SupportState(gaps, forces)
    # A support that the structure starts above has already relaxed.
    gaps = (releases.rest_gap + rows @ displacement - releases.closed_slack / k).clip(0.0)
    rates = rows @ velocity
    rates = np.where(gaps > 0, rates, (rates - releases.closed_slack / releases.damping.clip(1e-300)).clip(0.0))
    return plan.initial, SupportState(gaps, k * (gaps - releases.rest_gap) + releases.damping * rates)


def check_ending(plan: "TransientPlan", model: ObservedSystem, releases: UnilateralSupports, history: Array) -> None:
    """Fail if a support is still opening, and the lasting loads could never bring the structure back."""
    before, last = history[-2:, releases.gap_columns] + releases.rest_gap
    if not (last > before).any():
        return
    try:
        releases.static_gaps((plan.held @ model.static)[None, releases.reaction_columns])
    except SolutionError:
        raise toppling(f"by t = {plan.steps * plan.dt:.4g} s, since its constant loads have no equilibrium") from None
    if (last > 0).all():
        plan.context.warn("analysis.duration", "the structure is off all its one-sided supports when the run ends")
