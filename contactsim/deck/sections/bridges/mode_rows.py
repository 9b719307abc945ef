"""The table of imported modes: each one's frequency, modal mass and damping."""

from typing import Annotated, Any

from pydantic import Field

from contactsim.deck import units
from contactsim.deck.fields import (
    Context,
    DampingRatio,
    Frequency,
    Section,
    quantity,
    whole_number,
)
from contactsim.deck.named_entries import records, section_from
from contactsim.deck.readers import table_sizes
from contactsim.deck.readers.table_header import Column

_MODE_COLUMNS = (
    Column(
        "frequency", units.FREQUENCY, ("f", "freq", "natural frequency", "eigenfrequency", "fn", "cyclic frequency")
    ),
    Column(
        "mode",
        units.NUMBER,
        ("no", "number", "mode no", "mode number", "n", "id", "StepNum", "frame", "LC"),
        required=False,
    ),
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


def read_mode_rows(value: Any, context: Context) -> list[Mode]:
    modes = []
    for origin, record in records(value, context, _MODE_COLUMNS):
        try:
            modes.append(section_from(Mode, record, context))
        except ValueError as reason:
            raise ValueError(f"{origin}: {reason}") from None
    return modes


def mode_numbers(modes: list[Mode]) -> list[int]:
    """Each mode's number in the other tables: the one it is given, or else its place, counted from 1."""
    return [mode.mode or place for place, mode in enumerate(modes, 1)]
