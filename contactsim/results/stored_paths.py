"""Paths in the file, where they have to differ from those in memory.

In xarray a group inherits the axes of the groups above it, and may not have a member with the name of one. A probe
named `time` is such a member. So its first letter is percent-encoded in the file: `/probes/%74ime/displacement`.
"""

import re

from contactsim.results import layout
from contactsim.results.result import Result

_ENCODED_LETTER = re.compile(r"(?<=/)%([46][1-9A-F]|[57][0-9A])")
"""No name begins so by itself, since `escaped` encodes the percent sign of a name that does."""
_NAMED_BY_USERS = layout.deck.TABLES.prefix
"""The one group in which datasets have users' names. Elsewhere only groups do."""


def stored_paths(result: Result) -> dict[str, str]:
    """Where each variable goes in the file, by its path in memory."""
    axes = {path for path, variable in result.variables.items() if variable.axes == (path.rsplit("/", 1)[1],)}
    axis_names = {path.rsplit("/", 1)[1] for path in axes}
    stored = {}
    for path in result.variables:
        parts = path.split("/")
        stored_parts = list(parts)
        end = len(parts) if path.startswith(_NAMED_BY_USERS) else len(parts) - 1
        for depth, name in enumerate(parts[:end]):
            if name in axis_names and any("/".join([*parts[:above], name]) in axes for above in range(1, depth)):
                stored_parts[depth] = f"%{ord(name[0]):02X}{name[1:]}"
        stored[path] = "/".join(stored_parts)
    return stored


def path_in_memory(stored_path: str) -> str:
    """The inverse of `stored_paths`, for one path."""
    return _ENCODED_LETTER.sub(lambda match: chr(int(match[1], 16)), stored_path)
