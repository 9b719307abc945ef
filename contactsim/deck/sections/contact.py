"""`wheel` and `contact`."""

from typing import Annotated, Literal

from pydantic import Field

from contactsim import limits
from contactsim.deck.fields import Length, OneOrList, Section, Stiffness, whole_number


class Flat(Section):
    """A flat spot on the tread, the same on every wheel of the axles named."""

    length: Length
    axles: OneOrList[Annotated[int, whole_number(1, limits.AXLES)]] | None = Field(None, description="All by default")


class WheelSection(Section):
    """The body that touches the surface."""

    radius: Length | None = None
    per_axle: Annotated[int, whole_number(1, 8)] = 2
    flat: Flat | None = None


class ContactSection(Section):
    """The law between the wheel and what it touches."""

    law: Literal["bonded", "rigid", "linear", "hertz", "halfspace"] | None = None
    stiffness: Stiffness | None = Field(None, description="Per wheel, for the linear law")
