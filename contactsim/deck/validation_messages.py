"""The errors of validation, put into the deck's own terms."""

from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import ValidationError

from contactsim.deck.fields import Context
from contactsim.deck.model import Sections
from contactsim.deck.problems import KeyPath, KeyProblems, Problem, shown, suggestion


def empty_keys(data: Any, path: KeyPath, reported: set[KeyPath]) -> Iterator[Problem]:
    """A problem for each key below `path` that has no value: that is a slip, and no wish for the default."""
    if not isinstance(data, dict):
        return
    for key, value in data.items():
        if value is None and (*path, key) not in reported:
            yield Problem((*path, key), "has no value: give one, indented if it is a section, or remove the key")
        yield from empty_keys(value, (*path, key), reported)


def explain(error: ValidationError, data: dict[str, Any], context: Context) -> list[Problem]:
    """One problem for each of the errors that pydantic found in `data`, with its key and a remedy."""
    problems = []
    meant = set()
    for detail in error.errors():
        path, parent = _key_and_parent(detail["loc"], data)
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, KeyProblems):
            problems += [Problem((*path, *problem.path), problem.message) for problem in cause.problems]
        elif detail["type"] == "extra_forbidden":
            known = context.keys.get(id(parent), [])
            hint = _unknown_key_hint(str(path[-1]), detail["input"], known, len(path) > 1)
            meant.add((*path[:-1], hint.removeprefix("did you mean ").removesuffix("?")))
            problems.append(Problem(path, f"unknown key: {hint}"))
        elif cause:
            problems.append(Problem(path, str(cause)))
        else:
            problems.append(Problem(path, _plain_message(detail)))
    # A misspelt key is reported once, and not again as the key that is missing.
    return [problem for problem in problems if not (problem.path in meant and "is missing" in problem.message)]


def _key_and_parent(location: Sequence[str | int], data: Any) -> tuple[KeyPath, Any]:
    """pydantic's location without its union tags, and the mapping or list that holds the value."""
    path = []
    parent = None
    for part in location:
        is_key = isinstance(data, dict) and part in data
        is_index = isinstance(data, list) and isinstance(part, int)
        present = is_key or is_index
        is_union_tag = isinstance(part, str) and part.startswith(("<", "["))
        if present or not is_union_tag:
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


def _plain_message(detail: Any) -> str:
    kind = detail["type"]
    found = "nothing" if detail["input"] is None else shown(detail["input"])
    if kind == "missing":
        return "this key is missing: add it (docs/reference/deck.md describes it)"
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
