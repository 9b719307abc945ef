"""`train.vehicles` and `train.suspension`."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from contactsim import limits
from contactsim.deck import units
from contactsim.deck.fields import Dashpot, Length, Mass, Section, Stiffness, quantity, whole_number
from contactsim.deck.problems import Problem

_PITCH_INERTIA = units.Kind("a moment of inertia", "kg*m^2", "1970 t*m^2")
Count = Annotated[int, whole_number(1, limits.AXLES)]


class Suspension(Section):
    """Per axle, for the model `sprung`."""

    unsprung_mass: Mass | None = None
    stiffness: Stiffness | None = None
    damping: Dashpot | None = None


class Body(Section):
    """A rigid body in bounce and pitch."""

    mass: Annotated[float, quantity(units.MASS, "positive")]
    inertia: Annotated[float, quantity(_PITCH_INERTIA, "positive")]


class SpringSection(Section):
    """A spring and a dashpot in parallel."""

    stiffness: Stiffness
    damping: Dashpot = 0.0


class CarSection(Section):
    """A body on two bogies and four wheelsets."""

    model: Literal["vehicle"] = "vehicle"
    count: Count = 1
    length: Length = Field(description="Over buffers")
    bogie_spacing: Length
    wheelbase: Length
    body: Body
    bogie: Body
    wheelset_mass: Mass
    primary: SpringSection = Field(description="Per axle")
    secondary: SpringSection = Field(description="Per bogie")

    @property
    def axle_count(self) -> int:
        """The number of axles of all `count` cars, each of which has four."""
        return 4 * self.count

    def problems(self) -> Iterator[Problem]:
        if self.wheelbase >= self.bogie_spacing:
            yield Problem(("wheelbase",), "the bogies would overlap: it must be less than bogie_spacing")
        elif self.bogie_spacing + self.wheelbase >= self.length:
            yield Problem(("length",), "the axles would reach past the buffers: exceed bogie_spacing plus wheelbase")


class WagonSection(Section):
    """A vehicle whose axles are each a mass, or a sprung mass, of their own."""

    model: Literal["mass", "sprung"]
    count: Count = 1
    length: Length = Field(description="Over buffers")
    positions: list[Length] = Field(min_length=1, description="Of its axles, behind its front buffer")
    load: Annotated[float, quantity(units.FORCE, "positive")] = Field(description="Of each axle")
    suspension: Suspension | None = None

    @property
    def axle_count(self) -> int:
        """The number of axles of all `count` wagons."""
        return len(self.positions) * self.count

    def problems(self) -> Iterator[Problem]:
        if self.positions != sorted(set(self.positions)) or self.positions[-1] >= self.length:
            yield Problem(("positions",), "must rise, and lie between the buffers")
