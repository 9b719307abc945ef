"""The contact patch under one wheel, at chosen instants that are called frames."""

from contactsim.results.layout.entry import Axis, Counter, Entry, Group, Varying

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

_FIELD = ("frame", "y", "x")
TRACTION_X = Entry("/contact/traction_x", "Pa", _FIELD, "The traction of the rail on the wheel, along the rail.")
TRACTION_Y = Entry("/contact/traction_y", "Pa", _FIELD, "The traction of the rail on the wheel, to the left.")
SLIP = Entry(
    "/contact/slip",
    Varying("the analysis", choices=("m/s", "m")),
    _FIELD,
    "The speed at which the surfaces slide in rolling, or the distance in a shift. It is zero where they stick.",
)
POWER_DENSITY = Entry("/contact/power_density", "W/m^2", _FIELD, "The frictional power per area.")

FORCE_X = Entry("/summary/contact/force_x", "N", (), "The force of the rail on the wheel, along the rail.")
FORCE_Y = Entry("/summary/contact/force_y", "N", (), "The force of the rail on the wheel, to the left.")
SPIN_MOMENT = Entry("/summary/contact/spin_moment", "N m", (), "The moment on the wheel about the patch's centre.")
SLIP_SHARE = Entry("/summary/contact/slip_share", "1", (), "The part of the patch's area that slips.")
POWER = Entry("/summary/contact/power", "W", (), "The heat that friction makes in the patch.")
WEAR_NUMBER = Entry("/summary/contact/wear_number", "N", (), "Tγ, the work of the creep forces per distance rolled.")
PEAK_POWER_DENSITY = Entry(
    "/summary/contact/peak_power_density", "W/m^2", (), "The greatest frictional power per area."
)
FRICTION = Entry("/summary/contact/friction", "1", (), "Coulomb's coefficient of friction.")
LONGITUDINAL_CREEPAGE = Entry("/summary/contact/longitudinal_creepage", "1", (), "The creepage along the rail.")
LATERAL_CREEPAGE = Entry("/summary/contact/lateral_creepage", "1", (), "The creepage across the rail.")
SPIN_CREEPAGE = Entry("/summary/contact/spin_creepage", "1/m", (), "The spin about the normal, per distance rolled.")
SHIFT_X = Entry("/summary/contact/shift_x", "m", (), "The shift of the wheel along the rail.")
SHIFT_Y = Entry("/summary/contact/shift_y", "m", (), "The shift of the wheel to the left.")
TWIST = Entry("/summary/contact/twist", "rad", (), "The turn of the wheel about the normal, in a shift.")

ROLLING = Group("/rolling", "The forces on a wheel that rolls from rest.")
ROLLED_DISTANCE = Entry("/rolling/distance", "m", ("time",), "The distance that the wheel has rolled.")
ROLLING_FORCE_X = Entry("/rolling/force_x", "N", ("time",), "The force of the rail on the wheel, along the rail.")
ROLLING_FORCE_Y = Entry("/rolling/force_y", "N", ("time",), "The force of the rail on the wheel, to the left.")
ROLLING_LONGITUDINAL = Entry("/rolling/longitudinal_creepage", "1", ("time",), "The creepage along the rail.")
ROLLING_LATERAL = Entry("/rolling/lateral_creepage", "1", ("time",), "The creepage across the rail.")
ROLLING_SPIN_MOMENT = Entry("/rolling/spin_moment", "N m", ("time",), "The moment about the patch's centre.")
