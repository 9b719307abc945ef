"""Envelopes and static values all over a bridge deck that has a width: at each station, and at each y across it."""

from contactsim.results.layout.entry import Axis, Counter, Entry, Group
from contactsim.results.layout.quantities import ANY_UNITS, STATIC_UNITS

GROUP = Group("/map", "The response over the whole bridge deck.")

_PLACES = ("x", "y")
_COUNTED_PLACES = (("station", "offset"),)

X = Axis("/map/x", "m", "The places of the stations, each of which names a cross-section.", (("station",),))
Y = Axis("/map/y", "m", "The places across the bridge deck.", (("offset",),))
STATION = Counter("/map/station", "Replaces the axis x where the variants of a sweep have different places.")
OFFSET = Counter("/map/offset", "Replaces the axis y where the variants of a sweep have different places.")
SURFACE_X = Entry(
    "/map/surface_x", "m", _PLACES, "The true x of each place, which differs from x on a skew bridge.", _COUNTED_PLACES
)
MIN = Entry("/map/min_{quantity}", ANY_UNITS, _PLACES, "The least value during the passage.", _COUNTED_PLACES)
MAX = Entry("/map/max_{quantity}", ANY_UNITS, _PLACES, "The greatest value during the passage.", _COUNTED_PLACES)
MIN_STATIC = Entry(
    "/map/min_static_{quantity}", STATIC_UNITS, _PLACES, "The least value without inertia.", _COUNTED_PLACES
)
MAX_STATIC = Entry(
    "/map/max_static_{quantity}", STATIC_UNITS, _PLACES, "The greatest value without inertia.", _COUNTED_PLACES
)
VALUES = Entry("/map/{quantity}", STATIC_UNITS, _PLACES, "The value in a static analysis.")

SUMMARY = Group("/summary/map", "The greatest acceleration of a bridge deck that has a width.")
PEAK_ACCELERATION = Entry("/summary/map/peak_acceleration", "m/s^2", (), "The greatest magnitude at any place.")
PEAK_X = Entry("/summary/map/x", "m", (), "The true x of that place.")
PEAK_Y = Entry("/summary/map/y", "m", (), "The y of that place.")
