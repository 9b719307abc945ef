"""What the design check adds to a sweep."""

from contactsim.results.layout.entry import TEXT, Axis, Counter, Entry, Group

GROUP = Group("/check", "The findings of the check.")
CRITERIA = Group("/check/criteria", "The table of criteria.")

LINE_SPEED = Entry("/check/line_speed", "m/s", (), "The speed of the line.")
MAX_SPEED = Entry("/check/max_speed", "m/s", (), "The highest speed that is checked.")
HIGHEST_SPEED = Entry(
    "/check/highest_speed", "m/s", (), "The highest speed up to which every speed passes, or 0 if none does."
)
ACCELERATION_LIMIT = Entry("/check/acceleration_limit", "m/s^2", (), "The permitted acceleration of the bridge deck.")
ACCELERATION = Entry(
    "/check/acceleration",
    "m/s^2",
    ("train", "speed"),
    "The greatest acceleration of the bridge deck, with the factor for track defects.",
)
POSITION = Entry("/check/position", "m", ("train", "speed"), "Where along the track the acceleration is greatest.")
POSITION_Y = Entry(
    "/check/position_y",
    "m",
    ("train", "speed"),
    "Where across a bridge deck with a width the acceleration is greatest.",
)
TRACK = Entry("/check/track", TEXT, ("train", "speed"), "The track on which the train gives that acceleration.")
DIRECTION = Entry("/check/direction", TEXT, ("train", "speed"), "The direction in which it does so.")
MAP = Group("/check/map", "The passage with the greatest acceleration, over a bridge deck with a width.")
MAP_X = Axis("/check/map/x", "m", "The places of the stations, each of which names a cross-section.")
MAP_Y = Axis("/check/map/y", "m", "The places across the bridge deck.")
MAP_SURFACE_X = Entry("/check/map/surface_x", "m", ("x", "y"), "The true x of each place.")
MAP_ACCELERATION = Entry(
    "/check/map/acceleration", "m/s^2", ("x", "y"), "The peak acceleration, with the factor for track defects."
)
MAP_TRAIN = Entry("/check/map/train", TEXT, (), "The train of the passage that is mapped.")
MAP_SPEED = Entry("/check/map/speed", "m/s", (), "The speed of that passage.")
MAP_TRACK = Entry("/check/map/track", TEXT, (), "The track of that passage.")
MAP_DIRECTION = Entry("/check/map/direction", TEXT, (), "The direction of that passage.")
GOVERNING_PROBE = Entry(
    "/check/governing_probe", TEXT, (), "The probe with the greatest acceleration, if that exceeds any along the track."
)
DETERMINANT_LENGTH = Entry("/check/determinant_length", "m", (), "The determinant length for the dynamic factors.")
FREQUENCY = Entry("/check/frequency", "Hz", (), "The natural frequency for the dynamic factors.")
PHI2 = Entry("/check/Phi2", "1", (), "The dynamic factor Φ2 for carefully maintained track.")
PHI3 = Entry("/check/Phi3", "1", (), "The dynamic factor Φ3 for track with standard maintenance.")
DEFECT_FACTOR = Entry("/check/defect_factor", "1", ("speed",), "The factor for track defects.")
ONE_PLUS_PHI = Entry(
    "/check/one_plus_phi", "1", ("speed",), "The standard's dynamic factor 1 + φ′ for a perfect track."
)
DYNAMIC_FACTOR = Entry(
    "/check/dynamic_factor", "1", ("train", "speed"), "The DAF at the probe with the greatest static deflection."
)
DYNAMIC_FACTOR_PROBE = Entry("/check/dynamic_factor_probe", TEXT, (), "The probe at which the dynamic factor is taken.")
CRITERION = Axis("/check/criteria/criterion", TEXT, "The name of each criterion.")
CRITERION_VALUE = Entry("/check/criteria/value", "1", ("criterion",), "The worst value, in the criterion's own unit.")
CRITERION_LIMIT = Entry("/check/criteria/limit", "1", ("criterion",), "The limit, in the criterion's own unit.")
CRITERION_UNIT = Entry("/check/criteria/unit", TEXT, ("criterion",), "The unit of the value and the limit.")
CRITERION_PASSED = Entry(
    "/check/criteria/passed", "1", ("criterion",), "1 for a criterion that is met, and otherwise 0."
)
GOVERNING_TRAIN = Entry(
    "/check/criteria/governing_train", TEXT, ("criterion",), "The train that gives the worst value."
)
GOVERNING_SPEED = Entry(
    "/check/criteria/governing_speed", "m/s", ("criterion",), "The speed that gives the worst value."
)
GOVERNING_TRACK = Entry(
    "/check/criteria/governing_track", TEXT, ("criterion",), "The track that gives the worst value."
)
GOVERNING_DIRECTION = Entry(
    "/check/criteria/governing_direction", TEXT, ("criterion",), "The direction that gives the worst value."
)
CASE = Axis("/check/cases/case", TEXT, "The name of each case that is checked.")
CASE_TRACK = Entry("/check/cases/track", TEXT, ("case",), "The track on which its trains run.")
CASE_DIRECTION = Entry("/check/cases/direction", TEXT, ("case",), "The direction in which they run.")
CASE_MIRROR_OF = Entry(
    "/check/cases/mirror_of", TEXT, ("case",), "The case whose mirror image it is, or nothing if it was solved itself."
)
CASE_FREQUENCY = Entry("/check/cases/frequency", "Hz", ("case",), "The natural frequency for its dynamic factors.")
CASE_DEFECT_FACTOR = Entry("/check/cases/defect_factor", "1", ("speed", "case"), "Its factor for track defects.")
CASE_ACCELERATION = Entry(
    "/check/cases/acceleration",
    "m/s^2",
    ("train", "speed", "case"),
    "Its greatest acceleration of the bridge deck, with its factor for track defects.",
)
ASSUMPTION_ITEM = Counter("/check/assumptions/item", "The number of each assumption.")
ASSUMPTIONS = Entry("/check/assumptions/text", TEXT, ("item",), "What the check assumed.")
NOT_CHECKED_ITEM = Counter("/check/not_checked/item", "The number of each matter that is not checked.")
NOT_CHECKED = Entry("/check/not_checked/text", TEXT, ("item",), "What is left for the engineer to check.")
