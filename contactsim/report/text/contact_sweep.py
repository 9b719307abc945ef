"""What is printed about a sweep of an indentation, rolling or a wheelset."""

from urllib.parse import unquote

import numpy as np

from contactsim.contact.tangential.registry import TANGENTIAL_LAWS, tangential_law
from contactsim.report.contact_figures import SweptFigure, has_one_position, key_unit, swept_figures
from contactsim.report.sweep_selection import failure_note, sweep_axes
from contactsim.report.text.tables import figure, paragraph, table
from contactsim.report.wording import counted
from contactsim.results import layout
from contactsim.results.result import Result

_MOST_ROWS = 200
_NEGLIGIBLE = 1e-5
"""Below this share of its unit, or of the greatest figure in that unit, a figure is round-off and printed as 0."""
_SUBJECTS = {"indentation": "an indentation", "rolling": "a rolling wheel", "wheelset": "a wheelset"}
_PRESSED = ("force", "approach", "peak_pressure", "area", "position", "angle", "max_von_mises")
_WITH_FRICTION = ("force_x", "force_y", "spin_moment", "slip_share", "power", "peak_pressure", "max_von_mises")
_ONE_POSITION = ("roll", "radius_difference", "contact_angle", "force_x", "force_y")


def describe(result: Result) -> str:
    """The method, and a row of the main figures for each variant."""
    axes = sweep_axes(result)
    shape = result[layout.sweep.FAILED].shape
    figures = _main_figures(result)
    headings = [f"{unquote(key)}\n{key_unit(result, key).plain}" for key in axes]
    headings += [f"{each.label}\n{each.unit.plain}" for each in figures]
    floors = [_NEGLIGIBLE * _greatest_like(each, figures) for each in figures]
    rows = []
    for place in list(np.ndindex(shape))[:_MOST_ROWS]:
        row = [_key_cell(result, key, at) for key, at in zip(axes, place, strict=True)]
        row += [_cell(float(each.values[place]), floor) for each, floor in zip(figures, floors, strict=True)]
        rows.append(row)
    parts = [paragraph(_method(result)), table(headings, rows, left=0), *failure_note(result, "shown as dashes")]
    if np.prod(shape) > _MOST_ROWS:
        parts.append(f"Only the first {_MOST_ROWS} points are shown. The command contactsim export gives all of them.")
    return "\n\n".join(parts)


def _method(result: Result) -> str:
    points = counted(result[layout.sweep.FAILED].size, "point")
    text = f"This is a sweep of {_SUBJECTS.get(result.attrs['swept'], 'a contact')} over {points}."
    if result.attrs.get("tangential") in TANGENTIAL_LAWS:
        text += f" The creep forces are those of {tangential_law(result.attrs['tangential']).title}."
    if layout.wheelset.ROLL in result and not has_one_position(result):
        text += " The conicity is for a sway of 3 mm, and each other figure is the greatest among the positions."
    elif layout.contact.FORCE_X in result or layout.wheelset.ROLL in result:
        text += " Forces are those of the rail on the wheel, with x forward and y to the left."
    return text


def _main_figures(result: Result) -> list[SweptFigure]:
    figures = swept_figures(result)
    names: tuple[str, ...] = _PRESSED
    if has_one_position(result):
        names = _ONE_POSITION
    elif layout.wheelset.ROLL in result:
        return figures
    elif layout.contact.FORCE_X in result:
        names = _WITH_FRICTION
        if any(key.endswith(("force_x", "force_y")) for key in sweep_axes(result)):
            names = ("longitudinal_creepage", "lateral_creepage", "shift_x", "shift_y", *names)
    return [each for name in names for each in figures if each.name == name]


def _greatest_like(one: SweptFigure, figures: list[SweptFigure]) -> float:
    alike = [np.nanmax(np.abs(each.values), initial=1.0) for each in figures if each.unit == one.unit]
    return float(max(alike))


def _key_cell(result: Result, key: str, index: int) -> str:
    value = result[key][index]
    if isinstance(value, str):
        return value
    return f"{value * key_unit(result, key).factor:.6g}"


def _cell(value: float, floor: float) -> str:
    if np.isnan(value):
        return "-"
    if abs(value) < floor:
        return "0"
    return figure(value)
