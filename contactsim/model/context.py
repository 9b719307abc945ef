"""What is gathered while a deck is worked on: the solver's choices, and its warnings."""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

from contactsim import limits
from contactsim.deck.loader import Deck, to_yaml
from contactsim.deck.problems import key_path
from contactsim.model.discretisation import Discretisation
from contactsim.results import layout
from contactsim.results.result import Result, escaped

_ATTRIBUTES = {"backend": "solver.backend", "scheme": "integrator.scheme", "model": "train.model", "law": "contact.law"}


Warned: TypeAlias = tuple[str, str]
"""A warning's topic and text."""
_gathered: ContextVar[list[Warned] | None] = ContextVar("gathered", default=None)


@contextmanager
def gathering_warnings() -> Iterator[list[Warned]]:
    """Hold back this thread's warnings, for the caller to put in order."""
    warnings: list[Warned] = []
    token = _gathered.set(warnings)
    try:
        yield warnings
    finally:
        _gathered.reset(token)


class RunContext:
    """One use of a deck: how finely it is solved, what was chosen on its behalf, and what it was warned of."""

    def __init__(self, deck: Deck, discretisation: Discretisation | None = None) -> None:
        self.discretisation = discretisation or Discretisation.of(deck.sections)
        self.deck = deck
        self.sections = deck.sections
        self.choices: dict[str, Any] = {}
        """Values that were chosen for keys that the deck left open, by key path."""
        self.facts: dict[str, list[float]] = {}
        """What follows from the deck, for `validate` to show."""
        self.warnings: list[str] = []
        self._topics: set[str] = set()
        for note in deck.notes:
            self.warn("", note)

    def warn(self, key: str, message: str, topic: str | None = None) -> None:
        """Warn about a key such as `integrator.dt`, or about none if it is empty. Each `topic` is warned of once."""
        text = f"{self.deck.source.heading(key_path(key))}: {message}" if key else message
        self.take_warning(topic or text, text)

    def take_warning(self, topic: str, text: str) -> None:
        """Record and log a finished warning, unless this thread is `gathering_warnings`."""
        if (gathered := _gathered.get()) is not None:
            gathered.append((topic, text))
        elif topic not in self._topics:
            self._topics.add(topic)
            self.warnings.append(text)
            logging.getLogger("contactsim").warning(text)

    def check_memory(self, key: str, values: float, what: str, remedy: str) -> None:
        """Refuse, at this key, to hold so many `values` of 8 bytes that they pass the limit on memory."""
        if 8 * values > limits.MEMORY_BYTES:
            sizes = f"{8 * values / 2**30:.3g} GiB, and the limit is {limits.MEMORY_BYTES / 2**30:g} GiB"
            raise self.deck.error(key, f"{what} would take {sizes}: {remedy}")

    def resolved(self) -> dict[str, Any]:
        """The deck in SI, with every default and every choice."""
        return self.deck.resolved(self.choices)

    def sign(self, result: Result) -> Result:
        """Add all that is needed to repeat the run, and the warnings."""
        if self.sections.title:
            result.attrs["title"] = self.sections.title
        for attribute, key in _ATTRIBUTES.items():
            if key in self.choices:
                result.attrs[attribute] = self.choices[key]
        layout.deck.NAME.store(result, self.deck.source.name)
        layout.deck.WRITTEN.store(result, self.deck.source.text)
        layout.deck.OVERRIDES.store(result, json.dumps(self.deck.overrides, default=str))
        layout.deck.RESOLVED.store(result, to_yaml(self.resolved()))
        for name, text in self.deck.files.texts.items():
            layout.deck.TABLE(file=escaped(name)).store(result, text)
        if self.warnings:
            layout.warnings.WARNING.store_count(result, len(self.warnings))
            layout.warnings.MESSAGE.store(result, self.warnings)
        return result
