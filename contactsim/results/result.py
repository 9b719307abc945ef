"""A result in memory: arrays by path, laid out as in the HDF5 file."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

import numpy as np

from contactsim.arrays import Array
from contactsim.results import layout
from contactsim.version import FORMAT, VERSION


class Variable(NamedTuple):
    """`axes` names each dimension. Its coordinates are the nearest variable of that name, here or in a parent group."""

    values: Array
    units: str | None
    axes: tuple[str, ...]


def escaped(name: str) -> str:
    """A user's name as one part of a path: what HDF5 would misread is percent-encoded."""
    if name in (".", ".."):
        return "%2E" * len(name)
    return re.sub(r"[/\x00-\x1f\x7f]|%(?=[0-9A-Fa-f]{2})", lambda match: quote(match[0], safe=""), name)


class Result(Mapping[str, Any]):
    """Arrays in SI by their path in the result file, such as `result["/probes/mid/displacement"]`.

    `attrs` holds the root attributes, `summary` everything under /summary as nested dictionaries, and `warnings`
    what the run warned of.
    """

    def __init__(self, analysis: str) -> None:
        self.attrs: dict[str, Any] = {"format": FORMAT, "version": VERSION, "analysis": analysis}
        self.variables: dict[str, Variable] = {}

    def __getitem__(self, path: str) -> Any:
        return self.variables["/" + path.strip("/")].values[()]

    def __iter__(self) -> Iterator[str]:
        return iter(self.variables)

    def __len__(self) -> int:
        return len(self.variables)

    def __repr__(self) -> str:
        return f"<contactsim result: {self.attrs['analysis']}, {len(self)} arrays>"

    def units(self, path: str) -> str | None:
        """The SI unit of an array; None for text."""
        return self.variables["/" + path.strip("/")].units

    @property
    def summary(self) -> dict[str, Any]:
        """The figures that sum up the run, as nested dictionaries."""
        return self.group(layout.summary.GROUP)

    @property
    def warnings(self) -> list[str]:
        """The words of each warning that the run gave."""
        return list(self.get(layout.warnings.MESSAGE, []))

    def group(self, path: str) -> dict[str, Any]:
        """Everything under a path as nested dictionaries, with users' names as they were written."""
        tree: dict[str, Any] = {}
        prefix = path.rstrip("/") + "/"
        for name in self.variables:
            if name.startswith(prefix):
                *parents, last = map(unquote, name.removeprefix(prefix).split("/"))
                branch = tree
                for parent in parents:
                    branch = branch.setdefault(parent, {})
                branch[last] = self[name]
        return tree

    def add(self, path: str, values: Any, units: str | None, *axes: str) -> None:
        """Store an array with its SI units, which are None for text, and the name of each of its axes."""
        array = np.asarray(values, dtype=object if units is None else None)
        assert array.ndim == len(axes), path
        self.variables[path] = Variable(array, units, axes)

    def add_axis(self, path: str, values: Any, units: str | None) -> None:
        """Store the coordinates of the axis that is named by the path's last part."""
        self.add(path, values, units, path.rsplit("/", 1)[1])

    def add_counter(self, path: str, count: int) -> None:
        """Store an axis with the coordinates 1, 2, …, `count`."""
        self.add_axis(path, np.arange(1, count + 1), "1")

    def only(self, *prefixes: str) -> "Result":
        """The part of the result whose paths begin with one of the prefixes. The arrays are shared, not copied."""
        return self._with({path: kept for path, kept in self.variables.items() if path.startswith(prefixes)})

    def at_first(self, axis: str) -> "Result":
        """The result at the first place on `axis`, which is dropped from every array that has it as its first axis."""
        variables = {}
        for path, variable in self.variables.items():
            if variable.axes[:1] == (axis,):
                variables[path] = Variable(variable.values[0, ...], variable.units, variable.axes[1:])
            else:
                variables[path] = variable
        return self._with(variables)

    def _with(self, variables: dict[str, Variable]) -> "Result":
        other = Result(self.attrs["analysis"])
        other.attrs = self.attrs
        other.variables = variables
        return other

    def is_consistent(self) -> bool:
        """Whether the result names its deck or its record, and every array fits its axes, as contactsim writes it."""
        for path, variable in self.variables.items():
            try:
                lengths = tuple(len(self[self.axis_path(path, axis)]) for axis in variable.axes)
            except KeyError:
                return False
            if lengths != variable.values.shape:
                return False
        return layout.deck.RESOLVED in self or layout.identified.RECORD_NAME in self

    def axis_path(self, path: str, axis: str) -> str:
        """Where the coordinates of a variable's axis are."""
        while path:
            path = path.rsplit("/", 1)[0]
            found = self.variables.get(f"{path}/{axis}")
            if found and found.axes == (axis,):
                return f"{path}/{axis}"
        raise KeyError(axis)
