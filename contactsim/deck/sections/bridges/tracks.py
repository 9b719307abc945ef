"""`bridge.tracks`: the named tracks of a bridge that has a width."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from contactsim.deck.fields import Length, Place, Section
from contactsim.deck.problems import Problem

DEFAULT_TRACK = "main"
"""The name of the one track of a bridge that names none."""
MOST_TRACKS = 8


class TrackPlace(Section):
    """A straight track along x, whose two rails share each axle equally."""

    y: Place = Field(0.0, description="Of its centre line, to the left")
    rail_spacing: Length = 1.5

    def problems(self) -> Iterator[Problem]:
        if self.rail_spacing > 3:
            yield Problem(("rail_spacing",), f"no track has rails {self.rail_spacing:g} m apart: check the unit")


TrackPlaces = Annotated[dict[str, TrackPlace], Field(min_length=1, max_length=MOST_TRACKS)]


def default_tracks() -> dict[str, TrackPlace]:
    """One track, at y = 0."""
    return {DEFAULT_TRACK: TrackPlace.model_construct()}
