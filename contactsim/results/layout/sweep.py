"""The points of a sweep. Each varied key adds an axis, after train and speed."""

from contactsim.results.layout.entry import TEXT, Axis, Entry, Group, Varying

GROUP = Group("/sweep", "The points of the sweep.")
HISTORIES = Group("/histories", "The histories of all passages.")
PASSAGE = Group("/histories/{train}/{speed}", "The histories of one passage, laid out as in a single run.")
VARIED_PASSAGE = Group(
    "/histories/{train}/{speed}/{variant}",
    "The histories of one passage where keys are varied, with a variant such as damping.ratio=0.01.",
)

TRAIN = Axis("/sweep/train", TEXT, "The names of the trains, as at the root.")
SPEED = Axis("/sweep/speed", "m/s", "The speeds, as at the root.")
VARIED = Axis("/sweep/varied", TEXT, "The names of the varied keys.")
KEY_NUMBERS = Axis("/{key}", Varying("the key"), "The values of a varied key, if all are numbers.")
KEY_TEXTS = Axis("/{key}", TEXT, "The values of a varied key, if any is not a number.")
FAILED = Entry("/sweep/failed", "1", (), "1 for a point that failed and otherwise 0, on the sweep's leading axes.")
FAILURE = Entry("/sweep/failure", TEXT, (), "Why each point failed, on the sweep's leading axes.")
