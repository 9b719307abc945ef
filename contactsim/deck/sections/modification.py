"""The section `modification`: more or less mass, stiffness or damping, on any bridge that carries a track."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from contactsim.deck import units
from contactsim.deck.fields import DampingRatio, Section, quantity
from contactsim.deck.problems import Problem

_STIFFNESS_RANGE = (0.05, 20.0)


class ModificationSection(Section):
    """Changes to the bridge as it is described. Each leaves the other two properties as they are."""

    added_mass: Annotated[float, quantity(units.MASS_PER_LENGTH)] = Field(
        0.0, description="Per length of bridge, at constant stiffness. It may be negative"
    )
    stiffness_factor: Annotated[float, quantity(units.NUMBER, "positive")] = Field(
        1.0, description="On the moduli of the whole structure, but not on its springs, bearings and soil"
    )
    added_damping: DampingRatio = Field(0.0, description="Added to the damping ratio of every mode")

    def problems(self) -> Iterator[Problem]:
        least, greatest = _STIFFNESS_RANGE
        if not least <= self.stiffness_factor <= greatest:
            remedy = "for 30 % more stiffness, write 1.3"
            yield Problem(("stiffness_factor",), f"this factor must lie between {least:g} and {greatest:g}: {remedy}")
