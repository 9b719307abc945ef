"""The analyses that have no bridge, `indentation` and `drop`, and `solver.block`."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from contactsim.deck import units
from contactsim.deck.fields import Duration, Length, Place, Section, quantity, whole_number
from contactsim.deck.problems import Problem
from contactsim.deck.sections.contact import pair

DENSITY = units.Kind("a density", "kg/m^3", "7850 kg/m^3")
BLOCK_CELLS = 1_000_000


class Indentation(Section):
    """Static contact of the wheel on the surface."""

    type: Literal["indentation"]
    approach: Place | None = Field(None, description="How far the bodies are pressed together")
    force: Annotated[float, quantity(units.FORCE, "not negative")] | None = Field(
        None, description="Normal to the contact"
    )

    def problems(self) -> Iterator[Problem]:
        yield from self.one_of("approach", "force")


class Drop(Section):
    """The wheel, dropped on the surface."""

    type: Literal["drop"]
    mass: Annotated[float, quantity(units.MASS, "positive")]
    height: Annotated[float, quantity(units.LENGTH, "not negative")] = Field(description="Of the wheel's lowest point")
    duration: Duration


class Block(Section):
    """The elastic block of the half-plane back-end, held at its sides and base."""

    width: Length = Field(description="Along x")
    depth: Length
    density: Annotated[float, quantity(DENSITY, "positive")]
    cells: Annotated[list[int], pair(whole_number(2, 4000), "[120, 60]")] | None = Field(None, description="[nx, nz]")

    def problems(self) -> Iterator[Problem]:
        if self.cells and math.prod(self.cells) > BLOCK_CELLS:
            found = f"{math.prod(self.cells):,} cells are more than the limit of {BLOCK_CELLS:,}"
            yield Problem(("cells",), f"{found}: use fewer")
