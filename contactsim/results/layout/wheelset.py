"""A wheelset on its track, at each of its positions. Forces are those of the rails on the wheels."""

from contactsim.results.layout.entry import TEXT, Axis, Counter, Entry, Group

GROUP = Group("/wheelset", "The wheelset at each of its positions.")
SHIFT = Axis("/wheelset/shift", "m", "The shift of the wheelset's centre to the left.", (("position",),))
POSITION = Counter("/wheelset/position", "The number of each position, in a sweep whose variants differ in shift.")
SIDE = Axis("/wheelset/side", TEXT, "The two wheels: left, then right.")


def _by_position(path: str, units: str, meaning: str) -> Entry:
    return Entry(path, units, ("shift",), meaning, (("position",),))


def _by_wheel(path: str, units: str, meaning: str) -> Entry:
    return Entry(path, units, ("shift", "side"), meaning, (("position", "side"),))


YAW = _by_position("/wheelset/yaw", "rad", "The yaw to the left.")
ROLL = _by_position("/wheelset/roll", "rad", "The roll, which is positive where it lifts the left wheel.")
HEIGHT = _by_position("/wheelset/height", "m", "The height of the axle's centre above the rail profile's z = 0.")
RADIUS_DIFFERENCE = _by_position("/wheelset/radius_difference", "m", "The left rolling radius less the right.")
EQUIVALENT_CONICITY = _by_position(
    "/wheelset/equivalent_conicity",
    "1",
    "The conicity that gives the same wavelength by Klingel's formula, for a sway with the shift as its amplitude.",
)
SPIN_RATE = _by_position("/wheelset/spin_rate", "rad/s", "The rate at which the wheelset turns about its axle.")

CONTACT_POSITION = _by_wheel(
    "/wheelset/contact_position", "m", "The distance of the most loaded patch from the middle of the track."
)
CONTACT_ANGLE = _by_wheel("/wheelset/contact_angle", "rad", "The contact angle of the most loaded patch.")
ROLLING_RADIUS = _by_wheel("/wheelset/rolling_radius", "m", "The wheel's radius at the most loaded patch.")
PATCH_COUNT = _by_wheel("/wheelset/patch_count", "1", "The number of patches that have planes of their own.")
PEAK_PRESSURE = _by_wheel("/wheelset/peak_pressure", "Pa", "The greatest pressure on the wheel.")
FORCE_X = _by_wheel("/wheelset/force_x", "N", "The force on the wheel along the track.")
FORCE_Y = _by_wheel("/wheelset/force_y", "N", "The force on the wheel to the left, from pressure and friction.")
FORCE_Z = _by_wheel("/wheelset/force_z", "N", "The upward force on the wheel, from pressure and friction.")
WEAR_NUMBER = _by_wheel("/wheelset/wear_number", "N", "Tγ, the heat made at the wheel per distance rolled.")
POWER = _by_wheel("/wheelset/power", "W", "The heat that friction makes at the wheel.")

PATCHES = Group("/patches", "Every patch of a wheelset, by position, then by side, then from the flange outward.")
PATCH = Counter("/patches/patch", "The number of each patch.")
_PATCH = ("patch",)
PATCH_POSITION = Entry("/patches/position", "1", _PATCH, "The number of the wheelset's position, from 1.")
PATCH_SHIFT = Entry("/patches/shift", "m", _PATCH, "The wheelset's shift at that position.")
PATCH_SIDE = Entry("/patches/side", TEXT, _PATCH, "The wheel that the patch is on: left or right.")
PATCH_ON_RAIL = Entry("/patches/on_rail", "m", _PATCH, "The distance from the middle of the track.")
PATCH_ON_WHEEL = Entry("/patches/on_wheel", "m", _PATCH, "The distance along the axle from its middle.")
PATCH_LEAD = Entry("/patches/lead", "m", _PATCH, "How far the centre of pressure is ahead of the wheelset's centre.")
PATCH_ANGLE = Entry("/patches/angle", "rad", _PATCH, "The slope of the patch, positive where it rises outward.")
PATCH_RADIUS = Entry("/patches/radius", "m", _PATCH, "The wheel's rolling radius.")
PATCH_NORMAL_FORCE = Entry("/patches/normal_force", "N", _PATCH, "The force along the patch's normal.")
PATCH_APPROACH = Entry("/patches/approach", "m", _PATCH, "The elastic approach along the normal.")
PATCH_PEAK_PRESSURE = Entry("/patches/peak_pressure", "Pa", _PATCH, "The greatest pressure.")
PATCH_AREA = Entry("/patches/area", "m^2", _PATCH, "The area that touches.")
PATCH_LONGITUDINAL_CREEPAGE = Entry("/patches/longitudinal_creepage", "1", _PATCH, "The creepage along the rail.")
PATCH_LATERAL_CREEPAGE = Entry("/patches/lateral_creepage", "1", _PATCH, "The creepage to the left, in the plane.")
PATCH_SPIN_CREEPAGE = Entry("/patches/spin_creepage", "1/m", _PATCH, "The spin about the normal, per distance rolled.")
PATCH_FORCE_X = Entry("/patches/creep_force_x", "N", _PATCH, "The friction on the wheel along the rail.")
PATCH_FORCE_Y = Entry("/patches/creep_force_y", "N", _PATCH, "The friction on the wheel to the left, in the plane.")
PATCH_SPIN_MOMENT = Entry("/patches/spin_moment", "N m", _PATCH, "The moment on the wheel about the patch's normal.")
PATCH_SLIP_SHARE = Entry("/patches/slip_share", "1", _PATCH, "The part of the patch's area that slips.")
PATCH_WEAR_NUMBER = Entry("/patches/wear_number", "N", _PATCH, "Tγ, the heat made per distance rolled.")

PROFILES = Group("/profiles", "The left wheel and rail of a wheelset, for drawing.")
WHEEL_Y = Axis("/profiles/wheel_y", "m", "Distances along the axle from its middle.")
WHEEL_RADIUS = Entry("/profiles/wheel_radius", "m", ("wheel_y",), "The wheel's radius.")
RAIL_Y = Axis("/profiles/rail_y", "m", "Distances from the middle of the track.")
RAIL_Z = Entry("/profiles/rail_z", "m", ("rail_y",), "The height of the rail's top, above its profile's z = 0.")

SUMMARY = Group("/summary/wheelset", "The figures that sum up a wheelset.")
STANDARD_CONICITY = Entry(
    "/summary/wheelset/equivalent_conicity", "1", (), "The equivalent conicity for an amplitude of 3 mm."
)
GREATEST_PRESSURE = Entry("/summary/wheelset/peak_pressure", "Pa", (), "The greatest pressure at any position.")
GREATEST_ANGLE = Entry("/summary/wheelset/contact_angle", "rad", (), "The steepest patch at any position.")
GREATEST_LATERAL_RATIO = Entry(
    "/summary/wheelset/lateral_ratio", "1", (), "The greatest |Y/Q|: a wheel's lateral force over its vertical one."
)
GREATEST_WEAR_NUMBER = Entry("/summary/wheelset/wear_number", "N", (), "The greatest Tγ of a wheel.")
