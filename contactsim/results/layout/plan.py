"""The bridge deck seen from above, for a bridge that has a width. A sweep has one plan for each variant."""

from contactsim.results.layout.entry import TEXT, Axis, Counter, Entry, Group

GROUP = Group("/plan", "The bridge deck seen from above.")
TRACKS = Group("/plan/tracks", "The centre lines of all tracks.")

COORDINATE = Axis("/plan/coordinate", TEXT, "The global axes x and y.")
END = Axis("/plan/end", TEXT, "The two ends of a line.")
CORNER = Counter("/plan/corner", "The number of each corner of the outline.")
SUPPORT_LINE = Counter("/plan/support_line", "The number of each line of support.")
BEARING = Counter("/plan/bearing", "The number of each bearing.")
OUTLINE = Entry("/plan/outline", "m", ("corner", "coordinate"), "The corners of the bridge deck, in order round it.")
SUPPORT_LINES = Entry(
    "/plan/support_lines", "m", ("support_line", "end", "coordinate"), "The ends of each line of support."
)
BEARINGS = Entry("/plan/bearings", "m", ("bearing", "coordinate"), "The place of each bearing.")
TRACK = Entry(
    "/plan/tracks/{track}", "m", ("end", "coordinate"), "Where a track's centre line enters and leaves the bridge."
)
