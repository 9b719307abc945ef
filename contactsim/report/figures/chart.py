"""What a chart shows, apart from how it is drawn: panels of curves, in the reader's units."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array

_BUCKETS = 1200
"""About one for each pixel across a panel."""


@dataclass(frozen=True)
class Curve:
    """Curves of one `series` share a colour. A `role`, such as "static", marks one that is there for comparison.

    `x` rises, or is text. `resonances` are values of x to flag. With `lower`, the curve is the top of a band.
    """

    series: str
    x: Array
    y: Array
    role: str = ""
    resonances: Array | Sequence[float] = ()
    lower: Array | None = None

    @property
    def peak(self) -> float:
        return float(np.nanmax(np.abs(self.y), initial=0.0))


class Rule(NamedTuple):
    """A straight line across a panel: a limit at y = `value`, or if `upright` a landmark at x = `value`."""

    label: str
    value: float
    upright: bool = False


class Interval(NamedTuple):
    """A stretch of x: shaded if it has no `series`, and otherwise a bar in that series' colour along the bottom."""

    label: str
    start: float
    end: float
    series: str = ""


@dataclass
class Panel:
    """Panels of several results are overlaid if their labels and titles agree. A `remark` follows the title.

    `dots` marks the points if they are few, and `from_zero` makes the y axis reach zero.
    """

    x_label: str
    y_label: str
    curves: list[Curve]
    title: str = ""
    remark: str = ""
    rules: list[Rule] = field(default_factory=list)
    intervals: list[Interval] = field(default_factory=list)
    log_x: bool = False
    log_y: bool = False
    steps: bool = False
    dots: bool = False
    from_zero: bool = False


@dataclass
class Chart:
    """`notes` say what a reader must know and cannot see, such as what was left out."""

    panels: list[Panel]
    notes: list[str] = field(default_factory=list)


def overlaid(charts: dict[str, Chart]) -> Chart:
    """One chart from those of several results, by name."""
    if len(charts) == 1:
        return next(iter(charts.values()))
    panels: dict[tuple[str, str, str], Panel] = {}
    for name, chart in charts.items():
        for panel in chart.panels:
            key = panel.x_label, panel.y_label, panel.title
            joint = panels.setdefault(key, replace(panel, curves=[], rules=[], intervals=[], remark=""))
            joint.curves += [replace(c, series=": ".join(filter(None, [name, c.series]))) for c in panel.curves]
            joint.rules += [rule for rule in panel.rules if rule not in joint.rules]
            for interval in panel.intervals:
                if interval.series:
                    joint.intervals.append(interval._replace(series=f"{name}: {interval.series}"))
                elif interval not in joint.intervals and all(_has(other, interval) for other in charts.values()):
                    joint.intervals.append(interval)
            joint.remark = "; ".join(filter(None, [joint.remark, panel.remark and f"{name}: {panel.remark}"]))
    notes = (
        note if all(note in other.notes for other in charts.values()) else f"{name}: {note}"
        for name, chart in charts.items()
        for note in chart.notes
    )
    return Chart(list(panels.values()), list(dict.fromkeys(notes)))


def _has(chart: Chart, interval: Interval) -> bool:
    """Whether a chart shades this interval. Shading belongs to no curve, so an overlay keeps only what all share."""
    return any(interval in panel.intervals for panel in chart.panels)


def thinned(x: Array, y: Array) -> tuple[Array, Array]:
    """The ends, the least and the greatest of each narrow strip of x, so that no peak is lost."""
    if len(x) <= 4 * _BUCKETS or x.dtype.kind != "f":
        return x, y
    edges = np.unique(np.r_[np.searchsorted(x, np.linspace(x[0], x[-1], _BUCKETS + 1)[:-1]), len(x)])
    inner = [(a + y[a:b].argmin(), a + y[a:b].argmax()) for a, b in pairwise(edges)]
    kept = np.unique(np.r_[edges[:-1], edges[1:] - 1, np.ravel(inner)])
    return x[kept], y[kept]
