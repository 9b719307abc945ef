"""`track.irregularity`."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field, Tag

from contactsim.deck import units
from contactsim.deck.fields import (
    X_COLUMN,
    ByType,
    Context,
    Length,
    Parsed,
    Place,
    Rows,
    Section,
    quantity,
    rows_schema,
    whole_number,
)
from contactsim.deck.problems import Problem
from contactsim.deck.tables import Column
from contactsim.trains.irregularity import SPECTRA

_LEVEL_COLUMNS = (X_COLUMN, Column("level", units.LENGTH, ("z", "height", "irregularity", "elevation", "value")))


class Dip(Section):
    """A dip of the shape 1 − cos. A negative depth makes a bump."""

    type: Literal["dip"] = "dip"
    x: Place = Field(description="Of its centre")
    length: Length
    depth: Place


class Sine(Section):
    """amplitude × sin(2π x / wavelength + phase)."""

    type: Literal["sine"]
    amplitude: Place
    wavelength: Length
    phase: Annotated[float, quantity(units.ANGLE)] = 0.0


class Spectrum(Section):
    """A random sample of a standard spectrum. The same seed gives the same rail on any bridge."""

    type: Literal["spectrum"]
    name: Literal[tuple(SPECTRA)]  # type: ignore[valid-type]
    seed: Annotated[int, whole_number(0, 2**53)] = 0
    wavelengths: list[Length] | None = Field(None, description="The shortest and the longest")
    scale: Annotated[float, quantity(units.RATIO, "positive")] = Field(1.0, description="A factor on the level")

    def problems(self) -> Iterator[Problem]:
        band = self.wavelengths
        if band is not None and (len(band) != 2 or not 0.01 <= min(band) < 0.99 * max(band) <= 2000):
            yield Problem(("wavelengths",), "give the shortest and the longest, between 0.01 and 2000 m, as in [3, 25]")


def _levels(value: Any, context: Context) -> list[list[float]]:
    rows = Rows(value, context, _LEVEL_COLUMNS)
    x, level = rows.values.T
    rows.require([True, *(x[1:] > x[:-1])], "x must rise from each row to the next: sort the rows, and repeat none")
    remedy = "head the columns with units, as in x [m], level [mm]"
    rows.require(
        abs(level) < 0.2, f"the rail level is {abs(level).max():g} m at its worst, which no track has: {remedy}"
    )
    if len(x) < 2:
        raise ValueError("needs at least two rows")
    return rows.values.tolist()


class Measured(Section):
    """A smooth curve through measured levels."""

    type: Literal["file"]
    file: Annotated[Any, Parsed(_levels, {"anyOf": rows_schema(_LEVEL_COLUMNS)})] = Field(
        description="A table of x and level, or its rows"
    )
    offset: Place = Field(0.0, description="Added to the table's x")


Irregularity = Annotated[
    Annotated[Dip, Tag("<dip>")]
    | Annotated[Sine, Tag("<sine>")]
    | Annotated[Spectrum, Tag("<spectrum>")]
    | Annotated[Measured, Tag("<file>")],
    ByType(("dip", "sine", "spectrum", "file")),
]
