"""The picture of the stresses inside the wheel and the rail, in sections through their peaks."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from contactsim.arrays import Array
from contactsim.errors import InputError
from contactsim.report.figures.canvas import ALARM, INK, new_figure
from contactsim.report.figures.traction import frame_words
from contactsim.report.selection import Choice, chosen_frame, quantities
from contactsim.results.layout import subsurface as paths
from contactsim.results.result import Result

_COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
_LABELS = {"von_mises": "von Mises stress", "shear": "greatest shear stress"}
_UPWARD = {"wheel": 1.0, "rail": -1.0}
_LEVELS = 14


def sections(result: Result, choice: Choice) -> tuple[Figure, list[str]]:
    """The wheel above the rail, along the track. Von Mises' stress is also drawn across it."""
    present = ["von_mises", "shear", *(f"stress_{component}" for component in _COMPONENTS)]
    name, *more = quantities(choice, present, ("von_mises",))
    if more:
        raise InputError("stresses are drawn for one quantity at a time: give --quantity once")
    bodies = [body for body in paths.BODIES if paths.VON_MISES(body=body) in result]
    peaks = np.max([result[paths.PEAK(body=body, measure="von_mises")] for body in bodies], axis=0)
    usual = len(peaks) - 1 if result.attrs["analysis"] == "rolling" else int(peaks.argmax())
    frame = chosen_frame(choice, len(peaks), usual)

    views = {"x": {body: result[f"{paths.GROUP.prefix}{body}/{name}"][frame] / 1e6 for body in bodies}}
    if name == "von_mises":
        views["y"] = {body: result[paths.VON_MISES_ACROSS(body=body)][frame] / 1e6 for body in bodies}
    reach = max(np.abs(field).max() for fields in views.values() for field in fields.values()) or 1.0
    style: dict[str, Any] = {"cmap": "viridis", "levels": _levels(0.0, reach)}
    if name not in _LABELS:
        style = {"cmap": "RdBu_r", "levels": _levels(-reach, reach)}

    figure = new_figure(2.0 * len(bodies) + 1.0)
    row = figure.subplots(1, len(views), sharey=True, squeeze=False)[0]
    for axes, (direction, fields) in zip(row, views.items(), strict=True):
        filled = _draw(axes, result, direction, fields, style)
        if name == "von_mises":
            _mark_peaks(axes, result, direction, bodies, frame)
    row[0].set_ylabel("z, up from the contact [mm]")
    label = _LABELS.get(name, name.replace("_", " "))
    figure.colorbar(filled, ax=row, label=f"{label} [MPa]", pad=0.02)
    return figure, _notes(result, name, bodies, frame)


def _levels(low: float, high: float) -> Array:
    return np.asarray(MaxNLocator(_LEVELS, symmetric=low < 0).tick_values(low, high))


def _draw(axes: Any, result: Result, direction: str, fields: dict[str, Array], style: dict[str, Any]) -> Any:
    """Draw each body's field (depth, place), and return the last set of contours."""
    places = 1e3 * result[paths.X if direction == "x" else paths.Y]
    for body, field in fields.items():
        heights = _UPWARD[body] * 1e3 * result[paths.DEPTH]
        filled = axes.contourf(places, heights, field, **style)
        corner = 0.5 + 0.45 * _UPWARD[body]
        backing = {"facecolor": "white", "linewidth": 0, "pad": 2}
        axes.text(0.03, corner, body, transform=axes.transAxes, va="center", bbox=backing)
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.set_xlabel("x, along the track [mm]" if direction == "x" else "y, to the left [mm]")
    return filled


def _mark_peaks(axes: Any, result: Result, direction: str, bodies: list[str], frame: int) -> None:
    place = paths.PEAK_X if direction == "x" else paths.PEAK_Y
    for body in bodies:
        along = 1e3 * result[place(body=body, measure="von_mises")][frame]
        depth = 1e3 * result[paths.PEAK_DEPTH(body=body, measure="von_mises")][frame]
        axes.plot(along, _UPWARD[body] * depth, marker="+", color=ALARM, markersize=8)


def _notes(result: Result, name: str, bodies: list[str], frame: int) -> list[str]:
    where = "Each section passes through the greatest von Mises stress of its body."
    if name not in _LABELS:
        return [f"{frame_words(result, frame)}{name}, with tension positive.", where]
    peaks = []
    for body in bodies:
        value = result[paths.PEAK(body=body, measure=name)][frame] / 1e6
        depth = 1e3 * result[paths.PEAK_DEPTH(body=body, measure=name)][frame]
        peaks.append(f"{value:.4g} MPa at a depth of {depth:.2f} mm in the {body}")
    return [f"{frame_words(result, frame)}Peaks of {', and '.join(peaks)}.", where]
