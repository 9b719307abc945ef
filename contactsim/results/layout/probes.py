"""What the probes read: histories, steady amplitudes, and their peaks."""

from contactsim.results.layout.entry import Entry, Group
from contactsim.results.layout.quantities import (
    ACCELERATION_UNITS,
    ANY_UNITS,
    DISPLACEMENT_UNITS,
    FORCE_UNITS,
    STATIC_UNITS,
)

GROUP = Group("/probes", "The readings of all probes.")
PROBE = Group("/probes/{probe}", "The readings of one probe.")
SUMMARY = Group("/summary/probes", "The peaks of all probes.")
PROBE_SUMMARY = Group("/summary/probes/{probe}", "The peaks of one probe.")

HISTORY = Entry("/probes/{probe}/{quantity}", ANY_UNITS, ("time",), "The reading at each step.")
STATIC_HISTORY = Entry(
    "/probes/{probe}/static_{quantity}", STATIC_UNITS, ("time",), "The response to the same loads without inertia."
)
BONDED_HISTORY = Entry(
    "/probes/{probe}/bonded_{quantity}", ANY_UNITS, ("time",), "The response if no support could let go."
)
UNFILTERED_ACCELERATION = Entry(
    "/probes/{probe}/unfiltered_acceleration",
    ACCELERATION_UNITS,
    ("time",),
    "The acceleration before the low-pass filter.",
)
AMPLITUDE = Entry(
    "/probes/{probe}/amplitude", DISPLACEMENT_UNITS, ("frequency",), "The amplitude of the steady displacement."
)
PHASE = Entry("/probes/{probe}/phase", "rad", ("frequency",), "The phase of the steady displacement.")
FORCE_AMPLITUDE = Entry(
    "/probes/{probe}/{quantity}_amplitude",
    FORCE_UNITS,
    ("frequency",),
    "The amplitude of a steady section force or stress.",
)
FORCE_PHASE = Entry(
    "/probes/{probe}/{quantity}_phase", "rad", ("frequency",), "The phase of a steady section force or stress."
)

PEAK = Entry("/summary/probes/{probe}/peak_{quantity}", ANY_UNITS, (), "The greatest magnitude of the reading.")
STATIC_PEAK = Entry(
    "/summary/probes/{probe}/static_{quantity}",
    STATIC_UNITS,
    (),
    "The greatest magnitude under the same loads without inertia.",
)
BONDED_PEAK = Entry(
    "/summary/probes/{probe}/bonded_peak_{quantity}",
    ANY_UNITS,
    (),
    "The greatest magnitude if no support could let go.",
)
PEAK_FREQUENCY = Entry(
    "/summary/probes/{probe}/peak_frequency", "Hz", (), "The frequency at which the steady displacement is greatest."
)
DAF = Entry("/summary/probes/{probe}/daf", "1", (), "The peak displacement divided by the static peak.")
DAF2 = Entry(
    "/summary/probes/{probe}/daf2",
    "1",
    (),
    "The peak displacement divided by the static peak, both taken in the second half of the passage.",
)
