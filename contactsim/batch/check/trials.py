"""Checks of a changed bridge that only ask whether it passes, and so stop at the first limit that is exceeded."""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array, no_progress
from contactsim.batch.check.basis import SpeedRange
from contactsim.batch.check.cases import CheckCase
from contactsim.batch.check.criteria.static import StaticCriterion
from contactsim.batch.check.plan import Check
from contactsim.batch.check.verdict import Finding
from contactsim.batch.execution.options import ExecutionOptions
from contactsim.deck.loader import Deck
from contactsim.model.context import RunContext
from contactsim.model.trains import named_trains
from contactsim.results import layout
from contactsim.results.queries import worst
from contactsim.results.result import Result
from contactsim.trains import catalogue


class Focus(NamedTuple):
    """What has been seen to fail: criteria and trains by name, cases by index, and speeds over n₀ in m."""

    criteria: frozenset[str] = frozenset()
    trains: frozenset[str] = frozenset()
    cases: frozenset[int] = frozenset()
    wavelengths: frozenset[float] = frozenset()

    def widened(self, check: Check, result: Result) -> "Focus":
        """With what governs each criterion that fails in a judged `check`, and what fails first as speeds rise."""
        criteria = set(self.criteria)
        trains = set(self.trains)
        cases = set(self.cases)
        wavelengths = set(self.wavelengths)
        for finding in failing(check.findings):
            criteria.add(finding.criterion.name)
            cases.add(finding.governing_case)
            if not finding.values.ndim:
                continue
            first = int((finding.values > finding.criterion.limit).any(axis=0).argmax())
            for values in (finding.by_case, finding.by_case[:, : first + 1]):
                train, speed, case = worst(values)
                trains.add(result[layout.axes.TRAIN][train])
                cases.add(int(case))
                wavelengths.add(result[layout.axes.SPEED][speed] / check.bases[case].frequency)
        return Focus(frozenset(criteria), frozenset(trains), frozenset(cases), frozenset(wavelengths))


def failing(findings: list[Finding]) -> list[Finding]:
    """The findings that decide the verdict, and exceed their limit."""
    return [each for each in findings if each.criterion.decides and (each.values > each.criterion.limit).any()]


class Trial(Check):
    """A whole check of a changed `deck`, with the trains of the `original` check and without the advice."""

    def __init__(self, deck: Deck, original: Check, execution: ExecutionOptions) -> None:
        super().__init__(RunContext(deck), self._train_names(original), np.zeros(0), execution)
        self.criteria = [[each for each in of_case if each.decides] for of_case in self.criteria]

    def _train_names(self, original: Check) -> list[str] | None:
        return original.sweep.request.trains

    def _further_speeds(self, result: Result, findings: list[Finding]) -> Array:
        if failing(findings):
            return np.zeros(0)
        return super()._further_speeds(result, findings)


class FocusedTrial(Trial):
    """A trial of the trains and cases in a `focus` alone. It begins with the speeds at which they resonate."""

    def __init__(self, deck: Deck, original: Check, focus: Focus) -> None:
        self._focus = focus
        self._waiting = np.zeros(0)
        """The speeds of the first round of a whole check, which are solved if the likeliest ones pass."""
        super().__init__(deck, original, ExecutionOptions(original.sweep.execution.jobs))
        self.criteria = [
            [each for each in of_case if each.name in focus.criteria or not isinstance(each, StaticCriterion)]
            for of_case in self.criteria
        ]

    def passes(self) -> bool:
        """Whether all was solved, and no limit is exceeded."""
        results, findings = self._refine(no_progress)
        is_solved = not any(result[layout.sweep.FAILED].any() for result in results)
        return is_solved and not failing(findings)

    def _train_names(self, original: Check) -> list[str] | None:
        """The trains of the focus, by the names that --trains knows. If it has none, the first train stands in."""
        asked = original.sweep.request.trains
        if asked is None:
            return None
        names = {}
        for name in filter(None, map(str.strip, asked)):
            is_group = catalogue.canonical(name) in catalogue.GROUPS
            for train in named_trains(original.context, [name]):
                names[train.name] = train.name if is_group else name
        chosen = [name for train, name in names.items() if train in self._focus.trains]
        return chosen or list(names.values())[:1]

    def _cases(self, context: RunContext) -> list[CheckCase]:
        every_case = super()._cases(context)
        return [every_case[index]._replace(original=None, mirror=None) for index in sorted(self._focus.cases)]

    def _first_speeds(self, checked: SpeedRange) -> Array:
        self._waiting = super()._first_speeds(checked)
        frequencies = [basis.frequency for basis in self.bases]
        resonant = np.outer(frequencies, sorted(self._focus.wavelengths)).ravel()
        nearest = np.abs(self._waiting - resonant[:, None]).argmin(axis=1)
        return np.union1d(self._waiting[nearest], [checked.highest])

    def _further_speeds(self, result: Result, findings: list[Finding]) -> Array:
        waiting = np.setdiff1d(self._waiting, result[layout.axes.SPEED])
        if len(waiting) and not failing(findings):
            return waiting
        return super()._further_speeds(result, findings)
