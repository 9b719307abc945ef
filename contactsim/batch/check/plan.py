"""The dynamic check of EN 1991-2 and EN 1990 A2: a sweep that refines its speeds, and is judged by the criteria."""

import numpy as np

from contactsim.arrays import Array, Progress
from contactsim.assessment import speed_refinement
from contactsim.batch.check.assumptions import store_assumptions
from contactsim.batch.check.basis import CheckBasis, speed_range
from contactsim.batch.check.criteria.registry import CRITERIA
from contactsim.batch.check.dynamic_factors import store_dynamic_factors
from contactsim.batch.check.verdict import Finding, store_criteria, store_verdict
from contactsim.batch.execution.options import ExecutionOptions
from contactsim.batch.execution.tasks import Request
from contactsim.batch.sweep.plan import Sweep
from contactsim.deck.rules.interaction import has_vehicles
from contactsim.deck.sections.check import CheckSection
from contactsim.errors import InputError
from contactsim.model.context import RunContext
from contactsim.results import layout
from contactsim.results.result import Result

_PEAK_REFINEMENT = 7.5
"""Speeds around a peak lie this many times closer than the first ones, which takes three halvings."""
_LIMIT_STEP = 5e-4
"""The speed at which a limit is first exceeded is found to within this fraction."""
_MOST_ROUNDS = 12


class Check:
    """A design check of these `trains`, or of HSLM-A. `speeds` (m/s) are solved besides those that it chooses."""

    def __init__(
        self, context: RunContext, trains: list[str] | None, speeds: Array, execution: ExecutionOptions
    ) -> None:
        section = context.sections.check or CheckSection.model_construct()
        checked = speed_range(context, section)
        if len(speeds) and speeds.max() > checked.highest * (1 + 1e-9):
            raise InputError(f"--speeds: the check ends at {checked.highest:.4g} m/s: give none above that")
        request = Request(_trains_to_run(context, trains), envelopes="acceleration", in_check=True)
        self.sweep = Sweep(context, request, execution)
        self.basis = CheckBasis(context, section, checked, self.sweep.passages())
        self.criteria = [kind(self.basis) for kind in CRITERIA]
        first_speeds = speed_refinement.first_speeds(checked.lowest, checked.highest, self.basis.speed_step)
        self.sweep.add(np.union1d(first_speeds, speeds))

    def solve(self, progress: Progress) -> Result:
        """Solve round after round of speeds until the peaks are resolved, and give the sweep with its verdict."""
        for rounds_done in range(_MOST_ROUNDS + 1):
            self.sweep.solve(_progress_of_round(progress, rounds_done))
            result = self.sweep.result("check", rising=True)
            findings = self._evaluate(result)
            further = self._further_speeds(result, findings)
            if not len(further) or rounds_done == _MOST_ROUNDS:
                break
            self.sweep.add(further)
        store_verdict(self.basis, findings, result)
        for criterion, values in findings:
            criterion.conclude(result, values)
        store_criteria(findings, result)
        store_dynamic_factors(self.basis, result)
        store_assumptions(self.basis, self.criteria, result)
        return result

    def _evaluate(self, result: Result) -> list[Finding]:
        applicable = [criterion for criterion in self.criteria if criterion.applies(result)]
        return [Finding(criterion, np.asarray(criterion.evaluate(result))) for criterion in applicable]

    def _further_speeds(self, result: Result, findings: list[Finding]) -> Array:
        """The speeds for the next round, from the criteria that depend on speed."""
        utilisation = np.array([values / criterion.limit for criterion, values in findings if values.ndim])
        peak_step = self.basis.speed_step / _PEAK_REFINEMENT
        return speed_refinement.further_speeds(result[layout.axes.SPEED], utilisation, peak_step, _LIMIT_STEP)


def _progress_of_round(progress: Progress, rounds_done: int) -> Progress:
    """The number of rounds is not known beforehand, so each fills half of what is left."""
    left = 0.5**rounds_done
    return lambda fraction: progress(1 - left + fraction * left / 2)


def _trains_to_run(context: RunContext, names: list[str] | None) -> list[str] | None:
    """The trains asked for, or HSLM-A. None stands for the deck's train, if it is HSLM-B or has masses of its own."""
    train = context.sections.train
    if names is not None or train is None or not train.is_given:
        return names or ["HSLM-A"]
    is_hslm_a = (train.name or "").startswith("HSLM-A")
    if train.name == "HSLM-B" or (has_vehicles(context.sections) and not is_hslm_a):
        return None
    if not is_hslm_a:
        context.warn("train", "the check runs HSLM-A, not this train: for both, add --trains HSLM-A,deck")
    return ["HSLM-A"]
