"""Rules between sections. Each names the sections that it reads, and is skipped if one of them is faulty."""

from collections.abc import Callable, Iterator

from contactsim.deck.model import Sections
from contactsim.deck.problems import Problem

Rule = Callable[[Sections], Iterator[Problem]]


class Rules:
    def __init__(self) -> None:
        self._rules: list[tuple[set[str], Rule]] = []

    def reading(self, *sections: str) -> Callable[[Rule], None]:
        """Decorates a rule."""
        return lambda rule: self._rules.append((set(sections), rule))

    def problems(self, deck: Sections, faulty: set[str]) -> list[Problem]:
        return [problem for sections, rule in self._rules if not sections & faulty for problem in rule(deck)]
