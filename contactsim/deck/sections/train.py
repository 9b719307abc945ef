"""`train`."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, Tag

from contactsim import limits
from contactsim.deck import units
from contactsim.deck.fields import (
    X_COLUMN,
    ByType,
    Context,
    Length,
    Parsed,
    Rows,
    Section,
    curve,
    names_file,
    quantity,
    quantity_schema,
    rows_schema,
    whole_number,
)
from contactsim.deck.problems import Problem, shown, suggestion
from contactsim.deck.sections.vehicles import CarSection, Suspension, WagonSection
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


def _suspension_columns(value: Any, rows: Rows) -> list[list[float | None]]:
    """Each axle's unsprung mass, stiffness and damping, as far as they are given."""
    if rows.file:
        columns = [rows.table.columns.get(column.name, [None] * len(rows.values)) for column in _COLUMNS[2:]]
        cells = [list(row) for row in zip(*columns, strict=True)]
    else:
        cells = [[*row[2:], None, None, None][:3] for row in value]
    kinds = [column.kind or units.NUMBER for column in _COLUMNS[2:]]
    given = [
        [None if cell is None else units.to_si(cell, k) for cell, k in zip(row, kinds, strict=True)] for row in cells
    ]
    valid = [(mass or 0) >= 0 and (k is None or k > 0) and (c or 0) >= 0 for mass, k, c in given]
    rows.require(valid, "a suspension needs a stiffness above zero, and a mass and a damping of zero or more")
    return given if any(cell is not None for row in given for cell in row) else [[] for _ in given]


def read_axles(value: Any, context: Context) -> list[list[Any]]:
    """Rows [position, load], or with unsprung mass, stiffness and damping after them, from a list or a table file."""
    first_two = (
        [row[:2] if isinstance(row, list) and len(row) == 5 else row for row in value]
        if isinstance(value, list)
        else value
    )
    rows = Rows(first_two, context, _COLUMNS)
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
    axles = np.column_stack([positions - positions[0], loads]).tolist()
    return [axle + more for axle, more in zip(axles, _suspension_columns(value, rows), strict=True)]


def _name(value: Any, _: Context) -> str:
    name = catalogue.canonical(str(value))
    if name in catalogue.GROUPS:
        members = catalogue.GROUPS[name]
        raise ValueError(f"{name} is {len(members)} trains: name one, such as {members[0]}, and sweep --trains {name}")
    if name is None:
        hint = suggestion(value, [*catalogue.NAMES, "HSLM-B"])
        raise ValueError(f"{shown(value)} is not a built-in train (a table file goes under axles): {hint}")
    return name


def _height(value: Any, context: Context) -> Any:
    is_curve = isinstance(value, list) or names_file(value)
    return _HEIGHTS.parse(value, context) if is_curve else units.to_si(value, units.LENGTH)


_AXLES_SCHEMA = {"anyOf": [*rows_schema(_COLUMNS), {"type": "array", "items": {"minItems": 5, "maxItems": 5}}]}
_HEIGHTS = curve(X_COLUMN, Column("height", units.LENGTH, ("z", "value")))
_HEIGHT_SCHEMA = {"anyOf": [quantity_schema(units.LENGTH), *_HEIGHTS.schema["anyOf"]]}
VehicleEntry = Annotated[
    Annotated[CarSection, Tag("<vehicle>")]
    | Annotated[WagonSection, Tag("<mass>")]
    | Annotated[WagonSection, Tag("<sprung>")],
    ByType(("vehicle", "mass", "sprung"), key="model"),
]


class TrainSection(Section):
    """A built-in train, axles, or vehicles."""

    name: Annotated[str, Parsed(_name, {"type": "string", "examples": [*catalogue.NAMES, "HSLM-B"]})] | None = None
    axles: Annotated[Any, Parsed(read_axles, _AXLES_SCHEMA)] = Field(
        None, description="[position, load] behind the leading axle, or a table file"
    )
    N: Annotated[int, whole_number(1, limits.AXLES)] | None = Field(None, description="HSLM-B: the number of axles")
    d: Length | None = Field(None, description="HSLM-B: their spacing")
    speed: Annotated[float, quantity(units.SPEED, "positive")] | None = None
    vehicles: Annotated[list[VehicleEntry], Field(min_length=1)] | None = None
    model: Literal["force", "mass", "sprung", "vehicle"] = "force"
    suspension: Suspension | None = None
    height: Annotated[Any, Parsed(_height, _HEIGHT_SCHEMA)] = Field(
        None, description="Holds every wheel this far above the unloaded rail: one value, or [x, height] rows"
    )

    @property
    def is_given(self) -> bool:
        return bool(self.name or self.axles or self.vehicles)

    def problems(self) -> Iterator[Problem]:
        yield from self.one_of("name", "axles", "vehicles", required=False)
        if self.model == "vehicle" and not self.vehicles:
            yield Problem(("model",), "needs vehicles, with their bodies and bogies: give them, or use sprung")
        if sum(vehicle.axle_count for vehicle in self.vehicles or []) > limits.AXLES:
            yield Problem(("vehicles",), f"that is more than {limits.AXLES:,} axles, which is the limit")
        if self.name == "HSLM-B" and len(self.given("N", "d")) < 2:
            yield Problem(("name",), "HSLM-B needs N, the number of axles, and d, their spacing, from EN 1991-2")
        if self.name != "HSLM-B":
            yield from (Problem((key,), "belongs to name: HSLM-B only: remove it") for key in self.given("N", "d"))
