"""The SI units of what a sensor reads."""

from contactsim.structures.sensors import RATES, Point

_FORCE_UNITS = {"moment": "N m", "torsion": "N m", "shear": "N", "force": "N", "stress": "Pa"}
_PLATE_MOMENTS = ("moment_x", "moment_y", "moment_xy")
_PER_TIME = ("", "/s", "/s^2")


def units_of(quantity: str, point: Point) -> str:
    """The units of a quantity at a point. A motion about an axis is in radians."""
    if quantity in _PLATE_MOMENTS:
        return "N m/m"
    kind = quantity.split("_")[-1]
    if kind in _FORCE_UNITS:
        return _FORCE_UNITS[kind]
    per_time = _PER_TIME[RATES.get(quantity, 0)]
    if point.direction.startswith("r"):
        return "rad" + per_time
    return "m" + per_time
