"""The extremes of a passage at stations along the track."""

from contactsim.results.layout.entry import Axis, Counter, Entry, Group
from contactsim.results.layout.quantities import ANY_UNITS, STATIC_UNITS

GROUP = Group("/envelope", "The extremes along the track.")

X = Axis("/envelope/x", "m", "The places of the stations.", other_axes=(("station",),))
STATION = Counter(
    "/envelope/station",
    "The number of each station, which replaces the axis x where a sweep's variants have different stations.",
)
MIN = Entry(
    "/envelope/min_{quantity}", ANY_UNITS, ("x",), "The least value during the passage.", other_axes=(("station",),)
)
MAX = Entry(
    "/envelope/max_{quantity}", ANY_UNITS, ("x",), "The greatest value during the passage.", other_axes=(("station",),)
)
MIN_STATIC = Entry(
    "/envelope/min_static_{quantity}",
    STATIC_UNITS,
    ("x",),
    "The least value under the same loads without inertia.",
    other_axes=(("station",),),
)
MAX_STATIC = Entry(
    "/envelope/max_static_{quantity}",
    STATIC_UNITS,
    ("x",),
    "The greatest value under the same loads without inertia.",
    other_axes=(("station",),),
)
