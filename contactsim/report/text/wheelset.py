"""What is printed about a wheelset."""

from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.tangential.registry import TANGENTIAL_LAWS, tangential_law
from contactsim.report.text.tables import paragraph, table
from contactsim.results.layout import wheelset as paths
from contactsim.results.result import Result

Column = tuple[str, Array, int]
"""A heading, the values in the unit that it names, and the number of decimals."""


def describe(result: Result) -> str:
    """The method, the geometry and the forces at each position, and the wheels that touch in several places."""
    conicity = f"For a sway of 3 mm, the equivalent conicity is {result[paths.STANDARD_CONICITY]:.3f}."
    method = "Each conicity gives the wavelength of the rigid profiles by Klingel's formula."
    parts = [
        paragraph(_method(result)),
        "Geometry, at each wheel's most loaded patch. Contacts are measured from the middle of the track.",
        _by_position(result, _geometry(result)),
        paragraph(f"{conicity} {method}"),
        "Forces of the rails on the wheels, with x forward and y to the left.",
        _by_position(result, _forces(result)),
        *_several_patches(result),
    ]
    return "\n\n".join(parts)


def _method(result: Result) -> str:
    load = result[paths.FORCE_Z][0, 0] / 1e3
    text = f"This is a rigid wheelset on rigid track, with {load:.4g} kN on each wheel"
    name = result.attrs.get("tangential")
    if name is None:
        return f"{text} and no friction."
    if name in TANGENTIAL_LAWS:
        name = tangential_law(name).title
    return f"{text}. The creep forces are those of {name}."


def _geometry(result: Result) -> list[Column]:
    return [
        ("roll\nmrad", 1e3 * result[paths.ROLL], 3),
        *_both_sides("contact", "mm", 1e3 * result[paths.CONTACT_POSITION], 2),
        *_both_sides("angle", "deg", np.degrees(result[paths.CONTACT_ANGLE]), 2),
        ("radius difference\nmm", 1e3 * result[paths.RADIUS_DIFFERENCE], 3),
        ("conicity", result[paths.EQUIVALENT_CONICITY], 3),
    ]


def _forces(result: Result) -> list[Column]:
    columns = _both_sides("Fy", "kN", result[paths.FORCE_Y] / 1e3, 2)
    columns += _both_sides("pressure", "MPa", result[paths.PEAK_PRESSURE] / 1e6, 0)
    if paths.WEAR_NUMBER in result:
        columns = _both_sides("Fx", "kN", result[paths.FORCE_X] / 1e3, 2) + columns
        columns += _both_sides("wear Tγ", "N", result[paths.WEAR_NUMBER], 1)
    return columns


def _both_sides(name: str, unit: str, values: Array, decimals: int) -> list[Column]:
    return [(f"{name}\nleft, {unit}", values[:, 0], decimals), (f"\nright, {unit}", values[:, 1], decimals)]


def _by_position(result: Result, columns: Sequence[Column]) -> str:
    leading: list[Column] = [("shift\nmm", 1e3 * result[paths.SHIFT], 2)]
    if result[paths.YAW].any():
        leading.append(("yaw\nmrad", 1e3 * result[paths.YAW], 2))
    return _table([*leading, *columns])


def _several_patches(result: Result) -> list[str]:
    sides = result[paths.PATCH_SIDE]
    counts = result[paths.PATCH_COUNT][result[paths.PATCH_POSITION] - 1, (sides == "right").astype(int)]
    shared = counts > 1
    if not shared.any():
        return []
    columns: list[Column] = [
        ("shift\nmm", 1e3 * result[paths.PATCH_SHIFT], 2),
        ("wheel", sides, 0),
        ("contact\nmm", 1e3 * result[paths.PATCH_ON_RAIL], 2),
        ("ahead\nmm", 1e3 * result[paths.PATCH_LEAD], 1),
        ("angle\ndeg", np.degrees(result[paths.PATCH_ANGLE]), 2),
        ("radius\nmm", 1e3 * result[paths.PATCH_RADIUS], 2),
        ("normal force\nkN", result[paths.PATCH_NORMAL_FORCE] / 1e3, 2),
        ("pressure\nMPa", result[paths.PATCH_PEAK_PRESSURE] / 1e6, 0),
    ]
    rows = [(heading, values[shared], decimals) for heading, values, decimals in columns]
    return ["These wheels touch in more than one place.", _table(rows)]


def _table(columns: Sequence[Column]) -> str:
    cells = [[_cell(value, decimals) for value in values] for _, values, decimals in columns]
    return table([heading for heading, _, _ in columns], list(zip(*cells, strict=True)), left=0)


def _cell(value: float | str, decimals: int) -> str:
    if isinstance(value, str):
        return value
    return f"{value:z.{decimals}f}"
