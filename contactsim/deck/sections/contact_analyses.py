"""The analyses that have no bridge, `indentation`, `rolling` and `drop`, and `solver.block`."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from contactsim.deck import units
from contactsim.deck.fields import Duration, Length, Place, Section, quantity, whole_number
from contactsim.deck.problems import Problem
from contactsim.deck.sections.contact import pair

DENSITY = units.Kind("a density", "kg/m^3", "7850 kg/m^3")
CREEPAGE = units.Kind("a creepage", "1", "0.002 or 0.2 %", largest=1e3)
SPIN = units.Kind("a spin creepage", "1/m", "0.5 1/m", largest=1e9)
BLOCK_CELLS = 1_000_000

TangentialForce = Annotated[float, quantity(units.FORCE)]


class Shift(Section):
    """The movement of the wheel after it has been pressed on the surface."""

    x: Place | None = None
    y: Place | None = None
    twist: Annotated[float, quantity(units.ANGLE)] = Field(0.0, description="About the patch's centre, to the left")


class Indentation(Section):
    """Static contact of the wheel on the surface."""

    type: Literal["indentation"]
    approach: Place | None = Field(None, description="How far the bodies are pressed together")
    force: Annotated[float, quantity(units.FORCE, "not negative")] | None = Field(
        None, description="Normal to the contact"
    )
    shift: Shift | None = None
    force_x: TangentialForce | None = Field(None, description="Of the rail on the wheel, in place of shift.x")
    force_y: TangentialForce | None = Field(None, description="Of the rail on the wheel, in place of shift.y")

    def problems(self) -> Iterator[Problem]:
        yield from self.one_of("approach", "force")
        for force, movement in (("force_x", "x"), ("force_y", "y")):
            if self.given(force) and self.shift and self.shift.given(movement):
                yield Problem((force,), f"takes the place of shift.{movement}: keep only one of the two")


class CreepageSection(Section):
    """The rigid velocity of the wheel's surface less the rail's, over the speed, at the centre of the patch."""

    longitudinal: Annotated[float, quantity(CREEPAGE)] | None = Field(None, description="Positive in braking")
    lateral: Annotated[float, quantity(CREEPAGE)] | None = Field(None, description="Positive to the left")
    spin: Annotated[float, quantity(SPIN)] = Field(0.0, description="About the normal, per distance rolled")


class Rolling(Section):
    """The wheel, rolling on the surface with friction."""

    type: Literal["rolling"]
    approach: Place | None = Field(None, description="How far the bodies are pressed together")
    force: Annotated[float, quantity(units.FORCE, "positive")] | None = Field(None, description="Normal to the contact")
    speed: Annotated[float, quantity(units.SPEED, "positive")]
    creepage: CreepageSection = Field(default_factory=CreepageSection.model_construct)
    force_x: TangentialForce | None = Field(
        None, description="Of the rail on the wheel, in place of the longitudinal creepage"
    )
    force_y: TangentialForce | None = Field(
        None, description="Of the rail on the wheel, in place of the lateral creepage"
    )
    distance: Length | None = Field(None, description="Rolled from rest; without it the rolling is steady")

    def problems(self) -> Iterator[Problem]:
        yield from self.one_of("approach", "force")
        for force, creepage in (("force_x", "longitudinal"), ("force_y", "lateral")):
            if self.given(force) and self.creepage.given(creepage):
                yield Problem((force,), f"takes the place of creepage.{creepage}: keep only one of the two")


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
