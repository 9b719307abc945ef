"""Wildcards in file names, which the shells of Windows leave to the program."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path


def expanded(paths: Iterable[Path]) -> tuple[Path, ...]:
    """Each pattern replaced by its matches, in order of name.

    A file that exists is meant as it is written, even with brackets in its name. A pattern that matches nothing stays,
    to be reported as missing.
    """
    found: list[Path] = []
    for path in paths:
        found += _matches(str(path)) or [path]
    return tuple(found)


def _matches(pattern: str) -> list[Path]:
    if os.path.lexists(pattern):
        return []
    # On Windows brackets are ordinary characters, as in a folder named "Line [2024]".
    names = glob.glob(pattern.replace("[", "[[]"))  # noqa: PTH207  (Path.glob takes no absolute pattern)
    return [Path(name) for name in sorted(names)]
