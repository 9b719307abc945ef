"""The traction that a train which brakes or drives carries in its patches. x is the way that the train travels."""

from contactsim.results.layout.entry import Entry

FORCE_X = Entry("/contact/force_x", "N", ("frame",), "The force of the rail on the wheel, negative in braking.")
CREEPAGE = Entry("/contact/longitudinal_creepage", "1", ("frame",), "The creepage that makes that force.")
SLIP_SHARE = Entry("/contact/slip_share", "1", ("frame",), "The part of the patch's area that slips.")
POWER = Entry("/contact/power", "W", ("frame",), "The heat that friction makes in the patch.")

ADHESION_MARGIN = Entry(
    "/summary/axles/adhesion_margin",
    "N",
    (),
    "The least of friction times a wheel's force, less its traction, on the bridge. Below zero, the wheel slides.",
)
