"""The files that `wheel` and `contact` name: profiles, and tables of heights. Each is read as the deck is checked."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias, TypeVar

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, model_validator

from contactsim.arrays import Array
from contactsim.deck import units
from contactsim.deck.fields import (
    MAPPING,
    WORD,
    WORD_OR_MAPPING,
    Context,
    Flag,
    Length,
    OneOrList,
    Place,
    Section,
    Text,
    listed,
)
from contactsim.deck.problems import Problem
from contactsim.deck.readers.files import file_and_sheet, with_sheet
from contactsim.deck.readers.gaps import read_gap
from contactsim.deck.readers.profiles import is_simpack, read_profile

_MOST_SMOOTHING = 0.01
_FLANGE = 0.005
"""A bulge of this height in a wheel's profile is its flange."""
_DEEPEST_HOLLOW = 0.002
"""A rail that departs further than this from the line between its ends shows its head, not a hollow."""


class _File(Section):
    file: Text
    sheet: Text | None = Field(None, description="Of an .xlsx workbook; by default the first with numbers")
    units: OneOrList[Text] | None = Field(None, description="The unit of length, for a file that does not give it")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, where the numbers leave it in doubt")
    _values: Array = PrivateAttr()

    @property
    def values(self) -> Array:
        """What the file holds, in metres."""
        return self._values

    def read(self, text: str, unit: str | None, context: Context) -> Array:
        """The values in m from the file's text. `unit` is the unit of length that the case file gives, if any."""
        raise NotImplementedError

    @model_validator(mode="after")
    def _read(self, info: ValidationInfo) -> Self:
        assert info.context
        stated = set(listed(self.units or []))
        if len(stated) > 1:
            raise ValueError("every column has the same unit: write one, as in units: mm")
        unit = next(iter(stated), None)
        if unit:
            units.factor(unit, units.LENGTH)
        name = with_sheet(self.file, self.sheet)
        if self.sheet is not None and file_and_sheet(name)[0] != self.file:
            raise ValueError(f"sheet chooses a sheet of an .xlsx workbook, which {self.file} is not: remove sheet")
        self._values = self.read(info.context.files.read(name), unit, info.context)
        return self


class GapFile(_File):
    """A table of heights with no header, with a row for each y and a column for each x; or a list of points x, y, z."""

    _spacing: tuple[float, float] | None = PrivateAttr(None)

    @property
    def spacing(self) -> tuple[float, float] | None:
        """(dx, dy) in metres, if the file lists points."""
        return self._spacing

    def read(self, text: str, unit: str | None, context: Context) -> Array:
        gap = read_gap(self.file, text, unit, self.decimal, context.notes)
        self._spacing = gap.spacing
        return gap.heights


class _ProfileFile(_File):
    part: ClassVar[str]
    mirror_y: Flag = Field(False, description="Reverse y, which must run toward the field side")
    mirror_z: Flag | None = Field(
        None, description="Reverse z, which must point down; by default as the shape shows, but never for SIMPACK"
    )
    shift_y: Place = Field(0.0, description="Added after mirroring")
    shift_z: Place = Field(0.0, description="Added after mirroring")
    smoothing: Length | None = Field(None, description="The length over which noise in the points is averaged out")

    def problems(self) -> Iterator[Problem]:
        if self.smoothing and self.smoothing > _MOST_SMOOTHING:
            yield Problem(("smoothing",), "more than 10 mm would change the profile's shape: try 1 mm")

    def is_upside_down(self, points: Array) -> bool:
        """Whether the shape suggests that z points up."""
        raise NotImplementedError

    def shows_its_top(self, points: Array) -> bool:
        """Whether the shape leaves no doubt in `is_upside_down`."""
        return True

    def read(self, text: str, unit: str | None, context: Context) -> Array:
        points = read_profile(self.file, text, self.part, unit, self.decimal, context.notes)
        mirror_z = self.mirror_z
        # In a SIMPACK file z always points down.
        if mirror_z is None and not is_simpack(text):
            mirror_z = self.is_upside_down(points)
            if mirror_z and not self.shows_its_top(points):
                found = f"{self.file}: z is taken to point up, which makes this shallow {self.part} a crown"
                context.notes.append(f"{found}: write mirror_z: true to confirm that, or false for a hollow")
        if self.mirror_y:
            points = points * [-1, 1]
        if mirror_z:
            points = points * [1, -1]
        if self.is_upside_down(points) and self.shows_its_top(points):
            remedy = f"if it is, write mirror_z: {str(not mirror_z).lower()}"
            context.notes.append(f"{self.file}: the {self.part} looks upside down, and is solved so: {remedy}")
        return points + np.array([self.shift_y, self.shift_z])


class RailProfile(_ProfileFile):
    """A rail's cross-section: a SIMPACK, MiniProf or two-column file."""

    part = "rail"

    def is_upside_down(self, points: Array) -> bool:
        """The head bulges upward from the line between the profile's ends."""
        y, z = (points - points[0]).T
        run, rise = points[-1] - points[0]
        return bool(np.trapezoid(z * run - y * rise, y) > 1e-12)

    def shows_its_top(self, points: Array) -> bool:
        """A shallow profile may be a crown or a hollow, but a deep one is a rail's head."""
        y, z = (points - points[0]).T
        run, rise = points[-1] - points[0]
        return bool(np.abs(z * run - y * rise).max() > _DEEPEST_HOLLOW * np.hypot(run, rise))


class WheelProfile(_ProfileFile):
    """A wheel's cross-section: a SIMPACK, MiniProf or two-column file."""

    part = "wheel"

    def is_upside_down(self, points: Array) -> bool:
        """The flange's tip lies beyond both ends of the profile, and below them."""
        z = points[:, 1]
        ends = points[[0, -1], 1]
        return bool(ends.min() - z.min() > max(z.max() - ends.max(), _FLANGE))

    def read(self, text: str, unit: str | None, context: Context) -> Array:
        points = super().read(text, unit, context)
        y, z = points.T
        if z.max() - np.median(z) > 2 * _FLANGE and y[z.argmax()] > (y.min() + y.max()) / 2:
            context.notes.append(f"{self.file}: the flange is on the field side, at positive y: check mirror_y")
        return points


def _as_mapping(value: Any) -> Any:
    if not isinstance(value, str | dict):
        raise ValueError("name a file, or write {file: …, units: mm}")
    return {"file": value} if isinstance(value, str) else value


F = TypeVar("F")
Named: TypeAlias = Annotated[
    Annotated[F, MAPPING] | Annotated[str, WORD], WORD_OR_MAPPING, BeforeValidator(_as_mapping)
]
"""A file's section, for which the file's name alone may stand. Once checked it is always the section."""
