"""A sketch of a portal frame in elevation, from the deck as resolved."""

from typing import Any

import numpy as np

from contactsim.report.figures.canvas import ACCENT, INK
from contactsim.report.figures.labels import mark_probes

_SOIL = "#a68a64"
_CONCRETE = "#e3e3e3"
_FOOTING_SPRINGS = ("vertical", "horizontal", "rotational")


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
    mark_probes(axes, {name: (place["x"], 0.0) for name, place in probes.items() if "x" in place})
    axes.set(xlabel="x [m]", ylabel="z [m]", aspect="equal", ylim=(-height - 2.4 * size, slab + 3.5 * size))
    axes.spines[["top", "right"]].set_visible(False)
    caption = f"A portal frame of {span:.4g} m span and {height:.4g} m height, {_footing_words(bridge['footings'])}"
    if bridge.get("backfill"):
        caption += ", with backfill behind its walls"
    return f"{caption}. The track is blue, and probes are red."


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
