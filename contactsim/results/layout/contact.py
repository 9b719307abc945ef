"""The contact patch under one wheel, at chosen instants that are called frames."""

from contactsim.results.layout.entry import Axis, Counter, Entry, Group

GROUP = Group("/contact", "The fields in the contact patch.")
SUMMARY = Group("/summary/contact", "The greatest values in the contact patch.")

FRAME = Counter("/contact/frame", "The number of each frame.")
X = Axis("/contact/x", "m", "The centres of the cells along the rail, from the point of first touch.")
Y = Axis("/contact/y", "m", "The centres of the cells across the rail, from the point of first touch.")
PRESSURE = Entry("/contact/pressure", "Pa", ("frame", "y", "x"), "The pressure, uniform over each cell.")
DISPLACEMENT = Entry(
    "/contact/displacement",
    "m",
    ("frame", "y", "x"),
    "The elastic displacement of both bodies together, negative under the wheel.",
)
GLOBAL_DISPLACEMENT = Entry(
    "/contact/global_displacement", "m", ("frame", "x"), "The displacement of the rail as a whole under the patch."
)
TIME = Entry("/contact/time", "s", ("frame",), "The time of each frame.")
AXLE = Entry("/contact/axle", "1", ("frame",), "The number of the axle that each frame shows.")
FORCE = Entry("/contact/force", "N", ("frame",), "The force on the patch.")
APPROACH = Entry("/contact/approach", "m", ("frame",), "The elastic approach of the two bodies.")
CELL_AREA = Entry("/contact/cell_area", "m^2", ("frame",), "The area of one cell.")

PEAK_FORCE = Entry("/summary/contact/force", "N", (), "The greatest force on the patch.")
PEAK_APPROACH = Entry("/summary/contact/approach", "m", (), "The greatest elastic approach.")
PEAK_PRESSURE = Entry("/summary/contact/peak_pressure", "Pa", (), "The greatest pressure.")
PEAK_AREA = Entry("/summary/contact/area", "m^2", (), "The greatest area of the patch.")
STIFFNESS = Entry("/summary/contact/stiffness", "N/m", (), "The slope of force against approach in an indentation.")
LENGTH = Entry("/summary/contact/length", "m", (), "The extent of the patch along the rail.")
WIDTH = Entry("/summary/contact/width", "m", (), "The extent of the patch across the rail.")
POSITION = Entry("/summary/contact/position", "m", (), "The y of the rail's profile at the patch.")
ANGLE = Entry("/summary/contact/angle", "rad", (), "The slope of the rail's profile at the patch.")
