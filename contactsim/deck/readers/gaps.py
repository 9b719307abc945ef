"""The gap between two bodies, from a matrix of heights or from a list of points x, y, z."""

import re
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.deck import units
from contactsim.deck.readers.grids import read_grid
from contactsim.deck.readers.table_header import Column
from contactsim.deck.readers.tables import read_table

SPACING_TOLERANCE = 0.02
"""The share of a cell by which rounding in a file may move a point off its grid."""
_WIDEST_BARE = 0.5
"""m. Points without a unit that spread further than this are not in metres."""
_STEEPEST = 0.3
"""The usual slope between neighbouring heights is less than this, for the bodies are half-spaces."""
_HEIGHT_NAMES = ("z", "gap", "height", "h")
_SUFFIXES = ("coordinate", "coord", "position", "pos")
_COLUMNS = (
    Column("x", units.LENGTH, tuple(f"x {suffix}" for suffix in _SUFFIXES)),
    Column("y", units.LENGTH, tuple(f"y {suffix}" for suffix in _SUFFIXES)),
    Column("z", units.LENGTH, (*_HEIGHT_NAMES[1:], *(f"z {suffix}" for suffix in _SUFFIXES))),
)


class Gap(NamedTuple):
    """`heights` in metres, as (y, x). `spacing` is (dx, dy) in metres, if the file gives coordinates."""

    heights: Array
    spacing: tuple[float, float] | None = None


def read_gap(name: str, text: str, unit: str | None, decimal: str | None, notes: list[str]) -> Gap:
    """Three columns are points if they are headed x, y and z, or if the first two of them run through a grid."""
    header_error = None
    if any(_heads_points(line[:300]) for line in text[:10_000].split("\n")):
        try:
            return _headed_points(name, text, unit, decimal, notes)
        except ValueError as reason:
            header_error = reason
    try:
        numbers = read_grid(name, text, units.LENGTH, unit or "", decimal, notes)
    except ValueError as reason:
        raise header_error or reason from None
    # The title of a matrix may mention x, y and the gap too.
    if header_error and numbers.shape[1] <= len(_COLUMNS) + 1:
        raise header_error
    if numbers.shape[1] == len(_COLUMNS) and _repeats_coordinates(numbers):
        return _on_grid(name, numbers, has_unit=bool(unit))
    return Gap(numbers)


def _heads_points(line: str) -> bool:
    """Whether a line names x, y and the height, and besides their units one other column at most."""
    words = set(re.findall(r"[^\W\d_]+", re.sub(r"\[.*?\]|\(.*?\)", " ", line.casefold())))
    others = words - {"x", "y", "in", *_HEIGHT_NAMES, *_SUFFIXES, *units.SYMBOLS}
    return {"x", "y"} <= words and not words.isdisjoint(_HEIGHT_NAMES) and len(others) <= 1


def _headed_points(name: str, text: str, unit: str | None, decimal: str | None, notes: list[str]) -> Gap:
    stated = []
    if unit:
        stated = [unit] * len(_COLUMNS)
    table = read_table(name, text, _COLUMNS, stated, decimal)
    if 0 < len(table.bare) < len(_COLUMNS):
        raise ValueError(f"{name} gives a unit for only some of x, y and z: give all three")
    notes += table.notes + table.unit_warnings(name, _COLUMNS)
    points = np.column_stack([table.columns[column.name] for column in _COLUMNS])
    return _on_grid(name, points, has_unit=not table.bare)


def _repeats_coordinates(numbers: Array) -> bool:
    """Whether the first two columns pair a few values of x with a few of y, in all or nearly all ways, once each."""
    _, columns = _grid_lines(numbers[:, 0])
    _, rows = _grid_lines(numbers[:, 1])
    nx = columns.max() + 1
    ny = rows.max() + 1
    pairs = len(np.unique(rows * nx + columns))
    return bool(min(nx, ny) > 1 and pairs > 0.9 * len(numbers) and pairs > 0.75 * nx * ny)


def _grid_lines(coordinates: Array) -> tuple[Array, Array]:
    """The distinct coordinates, rising, and the index of each point among them. Round-off makes no new line."""
    distinct, indices = np.unique(coordinates, return_inverse=True)
    steps = np.diff(distinct)
    starts_line = np.r_[True, steps > SPACING_TOLERANCE * steps.max(initial=0.0)]
    return distinct[starts_line], (starts_line.cumsum() - 1)[indices]


def _on_grid(name: str, points: Array, has_unit: bool) -> Gap:
    """Points (x, y, z), in any order, that fill an evenly spaced grid."""
    x, columns = _grid_lines(points[:, 0])
    y, rows = _grid_lines(points[:, 1])
    filled = len(np.unique(rows * len(x) + columns))
    if min(len(x), len(y)) < 2 or not filled == len(points) == len(x) * len(y):
        found = f"{name} lists {len(points):,} points at {len(x):,} values of x and {len(y):,} of y, which is no grid"
        raise ValueError(f"{found}: give one z for every pair of x and y, with at least two values of each")
    dx = _even_step(name, "x", points[:, 0], columns)
    dy = _even_step(name, "y", points[:, 1], rows)
    width = max(np.ptp(x), np.ptp(y))
    if not has_unit and width > _WIDEST_BARE:
        raise ValueError(f"the points in {name} spread over {width:g} m: state the unit, as in {{file: …, units: mm}}")
    heights = np.empty((len(y), len(x)))
    heights[rows, columns] = points[:, 2]
    return Gap(heights, (dx, dy))


def _even_step(name: str, axis: str, coordinates: Array, indices: Array) -> float:
    step = float(np.ptp(coordinates) / indices.max())
    if np.abs(coordinates - coordinates.min() - step * indices).max() > SPACING_TOLERANCE * step:
        raise ValueError(f"the points in {name} are not evenly spaced in {axis}: resample them on an even grid")
    return step


def seems_to_hold_coordinates(heights: Array, spacing: list[float]) -> bool:
    """Whether a matrix (y, x), on cells of `spacing` [dx, dy], looks like scattered points, or has labelled axes."""
    dx, dy = spacing
    return _has_coordinate_columns(heights, dx) or _has_coordinate_columns(heights.T, dy)


def _has_coordinate_columns(heights: Array, step: float) -> bool:
    """`step` is the distance between the columns, in metres."""
    rows, columns = heights.shape
    if rows < 5 or columns < 2:
        return False
    if columns <= 4:
        symmetric = np.allclose(heights[:, 0], heights[:, -1], rtol=1e-3, atol=0.0)
        steepest = np.median(np.abs(np.diff(heights, axis=1)), axis=0).max() / step
        return bool(steepest > _STEEPEST and not symmetric)
    # A column of labels rises evenly, and steeply beside the heights next to it. The first row may be labels too.
    rises = np.diff(heights[1:, 0])
    even = np.ptp(rises) < SPACING_TOLERANCE * abs(rises.mean())
    return bool(even and np.median(np.abs(np.diff(heights[1:, 1]))) < 0.5 * abs(rises.mean()))
