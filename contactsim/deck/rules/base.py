"""Rules between sections. Each names the sections that it reads, and is skipped if one of them is faulty."""

from collections.abc import Callable, Iterator
from typing import Any

from contactsim.deck.model import Sections
from contactsim.deck.problems import Problem
from contactsim.deck.sections.output import Location
from contactsim.deck.sections.solver import SolverSection

Rule = Callable[[Sections], Iterator[Problem]]
LocationRule = Callable[[Any, Location], Iterator[tuple[str | None, str]]]
"""From a bridge's section and the place of a probe or a load: each key that is wrong there, with its message."""


class Rules:
    """A set of rules, which a module fills by decorating its functions."""

    def __init__(self) -> None:
        self._rules: list[tuple[set[str], Rule]] = []

    def reading(self, *sections: str) -> Callable[[Rule], None]:
        """A decorator for a rule that reads these sections of the deck."""
        return lambda rule: self._rules.append((set(sections), rule))

    def on_locations(self, bridge_class: type) -> Callable[[LocationRule], None]:
        """A decorator for the rule that every probe and load on this kind of bridge must meet."""

        def register(rule: LocationRule) -> None:
            def problems(deck: Sections, path: tuple[str | int, ...], location: Location) -> Iterator[Problem]:
                if isinstance(deck.bridge, bridge_class):
                    for key, message in rule(deck.bridge, location):
                        yield Problem((*path, key) if key else path, message)

            @self.reading("output", "bridge")
            def _probes(deck: Sections) -> Iterator[Problem]:
                for name, probe in (deck.output.probes or {}).items():
                    if probe.on == "deck":
                        yield from problems(deck, ("output", "probes", name), probe)

            @self.reading("analysis", "bridge")
            def _loads(deck: Sections) -> Iterator[Problem]:
                for index, load in enumerate(getattr(deck.analysis, "loads", [])):
                    yield from problems(deck, ("analysis", "loads", index), load)

        return register

    def problems(self, deck: Sections, faulty: set[str]) -> list[Problem]:
        """What the rules find, leaving out those that read one of the `faulty` sections."""
        return [problem for sections, rule in self._rules if not sections & faulty for problem in rule(deck)]


def location_keys(location: Location, *keys: str) -> list[str]:
    """Those of `keys` that a probe or a load gives. A load lacks the keys that only a probe has."""
    return [key for key in keys if getattr(location, key, None) is not None]


def settings_for_beams(solver: SolverSection) -> Iterator[Problem]:
    """The problems, on any other meshed bridge, of the solver's settings that only a beam can take."""
    if solver.asked_backend.plain_span_supports:
        yield Problem(("solver", "backend"), f"{solver.backend} is for beams: use modal, complex-modal or direct")
    if solver.loads == "lumped":
        yield Problem(("solver", "loads"), "lumped loads are for beams: remove this key")
