"""Frames in three dimensions, in parallel projection: their modes, and the wire model."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from contactsim.arrays import Array
from contactsim.report.figures.along_span import USUAL_MODES, complex_shape, mode_remark, modes_note
from contactsim.report.figures.canvas import ACCENT, FAINT, INK, new_figure
from contactsim.report.figures.portal import portal_modes
from contactsim.report.figures.spine import Strip, spine_strip
from contactsim.report.selection import Choice, chosen_modes, resolved_section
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
_MOST_TWIST = 0.6
"""The greatest slope across a spine's strip, as drawn."""
_MOST_RIBS = 20
_SLICES = 8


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
    if resolved_section(result, "bridge")["type"] == "portal":
        return portal_modes(result, choice, are_complex)
    points = result[layout.geometry.COORDINATES]
    ends = result[layout.geometry.ELEMENT_NODES] - 1
    strip = spine_strip(result)
    if are_complex and layout.modes.COMPLEX_ROTATION_AMPLITUDE not in result:
        strip = None
    outermost = points
    if strip is not None:
        outermost = np.vstack([points, *strip.panels(points, np.zeros(points.shape))])
    numbers = chosen_modes(result, choice, USUAL_MODES)
    columns = min(len(numbers), 2)
    rows = math.ceil(len(numbers) / columns)
    figure = new_figure(rows * (7.8 / columns * proportion(outermost) + 0.3))
    for index, number in enumerate(numbers):
        shape, rotations = _motion(result, number, are_complex)
        at_edge = np.zeros((1, 3))
        if strip is not None:
            at_edge = strip.edge_motion(rotations)[:, np.unique(strip.elements)].reshape(-1, 3)
        scale = _scale(points, shape, rotations, at_edge, strip)
        axes = figure.add_subplot(rows, columns, index + 1)
        add_wires(axes, points[ends], FAINT, 0.5)
        add_wires(axes, (points + scale * shape)[ends], ACCENT, 0.9)
        if strip is not None:
            at_rest = strip.panels(points, np.zeros(points.shape))
            _add_strip(axes, at_rest, strip.panels(points + scale * shape, scale * rotations))
        frame_view(axes, outermost, points[result[layout.geometry.IS_SUPPORTED] > 0])
        remark = mode_remark(result, layout.modes.COMPLEX if are_complex else layout.modes.GROUP, number)
        motion = _main_motion(shape, at_edge) if scale else "rotation only"
        axes.set_title(f"Mode {number}: {remark}; {motion}")
    note = f"The frame spans {dimensions(points)}. Grey is at rest, and each mode has a scale of its own."
    notes = [" ".join([*modes_note(result, len(numbers)), note])]
    if strip is not None and strip.is_stated:
        notes.append(f"The strip is the bridge deck, {strip.width:.3g} m wide, with rigid cross-sections.")
    elif strip is not None:
        notes.append(f"The strip shows how the members twist. Its width of {strip.width:.3g} m is only for drawing.")
    if strip is not None:
        notes[-1] += " Red is up, and blue is down."
    return figure, notes


def _motion(result: Result, number: int, are_complex: bool) -> tuple[Array, Array]:
    """The displacements and the rotations (node, 3) in the mode with this number. Of a complex mode, the real part."""
    rotations = result[layout.modes.ROTATION][number - 1]
    if not are_complex:
        return result[layout.modes.SHAPE][number - 1], rotations
    if layout.modes.COMPLEX_ROTATION_AMPLITUDE in result:
        amplitude = result[layout.modes.COMPLEX_ROTATION_AMPLITUDE][number - 1]
        rotations = amplitude * np.cos(result[layout.modes.COMPLEX_ROTATION_PHASE][number - 1])
    return complex_shape(result, number).real, rotations


def _scale(points: Array, shape: Array, rotations: Array, at_edge: Array, strip: Strip | None) -> float:
    """The factor on a mode that makes it easy to see, or 0 if nothing that is drawn moves."""
    twist = np.linalg.norm(at_edge, axis=1).max()
    greatest = max(np.linalg.norm(shape, axis=1).max(), twist)
    # A member that only twists moves no node, and its round-off must not be blown up into a shape.
    if greatest <= 1e-8 * extent(points) * np.abs(rotations).max():
        return 0.0
    scale = _MOTION * extent(points) / greatest
    if strip is not None and twist:
        scale = min(scale, _MOST_TWIST * strip.width / 2 / twist)
    return float(scale)


def _main_motion(shape: Array, at_edge: Array) -> str:
    """Words for a mode, from the displacements of the nodes and what rotation adds at the edge of a strip."""
    if np.abs(at_edge[:, 2]).max() > np.abs(shape).max():
        return "mostly twist"
    return f"mostly along {'xyz'[(shape**2).sum(axis=0).argmax()]}"


def _add_strip(axes: Any, at_rest: Array, moved: Array) -> None:
    """Draw a strip from its panels' corners (panel, 4, 3): red where it has risen, and blue where it has sunk."""
    rise = _slices(moved - at_rest)[..., 2].mean(axis=1)
    greatest = np.linalg.norm(moved - at_rest, axis=-1).max() or 1.0
    colours = colormaps["coolwarm"]((1 + rise / greatest) / 2)
    slices = PolyCollection(list(projected(_slices(moved))), facecolors=colours, edgecolors=colours, linewidths=0.2)
    slices.set(zorder=0.5, rasterized=True)
    axes.add_collection(slices)
    edges = np.vstack([moved[:, [0, 1]], moved[:, [3, 2]]])
    ribs = moved[:: math.ceil(len(moved) / _MOST_RIBS), [0, 3]]
    add_wires(axes, np.vstack([edges, ribs, moved[-1:, [1, 2]]]), "#555555", 0.4)


def _slices(corners: Array) -> Array:
    """Panels (panel, 4, 3) cut lengthwise into narrow ones (slice, 4, 3), each of which can have its own colour."""
    shares = np.linspace(0, 1, _SLICES + 1)[:, None, None, None]
    lines = (1 - shares) * corners[:, [0, 1]] + shares * corners[:, [3, 2]]
    return np.concatenate([lines[:-1], lines[1:, :, ::-1]], axis=2).reshape(-1, 4, 3)
