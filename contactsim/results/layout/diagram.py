"""The response of a static analysis at stations along the track."""

from contactsim.results.layout.entry import Axis, Entry, Group
from contactsim.results.layout.quantities import STATIC_UNITS

GROUP = Group("/diagram", "The static response along the track.")

X = Axis("/diagram/x", "m", "The places of the stations.")
VALUES = Entry("/diagram/{quantity}", STATIC_UNITS, ("x",), "The value at each station.")
