"""The tangential laws, by the word that a case file gives as `contact.tangential`. Each is imported when needed."""

from pkgutil import resolve_name

from contactsim.contact.tangential.base import TangentialLaw

TANGENTIAL_LAWS = {
    "exact": "contactsim.contact.tangential.exact:ExactTheory",
    "fastsim": "contactsim.contact.tangential.fastsim:Fastsim",
    "polach": "contactsim.contact.tangential.polach:Polach",
    "linear": "contactsim.contact.tangential.linear:LinearTheory",
}

ONE_WHEEL_DEFAULT = "exact"
"""The law of an analysis of one wheel that names none."""


def tangential_law(name: str) -> TangentialLaw:
    """The law with this name."""
    return resolve_name(TANGENTIAL_LAWS[name])()
