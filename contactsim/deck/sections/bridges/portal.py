"""The section `bridge` for a portal frame."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from contactsim.deck import units
from contactsim.deck.fields import MAPPING, WORD, WORD_OR_MAPPING, Dashpot, Length, Section, quantity
from contactsim.deck.problems import Problem
from contactsim.deck.sections.bridges.frame_parts import Material

NODES = ("left_foot", "left_corner", "right_corner", "right_foot")
MEMBERS = ("left_wall", "deck", "right_wall")
"""The names by which probes and loads are placed. The left wall stands at x = 0."""

_SOIL_STIFFNESS = units.Kind("a stiffness per area", "N/m^3", "15 MN/m^3")
_SOIL_DAMPING = units.Kind("a viscous damping per area", "N*s/m^3", "50 kN*s/m^3")
_LARGEST = 500.0
"""In m. A greater dimension has most likely lost its unit."""


class FootingSpring(Section):
    """A spring and a dashpot in parallel, under one wall."""

    stiffness: Annotated[float, quantity(units.STIFFNESS, "not negative")]
    damping: Dashpot = 0.0


class FootingRotation(Section):
    """A rotational spring and dashpot in parallel, under one wall."""

    stiffness: Annotated[float, quantity(units.ROTATIONAL_STIFFNESS, "not negative")]
    damping: Annotated[float, quantity(units.ROTATIONAL_DASHPOT, "not negative")] = 0.0


class Footings(Section):
    """The soil under each wall. A direction that is left out is held rigidly."""

    vertical: FootingSpring | None = None
    horizontal: FootingSpring | None = None
    rotational: FootingRotation | None = None

    def problems(self) -> Iterator[Problem]:
        if self.vertical and not self.vertical.stiffness:
            message = "nothing would hold the portal up: give a stiffness, or leave vertical out for a rigid footing"
            yield Problem(("vertical", "stiffness"), message)


class Backfill(Section):
    """Horizontal springs and dashpots over the whole of each wall, per area. They pull as well as push."""

    stiffness: Annotated[float, quantity(_SOIL_STIFFNESS, "not negative")] = 0.0
    damping: Annotated[float, quantity(_SOIL_DAMPING, "not negative")] = 0.0

    def problems(self) -> Iterator[Problem]:
        if not self.given("stiffness", "damping"):
            yield Problem((), "give a stiffness, a damping or both")


class PortalSection(Section):
    """A bridge deck that is rigidly joined to two equal walls, as a plane frame on their centre lines."""

    type: Literal["portal"]
    span: Length = Field(description="Between the centre lines of the walls")
    height: Length = Field(description="From the footings to the centre line of the bridge deck")
    width: Length = Field(description="Of the bridge deck and the walls, across the track")
    deck_thickness: Length
    wall_thickness: Length
    material: Material
    added_mass: Annotated[float, quantity(units.MASS_PER_LENGTH, "not negative")] = Field(
        0.0, description="Per length of bridge deck"
    )
    footings: Annotated[
        Annotated[Literal["clamped", "pinned"], WORD] | Annotated[Footings, MAPPING], WORD_OR_MAPPING
    ] = "clamped"
    backfill: Backfill | None = None

    def problems(self) -> Iterator[Problem]:
        bare = "A bare number is in metres: check the unit"
        for key in ("span", "height", "width"):
            if getattr(self, key) > _LARGEST:
                yield Problem((key,), f"no portal measures {getattr(self, key):g} m. {bare}")
        if self.deck_thickness >= min(self.span, 2 * self.height):
            found = f"a bridge deck {self.deck_thickness:g} m thick does not fit this span and height"
            yield Problem(("deck_thickness",), f"{found}. {bare}")
        if self.wall_thickness >= self.span:
            yield Problem(("wall_thickness",), f"walls {self.wall_thickness:g} m thick leave no opening. {bare}")
        if not self.material.density:
            yield Problem(("material", "density"), "the portal needs a mass: give a density, such as 2500 kg/m^3")
        horizontal = getattr(self.footings, "horizontal", None)
        if horizontal and not horizontal.stiffness and not (self.backfill and self.backfill.stiffness):
            message = "nothing would hold the portal along the track: give this or the backfill a stiffness"
            yield Problem(("footings", "horizontal", "stiffness"), message)
