"""The kinds of definition in the layout: a dataset, an axis and a group. Each is a path, usable wherever text is."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol, Self

TEXT = None
"""The units of a dataset that holds text."""

_PLACEHOLDER = r"\{(\w+)\}"


class Storage(Protocol):
    """What an entry needs of a result in order to store its values there."""

    def add(self, path: str, values: Any, units: str | None, *axes: str) -> None: ...

    def add_counter(self, path: str, count: int) -> None: ...


class Varying(NamedTuple):
    """Units that the writer gives, since they depend on what is stored."""

    depends_on: str
    by_quantity: Mapping[str, tuple[str, ...]] | None = None
    """Each word that may stand for `{quantity}` in the path, with the units that it may have."""
    choices: tuple[str, ...] | None = None
    """The possible units, where the path has no `{quantity}`. With neither field, any are possible."""


class Template(str):
    """A path in a result, which may hold placeholders such as `{probe}`."""

    def __new__(cls, path: str, *args: Any, **kwargs: Any) -> Self:
        return super().__new__(cls, path)

    def __init__(self, path: str, meaning: str) -> None:
        self.meaning = meaning
        self.placeholders: tuple[str, ...] = ()
        if "{" in path:
            self.placeholders = tuple(re.findall(_PLACEHOLDER, path))

    def __call__(self, **parts: str) -> Self:
        """The path with all its placeholders filled in. A user's name must have been through `escaped`."""
        if set(parts) != set(self.placeholders):
            raise TypeError(f"{self} takes {sorted(self.placeholders)}, but was given {sorted(parts)}")
        filled = str.__new__(type(self), self.format(**parts))
        filled.__dict__.update(self.__dict__)
        filled.placeholders = ()
        return filled

    @property
    def name(self) -> str:
        """The last part of the path, which is its key in what `Result.group` returns for its parent."""
        return self.rsplit("/", 1)[1]

    def match(self, path: str) -> dict[str, str] | None:
        """What stands for each placeholder in `path`, still escaped, or None if the path is not this one."""
        if not self.placeholders:
            return {} if path == self else None
        pattern = re.escape(self)
        for placeholder in self.placeholders:
            pattern = pattern.replace(re.escape(f"{{{placeholder}}}"), f"(?P<{placeholder}>[^/]+)")
        found = re.fullmatch(pattern, path)
        return found.groupdict() if found else None

    def _require_filled(self) -> None:
        if self.placeholders:
            raise TypeError(f"{self} must first be called with {', '.join(self.placeholders)}")


class Group(Template):
    """A group that is read whole, as in `result.group(GROUP)` or `result.only(GROUP.prefix)`."""

    @property
    def prefix(self) -> str:
        """What every path within the group begins with."""
        self._require_filled()
        return f"{self}/"

    def holds(self, path: str) -> bool:
        """Whether the path lies within the group, at any depth."""
        return path.startswith(self.prefix)


class Entry(Template):
    """A dataset, with its SI units and the names of its axes in a single run.

    A sweep puts axes of its own before these. `other_axes` lists what some results have in place of `axes`.
    """

    def __init__(
        self,
        path: str,
        units: str | Varying | None,
        axes: tuple[str, ...],
        meaning: str,
        other_axes: tuple[tuple[str, ...], ...] = (),
    ) -> None:
        super().__init__(path, meaning)
        self.units = units
        self.axes = axes
        self.other_axes = other_axes

    def match(self, path: str) -> dict[str, str] | None:
        """As for any path, but `{quantity}` stands only for the quantities that this dataset can hold."""
        parts = super().match(path)
        if parts and isinstance(self.units, Varying) and self.units.by_quantity:
            return parts if parts["quantity"] in self.units.by_quantity else None
        return parts

    def store(
        self,
        result: Storage,
        values: Any,
        *,
        leading: tuple[str, ...] = (),
        units: str | None = None,
        axes: tuple[str, ...] | None = None,
    ) -> None:
        """Add the values to the result, on the axes `leading` and then the entry's own.

        `units` is needed where the entry's are `Varying`, and `axes` to choose one of its `other_axes`.
        """
        self._require_filled()
        if axes is None:
            axes = self.axes
        if axes not in (self.axes, *self.other_axes):
            raise ValueError(f"{self} cannot have the axes {axes}")
        # The key is plain text, so that a result sent between processes carries no definitions with it.
        result.add(str(self), values, self._stored_units(units), *leading, *axes)

    def _stored_units(self, given: str | None) -> str | None:
        if isinstance(self.units, Varying):
            if given is None:
                raise TypeError(f"{self} needs units, which depend on {self.units.depends_on}")
            return given
        if given not in (None, self.units):
            raise ValueError(f"{self} is in {self.units}, not in {given}")
        return self.units


class Axis(Entry):
    """The coordinates of the axis that is named by the last part of the path."""

    def __init__(
        self, path: str, units: str | Varying | None, meaning: str, other_axes: tuple[tuple[str, ...], ...] = ()
    ) -> None:
        super().__init__(path, units, (path.rsplit("/", 1)[1],), meaning, other_axes)

    def __call__(self, **parts: str) -> Self:
        filled = super().__call__(**parts)
        filled.axes = (filled.name,)
        return filled


class Counter(Axis):
    """An axis that counts from 1."""

    def __init__(self, path: str, meaning: str) -> None:
        super().__init__(path, "1", meaning)

    def store_count(self, result: Storage, count: int) -> None:
        """Add the coordinates 1, 2, …, `count` to the result."""
        self._require_filled()
        result.add_counter(str(self), count)
