"""`bridge` of type `modes`."""

from typing import Literal

from contactsim.deck.fields import Section


class ModesSection(Section):
    """Frequencies and mode shapes from another program."""

    type: Literal["modes"]
