"""The bridge deck seen from above, with its tracks, supports, bearings and probes."""

from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from contactsim.arrays import Array
from contactsim.report.figures.canvas import ACCENT, ALARM, INK, new_figure
from contactsim.report.figures.labels import mark_probes
from contactsim.report.selection import probe_places, resolved_deck
from contactsim.report.sweep_selection import arranged, place_name, sweep_axes
from contactsim.report.traffic import route_of, routes, train_section
from contactsim.report.wording import counted, shortened, spelt_out
from contactsim.results import layout
from contactsim.results.result import Result

_LONGEST = 5.0
"""A bridge deck that is longer than this many widths is drawn wider than it is, so that it can be read."""
_USUAL_RAIL_SPACING = 1.5
_SUPPORT_LINE: dict[str, Any] = {"color": INK, "linewidth": 2.5, "solid_capstyle": "butt"}
_BEARING: dict[str, Any] = {"marker": "s", "markersize": 6, "color": INK, "markerfacecolor": "white", "linestyle": ""}


class StoredPlan(NamedTuple):
    """The plan of one variant, in rows of x and y (m). The fields are those of the datasets under /plan.

    `support_lines` leaves out the lines of bearings, along which the bridge deck is not held throughout.
    """

    outline: Array
    support_lines: Array
    bearings: Array
    tracks: dict[str, Array]

    @property
    def stretch(self) -> float:
        """How many times wider than it is the bridge deck is drawn."""
        length, width = np.ptp(self.outline, axis=0)
        return float(max(np.ceil(length / (width or length) / _LONGEST), 1))

    @property
    def proportion(self) -> float:
        """Height over width of the bridge deck as drawn, within what suits a page."""
        length, width = np.ptp(self.outline, axis=0)
        return float(np.clip(self.stretch * width / length, 0.15, 0.7))

    def stretch_note(self) -> list[str]:
        """A note if the plan is not to scale."""
        if self.stretch == 1:
            return []
        return [f"Widths are drawn {self.stretch:g} times as large as lengths."]


def stored_plan(result: Result, variant: tuple[int, ...] | None = None) -> StoredPlan:
    """The plan of a run, or of the sweep's variant with these indices: by default the first that has a plan."""
    varied = sweep_axes(result)[2:]
    if variant is None:
        variant = first_variant(result)

    def rows(path: str) -> Array:
        """The variant's values, without the padding that other variants needed."""
        if path not in result:
            return np.zeros((0, 2))
        own = [axis for axis in result.variables[path].axes if axis not in varied]
        values = arranged(result, path, [*varied, *own])[variant]
        return values[np.isfinite(values).reshape(len(values), -1).all(axis=1)]

    paths = [path for path in result if layout.plan.TRACKS.holds(path)]
    tracks = {unquote(path.removeprefix(layout.plan.TRACKS.prefix)): rows(path) for path in paths}
    bearings = rows(layout.plan.BEARINGS)
    continuous = [ends for ends in rows(layout.plan.SUPPORT_LINES) if not _has_bearing(ends, bearings)]
    return StoredPlan(
        outline=rows(layout.plan.OUTLINE),
        support_lines=np.reshape(continuous, (-1, 2, 2)),
        bearings=bearings,
        tracks={name: ends for name, ends in tracks.items() if len(ends)},
    )


def _has_bearing(ends: Array, bearings: Array) -> bool:
    """Whether any of the bearings (bearing, 2) lies within a millimetre of the line through `ends` (2, 2)."""
    along = ends[1] - ends[0]
    distances = (bearings - ends[0]) @ [-along[1], along[0]] / (np.linalg.norm(along) or 1.0)
    return bool((np.abs(distances) < 1e-3).any())


def first_variant(result: Result) -> tuple[int, ...]:
    """The indices of a sweep's first variant that has a plan. A run has no indices."""
    varied = sweep_axes(result)[2:]
    first_x = arranged(result, layout.plan.OUTLINE, [*varied, "corner", "coordinate"])[..., 0, 0]
    return tuple(map(int, np.unravel_index(np.isfinite(first_x).argmax(), first_x.shape)))


def plan_figure(result: Result) -> tuple[Figure, list[str]]:
    """The plan as a picture of its own."""
    plan = stored_plan(result)
    figure = new_figure(plan_height(plan) + 0.5)
    draw_plan(figure.subplots(), result, plan)
    notes = plan.stretch_note()
    varied = sweep_axes(result)[2:]
    if varied:
        names = [place_name(result, axis, index) for axis, index in zip(varied, first_variant(result), strict=True)]
        notes.append(f"For {'; '.join(names)}. The probes are those of the case file as written.")
    return figure, notes


def plan_height(plan: StoredPlan) -> float:
    """The inches of a figure's height that `draw_plan` needs."""
    return 5.6 * plan.proportion + 0.7


def describe_plan(plan: StoredPlan) -> str:
    """A caption for the plan."""
    width = np.ptp(plan.outline[:, 1])
    caption = f"The bridge deck from above: {width:.4g} m wide, with {counted(len(plan.tracks), 'track')}."
    return " ".join([caption, *plan.stretch_note()])


def draw_plan(axes: Any, result: Result, plan: StoredPlan) -> None:
    """Draw the whole plan on matplotlib's axes, with a legend below it."""
    bridge = resolved_deck(result)["bridge"]
    axes.fill(*plan.outline.T, color="#f0f0f0", zorder=0)
    draw_structure(axes, plan)
    handles = {"track": Line2D([], [], color=ACCENT)}
    if len(plan.support_lines):
        handles["line of support"] = Line2D([], [], **_SUPPORT_LINE)
    if len(plan.bearings):
        handles["bearing"] = Line2D([], [], **_BEARING)
    for girder in bridge.get("girders") or []:
        handles["girder"] = axes.plot(*_line_along(plan, girder["y"]).T, color="#999999", linewidth=3, zorder=1)[0]
    _draw_tracks(axes, result, plan)
    probes = _probe_points(result, plan)
    if probes:
        mark_probes(axes, probes)
        handles["probe"] = Line2D([], [], color=ALARM, marker="o", markersize=4.5, linestyle="")
    axes.margins(0.03, 0.14)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(handles.values(), handles, loc="center left", bbox_to_anchor=(1.01, 0.5))


def draw_structure(axes: Any, plan: StoredPlan) -> None:
    """Draw the outline and the supports, and set the scales."""
    axes.fill(*plan.outline.T, facecolor="none", edgecolor=INK, linewidth=0.8, zorder=2)
    for ends in plan.support_lines:
        axes.plot(*ends.T, zorder=3, label="line of support", **_SUPPORT_LINE)
    axes.plot(*plan.bearings.T, zorder=4, label="bearings", **_BEARING)
    axes.set(xlabel="x [m]", ylabel="y [m]", aspect=plan.stretch)


def track_label(name: str) -> str:
    """A track's name, made safe and short enough for a picture."""
    return shortened(spelt_out(name), 18)


def _draw_tracks(axes: Any, result: Result, plan: StoredPlan) -> None:
    """Each track's rails, running on past the bridge, with its name and an arrow for each way that a train runs."""
    sections = resolved_deck(result)["bridge"].get("tracks") or {}
    overhang = 0.07 * np.ptp(plan.outline[:, 0])
    travelled = {(route.track, route.direction) for route in routes(result)}
    for name, ends in plan.tracks.items():
        x = np.sort(ends[:, 0]) + np.array([-overhang, overhang])
        y = ends[:, 1].mean()
        spacing = sections.get(name, {}).get("rail_spacing", _USUAL_RAIL_SPACING)
        for side in (-0.5, 0.5):
            axes.plot(x, np.full(2, y + side * spacing), color=ACCENT, linewidth=1, zorder=3, label=f"rail of {name}")
        box = {"facecolor": "#f0f0f0", "edgecolor": "none", "pad": 0.5}
        axes.text(x[0] + 1.5 * overhang, y, track_label(name), color=ACCENT, size=8, va="center", bbox=box, zorder=2)
        arrow = {"arrowstyle": "-|>", "color": ACCENT, "shrinkA": 0, "shrinkB": 0}
        if (name, "forward") in travelled:
            axes.annotate("", (x[0] + 0.9 * overhang, y), (x[0], y), arrowprops=arrow)
        if (name, "backward") in travelled:
            axes.annotate("", (x[1] - 0.9 * overhang, y), (x[1], y), arrowprops=arrow)


def _line_along(plan: StoredPlan, y: float) -> Array:
    """The ends (2, 2) of the line along x that crosses the outline at this y."""
    crossings = []
    for start, end in zip(plan.outline, np.roll(plan.outline, -1, axis=0), strict=True):
        if start[1] != end[1] and min(start[1], end[1]) <= y <= max(start[1], end[1]):
            crossings.append(start[0] + (y - start[1]) / (end[1] - start[1]) * (end[0] - start[0]))
    return np.array([[min(crossings, default=np.nan), y], [max(crossings, default=np.nan), y]])


def _probe_points(result: Result, plan: StoredPlan) -> dict[str, tuple[float, float]]:
    """The x and y of each probe with an x. One without a y is on the train's track, or on a slab's axis."""
    track = route_of(result, train_section(result)).track
    usual_y = 0.0
    if track in plan.tracks and resolved_deck(result)["bridge"]["type"] != "slab":
        usual_y = plan.tracks[track][:, 1].mean()
    places = probe_places(result)
    return {name: (place["x"], place.get("y", usual_y)) for name, place in places.items() if "x" in place}
