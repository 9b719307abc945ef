"""The screening of a table of bridges. Its rows are in the table's order, and a faulty row has NaN for its numbers."""

from contactsim.results.layout.entry import TEXT, Counter, Entry, Group

GROUP = Group("/screen", "The findings for each bridge of a table.")
_BY_ROW = ("row",)

ROW = Counter("/screen/row", "The number of each bridge, in the order of the table.")
NAME = Entry("/screen/name", TEXT, _BY_ROW, "The name of the bridge.")
LINE = Entry("/screen/line", "1", _BY_ROW, "Its line in the table's file, which is its row in a workbook.")
VERDICT = Entry("/screen/verdict", TEXT, _BY_ROW, "pass, fail or incomplete, as in a check, or faulty.")
PASSED = Entry("/screen/passed", "1", _BY_ROW, "1 for a bridge that passes, and otherwise 0.")
FAILED = Entry("/screen/failed", "1", _BY_ROW, "1 for a faulty row, which could not be checked, and otherwise 0.")
UTILISATION = Entry("/screen/utilisation", "1", _BY_ROW, "The greatest utilisation of any criterion that decides.")
CRITERION = Entry("/screen/criterion", TEXT, _BY_ROW, "The criterion that has this utilisation.")
ACCELERATION = Entry(
    "/screen/acceleration",
    "m/s^2",
    _BY_ROW,
    "The greatest acceleration of the bridge deck, with the factor for track defects.",
)
ACCELERATION_LIMIT = Entry("/screen/acceleration_limit", "m/s^2", _BY_ROW, "The permitted acceleration.")
GOVERNING_TRAIN = Entry("/screen/governing_train", TEXT, _BY_ROW, "The train that gives the greatest acceleration.")
GOVERNING_SPEED = Entry("/screen/governing_speed", "m/s", _BY_ROW, "The speed at which it does so.")
HIGHEST_SPEED = Entry(
    "/screen/highest_speed", "m/s", _BY_ROW, "The highest speed up to which every speed passes, or 0 if none does."
)
HIGHEST_LINE_SPEED = Entry(
    "/screen/highest_line_speed", "m/s", _BY_ROW, "The line speed whose check would end at that speed."
)
LINE_SPEED = Entry("/screen/line_speed", "m/s", _BY_ROW, "The speed of the line.")
SPAN = Entry("/screen/span", "m", _BY_ROW, "The longest span.")
FREQUENCY = Entry("/screen/frequency", "Hz", _BY_ROW, "The frequency of the first vertical mode.")
FAILURE = Entry("/screen/failure", TEXT, _BY_ROW, "Why a faulty row could not be checked, with the remedy.")
WARNINGS = Entry("/screen/warnings", TEXT, _BY_ROW, "The warnings of the row, one to a line.")
