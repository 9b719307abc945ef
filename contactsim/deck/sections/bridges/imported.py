"""The section `bridge` for modes that are imported from another program."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from contactsim import limits
from contactsim.deck import units
from contactsim.deck.fields import (
    FILE_SCHEMAS,
    Context,
    DampingRatio,
    Flag,
    Frequency,
    Length,
    Parsed,
    Place,
    Section,
    bounded,
    quantity,
    quantity_schema,
    whole_number,
)
from contactsim.deck.named_entries import FILE, INLINE, INLINE_OR_FILE, records, section_from
from contactsim.deck.problems import Problem
from contactsim.deck.readers import table_sizes
from contactsim.deck.readers.table_header import Column
from contactsim.deck.sections.bridges import mode_tables

_MODE_COLUMNS = (
    Column(
        "frequency", units.FREQUENCY, ("f", "freq", "natural frequency", "eigenfrequency", "fn", "cyclic frequency")
    ),
    Column("mode", units.NUMBER, ("no", "number", "mode no", "mode number", "n", "id", "StepNum"), required=False),
    Column("modal_mass", units.MASS, ("mass", "generalised mass", "generalized mass"), required=False),
    Column(
        "damping",
        units.RATIO,
        ("damping ratio", "ratio", "zeta", "xi", "ζ", "ξ"),
        required=False,
        size=table_sizes.DAMPING_RATIO,
    ),
    *(Column(f"effective_mass_{axis}", units.MASS, required=False) for axis in "xyz"),
)
PositiveMass = Annotated[float, quantity(units.MASS, "positive")]
EffectiveMass = Annotated[float, quantity(units.MASS, "not negative")]


class Mode(Section):
    """One real mode."""

    mode: Annotated[int, whole_number(1, 10**6)] | None = Field(None, description="Its number in the other tables")
    frequency: Frequency
    modal_mass: PositiveMass | None = Field(None, description="φᵀ M φ, for the shape as it is given")
    damping: DampingRatio | None = None
    effective_mass_x: EffectiveMass | None = None
    effective_mass_y: EffectiveMass | None = None
    effective_mass_z: EffectiveMass | None = None


def _mode_rows(value: Any, context: Context) -> list[Mode]:
    modes = []
    for origin, record in records(value, context, _MODE_COLUMNS):
        try:
            modes.append(section_from(Mode, record, context))
        except ValueError as reason:
            raise ValueError(f"{origin}: {reason}") from None
    return modes


def _normalisation(value: Any, _: Context) -> float:
    try:
        return 1.0 if value == "mass" else bounded(value, units.MASS, "positive")
    except ValueError:
        remedy = "Shapes scaled to a greatest value of 1 need the modal_mass of each mode instead"
        raise ValueError(f"write mass if φᵀ M φ is 1 kg, or that mass itself, as in 1 t. {remedy}") from None


def _later(*forms: str) -> Parsed:
    """A table that can be read only once the modes' numbers are known."""
    return Parsed(lambda value, _: value, {"anyOf": [{"type": list(forms)}, *FILE_SCHEMAS]})


def mode_numbers(modes: list[Mode]) -> list[int]:
    """Each mode's number in the other tables: the one it is given, or else its place, counted from 1."""
    return [mode.mode or place for place, mode in enumerate(modes, 1)]


class ModesSection(Section):
    """Frequencies and mode shapes from another program. Each table may be a file, or stand in the deck."""

    type: Literal["modes"]
    modes: Annotated[
        Annotated[list[Mode], Field(min_length=1), INLINE]
        | Annotated[Any, Parsed(_mode_rows, {"anyOf": FILE_SCHEMAS}), FILE],
        INLINE_OR_FILE,
    ]
    normalisation: Annotated[
        Any, Parsed(_normalisation, {"anyOf": [{"const": "mass"}, quantity_schema(units.MASS)]})
    ] = Field(None, description="The modal mass of every mode; mass stands for 1 kg")
    shapes: Annotated[Any, _later("array")] = Field(description="Rows of x and each mode's upward motion of the track")
    slopes: Annotated[Any, _later("array")] = Field(None, description="As shapes, for dφ/dx; by default a spline's")
    points: Annotated[Any, _later("object")] = Field(None, description="By point and quantity, each mode's value")
    influence: Annotated[Any, _later("object")] = Field(
        None, description="By point and quantity, rows [x, value] or [x, value, slope] under 1 N downwards at x"
    )
    supports: list[Place] = Field(default_factory=list, description="The x of those between the track's ends")
    total_mass: PositiveMass | None = None
    includes_track: Flag = Field(False, description="Whether the modes hold a simplified track's mass already")
    half_wave: Length | None = Field(None, description="The shortest that steps must resolve; by default the shapes'")
    kinks: list[Place] = Field(default_factory=list, description="Further x at which an axle's passing is sampled")

    @field_validator("shapes", "slopes", "points", "influence")
    @classmethod
    def _read_table(cls, value: Any, info: ValidationInfo) -> Any:
        if "modes" not in info.data or len(info.data["modes"]) > limits.MODES:
            return value
        numbers = mode_numbers(info.data["modes"])
        assert isinstance(info.context, Context)
        if info.field_name == "influence":
            return mode_tables.read_influence(value, info.context)
        if len(set(numbers)) < len(numbers):
            # `problems` reports the number that is given twice.
            return value
        if info.field_name == "points":
            return mode_tables.read_points(value, info.context, numbers)
        return mode_tables.read_shapes(value, info.context, numbers)

    def problems(self) -> Iterator[Problem]:
        if len(self.modes) > limits.MODES:
            yield Problem(("modes",), f"{len(self.modes):,} modes, and the limit is {limits.MODES:,}")
        elif len(set(mode_numbers(self.modes))) < len(self.modes):
            yield Problem(("modes",), "two modes have the same number: give each its own")
        else:
            yield from self._mode_problems()
            yield from self._extent_problems()

    def column(self, key: str) -> list[float] | None:
        """A value for every mode, if they have one."""
        values = [getattr(mode, key) for mode in self.modes]
        return None if None in values else values

    def _mode_problems(self) -> Iterator[Problem]:
        for key in list(Mode.model_fields)[2:]:
            if not self.column(key) and any(getattr(mode, key) is not None for mode in self.modes):
                yield Problem(("modes",), f"only some modes have {key}: give it for all of them, or for none")
        if self.normalisation and self.column("modal_mass"):
            yield Problem(("normalisation",), "the modes have their modal_mass already: remove this key")
        elif not self.normalisation and not any(mode.modal_mass for mode in self.modes):
            remedy = "give each mode's modal_mass, or write normalisation: mass if φᵀ M φ is 1 kg"
            yield Problem(("normalisation",), f"the scale of the shapes is not known: {remedy}")
        if not self.total_mass and any(self.column(f"effective_mass_{axis}") for axis in "xyz"):
            yield Problem(("total_mass",), "this key is missing: effective masses are totalled against it")

    def _extent_problems(self) -> Iterator[Problem]:
        x = [row[0] for row in self.shapes]
        if not any(any(row[1:]) for row in self.shapes):
            yield Problem(("shapes",), "every shape is zero along the track: give the vertical displacements")
        if self.slopes and [row[0] for row in self.slopes] != x:
            yield Problem(("slopes",), "must have the same x as shapes, row for row")
        for key in ("supports", "kinks"):
            if any(not x[0] <= place <= x[-1] for place in getattr(self, key)):
                yield Problem((key,), f"the shapes run from {x[0]:g} to {x[-1]:g} m: give places within that")
        ends = sorted({x[0], *self.supports, x[-1]})
        if any(b - a < 1e-3 * (x[-1] - x[0]) for a, b in pairwise(ends)):
            yield Problem(("supports",), "a span is under a thousandth of the track: list each inner support once")
        for name, lines in (self.influence or {}).items():
            for what, rows in lines.items():
                if what not in (self.points or {}).get(name, {}):
                    yield Problem(("influence",), f"{name} has no {what} under points: add it there, or remove it here")
                elif max(abs(rows[0][0] - x[0]), abs(rows[-1][0] - x[-1])) > 1e-9 * (x[-1] - x[0]):
                    yield Problem(("influence",), f"the {what} of {name} must run from {x[0]:g} to {x[-1]:g} m")
