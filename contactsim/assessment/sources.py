"""A figure that was taken from the standards, with how far public sources confirm it."""

from typing import Literal, NamedTuple


class StandardFigure(NamedTuple):
    """One row of the table that a checker ticks off. `key` is the key of the case file that sets another value."""

    name: str
    clause: str
    value: str
    sources: Literal["two", "one", "none", "case file"]
    key: str = ""

    def unless_given(self, is_given: object) -> "StandardFigure":
        """The same row, marked as the case file's own figure if that `is_given`."""
        if is_given:
            return self._replace(sources="case file")
        return self
