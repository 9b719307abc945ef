"""A sketch of the model, from the deck as resolved."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Circle, Rectangle

from contactsim.arrays import Array
from contactsim.report.figures import frame, plan
from contactsim.report.figures.canvas import ACCENT, ALARM, FAINT, INK, new_figure
from contactsim.report.figures.labels import mark_probes
from contactsim.report.figures.portal import sketch_portal
from contactsim.report.selection import resolved_deck
from contactsim.report.wording import brief, counted
from contactsim.results import layout
from contactsim.results.result import Result

Deck = dict[str, Any]
_MOST_DEGREES = 16


class View(NamedTuple):
    """A drawing that is `height` inches high. `draw` takes matplotlib's axes, and returns its part of the caption."""

    height: float
    draw: Callable[[Any], str]


def sketch(result: Result) -> tuple[Figure, str] | None:
    """The figure and its caption. Large matrices have none."""
    views = _views_of_structure(result)
    if not views:
        return None
    if layout.axles.LOAD in result:
        views.append(View(1.0, partial(_axles, result=result)))
    heights = [view.height for view in views]
    figure = new_figure(sum(heights) + 0.4 * len(heights))
    column = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    return figure, " ".join(view.draw(axes) for view, axes in zip(views, column, strict=True))


def _views_of_structure(result: Result) -> list[View]:
    """A view that suits the type of bridge, and the plan of one that has a width."""
    deck = resolved_deck(result)
    kind = deck.get("bridge", {}).get("type")
    has_plan = layout.plan.OUTLINE in result
    views = []
    if kind is None:
        views.append(View(2.1, partial(_wheel, deck=deck)))
    elif kind == "beam":
        views.append(View(2.1, partial(_beam, deck=deck)))
    elif kind == "frame":
        views.append(View(7.0 * frame.proportion(_nodes(deck)), partial(_frame, deck=deck)))
    elif kind == "portal":
        views.append(View(3.0, partial(sketch_portal, deck=deck)))
    elif kind == "matrices" and 0 < _degrees(deck["bridge"]) <= _MOST_DEGREES:
        views.append(View(2.1, partial(_matrices, deck=deck)))
    elif kind == "modes" and not has_plan:
        views.append(View(2.1, partial(_imported, deck=deck)))
    if has_plan:
        views.append(View(plan.plan_height(plan.stored_plan(result)), partial(_plan, result=result)))
    return views


def _plan(axes: Any, result: Result) -> str:
    stored = plan.stored_plan(result)
    plan.draw_plan(axes, result, stored)
    return plan.describe_plan(stored)


def _axles(axes: Any, result: Result) -> str:
    loads = result[layout.axles.LOAD]
    axes.vlines(result[layout.axles.POSITION], 0, loads / 1e3, color=ACCENT, linewidth=1)
    axes.set(xlabel="behind the leading axle [m]", ylabel="axle load [kN]", ylim=(0, None))
    axes.spines[["top", "right"]].set_visible(False)
    return f"Below it, the train's {counted(len(loads), 'axle')}."


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _probes(deck: Deck) -> dict[str, Deck]:
    return deck.get("output", {}).get("probes", {})


def _beam(axes: Any, deck: Deck) -> str:
    x = np.r_[0.0, np.cumsum(_listed(deck["bridge"]["spans"]))]
    supports = _listed(deck["bridge"]["supports"])
    _elevation(axes, deck, x, supports * len(x) if len(supports) == 1 else supports)
    return f"A beam of {counted(len(x) - 1, 'span')}, with its probes in red."


def _imported(axes: Any, deck: Deck) -> str:
    bridge = deck["bridge"]
    shapes = bridge.get("shapes")
    tracks = bridge.get("tracks") or {}
    subject = "The track"
    if not shapes:
        name = (deck.get("train") or {}).get("track") or next(iter(tracks))
        shapes = tracks[name]["shapes"]
        subject = f"Track {name}"
    x = np.unique([shapes[0][0], *bridge["supports"], shapes[-1][0]])
    # With several tracks, probes keep the x of the tables. With one, they are measured from its start.
    if len(tracks) < 2:
        x = x - x[0]
    _elevation(axes, deck, x, ["imported"] * len(x))
    return f"{subject} of a bridge given by {counted(len(bridge['modes']), 'imported mode')}, with its probes in red."


def _elevation(axes: Any, deck: Deck, x: Array, supports: list[Any]) -> None:
    extent = x[-1] - x[0]
    axes.plot(x[[0, -1]], [0, 0], color=INK, linewidth=4, solid_capstyle="butt")
    if deck.get("track", {}).get("type"):
        axes.plot(x[0] + np.array([-0.04, 1.04]) * extent, [0.13, 0.13], color=FAINT, linewidth=2)
        axes.text(x[0] + 1.04 * extent, 0.2, f"{deck['track']['type']} track", size=8, ha="right", color="#666666")
    for place, support in zip(x, supports, strict=True):
        word = _support(axes, place, support, 0.008 * extent)
        if len(x) <= 8:
            axes.text(place, -0.5, word, size=8, ha="center", va="top")
    for middle, length in zip((x[1:] + x[:-1]) / 2, np.diff(x), strict=True):
        if length > extent / 12:
            axes.text(middle, -0.2, f"{length:.4g} m", size=8, ha="center", va="top")
    for load in (load for load in deck["analysis"].get("loads", []) if "x" in load):
        ends = [(load["x"], 0.05), (load["x"], 0.6)]
        if load["amplitude"] >= 0:
            ends.reverse()
        if load.get("direction", "z") == "z":
            axes.annotate("", *ends, arrowprops={"arrowstyle": "-|>", "color": ACCENT})
        else:
            axes.text(load["x"], 0.1, "↻", color=ACCENT, size=14, ha="center")
    places = {name: (at["x"], 0.13 if "on" in at else 0.0) for name, at in _probes(deck).items() if "x" in at}
    mark_probes(axes, places)
    axes.set(xlabel="x [m]", ylim=(-0.85, 1.2), yticks=[], xmargin=0.05)
    axes.spines[["left", "top", "right"]].set_visible(False)


def _support(axes: Any, x: float, support: Any, width: float) -> str:
    """Draw a support's symbol, and return a word for it."""
    if isinstance(support, dict) and support["stiffness"] != "rigid":
        axes.plot(x + width * np.array([0, 0, 1, -1, 1, -1, 0, 0]), np.linspace(0, -0.4, 8), color=INK, linewidth=1)
        axes.plot([x - 2 * width, x + 2 * width], [-0.4, -0.4], color=INK)
        return "one-sided" if support["unilateral"] else "elastic"
    if isinstance(support, dict):
        turning = support["rotational_stiffness"]
        if turning == "rigid":
            support = "clamped"
        elif turning:
            support = "restrained"
        else:
            support = "pinned"
    if support == "clamped":
        axes.plot([x, x], [-0.3, 0.3], color=INK, linewidth=5, solid_capstyle="butt")
    elif support == "imported":
        axes.plot([x, x], [-0.25, 0], color=INK)
        return ""
    elif support != "free":
        axes.fill([x, x + 2 * width, x - 2 * width], [-0.04, -0.32, -0.32], facecolor="white", edgecolor=INK)
    return support


def _nodes(deck: Deck) -> Array:
    return np.array(list(deck["bridge"]["nodes"].values()), dtype=float)


def _frame(axes: Any, deck: Deck) -> str:
    bridge = deck["bridge"]
    points = _nodes(deck)
    at = dict(zip(bridge["nodes"], points, strict=True))
    members = {name: np.array([at[node] for node in member["nodes"]]) for name, member in bridge["members"].items()}
    frame.add_wires(axes, np.array(list(members.values())), INK, 0.7)
    tracks = [bridge, *(bridge.get("tracks") or {}).values()]
    for rail in (rail for track in tracks for rail in track.get("rails") or []):
        axes.plot(*frame.projected(np.array([at[node] for node in rail])).T, color=ACCENT, linewidth=1.8)
    frame.frame_view(axes, points, np.array([at[node] for node in bridge["supports"]]).reshape(-1, 3))
    places = {name: at[probe["node"]] for name, probe in _probes(deck).items() if "node" in probe}
    for name, probe in _probes(deck).items():
        if "member" in probe:
            places[name] = np.array([1 - probe["position"], probe["position"]]) @ members[probe["member"]]
    mark_probes(axes, {name: frame.projected(point) for name, point in places.items()})
    size = f"{counted(len(at), 'node')} and {counted(len(members), 'member')}, {frame.dimensions(points)}"
    return f"A frame of {size}. Rails are blue, supports black, and probes on nodes or members red."


def _degrees(bridge: Deck) -> int:
    """0 for matrices that are not written out in the deck."""
    written = all(isinstance(bridge[key], list) for key in ("mass", "stiffness"))
    return len(bridge["stiffness"]) if written else 0


def _matrices(axes: Any, deck: Deck) -> str:
    bridge = deck["bridge"]
    count = _degrees(deck["bridge"])
    for first, second in np.argwhere(np.triu(bridge["stiffness"], 1)):
        rise = 0.6 + 1.4 * (second - first) / count
        axes.add_patch(Arc(((first + second) / 2 + 1, 0), second - first, rise, theta2=180, color=ACCENT))
    for dof in range(1, count + 1):
        axes.text(dof, 0, str(dof), ha="center", va="center", bbox={"facecolor": "white", "edgecolor": INK})
    supports = bridge.get("supports", [])
    for x, support in zip(np.linspace(0.5, count + 0.5, len(supports) + 2)[1:-1], supports, strict=True):
        axes.plot(x, -0.8, "^", color=INK, markersize=8, fillstyle="none" if support["unilateral"] else "full")
        for dof in support["dofs"]:
            axes.plot([x, int(dof)], [-0.8, 0], color=FAINT, zorder=0)
    mark_probes(axes, {name: (at["dof"], 0.16) for name, at in _probes(deck).items() if "dof" in at})
    axes.set(xlim=(0.3, count + 0.7), ylim=(-1, 1.3))
    axes.set_axis_off()
    return "Degrees of freedom, joined in blue where stiffness couples them. Hollow supports are one-sided."


def _wheel(axes: Any, deck: Deck) -> str:
    analysis = deck["analysis"]
    wheel = deck["wheel"]
    surface = deck.get("contact", {}).get("surface", {})
    lift = 0.5 if analysis.get("height") else 0.0
    axes.add_patch(Rectangle((-2, -0.7), 4, 0.7, facecolor="#eeeeee", edgecolor=INK))
    axes.add_patch(Circle((0, 1 + lift), 1, facecolor="#dbe9f6", edgecolor=INK))
    axes.annotate("", (0, 0.35 + lift), (0, 1.4 + lift), arrowprops={"arrowstyle": "-|>", "color": ALARM})
    units = {"radius": "m", "width": "m", "mass": "kg", "height": "m", "force": "N", "approach": "m"}
    facts = [f"{key} {brief(part[key])} {units[key]}" for part in (wheel, analysis) for key in units if key in part]
    axes.text(2.3, 1 + lift, "\n".join([f"wheel: {wheel['shape']}", *facts]), va="center")
    if "block" in deck.get("solver", {}):
        ground = "block"
    elif "profile" in surface:
        ground = "profile"
    elif "transverse_radius" in surface:
        ground = f"crown of radius {surface['transverse_radius']:g} m"
    else:
        ground = "flat"
    axes.text(2.3, -0.35, f"surface: {ground}", va="center")
    axes.set(xlim=(-2.2, 6.5), ylim=(-0.8, 2.6), aspect="equal")
    axes.set_axis_off()
    return "The wheel and the surface, not to scale."
