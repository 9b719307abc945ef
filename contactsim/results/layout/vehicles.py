"""The motion of car bodies and sprung masses."""

from contactsim.results.layout.entry import Counter, Entry, Group

GROUP = Group("/vehicles", "The histories of the bodies.")
SUMMARY = Group("/summary/vehicles", "The peaks of the bodies' motion.")

BODY = Counter("/vehicles/body", "The number of each body, from the front.")
ACCELERATION = Entry("/vehicles/acceleration", "m/s^2", ("time", "body"), "The vertical acceleration of each body.")

PEAK_ACCELERATION = Entry(
    "/summary/vehicles/peak_acceleration", "m/s^2", (), "The greatest acceleration of any body in the whole run."
)
PEAK_ACCELERATION_ON_BRIDGE = Entry(
    "/summary/vehicles/peak_acceleration_on_bridge",
    "m/s^2",
    (),
    "The greatest acceleration of any body while one of its axles is on the bridge.",
)
