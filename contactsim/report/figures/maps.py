"""Maps over the bridge deck: the peaks of a passage, a sweep or a check, and the response to a static load."""

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from contactsim.arrays import Array
from contactsim.errors import InputError
from contactsim.report.figures.canvas import ALARM, INK, new_figure, wrapped
from contactsim.report.figures.plan import StoredPlan, draw_structure, stored_plan, track_label
from contactsim.report.figures.probes import filter_note
from contactsim.report.selection import Choice, quantities
from contactsim.report.sweep_selection import arranged, failure_note, place_name, sweep_axes
from contactsim.report.traffic import NamedRoute
from contactsim.report.wording import Unit, both_speeds, counted, shown, words
from contactsim.results import layout
from contactsim.results.result import Result

_USUAL = ("acceleration", "displacement")
_LEVELS = 12
_SQUAT = 0.45
"""Maps whose height over their width exceeds this are drawn two abreast."""


class DeckMap(NamedTuple):
    """`values` in SI at the places `x` and `y` (m). All three have the shape (station, offset).

    `case` names the passage that gives the greatest value, and `limit` is one to draw as a contour.
    """

    name: str
    unit: Unit
    x: Array
    y: Array
    values: Array
    case: str = ""
    limit: float | None = None


def deck_maps(result: Result, choice: Choice) -> tuple[Figure, list[str]]:
    """A map for each quantity, with the tracks and the supports."""
    variant = None
    if layout.check.MAP_ACCELERATION in result:
        maps, notes = _of_check(result, choice)
    elif result.attrs["analysis"] == "static":
        maps, notes = _of_static(result, choice)
    else:
        variant = _solved_variant(result)
        maps, notes = _of_passages(result, choice, variant)
    plan = _plan(result, maps[0], variant)
    columns = 1
    height = min(6.2 * plan.proportion, 3.8)
    if len(maps) > 1 and plan.proportion > _SQUAT:
        columns = 2
        height = 2.8 * plan.proportion
    rows = math.ceil(len(maps) / columns)
    figure = new_figure(rows * (height + (1.15 if maps[0].case else 0.9)))
    for index, deck_map in enumerate(maps):
        _draw_map(figure.add_subplot(rows, columns, index + 1), deck_map, plan, 90 // columns)
    key = "A cross marks the greatest magnitude. Dashed lines are the tracks, and heavy lines or squares the supports."
    return figure, [*notes, *plan.stretch_note(), key]


def _of_check(result: Result, choice: Choice) -> tuple[list[DeckMap], list[str]]:
    """The acceleration in the passage that governs a check."""
    quantities(choice, ["acceleration"], _USUAL)
    x = result[layout.check.MAP_SURFACE_X]
    y = np.broadcast_to(result[layout.check.MAP_Y], x.shape)
    values = result[layout.check.MAP_ACCELERATION]
    limit = float(result[layout.check.ACCELERATION_LIMIT])
    deck_map = DeckMap("peak acceleration", shown("m/s^2"), x, y, values, limit=limit)
    route = NamedRoute(result[layout.check.MAP_TRACK], result[layout.check.MAP_DIRECTION])
    passage = f"{result[layout.check.MAP_TRAIN]} at {both_speeds(result[layout.check.MAP_SPEED])}, {route.words()}"
    notes = [f"The worst passage of the whole check: {passage}.", "The values include the factor for track defects."]
    if values.max() > limit:
        notes[-1] += f" The limit of {limit:g} m/s² is exceeded in the hatched area."
    else:
        notes[-1] += f" None exceeds the limit of {limit:g} m/s²."
    return [deck_map], [*notes, *filter_note(result)]


def _of_static(result: Result, choice: Choice) -> tuple[list[DeckMap], list[str]]:
    """The static response, with its signs."""
    x, y = _places(result)
    places = (layout.maps.X.name, layout.maps.Y.name, layout.maps.SURFACE_X.name)
    present = [name for name in result.group(layout.maps.GROUP) if name not in places]
    maps = []
    for quantity in quantities(choice, present, _USUAL):
        path = layout.maps.VALUES(quantity=quantity)
        maps.append(DeckMap(words(quantity), shown(result.units(path)), x, y, result[path]))
    return maps, []


def _of_passages(result: Result, choice: Choice, variant: tuple[int, ...]) -> tuple[list[DeckMap], list[str]]:
    """The greatest magnitude at each place: of a sweep, over all passages of variants that share `variant`'s places."""
    axes = sweep_axes(result)
    all_x, all_y = _places(result)
    x = all_x[variant]
    y = all_y[variant]
    is_same = np.isclose(all_x, x, equal_nan=True) & np.isclose(all_y, y, equal_nan=True)
    shares_places = is_same.all(axis=(-2, -1))
    # Variants with fewer places than others are padded with NaN.
    is_known = np.isfinite(x + y)
    known = np.ix_(is_known.any(axis=1), is_known.any(axis=0))
    names = result.group(layout.maps.GROUP)
    present = [name.removeprefix("max_") for name in names if name.startswith("max_") and "static" not in name]
    maps = []
    for quantity in quantities(choice, present, _USUAL):
        paths = [entry(quantity=quantity) for entry in (layout.maps.MIN, layout.maps.MAX)]
        own_axes = result.variables[paths[0]].axes[-2:]
        low, high = (arranged(result, path, [*axes, *own_axes]) for path in paths)
        peaks = np.fmax(-low, high)
        peaks = np.where(shares_places[..., None, None], peaks, np.nan)
        if np.isnan(peaks).all():
            raise InputError("every passage that was chosen failed, so there is nothing to map: choose others")
        worst = np.unravel_index(np.nanargmax(peaks), peaks.shape)
        case = ", ".join(place_name(result, axis, int(index)) for axis, index in zip(axes, worst, strict=False))
        values = np.fmax.reduce(peaks.reshape(-1, *x.shape))
        unit = shown(result.units(paths[0]))
        maps.append(DeckMap(f"peak {words(quantity)}", unit, x[known], y[known], values[known], case))
    notes = filter_note(result)
    if axes:
        count = len(result[layout.axes.TRAIN]) * len(result[layout.axes.SPEED]) * int(shares_places.sum())
        notes += [f"The greatest magnitude in {counted(count, 'passage')}.", *failure_note(result, "left out")]
    if not shares_places.all():
        first = "; ".join(place_name(result, axis, index) for axis, index in zip(axes[2:], variant, strict=True))
        notes.append(f"Only variants with the same places as {first} are mapped: choose others with --where.")
    return maps, notes


def _places(result: Result) -> tuple[Array, Array]:
    """The true x and the y of each place, both with the shape (*varied keys, station, offset)."""
    axes = [*sweep_axes(result)[2:], *result.variables[layout.maps.SURFACE_X].axes[-2:]]
    x = arranged(result, layout.maps.SURFACE_X, axes)
    y = arranged(result, layout.maps.Y, axes)
    return x, y


def _solved_variant(result: Result) -> tuple[int, ...]:
    """The indices of the first variant that has a map. A run has no indices."""
    first_x = _places(result)[0][..., 0, 0]
    return tuple(map(int, np.unravel_index(np.isfinite(first_x).argmax(), first_x.shape)))


def _plan(result: Result, deck_map: DeckMap, variant: tuple[int, ...] | None) -> StoredPlan:
    """The stored plan, or else the mere outline of the map."""
    if layout.plan.OUTLINE in result:
        return stored_plan(result, variant)
    corners = ([0, -1, -1, 0], [0, 0, -1, -1])
    outline = np.column_stack([deck_map.x[corners], deck_map.y[corners]])
    return StoredPlan(outline, np.zeros((0, 2, 2)), np.zeros((0, 2)), {})


def _draw_map(axes: Any, deck_map: DeckMap, plan: StoredPlan, title_width: int) -> None:
    """Draw filled contours under the plan, and name the greatest magnitude in lines of `title_width` characters."""
    x = deck_map.x
    y = deck_map.y
    values = deck_map.values * deck_map.unit.factor
    peak = np.unravel_index(np.nanargmax(np.abs(values)), values.shape)
    reach = abs(values[peak]) or 1.0
    if np.nanmin(values) < 0:
        levels = MaxNLocator(2 * _LEVELS, symmetric=True).tick_values(-reach, reach)
        colours = "RdBu_r"
    else:
        levels = MaxNLocator(_LEVELS).tick_values(0, reach)
        colours = "YlOrRd"
    filled = axes.contourf(x, y, values, levels, cmap=colours)
    scale = axes.figure.colorbar(filled, cax=axes.inset_axes([1.03, 0, 0.03, 1]))
    scale.set_label(wrapped(deck_map.unit.label(deck_map.name), 28 if plan.proportion > 0.3 else 18))
    scale.locator = MaxNLocator(6)
    if deck_map.limit is not None and reach > deck_map.limit:
        axes.contourf(x, y, values, [deck_map.limit, 2 * reach], colors="none", hatches=["//"])
        axes.contour(x, y, values, [deck_map.limit], colors=INK, linewidths=1)
        scale.ax.axhline(deck_map.limit, color=INK, linewidth=1.5)
    draw_structure(axes, plan)
    for name, ends in plan.tracks.items():
        axes.plot(*ends.T, color=INK, linestyle="--", linewidth=0.8)
        if len(plan.tracks) > 1:
            axes.annotate(track_label(name), ends[0], (5, 3), textcoords="offset points", size=8)
    cross = {"marker": "X", "markersize": 9, "color": "white", "markeredgecolor": ALARM, "clip_on": False}
    axes.plot(x[peak], y[peak], zorder=6, label="peak", **cross)
    axes.use_sticky_edges = False
    axes.margins(0.02, 0.04)
    title = f"{values[peak]:.4g} {deck_map.unit.symbol} at x = {x[peak]:.4g} m, y = {y[peak]:.4g} m"
    axes.set_title("\n".join(filter(None, [title, wrapped(deck_map.case, title_width)])))
