"""The quantities that probes and stations read, and their units. A motion about an axis is in radians."""

from contactsim.results.layout.entry import Varying

_DISPLACEMENT = {"displacement": ("m", "rad")}
_RATES = {"velocity": ("m/s", "rad/s"), "acceleration": ("m/s^2", "rad/s^2")}
_FORCES = {
    "axial_force": ("N",),
    "shear": ("N",),
    "lateral_shear": ("N",),
    "moment": ("N m",),
    "lateral_moment": ("N m",),
    "moment_x": ("N m/m",),
    "moment_y": ("N m/m",),
    "moment_xy": ("N m/m",),
    "torsion": ("N m",),
    "stress": ("Pa",),
}
_STATIC = {**_DISPLACEMENT, **_FORCES}
_CAUSE = "the quantity and its direction"


def _per_modal_coordinate(units: str) -> str:
    """The units of a reading in a mass-normalised mode, whose coordinate is in m kg^0.5."""
    if units == "m":
        return "kg^-0.5"
    return f"{units} kg^-0.5/m"


ANY_UNITS = Varying(_CAUSE, {**_STATIC, **_RATES})
STATIC_UNITS = Varying(_CAUSE, _STATIC)
FORCE_UNITS = Varying("the quantity", _FORCES)
MODAL_UNITS = Varying(
    _CAUSE, {quantity: tuple(map(_per_modal_coordinate, units)) for quantity, units in _STATIC.items()}
)
DISPLACEMENT_UNITS = Varying("the direction", choices=_DISPLACEMENT["displacement"])
ACCELERATION_UNITS = Varying("the direction", choices=_RATES["acceleration"])
