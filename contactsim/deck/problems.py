"""What is wrong with a deck, and where."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from contactsim.errors import InputError

KeyPath: TypeAlias = tuple[str | int, ...]
_MOST_SHOWN = 30
_WIDEST_SHOWN = 160


class Problem(NamedTuple):
    path: KeyPath
    message: str


class KeyProblems(ValueError):
    """Raised while a value is validated, for problems at keys below it."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__("; ".join(problem.message for problem in problems))
        self.problems = problems


def key_path(text: str) -> KeyPath:
    """`bridge.spans[0]` and `bridge.spans.0` both give ("bridge", "spans", 0)."""
    return tuple(int(part) if re.fullmatch(r"\d{1,9}", part) else part for part in re.findall(r"[^.\[\]]+", text))


def key_name(path: KeyPath) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).removeprefix(".")


def shown(value: object, width: int = 60) -> str:
    """A user's value, quoted and cut short."""
    text = repr(value)
    return text if len(text) <= width else text[: width - 1] + "…"


def suggestion(word: object, known: Iterable[str]) -> str:
    """The likeliest of the `known` words, or else all of them."""
    by_case = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(str(word)[:100].casefold(), by_case, n=1, cutoff=0.7)
    if close:
        return f"did you mean {by_case[close[0]]}?"
    names = list(by_case.values())
    return "use one of " + ", ".join(names[:30]) + (", …" if len(names) > 30 else "")


@dataclass
class Source:
    """A deck's text, with the line of each key. `options` names the command-line option that set a key instead."""

    name: str
    text: str
    lines: dict[KeyPath, int] = field(default_factory=dict)
    options: dict[KeyPath, str] = field(default_factory=dict)
    renamed: dict[str | int, str] = field(default_factory=dict)
    """Top-level keys that the deck calls by their second name."""
    notes: list[str] = field(default_factory=list)
    """Warnings of text that can be read in two ways, each headed by its place."""

    def line_of(self, path: KeyPath) -> int:
        """The line of a key, or of its nearest parent that the deck has; 0 for a key that an option set."""
        path = self._as_written(path)
        if any(path[:length] in self.options for length in range(len(path) + 1)):
            return 0
        return next((self.lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self.lines), 1)

    def heading(self, path: KeyPath, line: int | None = None) -> str:
        """As `deck.yaml:4: bridge.mass_per_length`."""
        line = self.line_of(path) if line is None else line
        path = self._as_written(path)
        option = next((self.options[path[:n]] for n in range(len(path) + 1) if path[:n] in self.options), None)
        place = f"{self.name}:{line}" if line else f"{self.name} ({option})"
        return f"{place}: {key_name(path)}" if path else place

    def describe(self, problem: Problem, line: int | None = None) -> str:
        line = self.line_of(problem.path) if line is None else line
        text = "".join(self.text.split("\n")[line - 1 : line]).rstrip() if line else ""
        text = text if len(text) <= _WIDEST_SHOWN else text[:_WIDEST_SHOWN] + " …"
        return f"{self.heading(problem.path, line)}: {problem.message}" + (f"\n{line:>6} | {text}" if text else "")

    def error(self, problems: Iterable[Problem], located: Iterable[tuple[int, Problem]] = ()) -> InputError:
        """One error for all the problems, in the order of the deck. `located` ones bring their own line."""
        every = [*located, *((self.line_of(problem.path), problem) for problem in dict.fromkeys(problems))]
        every.sort(key=lambda item: item[0])
        messages = [self.describe(problem, line) for line, problem in every[:_MOST_SHOWN]]
        if len(every) > _MOST_SHOWN:
            messages.append(f"… and {len(every) - _MOST_SHOWN} more errors")
        return InputError("\n".join(messages))

    def _as_written(self, path: KeyPath) -> KeyPath:
        return (self.renamed.get(path[0], path[0]), *path[1:]) if path else path
