"""`output`, and the locations that probes and loads share."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field

from contactsim import limits
from contactsim.deck import units
from contactsim.deck.fields import Context, Flag, Frequency, Parsed, Place, Section, quantity, whole_number
from contactsim.deck.problems import Problem


class Location(Section):
    """`x` on a beam, or `dof` in matrices."""

    x: Place | None = None
    dof: Annotated[int, whole_number(1, limits.DEGREES_OF_FREEDOM)] | None = None
    direction: Literal["x", "y", "z", "rx", "ry", "rz"] = "z"

    def problems(self) -> Iterator[Problem]:
        yield from self.one_of("x", "dof")
        if self.dof and self.direction != "z":
            yield Problem(("direction",), "a degree of freedom has its own direction: remove this key")


class Probe(Location):
    """A place at which the response is recorded."""

    on: Literal["deck", "rail", "sleeper"] = Field("deck", description="With x, on a viscoelastic track")
    side: Literal["left", "right"] | None = Field(None, description="At a support, the side of the section forces")
    section_modulus: Annotated[float, quantity(units.SECTION_MODULUS)] | None = Field(
        None, description="In place of the bridge's; negative for a fibre above the neutral axis"
    )

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if self.section_modulus == 0:
            yield Problem(("section_modulus",), "must not be zero")
        if self.x is None:
            yield from (
                Problem((key,), "applies on a beam only: remove it") for key in self.given("side", "section_modulus")
            )


def _frames(value: Any, context: Context) -> Any:
    return value if value == "all" else whole_number(1, 10**6).parse(value, context)


_FRAMES_SCHEMA = {"anyOf": [{"const": "all"}, {"type": "integer", "minimum": 1}]}


class OutputSection(Section):
    """What is recorded."""

    probes: Annotated[dict[str, Probe], Field(min_length=1, max_length=limits.PROBES)] | None = Field(
        None, description="By name; the middle of each span by default"
    )
    stations: Annotated[int, whole_number(0, 1000)] = Field(
        20, description="Intervals per span in envelopes; 0 for none"
    )

    lowpass: Frequency | None = Field(None, description="Filter the accelerations of a passage at this frequency")
    spectra: Flag = Field(False, description="Add the amplitude spectrum of every history")
    pressure_frames: Annotated[Any, Parsed(_frames, _FRAMES_SCHEMA)] = Field(None, description="How many, or all")

    def problems(self) -> Iterator[Problem]:
        if self.probes and not all(name.strip() for name in self.probes):
            yield Problem(("probes",), "a probe has an empty name: give it one")
