"""The section `check`: what a bridge is checked against."""

from typing import Annotated, Literal

from pydantic import Field

from contactsim.deck import units
from contactsim.deck.fields import Section, quantity

Speed = Annotated[float, quantity(units.SPEED, "positive")]
Acceleration = Annotated[float, quantity(units.ACCELERATION, "positive")]
Positive = Annotated[float, quantity(units.NUMBER, "positive")]


class CheckSection(Section):
    """What `contactsim check` assumes, for where a national annex or the project differs from the defaults."""

    line_speed: Speed | None = None
    speed_factor: Positive = Field(1.2, description="The greatest speed that is checked, over the line speed")
    lowest_speed: Speed = 40.0
    track: Literal["ballasted", "direct"] = Field("ballasted", description="direct: fastened to the deck")
    directions: Literal["both", "forward", "backward"] | None = Field(
        None, description="By default both on a slab, a portal or a bridge with tracks or a width, and else the train's"
    )
    acceleration_limit: Acceleration | None = Field(None, description="By default 3.5 m/s2, or 5 m/s2 if direct")
    maintenance: Literal["careful", "standard", "perfect"] = Field(
        "careful", description="Accelerations are multiplied by 1 + φ″/2, 1 + φ″ or 1"
    )
    defect_factor: Positive | None = Field(None, description="In place of that from maintenance")
    determinant_length: Annotated[float, quantity(units.LENGTH, "positive")] | None = None
    comfort: Literal["very-good", "good", "acceptable"] = Field("good", description="1.0, 1.3 or 2.0 m/s2 in a body")
    comfort_limit: Acceleration | None = Field(None, description="In place of that from comfort")
    unloading_limit: Positive = Field(0.6, description="The share of its load that an axle may lose")
