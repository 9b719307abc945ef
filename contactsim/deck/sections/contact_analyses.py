"""The analyses that have no bridge, `indentation` and `drop`, and `solver.block`."""

from typing import Literal

from contactsim.deck.fields import Section


class Indentation(Section):
    """Static contact of the wheel on the surface."""

    type: Literal["indentation"]


class Drop(Section):
    """The wheel, dropped on the surface."""

    type: Literal["drop"]


class Block(Section):
    """The elastic block of the half-plane back-end."""
