"""The reactions and gaps of the supports. Extremes are over the one-sided supports if there are any."""

from contactsim.results.layout.entry import TEXT, Counter, Entry, Group

GROUP = Group("/supports", "The histories of the supports.")
LIFT_OFF = Group("/supports/lift_off", "The intervals in which the bridge was off a support.")
SUMMARY = Group("/summary/supports", "The extremes over the supports.")

SUPPORT = Counter("/supports/support", "The number of each support.")
NAME = Entry("/supports/name", TEXT, ("support",), "The name of each support.")
REACTION = Entry("/supports/reaction", "N", ("time", "support"), "The reaction, including that to self-weight.")
BONDED_REACTION = Entry(
    "/supports/bonded_reaction", "N", ("time", "support"), "The reaction if no support could let go."
)
GAP = Entry("/supports/gap", "m", ("time", "support"), "The opening between the bridge and the support.")
LIFT_OFF_EVENT = Counter("/supports/lift_off/event", "The number of each lift-off.")
LIFT_OFF_NUMBER = Entry("/supports/lift_off/support_number", "1", ("event",), "The support that opened.")
LIFT_OFF_START = Entry("/supports/lift_off/start", "s", ("event",), "When the gap opened.")
LIFT_OFF_END = Entry("/supports/lift_off/end", "s", ("event",), "When the gap closed, or the run ended.")

MIN_REACTION = Entry("/summary/supports/min_reaction", "N", (), "The least reaction.")
MAX_REACTION = Entry("/summary/supports/max_reaction", "N", (), "The greatest reaction.")
MAX_GAP = Entry("/summary/supports/max_gap", "m", (), "The widest gap.")
LIFTED = Entry("/summary/supports/lifted", "1", (), "How many supports the bridge lifted from.")
