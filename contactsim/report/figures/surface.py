"""The modes of a slab, or of any bridge whose shapes are known across its width, drawn as surfaces."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from contactsim.arrays import Array
from contactsim.report.figures.along_span import USUAL_MODES, complex_shape, mode_remark, modes_note
from contactsim.report.figures.canvas import INK, new_figure
from contactsim.report.figures.plan import stored_plan
from contactsim.report.selection import Choice, chosen_modes
from contactsim.results import layout
from contactsim.results.result import Result

_TURN = np.radians(22)
_TILT = np.radians(32)
_VIEW = np.array(
    [
        [np.cos(_TURN), np.sin(_TURN), 0.0],
        [-np.sin(_TURN) * np.sin(_TILT), np.cos(_TURN) * np.sin(_TILT), np.cos(_TILT)],
    ]
)
"""From x, y and z to the page, seen from above and from the side of negative y."""
_MOST_CELLS = (96, 32)
"""Along x and y. More would only make the file larger."""


def modes(result: Result, choice: Choice) -> tuple[Figure, list[str]]:
    """Each chosen mode as a surface over the bridge deck's outline."""
    return _draw_modes(result, choice, are_complex=False)


def complex_modes(result: Result, choice: Choice) -> tuple[Figure, list[str]]:
    """Each chosen complex mode as a surface, at the instant at which its greatest displacement peaks."""
    figure, notes = _draw_modes(result, choice, are_complex=True)
    return figure, [*notes, "Each mode is drawn at the instant at which its greatest displacement peaks."]


def _draw_modes(result: Result, choice: Choice, are_complex: bool) -> tuple[Figure, list[str]]:
    x = result[layout.modes.SURFACE_X]
    y = np.broadcast_to(result[layout.modes.Y], x.shape)
    at_rest = np.stack([x, y, np.zeros(x.shape)], axis=-1)
    rise = min(0.11 * max(np.ptp(x), np.ptp(y)), 0.45 * min(np.ptp(x), np.ptp(y)))
    page = (at_rest @ _VIEW.T).reshape(-1, 2)
    width, height = np.ptp(page, axis=0) + np.array([0, 1.2 * rise])
    numbers = chosen_modes(result, choice, USUAL_MODES)
    columns = min(len(numbers), 2)
    rows = math.ceil(len(numbers) / columns)
    figure = new_figure(rows * (7.6 / columns * float(np.clip(height / width, 0.25, 0.7)) + 0.35))
    group = layout.modes.COMPLEX if are_complex else layout.modes.GROUP
    for index, number in enumerate(numbers):
        shape = result[layout.modes.SHAPE][number - 1]
        if are_complex:
            shape = complex_shape(result, number).real
        axes = figure.add_subplot(rows, columns, index + 1)
        _draw_surface(axes, at_rest, _scaled(shape), rise)
        _draw_at_rest(axes, result, at_rest)
        axes.set_title(f"Mode {number}: {mode_remark(result, group, number)}")
    note = "Red is up and blue is down, and each mode has a scale of its own. The thin outline is the bridge at rest."
    return figure, [" ".join([*modes_note(result, len(numbers)), note])]


def _scaled(shape: Array) -> Array:
    """The shape over its greatest component, which then points up."""
    greatest = shape.flat[np.nan_to_num(np.abs(shape)).argmax()]
    return shape / (greatest or 1.0)


def _spread(count: int, most: int) -> Array:
    """At most `most` + 1 indices, spread evenly over `count` places from the first to the last."""
    stride = math.ceil((count - 1) / most) or 1
    return np.unique(np.r_[0:count:stride, count - 1])


def _draw_surface(axes: Any, at_rest: Array, shape: Array, rise: float) -> None:
    """Draw places (x, y, 3), lifted by `rise` (m) times the shape (x, y), as cells from the farthest to the nearest."""
    kept = np.ix_(*map(_spread, shape.shape, _MOST_CELLS))
    heights = shape[kept]
    points = at_rest[kept] + rise * heights[..., None] * [0, 0, 1]
    corners = _cell_corners(points)
    levels = _cell_corners(heights).mean(axis=1)
    distance = corners.mean(axis=1) @ [-np.sin(_TURN), np.cos(_TURN), 0.0]
    order = np.argsort(-distance)
    order = order[np.isfinite(levels[order])]
    colours = colormaps["coolwarm"]((levels[order] + 1) / 2)
    edges = colours * [0.82, 0.82, 0.82, 1]
    cells = PolyCollection(list(corners[order] @ _VIEW.T), facecolors=colours, edgecolors=edges, linewidths=0.25)
    cells.set_rasterized(True)
    axes.add_collection(cells)


def _cell_corners(grid: Array) -> Array:
    """Values (x, y, …) on a grid as (cell, 4, …), in order round each cell."""
    corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
    return corners.reshape(-1, 4, *grid.shape[2:])


def _draw_at_rest(axes: Any, result: Result, at_rest: Array) -> None:
    """Draw the outline, the supports and the directions of x and y, and fit the view."""
    outline = at_rest[[0, -1, -1, 0, 0], [0, 0, -1, -1, 0]] @ _VIEW.T
    axes.plot(*outline.T, color="#555555", linewidth=0.5)
    if layout.plan.OUTLINE in result:
        plan = stored_plan(result)
        for ends in plan.support_lines:
            axes.plot(*(ends @ _VIEW[:, :2].T).T, color=INK, linewidth=1.3)
        axes.plot(*(plan.bearings @ _VIEW[:, :2].T).T, "^", color=INK, markersize=4)
    size = np.ptp(outline[:, 0])
    origin = outline.min(axis=0)
    for name, direction in zip("xy", 0.06 * size * _VIEW.T, strict=False):
        axes.plot(*np.transpose([origin, origin + direction]), color=INK, linewidth=0.7)
        axes.text(*(origin + 1.4 * direction), name, size=7, ha="center", va="center")
    axes.margins(0.03)
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
