"""Changes to a deck's plain data before it is checked: keys set by options, and second names of sections."""

from typing import Any

from contactsim import limits
from contactsim.deck.problems import KeyPath, Problem, Source, key_name, key_path, shown


def take_second_names(data: dict[str, Any], source: Source) -> list[Problem]:
    """Rename the section `structure` to `bridge` in `data`, and record that in `source`."""
    if "structure" not in data:
        return []
    if "bridge" in data:
        del data["structure"]
        return [Problem(("structure",), "is a second name for bridge, which is given too: keep one")]
    data["bridge"] = data.pop("structure")
    source.renamed["bridge"] = "structure"
    return []


def apply_override(data: dict[str, Any], source: Source, key: str, value: Any, option: str) -> list[Problem]:
    """Set one key in `data`, and record in `source` which command-line `option` set it."""
    path = key_path(key)
    if not path or len(path) > limits.NESTING:
        return [Problem((), f"cannot set {shown(key)}: name a key, as in train.speed")]
    if path[0] == "structure":
        path = ("bridge", *path[1:])
    source.options[source.as_written(path)] = option
    if path[0] == "analysis" and len(path) > 1 and isinstance(data.get("analysis"), str):
        data["analysis"] = {"type": data["analysis"]}
    try:
        set_key(data, path, value)
    except ValueError as reason:
        return [Problem(path, str(reason))]
    return []


def set_key(data: Any, path: KeyPath, value: Any) -> None:
    """Set the key at `path` in nested mappings and lists, or remove it if `value` is None. Raises ValueError."""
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
