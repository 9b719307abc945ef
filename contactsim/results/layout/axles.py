"""The train of a passage, and the forces between its axles and the rail."""

from contactsim.results.layout.entry import Counter, Entry, Group

GROUP = Group("/axles", "The axles of the train.")
LIFT_OFF = Group("/axles/lift_off", "The intervals in which a wheel was off the rail.")
SUMMARY = Group("/summary/axles", "The extremes of the axles' forces.")

TRAIN_SPEED = Entry("/train/speed", "m/s", (), "The speed of the train in a single passage.")
AXLE = Counter("/axles/axle", "The number of each axle, from the front.")
POSITION = Entry("/axles/position", "m", ("axle",), "The distance of each axle behind the leading one.")
LOAD = Entry("/axles/load", "N", ("axle",), "The static load of each axle.")
FORCE = Entry("/axles/force", "N", ("time", "axle"), "The contact force of the whole axle.")
ENTRY_TIME = Entry("/axles/entry_time", "s", ("axle",), "The time of each axle's first step on the bridge.")
EXIT_TIME = Entry("/axles/exit_time", "s", ("axle",), "The time of each axle's last step on the bridge.")
APPROACH = Entry("/axles/approach", "m", ("time", "axle"), "The elastic approach of wheel and rail.")
LIFT_OFF_EVENT = Counter("/axles/lift_off/event", "The number of each lift-off.")
LIFT_OFF_NUMBER = Entry("/axles/lift_off/axle_number", "1", ("event",), "The axle that lifted.")
LIFT_OFF_START = Entry("/axles/lift_off/start", "s", ("event",), "When the wheel left the rail.")
LIFT_OFF_END = Entry("/axles/lift_off/end", "s", ("event",), "When the wheel landed, or the run ended.")
LIFT_OFF_START_X = Entry("/axles/lift_off/start_x", "m", ("event",), "Where the wheel left the rail.")
LIFT_OFF_END_X = Entry("/axles/lift_off/end_x", "m", ("event",), "Where the wheel landed, or was when the run ended.")

MAX_FORCE = Entry("/summary/axles/max_force", "N", (), "The greatest force of any axle on the bridge.")
MIN_FORCE = Entry("/summary/axles/min_force", "N", (), "The least force of any axle on the bridge.")
DAF = Entry("/summary/axles/daf", "1", (), "The greatest ratio of an axle's force on the bridge to its static load.")
UNLOADING = Entry(
    "/summary/axles/unloading", "1", (), "The greatest share of its static load that an axle loses on the bridge."
)
MAX_FORCE_WITH_APPROACHES = Entry(
    "/summary/axles/max_force_with_approaches",
    "N",
    (),
    "The greatest force of any axle on the bridge or its approaches.",
)
MIN_FORCE_WITH_APPROACHES = Entry(
    "/summary/axles/min_force_with_approaches", "N", (), "The least force of any axle on the bridge or its approaches."
)
UNLOADING_WITH_APPROACHES = Entry(
    "/summary/axles/unloading_with_approaches",
    "1",
    (),
    "The greatest share of its static load that an axle loses on the bridge or its approaches.",
)
LIFT_OFFS = Entry(
    "/summary/axles/lift_offs", "1", (), "How often a wheel left the rail, on the bridge or its approaches."
)
