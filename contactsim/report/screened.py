"""What every view of a screening shares: its rows with the worst first, its count, and its warnings in groups."""

import json
import math
import re
from collections import Counter
from typing import Any

from contactsim.report.wording import KMH_PER_MS, counted, listing
from contactsim.results import layout
from contactsim.results.result import Result

Screened = dict[str, Any]
"""One bridge: the value of each dataset of `layout.screen`, by the last part of its path."""

_RANK = {"fail": 0, "incomplete": 1, "faulty": 2, "pass": 3}
_MOST_NAMED = 8
HEADINGS = (
    "Bridge",
    "Verdict",
    "Criterion",
    "Train",
    "Utilisation",
    "Acceleration\nm/s2",
    "at\nkm/h",
    "Passes to\nkm/h",
    "Line speed\nkm/h",
    "Line may run\nkm/h",
    "Warnings",
)
TEXT_COLUMNS = 4
"""The first columns hold words, and the others numbers."""
LEGEND = (
    "The train and its speed are those of the greatest acceleration. Every speed run up to Passes to passes.",
    "The speed at which the line may run is that one divided by check.speed_factor, which is 1.2 by default.",
    "It is not shown if it lies below the speeds that were run: screen that bridge again at a lower line speed.",
    "No speed beyond a bridge's own check was tried.",
)


def in_order(result: Result) -> list[Screened]:
    """The bridges in the order of the table."""
    columns = {name: values.tolist() for name, values in result.group(layout.screen.GROUP).items()}
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def worst_first(result: Result) -> list[Screened]:
    """Bridges that fail, then those without a verdict, then those that pass, each by falling utilisation."""

    def rank(bridge: Screened) -> tuple[int, float]:
        utilisation = bridge["utilisation"]
        return _RANK[bridge["verdict"]], 0.0 if math.isnan(utilisation) else -utilisation

    return sorted(in_order(result), key=rank)


def command_of(result: Result) -> dict[str, Any]:
    """The name of the `table`, and the `trains` that were asked for."""
    return dict(json.loads(result[layout.deck.COMMAND]))


def headline(result: Result) -> str:
    """How many bridges have each verdict, as a sentence."""
    counts = Counter(result[layout.screen.VERDICT])
    parts = [f"{counts['fail']} failing", f"{counts['pass']} passing"]
    if counts["incomplete"]:
        parts.append(f"{counts['incomplete']} with an incomplete check")
    if counts["faulty"]:
        parts.append(f"{counts['faulty']} not checked, for a fault in the row")
    command = command_of(result)
    trains = f" under {listing(command['trains'])}" if command["trains"] else ""
    return f"{counted(counts.total(), 'bridge')} of {command['table']}{trains}: {', '.join(parts)}."


def cells(bridge: Screened) -> list[str]:
    """A line under `HEADINGS`. Permitted speeds are rounded down, and a utilisation over 1 never shows as 1."""
    count = str(len(warnings_of(bridge)) or "")
    if bridge["failed"]:
        return [bridge["name"], "FAULTY", *[""] * (len(HEADINGS) - 3), count]
    utilisation = bridge["utilisation"]
    if utilisation > 1:
        utilisation = max(utilisation, 1.001)
    return [
        bridge["name"],
        "pass" if bridge["passed"] else bridge["verdict"].upper(),
        bridge["criterion"],
        bridge["governing_train"],
        f"{utilisation:.3f}",
        f"{bridge['acceleration']:.2f}",
        f"{KMH_PER_MS * bridge['governing_speed']:.0f}",
        _permitted(bridge["highest_speed"]),
        f"{KMH_PER_MS * bridge['line_speed']:.0f}",
        _permitted(bridge["highest_line_speed"]),
        count,
    ]


def _permitted(speed: float) -> str:
    if not speed:
        return "none"
    if math.isnan(speed):
        return "not shown"
    return str(math.floor(KMH_PER_MS * speed + 1e-6))


def warnings_of(bridge: Screened) -> list[str]:
    """The warnings of one bridge."""
    return [text for text in bridge["warnings"].split("\n") if text]


def faults(result: Result) -> list[str]:
    """For each faulty row, its name and what is wrong with it."""
    return [f"{bridge['name']} was not checked. {bridge['failure']}" for bridge in in_order(result) if bridge["failed"]]


def grouped_warnings(result: Result) -> list[str]:
    """Each warning once, after the names of the bridges that it concerns."""
    own_place = re.compile(rf"^{re.escape(command_of(result)['table'])}:[0-9]+: ")
    names: dict[str, list[str]] = {}
    bridges = in_order(result)
    for bridge in bridges:
        for text in warnings_of(bridge):
            names.setdefault(own_place.sub("", text), []).append(bridge["name"])
    checked = sum(not bridge["failed"] for bridge in bridges)
    grouped = []
    for text, concerned in names.items():
        who = listing(concerned, _MOST_NAMED)
        if len(concerned) > _MOST_NAMED:
            who = f"{len(concerned)} bridges ({who})"
        if len(concerned) == len(bridges) == checked > 1:
            who = "every bridge"
        grouped.append(f"{who}: {text}")
    return grouped
