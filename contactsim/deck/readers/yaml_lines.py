"""YAML to plain data, with line numbers and without YAML 1.1's surprises.

Only `true`, `false`, `null` and decimal numbers are special: `2e11` is a number, while `10:50:5` and `no` are text.
"""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import yaml

from contactsim import limits
from contactsim.deck.problems import KeyPath, Problem, Source

_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
FLOAT = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\Z")
_WORDS: dict[str, Any] = {"true": True, "false": False, "null": None, "~": None, "": None}
_WORDS |= {word: float(word.replace(".", "")) for word in (".nan", ".inf", "+.inf", "-.inf")}
_TOO_DEEP = f"nested more than {limits.NESTING} deep, which is the limit"
_TIDY = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2028": " ", "\u2029": " ", "\x85": " "})
_NEVER_DECIMAL = {"cells", "spacing", "elements", "axles", "modes", "nodes", "rails", "held", "powers", "slopes"}
_NEVER_DECIMAL |= {"up", "inertia", "fibre", "shear_area", "wavelengths", "vertical", "displacement", "velocity"}
"""Keys whose lists hold whole numbers, or have a fixed length that a decimal comma would break."""


def scalar(text: str) -> Any:
    """What an unquoted scalar means."""
    if _INTEGER.fullmatch(text):
        return int(text)
    if FLOAT.fullmatch(text):
        return float(text)
    return _WORDS.get(text.lower(), text)


@dataclass
class _OpenCollection:
    """A mapping or list that is being filled.

    `values_before` counts the values read before it began, and `flow` says that it stands in brackets or braces.
    `key` awaits its value, `merged` holds the mappings given under <<, and `previous` is the last scalar's event.
    """

    data: Any
    path: KeyPath
    anchor: str | None
    values_before: int
    flow: bool
    key: str | None = None
    merged: list[Any] = field(default_factory=list)
    previous: Any = None


class _Comma(NamedTuple):
    """A comma between digits in a list in brackets. `place` is the index in the list of the value after it."""

    line: int
    path: KeyPath
    place: int
    before: str
    after: str


class _YamlReader:
    """Builds plain data from the parser's events, noting each key's line and holding to the limits on size."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.problems: list[tuple[int, Problem]] = []
        self.commas: list[_Comma] = []
        self._stack = [_OpenCollection([], (), None, 0, False)]
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._values = 0

    def read(self, text: str) -> Any:
        for event in yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
            self._take(event)
        documents = [document for document in self._stack[0].data if document is not None]
        return documents[0] if documents else None

    def _take(self, event: Any) -> None:
        """Handle one event: a key, a value, an alias, or the start or end of a collection."""
        line = event.start_mark.line + 1
        parent = self._stack[-1]
        if isinstance(event, yaml.CollectionEndEvent):
            self._close(line)
        elif not hasattr(event, "anchor"):
            return
        elif getattr(event, "tag", None) not in (None, "!", "tag:yaml.org,2002:str"):
            raise self._fatal(line, f"YAML tags such as {event.tag} are not used in decks: write the plain value")
        elif isinstance(parent.data, dict) and parent.key is None:
            self._take_key(event, line)
        elif isinstance(event, yaml.AliasEvent):
            self._take_alias(event, line)
        elif isinstance(event, yaml.ScalarEvent):
            self._note_comma(event, line)
            value = event.value
            if not event.style and not event.tag:
                value = scalar(value)
            self._count(1, line)
            self._remember(event.anchor, value, 1)
            self._place(line)
            self._add(value, line)
        else:
            if len(self._stack) > limits.NESTING:
                raise self._fatal(line, _TOO_DEEP)
            data: Any = {} if isinstance(event, yaml.MappingStartEvent) else []
            self._stack.append(
                _OpenCollection(data, self._place(line), event.anchor, self._values, bool(event.flow_style))
            )
            self._count(1, line)

    def _take_key(self, event: Any, line: int) -> None:
        parent = self._stack[-1]
        if not isinstance(event, yaml.ScalarEvent):
            raise self._fatal(line, "a key must be a word, not a list, a mapping or an alias")
        parent.key = event.value
        path = (*parent.path, event.value)
        if parent.key in parent.data:
            message = f"this key is given twice, first on line {self.source.lines[path]}: keep one of them"
            self.problems.append((line, Problem(path, message)))
        self.source.lines[path] = line

    def _take_alias(self, event: Any, line: int) -> None:
        if event.anchor not in self._anchors:
            raise self._fatal(line, f"*{event.anchor} must follow a complete value that is marked &{event.anchor}")
        value, size, depth = self._anchors[event.anchor]
        self._count(size, line)
        if len(self._stack) + depth > limits.NESTING + 1:
            raise self._fatal(line, _TOO_DEEP)
        self._place(line)
        self._add(_copy(value), line)

    def _close(self, line: int) -> None:
        done = self._stack.pop()
        for merged in done.merged:
            if not isinstance(merged, dict):
                raise self._fatal(line, "<< merges mappings only")
            done.data.update({key: value for key, value in merged.items() if key not in done.data})
        self._remember(done.anchor, done.data, self._values - done.values_before)
        self._add(done.data, line)

    def _remember(self, anchor: str | None, value: Any, size: int) -> None:
        """Keep a value that is marked &anchor, with the number of values in it, for its aliases."""
        if anchor:
            self._anchors[anchor] = (value, size, _depth(value))

    def _place(self, line: int) -> KeyPath:
        """The path of the value that comes next."""
        parent = self._stack[-1]
        if len(self._stack) == 1:
            return ()
        path = (*parent.path, len(parent.data) if parent.key is None else parent.key)
        self.source.lines.setdefault(path, line)
        return path

    def _add(self, value: Any, line: int) -> None:
        """Put a finished value into the innermost open collection."""
        parent = self._stack[-1]
        if parent.key == "<<":
            parent.merged += value if isinstance(value, list) else [value]
        elif parent.key is not None:
            parent.data[parent.key] = value
        elif len(self._stack) == 1 and value is not None and any(item is not None for item in parent.data):
            raise self._fatal(line, "a deck is one YAML document: remove the --- line that starts a second one")
        else:
            parent.data.append(value)
        parent.key = None

    def _note_comma(self, event: Any, line: int) -> None:
        """Keep each place where `[20,5]` might be one number with a decimal comma."""
        parent = self._stack[-1]
        before = parent.previous
        parent.previous = event
        touching = before and parent.flow and parent.key is None and before.end_mark.index + 1 == event.start_mark.index
        if touching and not event.style and _INTEGER.fullmatch(before.value) and re.match(r"\d+(?![.\d])", event.value):
            self.commas.append(_Comma(line, parent.path, len(parent.data), before.value, event.value))

    def _count(self, values: int, line: int) -> None:
        """Count values against the limit, which keeps aliases from expanding without bound."""
        self._values += values
        if self._values > limits.DECK_VALUES:
            message = f"more than {limits.DECK_VALUES:,} values with aliases expanded, which is the limit"
            raise self._fatal(line, message + ": put long lists in table files")

    def _fatal(self, line: int, message: str) -> Exception:
        return self.source.error([], [*self.problems, (line, Problem(self._stack[-1].path[:4], message))])


def _copy(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _copy(item) for key, item in value.items()}
    return [_copy(item) for item in value] if isinstance(value, list) else value


def _depth(value: Any) -> int:
    if not isinstance(value, dict | list):
        return 0
    return 1 + max(map(_depth, value.values() if isinstance(value, dict) else value), default=0)


def read_yaml(source: Source) -> tuple[Any, list[tuple[int, Problem]]]:
    """The data, and the problems that did not stop the reading, each with its line.

    Fills `source.lines` and `source.notes`.
    """
    reader = _YamlReader(source)
    text = _without_tabs(source)
    try:
        data = reader.read(text)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        start = error.context_mark.line + 1 if error.context_mark else None
        line = min(mark.line + 1 if mark else 1, text.rstrip().count("\n") + 1)
        where = f" ({error.context} on line {start})" if start and start != line else ""
        remedy = "Check the indentation and the brackets, and quote text that holds a colon"
        message = f"not valid YAML: {error.problem}{where}. {remedy}"
        if "nesting" in str(error.problem):
            message = _TOO_DEEP
        raise source.error([], [(line, Problem((), message))]) from None
    except (yaml.YAMLError, UnicodeError):
        found = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text)
        line = text.count("\n", 0, found.start()) + 1 if found else 1
        raise source.error([], [(line, Problem((), "this line holds a control character: remove it"))]) from None
    return data, reader.problems + _judge_commas(reader.commas, text, source)


def _judge_commas(commas: list[_Comma], text: str, source: Source) -> list[tuple[int, Problem]]:
    """`[20,5]` is two numbers to YAML, and one to half of Europe.

    It is an error with a unit, or in a deck that has decimal commas elsewhere. Otherwise it gets a warning.
    """
    uses_commas = re.search(r"^[^#\[{\n]*[:-] +-?\d+,\d+[^,\]}\n]*$", text, re.MULTILINE)
    places = {(comma.path, comma.place) for comma in commas}
    problems = []
    warned = set()
    for comma in commas:
        written = f"{comma.before},{comma.after}"
        remedy = f"write {comma.before}.{comma.after} for one number, or put a space after the comma for two"
        if uses_commas or re.match(r"\d+ *[^\W\deE]", comma.after):
            problems.append((comma.line, Problem(comma.path, f"in brackets, {written} is ambiguous: {remedy}")))
        elif comma.path not in warned and _may_be_decimal(comma, places):
            warned.add(comma.path)
            heading = source.heading(comma.path, comma.line)
            source.notes.append(f"{heading}: in brackets, {written} is ambiguous, and is read as two numbers: {remedy}")
    return problems


def _may_be_decimal(comma: _Comma, places: set[tuple[KeyPath, int]]) -> bool:
    """`places` holds the list and the index of every comma between digits."""
    is_row = bool(comma.path) and isinstance(comma.path[-1], int)
    if is_row or _NEVER_DECIMAL.intersection(comma.path[-1:]):
        return False
    # [20,30,20] is a list typed without spaces, but [20,5,30,5] may not be.
    in_a_run = (comma.path, comma.place - 1) in places or (comma.path, comma.place + 1) in places
    return not in_a_run or len(comma.after) == 1


def _without_tabs(source: Source) -> str:
    """YAML forbids tabs in indentation. They are taken as levels, if no line is indented by spaces instead."""
    text = source.text.translate(_TIDY)
    tabbed = re.search(r"(?m)^ *\t[ \t]*[^\s#]", text)
    if not tabbed:
        return text.replace("\t", " ")
    if re.search(r"(?m)^ [ \t]*[^\s#]", text):
        message = "this line is indented by a tab and others by spaces, so its level is ambiguous: use spaces"
        raise source.error([], [(text.count("\n", 0, tabbed.start()) + 1, Problem((), message))])
    # Two spaces, so that the keys after "- " line up with those a tab further in.
    return re.sub(r"(?m)^\t+", lambda tabs: "  " * len(tabs[0]), text).replace("\t", " ")
