"""From a file, and any overrides, to a checked `Deck`."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from pydantic import ValidationError

from contactsim import limits
from contactsim.deck.fields import Context
from contactsim.deck.model import Sections
from contactsim.deck.problems import KeyPath, KeyProblems, Problem, Source, key_name, key_path, shown, suggestion
from contactsim.deck.readers.files import Files, garbled_line, read_text
from contactsim.deck.readers.yaml_lines import FLOAT, read_yaml
from contactsim.deck.rules.general import problems_between
from contactsim.errors import InputError
from contactsim.version import FORMAT

Override = tuple[str, Any]
"""A key path and its new value. None removes the key."""


@dataclass(frozen=True, eq=False)
class Deck:
    """A checked deck, in SI, that remembers where each key came from."""

    sections: Sections
    source: Source
    files: Files
    overrides: tuple[Override, ...]
    notes: tuple[str, ...]
    path: Path | None
    command: dict[str, Any] = field(default_factory=dict)
    """If it was read from a sweep or a check: which, and with what options."""

    def varied(self, changes: Sequence[Override]) -> "Deck":
        self.files.allow([value for _, value in changes])
        return load_text(self.source.text, self.source.name, self.files, self.overrides, self.path, changes)

    def error(self, key: str, message: str) -> InputError:
        """An error that points at a key, such as `integrator.dt`."""
        return self.source.error([Problem(key_path(key), message)])

    @property
    def inputs(self) -> list[Path]:
        return [*([self.path] if self.path else []), *self.files.paths]

    def resolved(self, choices: Mapping[str, Any], every_row: bool = False) -> dict[str, Any]:
        """The deck with every default, and with the `choices` that a solver made, by key path.

        Tables are written out as rows. A long table of levels keeps the name of its file, unless `every_row` is set.
        """
        data = self.sections.model_dump(exclude_none=True, warnings=False, context={"every_row": every_row})
        for key, value in choices.items():
            _set(data, key_path(key), value)
        return {key: value for key, value in data.items() if value != {}}


def to_yaml(data: Any) -> str:
    """YAML that reads back as `data`."""

    class Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
        def ignore_aliases(self, _: Any) -> bool:
            return True

    Dumper.add_multi_representer(np.generic, lambda dumper, value: dumper.represent_data(value.item()))
    # Text such as 2e11 must be quoted, since decks take it for a number although PyYAML does not.
    Dumper.add_implicit_resolver("tag:yaml.org,2002:float", FLOAT, list("+-.0123456789"))
    return yaml.dump(data, Dumper=Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110)


def parse_override(text: str, option: str = "--set") -> Override:
    """From the `key.path=value` of an option."""
    key, equals, value = text.partition("=")
    if not equals or not key_path(key):
        raise InputError(f"{option} {shown(text)}: write key.path=value, as in train.speed=300km/h")
    source = Source(f"{option} {key}", value)
    data, problems = read_yaml(source)
    if problems:
        raise source.error([], problems)
    if not value.strip():
        raise InputError(f"{option} {key}: the value is empty: give one, or null to remove the key")
    return key.strip(), data


def load_file(path: Path, overrides: Sequence[Override] = ()) -> Deck:
    try:
        text = read_text(path, limits.DECK_BYTES)
    except ValueError as reason:
        hint = "" if path.exists() else ": name a deck, or write one to start from with `contactsim init`"
        raise InputError(f"the deck {path} {reason}{hint}") from None
    return load_text(text, str(path), Files(path.parent), overrides, path)


def load_text(
    text: str,
    name: str,
    files: Files,
    overrides: Sequence[Override] = (),
    path: Path | None = None,
    varied: Sequence[Override] = (),
) -> Deck:
    source = Source(name, text)
    context = Context(files)
    data, located = read_yaml(source)
    if not isinstance(data, dict):
        found = "is empty" if data is None else "does not start with a section such as bridge:"
        raise source.error([Problem((), f"the deck {found}. `contactsim init` writes one to start from")])
    problems = _take_second_names(data, source)
    for option, changes in (("--set", overrides), ("--vary", varied)):
        for key, value in changes:
            problems += _override(data, source, key, copy.deepcopy(value), option)
    if isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise source.error([Problem(("format",), f"this contactsim reads decks up to format {FORMAT}: upgrade it")])
    try:
        sections = Sections.model_validate(data, context=context)
        faults = []
    except ValidationError as error:
        faults = _explain(error, data, context)
        wrong = {detail["loc"][0] for detail in error.errors()}
        sections = Sections.model_validate({k: v for k, v in data.items() if k not in wrong}, context=context)
    faults += _empty_keys(data, (), {problem.path for problem in faults})
    faulty = {str(problem.path[0]) for problem in faults}
    # A misspelt section may be the one that a rule would miss.
    faulty |= set(Sections.model_fields) - set(data) if faulty - set(Sections.model_fields) else set()
    problems += faults + problems_between(sections, faulty)
    if problems or located:
        raise source.error(problems, located)
    context.notes += source.notes + files.notes
    for file, content in {name: text, **files.texts}.items():
        if line := garbled_line(content):
            context.notes.append(f"{file}:{line}: this text looks garbled, as in a wrong encoding: save it as UTF-8")
    return Deck(sections, source, files, tuple(overrides), tuple(dict.fromkeys(context.notes)), path)


def _take_second_names(data: dict[str, Any], source: Source) -> list[Problem]:
    if "structure" not in data:
        return []
    if "bridge" in data:
        del data["structure"]
        return [Problem(("structure",), "is a second name for bridge, which is given too: keep one")]
    data["bridge"] = data.pop("structure")
    source.renamed["bridge"] = "structure"
    return []


def _override(data: dict[str, Any], source: Source, key: str, value: Any, option: str) -> list[Problem]:
    path = key_path(key)
    if not path or len(path) > limits.NESTING:
        return [Problem((), f"cannot set {shown(key)}: name a key, as in train.speed")]
    path = ("bridge", *path[1:]) if path[0] == "structure" else path
    source.options[(source.renamed.get(path[0], path[0]), *path[1:])] = option
    if path[0] == "analysis" and len(path) > 1 and isinstance(data.get("analysis"), str):
        data["analysis"] = {"type": data["analysis"]}
    try:
        _set(data, path, value)
    except ValueError as reason:
        return [Problem(path, str(reason))]
    return []


def _set(data: Any, path: KeyPath, value: Any) -> None:
    part: Any
    for depth, part in enumerate(path):
        if isinstance(data, list):
            if not isinstance(part, int) or part >= len(data):
                raise ValueError(f"{key_name(path[:depth])} is a list: index it from 0 to {len(data) - 1}")
        elif isinstance(data, dict):
            part = str(part)
            if value is None and part not in data:
                return
        else:
            raise ValueError(f"{key_name(path[:depth])} is a single value, with no keys below it: set it whole")
        if depth + 1 < len(path):
            data = data[int(part)] if isinstance(data, list) else data.setdefault(part, {})
        elif value is None:
            del data[part]
        else:
            data[part] = value


def _empty_keys(data: Any, path: KeyPath, reported: set[KeyPath]) -> Iterator[Problem]:
    """A key without a value is a slip, not a wish for the default."""
    for key, value in data.items() if isinstance(data, dict) else ():
        if value is None and (*path, key) not in reported:
            yield Problem((*path, key), "has no value: give one, indented if it is a section, or remove the key")
        yield from _empty_keys(value, (*path, key), reported)


def _explain(error: ValidationError, data: dict[str, Any], context: Context) -> list[Problem]:
    """pydantic's errors in the deck's own terms."""
    problems = []
    meant = set()
    for detail in error.errors():
        path, parent = _follow(detail["loc"], data)
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, KeyProblems):
            problems += [Problem((*path, *problem.path), problem.message) for problem in cause.problems]
        elif detail["type"] == "extra_forbidden":
            known = context.keys.get(id(parent), [])
            hint = _unknown_key_hint(str(path[-1]), detail["input"], known, len(path) > 1)
            meant.add((*path[:-1], hint.removeprefix("did you mean ").removesuffix("?")))
            problems.append(Problem(path, f"unknown key: {hint}"))
        else:
            problems.append(Problem(path, str(cause) if cause else _standard_message(detail)))
    return [problem for problem in problems if not (problem.path in meant and "is missing" in problem.message)]


def _follow(location: Sequence[str | int], data: Any) -> tuple[KeyPath, Any]:
    """pydantic's location without its union tags, and the mapping or list that holds the value."""
    path = []
    parent = None
    for part in location:
        present = part in data if isinstance(data, dict) else isinstance(data, list) and isinstance(part, int)
        if present or not (isinstance(part, str) and part.startswith(("<", "["))):
            path.append(part)
            parent = data
            data = data[part] if present else None
    return tuple(path), parent


def _unknown_key_hint(key: str, value: Any, known: list[str], nested: bool) -> str:
    if value is None and key[:1].isdigit():
        return "between braces a comma parts the entries, so write a decimal point"
    if nested and key in Sections.model_fields and key not in known:
        return f"{key} is a section of its own, so do not indent it"
    return suggestion(key, known)


def _standard_message(detail: Any) -> str:
    kind = detail["type"]
    found = "nothing" if detail["input"] is None else shown(detail["input"])
    if kind == "missing":
        return "this key is missing: add it (docs/deck.md describes it)"
    if kind == "literal_error":
        known = [word.strip("' ") for word in detail["ctx"]["expected"].replace(" or ", ",").split(",") if word.strip()]
        return f"{found} is not known here: {suggestion(detail['input'], known)}"
    if kind in ("model_type", "dict_type"):
        return f"expected keys and values, but found {found}"
    if kind == "list_type":
        return f"expected a list in square brackets, but found {found}"
    if kind == "too_short":
        return "is empty: give at least one entry"
    if kind == "too_long":
        return f"has {len(detail['input']):,} entries, and the limit is {detail['ctx']['max_length']:,}: remove some"
    return str(detail["msg"])
