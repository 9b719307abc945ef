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
    """What is wrong at the key `path`. The `message` follows the name of the key, and gives a remedy."""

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
    """A key path as messages show it: ("bridge", "spans", 0) gives `bridge.spans[0]`."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).removeprefix(".")


def shown(value: object, width: int = 60) -> str:
    """A user's value, quoted and cut short."""
    text = repr(value)
    return text if len(text) <= width else text[: width - 1] + "…"


def suggestion(word: object, known: Iterable[str]) -> str:
    """A remedy for an unknown `word`: the likeliest of the `known` words, or else a list of them."""
    by_case = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(str(word)[:100].casefold(), by_case, n=1, cutoff=0.7)
    if close:
        return f"did you mean {by_case[close[0]]}?"
    names = list(by_case.values())
    if len(names) > _MOST_SHOWN:
        names = [*names[:_MOST_SHOWN], "…"]
    return "use one of " + ", ".join(names)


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
    cells: dict[KeyPath, str] = field(default_factory=dict)
    """For keys that a row of a table gave instead of the text: the words that name the cell or the row."""

    def line_of(self, path: KeyPath) -> int:
        """The line of a key, or of its nearest parent that the deck has; 0 for one that an option or a cell set."""
        path = self.as_written(path)
        if self._cell_of(path) or self._option_of(path) is not None:
            return 0
        for length in range(len(path), 0, -1):
            if path[:length] in self.lines:
                return self.lines[path[:length]]
        return 1

    def _cell_of(self, path: KeyPath) -> str | None:
        """The cell or the row that gave this key or its nearest parent, unless the text or an option has a nearer."""
        for length in range(len(path), -1, -1):
            if path[:length] in self.cells:
                return self.cells[path[:length]]
            if path[:length] in self.lines or path[:length] in self.options:
                return None
        return None

    def _option_of(self, path: KeyPath) -> str | None:
        """The command-line option that set this key or one of its parents, if any did."""
        for length in range(len(path) + 1):
            if path[:length] in self.options:
                return self.options[path[:length]]
        return None

    def heading(self, path: KeyPath, line: int | None = None) -> str:
        """The place of a key as messages begin with it, such as `deck.yaml:4: bridge.mass_per_length`."""
        if line is None:
            line = self.line_of(path)
        path = self.as_written(path)
        place = f"{self.name}:{line}"
        if not line:
            place = self._cell_of(path) or f"{self.name} ({self._option_of(path)})"
        if not path:
            return place
        return f"{place}: {key_name(path)}"

    def describe(self, problem: Problem, line: int | None = None) -> str:
        """A problem's place and message, with the deck's line quoted under them."""
        if line is None:
            line = self.line_of(problem.path)
        message = f"{self.heading(problem.path, line)}: {problem.message}"
        lines = self.text.split("\n")
        if not 1 <= line <= len(lines):
            return message
        quoted = lines[line - 1].rstrip()
        if not quoted:
            return message
        if len(quoted) > _WIDEST_SHOWN:
            quoted = quoted[:_WIDEST_SHOWN] + " …"
        return f"{message}\n{line:>6} | {quoted}"

    def error(self, problems: Iterable[Problem], located: Iterable[tuple[int, Problem]] = ()) -> InputError:
        """One error for all the problems, in the order of the deck. `located` ones bring their own line."""
        every = [*located, *((self.line_of(problem.path), problem) for problem in dict.fromkeys(problems))]
        every.sort(key=lambda item: item[0])
        messages = [self.describe(problem, line) for line, problem in every[:_MOST_SHOWN]]
        if len(every) > _MOST_SHOWN:
            messages.append(f"… and {len(every) - _MOST_SHOWN} more errors")
        return InputError("\n".join(messages))

    def as_written(self, path: KeyPath) -> KeyPath:
        """A key path with its section under the name that the deck uses for it."""
        if not path:
            return path
        section = self.renamed.get(path[0], path[0])
        return (section, *path[1:])
