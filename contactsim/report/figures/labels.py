"""Probes marked and named on a drawing of the model."""

from typing import Any

from contactsim.report.figures.canvas import ALARM
from contactsim.report.wording import shortened, spelt_out

_MOST_NAMES = 12
_LEVELS = 4
"""Neighbouring names take turns at this many heights, so that they do not cover each other."""


def mark_probes(axes: Any, places: dict[str, Any]) -> None:
    """Draw a red dot at each place (2,) on the axes, with the probe's name unless there are too many."""
    for index, (name, point) in enumerate(sorted(places.items(), key=lambda item: item[1][0])):
        axes.plot(*point, "o", color=ALARM, markersize=4.5, zorder=5)
        if len(places) > _MOST_NAMES:
            continue
        level = index % _LEVELS
        axes.annotate(
            shortened(spelt_out(name), 24),
            point,
            (0, 16 + 11 * level),
            textcoords="offset points",
            color=ALARM,
            size=8,
            ha="center",
            arrowprops={"arrowstyle": "-", "color": ALARM, "linewidth": 0.5},
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.85},
            zorder=9 - level,
        )
