"""`train`."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from contactsim import limits
from contactsim.deck import units
from contactsim.deck.fields import (
    Context,
    Dashpot,
    Length,
    Mass,
    Parsed,
    Rows,
    Section,
    Stiffness,
    quantity,
    rows_schema,
    whole_number,
)
from contactsim.deck.problems import Problem, shown, suggestion
from contactsim.deck.tables import Column
from contactsim.trains import catalogue

_COLUMNS = (
    Column("position", units.LENGTH, ("x", "pos", "axle position", "positions", "distance", "offset", "location")),
    Column("load", units.FORCE, ("P", "F", "Q", "axle load", "loads", "force", "axle force", "weight")),
    Column("unsprung_mass", units.MASS, required=False),
    Column("stiffness", units.STIFFNESS, required=False),
    Column("damping", units.DASHPOT, required=False),
)
_COUNTING_COLUMN = re.compile(r"(?i)(axle|axle.?(no|nr|number)|no|nr|n|#|id|index|number|train|type|name|unnamed.*)\.?")


def read_axles(value: Any, context: Context) -> list[list[float]]:
    """Rows [position, load] from a list or a table file."""
    rows = Rows(value, context, _COLUMNS)
    positions, loads = rows.values.T
    if len(positions) > limits.AXLES:
        raise ValueError(f"{len(positions):,} axles, and the limit is {limits.AXLES:,}")
    rising = (
        "a position is the distance behind the leading axle, not a spacing, so it must not fall; one train per table"
    )
    rows.require(np.diff(positions, prepend=-np.inf) >= 0, rising)
    rows.require(loads > 0, "an axle load presses down and is positive: give it without a minus sign")
    if "load" in rows.table.bare:
        remedy = f"head its columns with units, or write {{file: {rows.file}, units: [m, kN]}}"
        rows.require(loads >= 1e3, f"the table has no units, so this load is under 1 kN: {remedy}")
    where = rows.file or "train.axles"
    if not rows.file and any(isinstance(row[1], int | float) and row[1] < 1e3 for row in value):
        context.notes.append(f"{where}: an axle load is under 1 kN. A bare number is in N: write 225 kN, not 225")
    if unread := [name for name in rows.table.others if not _COUNTING_COLUMN.fullmatch(name)]:
        context.notes.append(f"{where}: these columns were not read: {', '.join(map(shown, unread))}")
    if (np.diff(positions) == 0).any():
        context.notes.append(
            f"{where}: two axles share a position. Positions are behind the leading axle, not spacings"
        )
    if positions[0] != 0:
        context.notes.append(f"{where}: the first axle is at {positions[0]:g} m. Positions are now counted from it")
    return np.column_stack([positions - positions[0], loads]).tolist()


def _name(value: Any, _: Context) -> str:
    name = catalogue.canonical(str(value))
    if name in catalogue.GROUPS:
        members = catalogue.GROUPS[name]
        raise ValueError(f"{name} is {len(members)} trains: name one, such as {members[0]}, and sweep --trains {name}")
    if name is None:
        hint = suggestion(value, [*catalogue.NAMES, "HSLM-B"])
        raise ValueError(f"{shown(value)} is not a built-in train (a table file goes under axles): {hint}")
    return name


class Suspension(Section):
    """Per axle. Moving forces leave it unused."""

    unsprung_mass: Mass | None = None
    stiffness: Stiffness | None = None
    damping: Dashpot | None = None


class TrainSection(Section):
    """A built-in train, or axles."""

    name: Annotated[str, Parsed(_name, {"type": "string", "examples": [*catalogue.NAMES, "HSLM-B"]})] | None = None
    axles: Annotated[Any, Parsed(read_axles, {"anyOf": rows_schema(_COLUMNS)})] = Field(
        None, description="[position, load] behind the leading axle, or a table file"
    )
    N: Annotated[int, whole_number(1, limits.AXLES)] | None = Field(None, description="HSLM-B: the number of axles")
    d: Length | None = Field(None, description="HSLM-B: their spacing")
    speed: Annotated[float, quantity(units.SPEED, "positive")] | None = None
    model: Literal["force"] = "force"
    suspension: Suspension | None = None

    def problems(self) -> Iterator[Problem]:
        yield from self.one_of("name", "axles", required=False)
        if self.name == "HSLM-B" and len(self.given("N", "d")) < 2:
            yield Problem(("name",), "HSLM-B needs N, the number of axles, and d, their spacing, from EN 1991-2")
        if self.name != "HSLM-B":
            yield from (Problem((key,), "belongs to name: HSLM-B only: remove it") for key in self.given("N", "d"))
