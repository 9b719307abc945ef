"""The check of one bridge, cut down to its verdict."""

import math
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array, Progress
from contactsim.batch.check.plan import Check, hslm_a_applies
from contactsim.batch.check.verdict import Finding, store_criteria, store_verdict
from contactsim.batch.check.worst_case import worst_of
from contactsim.batch.execution.options import ExecutionOptions
from contactsim.batch.screen.search import PeakSearch, can_search
from contactsim.model.context import RunContext
from contactsim.results import layout
from contactsim.results.result import Result


class RowFinding(NamedTuple):
    """What came of the row with the index `row`. The other fields are those of `layout.screen`, in SI."""

    row: int
    verdict: str = "faulty"
    utilisation: float = math.nan
    criterion: str = ""
    acceleration: float = math.nan
    acceleration_limit: float = math.nan
    governing_train: str = ""
    governing_speed: float = math.nan
    highest_speed: float = math.nan
    highest_line_speed: float = math.nan
    line_speed: float = math.nan
    span: float = math.nan
    frequency: float = math.nan
    failure: str = ""
    warnings: str = ""


class RowCheck(Check):
    """A check that judges only the criteria that decide, and stores nothing but their table and the verdict.

    Under constant forces it solves only the passages that a `PeakSearch` finds decisive. Trains with mass, and bearings
    that lift, are solved at every speed of a whole check.
    """

    def __init__(self, context: RunContext, trains: list[str] | None) -> None:
        train = context.sections.train
        if trains is None and train and train.name == "HSLM-B" and hslm_a_applies(context):
            # A shared deck gives HSLM-B for the short spans of a line. The others still need HSLM-A.
            trains = ["HSLM-A", "HSLM-B"]
        super().__init__(context, trains, np.zeros(0), ExecutionOptions(jobs=1))
        self.criteria = [[criterion for criterion in of_case if criterion.decides] for of_case in self.criteria]
        self._is_searched = all(map(can_search, self.bases))

    def finding(self, index: int, progress: Progress) -> RowFinding:
        """Carry out the check for the row at `index`. Its warnings go to the context."""
        if self._is_searched:
            self._keep_decisive_passages(progress)
        result = self.judge(progress)
        self.sweep.conclude()
        utilisation = result[layout.standard.UTILISATION]
        worst = int(np.nan_to_num(utilisation, nan=-np.inf).argmax())
        highest_speed = float(result[layout.check.HIGHEST_SPEED])
        basis = self.bases[0]
        highest_line_speed = highest_speed / basis.section.speed_factor
        if highest_speed and highest_line_speed < self.sweep.speeds.min() * (1 - 1e-6):
            # So slow a line is checked from a lower speed, where the bridge may resonate too.
            highest_line_speed = math.nan
        return RowFinding(
            row=index,
            verdict=result.attrs["verdict"],
            utilisation=float(utilisation[worst]),
            criterion=result[layout.check.CRITERION][worst],
            # The first criterion is always the acceleration of the bridge deck.
            acceleration=float(result[layout.check.CRITERION_VALUE][0]),
            acceleration_limit=float(result[layout.check.CRITERION_LIMIT][0]),
            governing_train=result[layout.check.GOVERNING_TRAIN][0],
            governing_speed=float(result[layout.check.GOVERNING_SPEED][0]),
            highest_speed=highest_speed,
            highest_line_speed=highest_line_speed,
            line_speed=float(result[layout.check.LINE_SPEED]),
            span=float(max(basis.passages.bridge.spans)),
            frequency=basis.frequency,
        )

    def _keep_decisive_passages(self, progress: Progress) -> None:
        """Leave the sweep with all the speeds of the search on its axis, and only the decisive passages to solve."""
        trains = self.sweep.runner.variant(0).trains
        search = PeakSearch(list(dict.fromkeys(self.bases)), trains, self.criteria[0][0].limit, progress)
        decisive = search.decisive_passages(self.sweep.speeds)
        further = np.setdiff1d([speed for _, speed in search.surveyed | search.utilisation], self.sweep.speeds)
        if len(further):
            self.sweep.add(further)
        self.sweep.keep_only(decisive)

    def _further_speeds(self, result: Result, findings: list[Finding]) -> Array:
        if not self._is_searched:
            return super()._further_speeds(result, findings)
        assert not any(finding.values.ndim for finding in findings[1:]), "the search knows only of acceleration"
        return np.zeros(0)

    def _conclude(self, results: list[Result], findings: list[Finding]) -> Result:
        result = worst_of(self.cases, results)
        store_verdict(self.bases, findings, result)
        for finding in findings:
            finding.criterion.conclude(result, finding.values)
        store_criteria(self.cases, findings, result)
        return result
