"""The passage of a design check in which the bridge deck accelerates most, at the place where it does so."""

from contactsim.results.layout.entry import TEXT, Axis, Entry, Group

GROUP = Group("/check/history", "The history of the greatest acceleration of the bridge deck.")

TIME = Axis("/check/history/time", "s", "The time of each step, negative on a run-up.")
ACCELERATION = Entry(
    "/check/history/acceleration", "m/s^2", ("time",), "The vertical acceleration, with the factor for track defects."
)
DISPLACEMENT = Entry("/check/history/displacement", "m", ("time",), "The vertical displacement, without that factor.")
STATIC_DISPLACEMENT = Entry(
    "/check/history/static_displacement", "m", ("time",), "The displacement under the same loads without inertia."
)
TRAIN = Entry("/check/history/train", TEXT, (), "The train of the passage.")
SPEED = Entry("/check/history/speed", "m/s", (), "The speed of the passage.")
CASE = Entry("/check/history/case", TEXT, (), "The name of the case to which the passage belongs.")
PLACE = Entry("/check/history/place", TEXT, (), "The place on the bridge deck, in words.")
DEFECT_FACTOR = Entry("/check/history/defect_factor", "1", (), "The factor for track defects in the acceleration.")
