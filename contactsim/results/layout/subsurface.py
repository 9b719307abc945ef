"""The stresses inside the wheel and the rail, for each frame of the contact patch.

`{body}` is `wheel` or `rail`. A rigid body has none of its paths.
"""

from contactsim.results.layout.entry import Axis, Counter, Entry, Group

BODIES = ("wheel", "rail")

GROUP = Group("/subsurface", "The stresses inside the wheel and the rail.")
FRAME = Counter("/subsurface/frame", "The number of each frame, as in the contact patch.")
X = Axis("/subsurface/section_x", "m", "The places along the rail: the patch's cells, and some more on each side.")
Y = Axis("/subsurface/section_y", "m", "The places across the rail: the patch's cells, and some more on each side.")
DEPTH = Axis("/subsurface/depth", "m", "The depths into each body, which lie closer together near the surface.")

_ALONG = ("frame", "depth", "section_x")
VON_MISES = Entry(
    "/subsurface/{body}/von_mises", "Pa", _ALONG, "Von Mises' stress in the section along the rail through its peak."
)
VON_MISES_ACROSS = Entry(
    "/subsurface/{body}/von_mises_across",
    "Pa",
    ("frame", "depth", "section_y"),
    "Von Mises' stress in the section across the rail through its peak.",
)
SHEAR = Entry(
    "/subsurface/{body}/shear", "Pa", _ALONG, "Half the range of the principal stresses, in the section along the rail."
)
STRESS = Entry(
    "/subsurface/{body}/stress_{component}",
    "Pa",
    _ALONG,
    "The stress xx, yy, zz, xy, yz or xz in the section along the rail. Tension is positive, and z points up.",
)

PEAK = Entry("/subsurface/{body}/max_{measure}", "Pa", ("frame",), "The greatest von_mises or shear in each frame.")
PEAK_X = Entry("/subsurface/{body}/x_of_{measure}", "m", ("frame",), "Where that peak is, along the rail.")
PEAK_Y = Entry("/subsurface/{body}/y_of_{measure}", "m", ("frame",), "Where that peak is, across the rail.")
PEAK_DEPTH = Entry("/subsurface/{body}/depth_of_{measure}", "m", ("frame",), "How deep that peak is.")

MAX_VON_MISES = Entry("/summary/contact/max_von_mises", "Pa", (), "The greatest von Mises stress in the wheel.")
MAX_VON_MISES_X = Entry("/summary/contact/max_von_mises_x", "m", (), "Where it is, along the rail.")
MAX_VON_MISES_Y = Entry("/summary/contact/max_von_mises_y", "m", (), "Where it is, across the rail.")
MAX_VON_MISES_DEPTH = Entry("/summary/contact/max_von_mises_depth", "m", (), "How deep it is.")
MAX_SHEAR = Entry("/summary/contact/max_shear", "Pa", (), "The greatest shear stress in the wheel.")
MAX_SHEAR_X = Entry("/summary/contact/max_shear_x", "m", (), "Where it is, along the rail.")
MAX_SHEAR_Y = Entry("/summary/contact/max_shear_y", "m", (), "Where it is, across the rail.")
MAX_SHEAR_DEPTH = Entry("/summary/contact/max_shear_depth", "m", (), "How deep it is.")

RAIL_VON_MISES = Entry("/summary/contact/rail_max_von_mises", "Pa", (), "The greatest von Mises stress in the rail.")
RAIL_VON_MISES_X = Entry("/summary/contact/rail_max_von_mises_x", "m", (), "Where it is, along the rail.")
RAIL_VON_MISES_Y = Entry("/summary/contact/rail_max_von_mises_y", "m", (), "Where it is, across the rail.")
RAIL_VON_MISES_DEPTH = Entry("/summary/contact/rail_max_von_mises_depth", "m", (), "How deep it is.")
RAIL_SHEAR = Entry("/summary/contact/rail_max_shear", "Pa", (), "The greatest shear stress in the rail.")
RAIL_SHEAR_X = Entry("/summary/contact/rail_max_shear_x", "m", (), "Where it is, along the rail.")
RAIL_SHEAR_Y = Entry("/summary/contact/rail_max_shear_y", "m", (), "Where it is, across the rail.")
RAIL_SHEAR_DEPTH = Entry("/summary/contact/rail_max_shear_depth", "m", (), "How deep it is.")

SUMMARIES = {
    ("wheel", "von_mises"): (MAX_VON_MISES, MAX_VON_MISES_X, MAX_VON_MISES_Y, MAX_VON_MISES_DEPTH),
    ("wheel", "shear"): (MAX_SHEAR, MAX_SHEAR_X, MAX_SHEAR_Y, MAX_SHEAR_DEPTH),
    ("rail", "von_mises"): (RAIL_VON_MISES, RAIL_VON_MISES_X, RAIL_VON_MISES_Y, RAIL_VON_MISES_DEPTH),
    ("rail", "shear"): (RAIL_SHEAR, RAIL_SHEAR_X, RAIL_SHEAR_Y, RAIL_SHEAR_DEPTH),
}
"""By body and measure, the entries of the greatest value among the frames, and of its x, y and depth."""
