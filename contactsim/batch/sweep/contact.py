"""An indentation, rolling or a wheelset, over the variants of its deck."""

import json
from collections.abc import Mapping
from contextlib import closing
from typing import Any

from contactsim.analyses.failures import numerical_failures
from contactsim.analyses.registry import prepare
from contactsim.arrays import Progress
from contactsim.batch.convergence.single_run import refuse_unverifiable
from contactsim.batch.execution.contact_point import RECORD
from contactsim.batch.execution.options import ExecutionOptions
from contactsim.batch.execution.tasks import ContactTask, Request
from contactsim.batch.sweep.base import SweepBase
from contactsim.batch.sweep.gather import store_contact_points
from contactsim.deck.loader import Deck
from contactsim.errors import InputError
from contactsim.model.context import RunContext
from contactsim.results.result import Result

CONTACT_ANALYSES = {
    "indentation": "analysis.force=20:200:20kN",
    "rolling": "analysis.creepage.longitudinal=0:1:0.05%",
    "wheelset": "analysis.yaw=0:10:2mrad",
}
"""The analyses that are swept without speeds, each with an example of --vary."""


def refuse_options_of_passages(deck: Deck, options: Mapping[str, Any]) -> None:
    """Refuse any of the `options`, by name, that is not None."""
    name = deck.sections.analysis.type
    for option, value in options.items():
        if value is None:
            continue
        remedy = f"leave it out, and vary a key, as in --vary {CONTACT_ANALYSES[name]}"
        if option == "histories":
            remedy = "leave it out. To see the fields at one value, use run with --set"
        raise InputError(f"--{option} is for a sweep of passages, and this analysis is {name}: {remedy}")


class ContactSweep(SweepBase):
    """Every variant is built and checked first, so that bad input is found before anything is solved."""

    def __init__(self, context: RunContext, request: Request, execution: ExecutionOptions) -> None:
        super().__init__(context, request, execution)
        self.analysis = context.sections.analysis.type
        if not request.axes:
            example = f"--vary {CONTACT_ANALYSES[self.analysis]}"
            raise InputError(f"--vary is missing: a sweep of the analysis {self.analysis} needs it, as in {example}")
        self._holds_interpreter = True
        for index in range(request.variants):
            with self.naming_variant(index), numerical_failures():
                variant = RunContext(self.runner.deck_of(index))
                if request.verify:
                    refuse_unverifiable(variant)
                prepare(variant)
            self._note_coordinates(index, variant.deck)

    def solve(self, progress: Progress) -> None:
        """Solve the variants that no earlier job has finished."""
        self._outcomes = list(self._resumed.values())
        done = {outcome.variant for outcome in self._outcomes}
        tasks = [ContactTask(index) for index in range(self.request.variants) if index not in done]
        with closing(self._finished(tasks)) as finished:
            for _, outcomes in finished:
                self._outcomes += outcomes
                if self._journal:
                    self._journal.add(outcomes)
                progress(len(self._outcomes) / self.request.variants)

    def result(self) -> Result:
        """The figures of every variant, with the varied keys as their first axes."""
        self._outcomes.sort(key=lambda outcome: outcome.variant)
        self._refuse_total_failure()
        records = {outcome.variant: json.loads(outcome.part[RECORD]) for outcome in self._outcomes if outcome.part}
        self._choices = {variant: record["choices"] for variant, record in records.items()}
        result = Result("sweep")
        result.attrs["swept"] = self.analysis
        first, *others = (record["attrs"] for record in records.values())
        for name, value in first.items():
            if all(other.get(name) == value for other in others):
                result.attrs.setdefault(name, value)
        self._store_varied_keys(result)
        store_contact_points(result, self.request, self._outcomes)
        return result

    def _failures(self) -> list[str]:
        failed = [outcome for outcome in self._outcomes if outcome.failure]
        return [f"{outcome.failure}{self._variant_note(outcome.variant)}" for outcome in failed]
