"""A portal frame in elevation: its sketch, and its modes."""

import math
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from contactsim.arrays import Array
from contactsim.report.figures.along_span import USUAL_MODES, complex_shape, mode_remark, modes_note
from contactsim.report.figures.canvas import ACCENT, FAINT, INK, new_figure
from contactsim.report.figures.labels import mark_probes
from contactsim.report.selection import Choice, chosen_modes
from contactsim.results import layout
from contactsim.results.result import Result

_SOIL = "#a68a64"
_CONCRETE = "#e3e3e3"
_FOOTING_SPRINGS = ("vertical", "horizontal", "rotational")
_MOTION = 0.09
"""The greatest displacement as drawn, over the frame's size."""


def portal_modes(result: Result, choice: Choice, are_complex: bool) -> tuple[Figure, list[str]]:
    """Each chosen mode over the frame at rest. Of a complex mode, the real part is drawn."""
    in_plane = [0, 2]
    points = result[layout.geometry.COORDINATES][:, in_plane]
    ends = result[layout.geometry.ELEMENT_NODES] - 1
    feet = points[points[:, 1] == points[:, 1].min()]
    reach = _MOTION * np.ptp(points, axis=0).max()
    width, height = np.ptp(points, axis=0) + 2 * reach
    numbers = chosen_modes(result, choice, USUAL_MODES)
    columns = min(len(numbers), 2)
    rows = math.ceil(len(numbers) / columns)
    figure = new_figure(rows * (7.0 / columns * min(height / width, 0.6) + 0.3))
    group = layout.modes.COMPLEX if are_complex else layout.modes.GROUP
    for index, number in enumerate(numbers):
        shape = result[layout.modes.SHAPE][number - 1]
        if are_complex:
            shape = complex_shape(result, number).real
        moved = points + reach * shape[:, in_plane] / (np.abs(shape).max() or 1.0)
        axes = figure.add_subplot(rows, columns, index + 1, aspect="equal")
        axes.add_collection(LineCollection(list(points[ends]), colors=FAINT, linewidths=1))
        axes.add_collection(LineCollection(list(moved[ends]), colors=ACCENT, linewidths=1.6, capstyle="round"))
        axes.plot(*feet.T, "^", color=INK, markersize=5, zorder=1)
        axes.update_datalim([points.min(axis=0) - reach, points.max(axis=0) + reach])
        axes.autoscale_view()
        axes.set_axis_off()
        axes.set_title(f"Mode {number}: {mode_remark(result, group, number)}")
    note = "The portal is seen from the side, with x to the right. Grey is at rest, and each mode has its own scale."
    return figure, [*modes_note(result, len(numbers)), note]


def sketch_portal(axes: Any, deck: dict[str, Any]) -> str:
    """Draw the frame to scale about its centre lines, with the bridge deck's at z = 0, and return a caption."""
    bridge = deck["bridge"]
    span = bridge["span"]
    height = bridge["height"]
    wall = bridge["wall_thickness"] / 2
    slab = bridge["deck_thickness"] / 2
    outer = [(-wall, -height), (-wall, slab), (span + wall, slab), (span + wall, -height)]
    inner = [(span - wall, -height), (span - wall, -slab), (wall, -slab), (wall, -height)]
    axes.fill(*np.transpose(outer + inner), facecolor=_CONCRETE, edgecolor=INK, linewidth=0.8)
    axes.plot([0, 0, span, span], [-height, 0, 0, -height], color=INK, linewidth=0.5, linestyle="-.")
    size = 0.05 * max(span, height)
    reach = wall + 3 * size
    axes.plot([-reach, span + reach], np.full(2, slab + 0.3 * size), color=ACCENT, linewidth=1.5)
    for x, outwards in ((0.0, -1), (span, 1)):
        _footing(axes, bridge["footings"], x, -height, size)
        if bridge.get("backfill"):
            face = x + outwards * wall
            axes.fill_betweenx([-height, slab], face, x + outwards * reach, color=_SOIL, alpha=0.3, linewidth=0)
            for z in np.linspace(-height, 0, 6)[1:-1]:
                along, across = _zigzag(2.4 * size, 0.25 * size)
                axes.plot(face + outwards * along, z + across, color=INK, linewidth=0.7)
    probes = deck.get("output", {}).get("probes", {})
    mark_probes(axes, {name: _probe_point(place, span, height) for name, place in probes.items()})
    axes.set(xlabel="x [m]", ylabel="z [m]", aspect="equal", ylim=(-height - 2.4 * size, slab + 3.5 * size))
    axes.spines[["top", "right"]].set_visible(False)
    caption = f"A portal frame of {span:.4g} m span and {height:.4g} m height, {_footing_words(bridge['footings'])}"
    if bridge.get("backfill"):
        caption += ", with backfill behind its walls"
    return f"{caption}. The track is blue, and probes are red."


def _probe_point(place: dict[str, Any], span: float, height: float) -> Array:
    """The x and z of a probe on the track, at a node or on a member."""
    nodes = {
        "left_foot": np.array([0.0, -height]),
        "left_corner": np.zeros(2),
        "right_corner": np.array([span, 0.0]),
        "right_foot": np.array([span, -height]),
    }
    members = {
        "left_wall": ("left_foot", "left_corner"),
        "deck": ("left_corner", "right_corner"),
        "right_wall": ("right_foot", "right_corner"),
    }
    if "node" in place:
        return nodes[place["node"]]
    if "member" in place:
        start, end = (nodes[node] for node in members[place["member"]])
        return start + place.get("position", 0.0) * (end - start)
    return np.array([place["x"], 0.0])


def _zigzag(length: float, amplitude: float) -> tuple[Any, Any]:
    """The distances along and across a spring's symbol."""
    return np.linspace(0, length, 8), amplitude * np.array([0, 0, 1, -1, 1, -1, 0, 0])


def _footing(axes: Any, footings: Any, x: float, z: float, size: float) -> None:
    """Draw the symbol of a footing under the wall's foot at (x, z). `size` is in m."""
    ground = z
    if footings == "pinned":
        ground = z - size
        axes.fill([x, x + 0.7 * size, x - 0.7 * size], [z, ground, ground], facecolor="white", edgecolor=INK)
    elif _springs(footings):
        ground = z - 1.6 * size
        along, across = _zigzag(1.6 * size, 0.3 * size)
        axes.plot(x + across, z - along, color=INK, linewidth=1)
    axes.plot([x - 1.4 * size, x + 1.4 * size], [ground, ground], color=INK, linewidth=3, solid_capstyle="butt")


def _springs(footings: Any) -> list[str]:
    """The directions in which the footings have springs."""
    if not isinstance(footings, dict):
        return []
    return [direction for direction in _FOOTING_SPRINGS if footings.get(direction)]


def _footing_words(footings: Any) -> str:
    if springs := _springs(footings):
        return f"on footings with springs ({', '.join(springs)})"
    if footings == "pinned":
        return "on pinned footings"
    return "on clamped footings"
