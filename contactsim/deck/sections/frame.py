"""`bridge` of type `frame`."""

from typing import Literal

from contactsim.deck.fields import Section
from contactsim.deck.sections.supports import Interaction


class FrameSection(Section):
    """A three-dimensional frame or truss."""

    type: Literal["frame"]
    interaction: Interaction = None
