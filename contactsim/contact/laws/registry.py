"""The contact laws, by the word that a case file gives as `contact.law`."""

from collections.abc import Callable

from contactsim.contact.laws.base import ContactLaw
from contactsim.contact.laws.bonded import BondedLaw
from contactsim.contact.laws.half_space import HalfSpaceLaw
from contactsim.contact.laws.hertz import HertzLaw
from contactsim.contact.laws.linear import LinearLaw
from contactsim.contact.laws.rigid import RigidLaw

LAWS: dict[str, type[ContactLaw]] = {
    law.name: law
    for law in (
        BondedLaw,
        RigidLaw,
        LinearLaw,
        HertzLaw,
        HalfSpaceLaw,
    )
}

MOVING_DEFAULT: type[ContactLaw] = BondedLaw
"""The law of a passage that names none."""
STANDING_DEFAULT: type[ContactLaw] = HalfSpaceLaw
"""The law of an indentation, a drop, or a standing train with a `contact` section, that names none."""


def laws_that(has_trait: Callable[[type[ContactLaw]], bool]) -> str:
    """The names of the laws with a trait, for a message: "linear, hertz or halfspace"."""
    *others, last = [name for name, law in LAWS.items() if has_trait(law)]
    if others:
        return f"{', '.join(others)} or {last}"
    return last
