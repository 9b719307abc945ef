"""The keys that make a support one-sided."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from contactsim.deck import units
from contactsim.deck.fields import Flag, Section, quantity
from contactsim.deck.problems import Problem


class OneSided(Section):
    """A massless spring and dashpot in parallel which, if `unilateral`, can only push."""

    unilateral: Flag = False
    gap: Annotated[float, quantity(units.LENGTH, "not negative")] = Field(0.0, description="Before any load")
    resistance: Annotated[float, quantity(units.FORCE, "not negative")] = Field(
        0.0, description="The pull that it takes before, and while, it opens"
    )

    def problems(self) -> Iterator[Problem]:
        for key in ("gap", "resistance"):
            if getattr(self, key) and not self.unilateral:
                yield Problem((key,), "belongs to a one-sided support: add unilateral: true, or remove this key")
        stiffness = getattr(self, "stiffness", None)
        if self.unilateral and (not isinstance(stiffness, float) or not stiffness):
            yield Problem(("stiffness",), "a one-sided support is a spring: give its stiffness, such as 1e12 N/m")


Interaction = Annotated[
    list[list[Annotated[float, quantity(units.STIFFNESS)]]] | None,
    Field(description="Liolios's A: the pull on each one-sided support per opening of each, as a matrix"),
]
