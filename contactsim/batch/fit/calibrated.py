"""The calibrated case file: the user's own text, with the fitted values in place of the first ones."""

import re
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from contactsim.batch.fit.estimate import FittedValues
from contactsim.deck import units
from contactsim.deck.loader import Deck, Draft, Override, read_draft, to_yaml
from contactsim.deck.overrides import apply_override
from contactsim.deck.problems import KeyPath, key_path
from contactsim.errors import InputError, OutputError
from contactsim.results.atomic_write import check_output, is_null

_HEADING = "# Calibrated by contactsim fit"
_END_OF_HEADING = "# The rest is the case file that the fit started from, with these values put in.\n"
_DIGITS = 7
_WITH_UNIT = re.compile(rf"({units.NUMBER_PATTERN})(\s*[^\d\s.,].*)")


def destination(deck: Path, asked: Path | None, output: Path, inputs: Sequence[Path], warnings: list[str]) -> Path:
    """Where the calibrated case file goes: where it is `asked` for, or beside the `deck`, or beside the result."""
    path = asked or deck.with_name(f"{deck.stem}-calibrated.yaml")
    if is_null(path):
        return path
    try:
        _check_destination(path, output, inputs)
    except OutputError as error:
        if asked or is_null(output):
            raise OutputError(str(error).replace("with -o", "with --calibrated")) from None
        path = output.with_name(path.name)
        _check_destination(path, output, inputs)
        warnings.append(f"the folder of {deck} cannot be written to, so the calibrated case file is {path}")
    return path


def _check_destination(path: Path, output: Path, inputs: Sequence[Path]) -> None:
    remedy = "choose another name with --calibrated"
    if path.resolve() in [other.resolve() for other in (output, *inputs)]:
        raise InputError(f"{path} is an input or the result of this fit, and would be overwritten: {remedy}")
    folder = path.resolve().parent
    # An administrator could write there, but a folder of records may be marked read-only to keep it as it is.
    if folder.is_dir() and not folder.stat().st_mode & 0o222:
        raise OutputError(f"cannot write {path}: its folder is read-only: {remedy}")
    check_output(path, inputs)
    if path.exists():
        with path.open("rb") as file:
            if file.read(len(_HEADING)) != _HEADING.encode():
                raise InputError(f"{path} exists, and no fit wrote it: remove it, or {remedy}")


def calibrated_text(deck: Deck, estimate: FittedValues, sources: Sequence[str], warnings: list[str]) -> str:
    """The deck's text with what --set changed and with the fitted values, under a heading that says what was done."""
    text = deck.source.text
    if text.startswith(_HEADING) and _END_OF_HEADING in text:
        text = text.partition(_END_OF_HEADING)[2]
    changes = list(deck.overrides)
    for key, value in zip(estimate.keys, estimate.values, strict=True):
        changes.append((key.name, _in_written_unit(deck.draft.data, key.name, key.start, value)))
    wanted = deck.draft.copy()
    for name, new_value in changes[len(deck.overrides) :]:
        apply_override(wanted.data, wanted.source, name, new_value, "--key")
    edited = _edited(text, changes, wanted)
    if edited is None:
        warnings.append(
            "the values could not be changed in place, as when an alias shares one. The calibrated case file is"
            " written anew, with the comments at its top"
        )
        comments = re.findall(r"(?m)(?:^|\s)(#.*)$", text)
        edited = "\n".join([*comments, to_yaml(wanted.data)])
    return _heading(estimate, sources, warnings) + edited


def _heading(estimate: FittedValues, sources: Sequence[str], warnings: Sequence[str]) -> str:
    lines = [f"{_HEADING} to {_one_line(', '.join(sources))}. In SI, with standard errors:"]
    for key, value, error in zip(estimate.keys, estimate.values, estimate.standard_errors, strict=True):
        lines.append(f"#   {_one_line(key.name)} = {value:.6g} ± {error:.2g}, from {key.start:.6g}")
    for warning in warnings:
        lines += textwrap.wrap(_one_line(warning), 118, initial_indent="# Warning: ", subsequent_indent="#   ")
    return "\n".join([*lines, _END_OF_HEADING])


def _one_line(text: str) -> str:
    """Text that cannot end a comment."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _in_written_unit(data: Any, name: str, start: float, value: float) -> float | str:
    """A value in SI, as text in the unit in which the deck gives the key's `start`, if it gives one."""
    try:
        for part in key_path(name):
            data = data[part if isinstance(data, list) else str(part)]
    except (KeyError, TypeError):
        data = None
    if isinstance(data, str) and (found := _WITH_UNIT.fullmatch(data.strip())) and "," not in data:
        number = f"{float(found[1]) * value / start:.{_DIGITS}g}"
        if units.AMBIGUOUS_THOUSANDS.fullmatch(number):
            number += "0"
        return number + found[2]
    return float(f"{value:.{_DIGITS}g}")


def _edited(text: str, changes: Sequence[Override], wanted: Draft) -> str | None:
    """The text with each change made in place, or None unless that reads back as the `wanted` data."""
    try:
        for name, value in changes:
            text = _with_change(text, wanted.source.as_written(key_path(name)), value)
        written = read_draft(text, wanted.source.name)
    except (yaml.YAMLError, InputError, LookupError):
        return None
    if written.yaml_problems or written.data != wanted.data:
        return None
    return text


def _with_change(text: str, path: KeyPath, value: Any) -> str:
    """The text with one key set, added, or removed if the value is None."""
    node: Any = yaml.compose(text, yaml.SafeLoader)
    key_node = node
    for depth, part in enumerate(path):
        if isinstance(node, yaml.SequenceNode) and isinstance(part, int):
            node = node.value[part]
            key_node = node
            continue
        if not isinstance(node, yaml.MappingNode):
            raise LookupError(part)
        pairs = [pair for pair in node.value if pair[0].value == str(part)]
        if not pairs:
            return _with_new_key(text, node, path[depth:], value)
        key_node, node = pairs[0]
    after = text[_end(node) :]
    if value is None:
        return text[: key_node.start_mark.index] + re.sub(r"^ *, *", "", after)
    if getattr(node, "flow_style", True) or key_node is node:
        return text[: node.start_mark.index] + _inline(value) + after
    return f"{text[: key_node.end_mark.index]}: {_inline(value)}{after}"


def _with_new_key(text: str, mapping: yaml.MappingNode, path: KeyPath, value: Any) -> str:
    """The text with a key added at the end of a mapping."""
    if value is None:
        return text
    for part in reversed(path):
        value = {str(part): value}
    entry = _inline(value)[1:-1]
    end = _end(mapping.value[-1][1])
    if mapping.flow_style:
        return f"{text[:end]}, {entry}{text[end:]}"
    end = (text + "\n").index("\n", end - 1)
    indent = " " * mapping.value[0][0].start_mark.column
    return f"{text[:end]}\n{indent}{entry}{text[end:]}"


def _end(node: Any) -> int:
    """Where a node's last value ends, before any comments after it."""
    if getattr(node, "flow_style", True):
        return int(node.end_mark.index)
    if isinstance(node, yaml.MappingNode):
        return _end(node.value[-1][1])
    return _end(node.value[-1])


def _inline(value: Any) -> str:
    """A value as YAML on one line."""
    return yaml.safe_dump([value], default_flow_style=True, sort_keys=False, allow_unicode=True, width=10**9)[1:-2]
