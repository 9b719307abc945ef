"""Cycle counts and damage from the stress histories of passages."""

from contactsim.analyses.study import Study
from contactsim.results.result import Result


class Fatigue:
    def __init__(self, study: Study, stress_probes: list[str]) -> None:
        self.study = study

    def count(self, passage: Result) -> None:
        """Add to one passage's result, which holds its histories."""

    def conclude(self, result: Result) -> None:
        """Add to the finished result of a run or a sweep."""
