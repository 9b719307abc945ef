"""The errors of a single run, of any analysis."""

from collections.abc import Callable

from contactsim.analyses.failures import finite
from contactsim.analyses.passage.plan import PassagePlan
from contactsim.analyses.registry import Plan, prepare
from contactsim.arrays import Progress
from contactsim.batch.convergence.advice import warn_of_errors, warn_of_what_is_left_out
from contactsim.batch.convergence.estimate import SolveNudged, Verification
from contactsim.batch.convergence.passages import passage_peaks
from contactsim.batch.convergence.peaks import Peaks, peaks_of
from contactsim.batch.convergence.settings import has_table_of_heights
from contactsim.model.context import RunContext
from contactsim.model.discretisation import Discretisation
from contactsim.results import layout
from contactsim.results.result import Result

_SHARE_OF_PROGRESS = 0.25
"""The number of solutions is not known beforehand, so each fills this share of what is left of the progress bar."""


def refuse_unverifiable(context: RunContext) -> None:
    """Refuse a deck whose main source of error cannot be refined."""
    if has_table_of_heights(context) and context.sections.analysis.type in ("indentation", "rolling", "drop"):
        found = "--verify needs a finer contact grid, but this table fixes the grid"
        remedy = "run without --verify, and compare the result with that of a table with half the spacing"
        raise context.deck.error("wheel.gap", f"{found}: {remedy}")


def in_stages(progress: Progress) -> Callable[[], Progress]:
    """A function that gives the progress of one solution after another, within the whole `progress`."""
    left = 1.0

    def next_stage() -> Progress:
        nonlocal left
        start = 1 - left
        width = left * _SHARE_OF_PROGRESS
        left -= width
        return lambda fraction: progress(start + fraction * width)

    return next_stage


def verify_run(context: RunContext, plan: Plan, result: Result, next_stage: Callable[[], Progress]) -> None:
    """Add the errors to the `result` of this `plan`, and warn of those that are large."""

    def refined(discretisation: Discretisation) -> Peaks:
        finer = prepare(RunContext(context.deck, discretisation))
        return peaks_of(finite(finer.solve(next_stage())))

    estimate = Verification(context, result, refined, _nudging(plan, next_stage)).estimate()
    if result.attrs["analysis"] == "modes":
        count = len(result[layout.modes.FREQUENCY])
        layout.error.MODE.store_count(result, count)
        for setting in estimate.shares:
            layout.error.MODE_IN_SHARE(setting=setting).store_count(result, count)
        estimate.store(result, "mode")
    else:
        estimate.store(result, None)
    warn_of_what_is_left_out(context, estimate)
    warn_of_errors(context, result)


def _nudging(plan: Plan, next_stage: Callable[[], Progress]) -> SolveNudged | None:
    """What solves the plan at another speed, if it has one."""
    if not isinstance(plan, PassagePlan):
        return None
    return lambda factor: passage_peaks(plan.passages, plan.train, factor * plan.grid.speeds, next_stage())
