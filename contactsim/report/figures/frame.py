"""Frames in three dimensions, in parallel projection: their modes, and the wire model."""

import math
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from contactsim.arrays import Array
from contactsim.report.figures.along_span import USUAL_MODES, complex_shape, mode_remark, modes_note
from contactsim.report.figures.canvas import ACCENT, FAINT, INK, new_figure
from contactsim.report.selection import Choice, chosen_modes
from contactsim.results import layout
from contactsim.results.result import Result

_TURN = np.radians(30)
_TILT = np.radians(16)
_VIEW = np.array(
    [
        [np.cos(_TURN), np.sin(_TURN), 0.0],
        [-np.sin(_TURN) * np.sin(_TILT), np.cos(_TURN) * np.sin(_TILT), np.cos(_TILT)],
    ]
)
_MOTION = 0.06
"""The greatest displacement as drawn, over the frame's size."""


def projected(points: Array) -> Array:
    """Points (…, 3) as places (…, 2) on the page, seen from above and from the side of negative y."""
    return points @ _VIEW.T


def add_wires(axes: Any, segments: Array, colour: str, width: float) -> None:
    """Draw straight lines between the points `segments`, which have the shape (member, end, 3)."""
    axes.add_collection(LineCollection(list(projected(segments)), colors=colour, linewidths=width, capstyle="round"))


def frame_view(axes: Any, points: Array, supported: Array) -> None:
    """Fit the view around `points`, and mark the supports and the directions."""
    flat = projected(points)
    size = extent(points)
    axes.plot(*projected(supported).T, "^", color=INK, markersize=4, zorder=1)
    corner = flat.min(axis=0) - 0.05 * size
    for name, direction in zip("xyz", 0.06 * size * _VIEW.T, strict=True):
        axes.plot(*np.transpose([corner, corner + direction]), color=INK, linewidth=0.7)
        axes.text(*(corner + 1.35 * direction), name, size=7, ha="center", va="center")
    axes.update_datalim([corner - 0.03 * size, corner + 0.09 * size, flat.max(axis=0) + 0.03 * size])
    axes.margins(0.01)
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def extent(points: Array) -> float:
    """The longest side of the box around the points, in metres, or 1 for a single point."""
    return float(np.ptp(points, axis=0).max()) or 1.0


def proportion(points: Array) -> float:
    """Height over width of a view of `points`, within what suits a page."""
    width, height = np.ptp(projected(points), axis=0) + 0.15 * extent(points)
    return float(np.clip(height / width, 0.25, 0.9))


def dimensions(points: Array) -> str:
    """The size of the box around the points, in words."""
    return " × ".join(f"{length:.4g}" for length in np.ptp(points, axis=0)) + " m along x, y and z"


def modes(result: Result, choice: Choice) -> tuple[Figure, list[str]]:
    """Each chosen mode, drawn over the frame at rest."""
    return _draw_modes(result, choice, are_complex=False)


def complex_modes(result: Result, choice: Choice) -> tuple[Figure, list[str]]:
    """Each chosen complex mode over the frame at rest, at the instant at which its greatest displacement peaks."""
    return _draw_modes(result, choice, are_complex=True)


def _draw_modes(result: Result, choice: Choice, are_complex: bool) -> tuple[Figure, list[str]]:
    points = result[layout.geometry.COORDINATES]
    ends = result[layout.geometry.ELEMENT_NODES] - 1
    numbers = chosen_modes(result, choice, USUAL_MODES)
    columns = min(len(numbers), 2)
    rows = math.ceil(len(numbers) / columns)
    figure = new_figure(rows * (7.8 / columns * proportion(points) + 0.3))
    for index, number in enumerate(numbers):
        shape = complex_shape(result, number).real if are_complex else result[layout.modes.SHAPE][number - 1]
        greatest = np.linalg.norm(shape, axis=1).max()
        # A member that only twists moves no node, and its round-off must not be blown up into a shape.
        twists = greatest < 1e-8 * extent(points) * np.abs(result[layout.modes.ROTATION][number - 1]).max()
        scale = 0.0 if twists or not greatest else _MOTION * extent(points) / greatest
        axes = figure.add_subplot(rows, columns, index + 1)
        add_wires(axes, points[ends], FAINT, 0.5)
        add_wires(axes, (points + scale * shape)[ends], ACCENT, 0.9)
        frame_view(axes, points, points[result[layout.geometry.IS_SUPPORTED] > 0])
        remark = mode_remark(result, layout.modes.COMPLEX if are_complex else layout.modes.GROUP, number)
        motion = f"mostly along {'xyz'[(shape**2).sum(axis=0).argmax()]}" if scale else "rotation only"
        axes.set_title(f"Mode {number}: {remark}; {motion}")
    note = f"The frame spans {dimensions(points)}. Grey is at rest, and each mode has a scale of its own."
    return figure, [" ".join([*modes_note(result, len(numbers)), note])]
