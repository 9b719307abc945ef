"""What is printed about one wheel with friction, and about the stresses below its contact."""

from contactsim.contact.tangential.registry import TANGENTIAL_LAWS, tangential_law
from contactsim.report.text.tables import figure, table
from contactsim.report.wording import MICROMETRES, Unit, shown
from contactsim.results import layout
from contactsim.results.result import Result

_PER_CENT = Unit("%", 100.0)
_PATCH = (
    (layout.contact.PEAK_FORCE, "normal force", shown("N")),
    (layout.contact.PEAK_APPROACH, "approach", shown("m")),
    (layout.contact.PEAK_PRESSURE, "peak pressure", shown("Pa")),
    (layout.contact.PEAK_AREA, "area", shown("m^2")),
    (layout.contact.LENGTH, "length along x", shown("m")),
    (layout.contact.WIDTH, "width along y", shown("m")),
    (layout.contact.POSITION, "contact position, y", shown("m")),
    (layout.contact.ANGLE, "contact angle", shown("rad")),
)
_FRICTION = (
    (layout.contact.LONGITUDINAL_CREEPAGE, "longitudinal creepage", _PER_CENT),
    (layout.contact.LATERAL_CREEPAGE, "lateral creepage", _PER_CENT),
    (layout.contact.SPIN_CREEPAGE, "spin creepage", Unit("1/m")),
    (layout.contact.SHIFT_X, "shift along x", MICROMETRES),
    (layout.contact.SHIFT_Y, "shift along y", MICROMETRES),
    (layout.contact.TWIST, "twist", shown("rad")),
    (layout.contact.FORCE_X, "force on the wheel along x", shown("N")),
    (layout.contact.FORCE_Y, "force on the wheel along y", shown("N")),
    (layout.contact.SPIN_MOMENT, "spin moment", Unit("Nm")),
    (layout.contact.SLIP_SHARE, "share of the patch that slips", _PER_CENT),
    (layout.contact.WEAR_NUMBER, "wear number, Tγ", Unit("N")),
    (layout.contact.POWER, "frictional power", Unit("W")),
    (layout.contact.PEAK_POWER_DENSITY, "greatest power per area", Unit("W/mm²", 1e-6)),
)
"""The path, the label and the unit of each row."""
_MEASURES = {"von_mises": "von Mises", "shear": "shear"}


def describe_rolling(result: Result) -> str:
    """The theory and the grid, and the figures of the contact patch."""
    theory = result.attrs["tangential"]
    if theory in TANGENTIAL_LAWS:
        theory = tangential_law(theory).title
    cells = f"{len(result[layout.contact.X])} x {len(result[layout.contact.Y])} cells"
    method = f"This is steady rolling, by {theory} on {cells}."
    if layout.contact.ROLLED_DISTANCE in result:
        distance = 1e3 * result[layout.contact.ROLLED_DISTANCE][-1]
        method = f"This is rolling from rest, by {theory} on {cells}. The figures are those after {distance:.4g} mm."
    return f"{method}\n\n" + table(["quantity", "value", "unit"], _rows(result, _PATCH))


def describe(result: Result) -> str:
    """The movement, the forces and the heat, or empty text if there is no friction."""
    if layout.contact.FRICTION not in result:
        return ""
    heading = f"with friction {float(result[layout.contact.FRICTION]):g}"
    return table([heading, "value", "unit"], _rows(result, _FRICTION))


def describe_stresses(result: Result) -> str:
    """The greatest stresses below the surface and their places, or empty text if they were not asked for."""
    rows = []
    for (body, measure), (stress, *place) in layout.subsurface.SUMMARIES.items():
        if stress in result:
            millimetres = [f"{1e3 * result[entry]:z.2f}" for entry in place]
            rows.append([f"{_MEASURES[measure]} in the {body}", figure(1e-6 * result[stress]), *millimetres])
    if not rows:
        return ""
    return table(["greatest stress", "MPa", "x [mm]", "y [mm]", "depth [mm]"], rows)


def _rows(result: Result, quantities: tuple[tuple[str, str, Unit], ...]) -> list[list[str]]:
    return [
        [label, figure(result[path] * unit.factor), unit.plain] for path, label, unit in quantities if path in result
    ]
