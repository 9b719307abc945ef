"""Histories of what touches: wheels, supports that lift, and a dropped body with its energy."""

import numpy as np

from contactsim.arrays import Array
from contactsim.report.figures.chart import Chart, Curve, Interval, Panel
from contactsim.report.figures.probes import COMPARISONS, TIME_LABEL, keep_greatest
from contactsim.report.selection import Choice, picked, resolved_section, window
from contactsim.report.wording import as_stored, counted, shown, words
from contactsim.results import layout
from contactsim.results.result import Result

_MOST_LINES = 4
_REACTIONS = {layout.supports.REACTION: "", layout.supports.BONDED_REACTION: COMPARISONS["bonded_"]}
_ENERGIES = {"gravity": "gravity's", "block_kinetic": "block's kinetic"}


def wheels(result: Result, choice: Choice) -> Chart:
    """The histories of the axle forces, and of the vehicles' accelerations."""
    steps = window(result[layout.axes.TIME], choice)
    time = result[layout.axes.TIME][steps]
    forces = result[layout.axles.FORCE][steps] / 1e3
    axles = picked(choice.axles, range(1, forces.shape[1] + 1), "axle")
    curves = _columns(time, forces, "axle", axles, choice)
    panels = [Panel(TIME_LABEL, "force of the whole axle [kN]", curves)]
    if layout.vehicles.ACCELERATION in result:
        curves = _columns(time, result[layout.vehicles.ACCELERATION][steps], "body", [], choice)
        panels.append(Panel(TIME_LABEL, "acceleration of the vehicle [m/s²]", curves))
    _mark_bridge(result, panels, time)
    notes = ["Axles are shown on and off the bridge. The summary counts their forces only on it."]
    if lift_offs := len(result.get(layout.axles.LIFT_OFF_START, [])):
        notes.append(f"A wheel left the rail {counted(lift_offs, 'time')} in the whole run.")
    return Chart(panels, notes)


def _mark_bridge(result: Result, panels: list[Panel], time: Array) -> None:
    """Shade the part of `time` in which the train is on the bridge, and give each axle's curve a bar for its own."""
    crossing = _crossing_times(result)
    if crossing is None:
        return
    entries, exits = np.clip(crossing, time[0], time[-1])
    if entries.min() < exits.max():
        for panel in panels:
            panel.intervals.append(Interval("train on the bridge", entries.min(), exits.max()))
    drawn = {curve.series for curve in panels[0].curves}
    for number, (start, end) in enumerate(zip(entries, exits, strict=True), 1):
        if f"axle {number}" in drawn and start < end:
            panels[0].intervals.append(Interval("that axle on the bridge", start, end, f"axle {number}"))


def _crossing_times(result: Result) -> Array | None:
    """When each axle enters and leaves the bridge, in s and with the shape (2, axle), if the result tells.

    A result without these times is of a forward train at constant speed, whose leading axle enters at time 0.
    """
    if layout.axles.ENTRY_TIME in result:
        return np.array([result[layout.axles.ENTRY_TIME], result[layout.axles.EXIT_TIME]])
    if layout.axles.POSITION not in result:
        return None
    if layout.envelope.X in result:
        length = result[layout.envelope.X][-1]
    elif spans := resolved_section(result, "bridge").get("spans"):
        length = np.sum(spans)
    else:
        return None
    ends = np.array([[0.0], [length]])
    return (ends + result[layout.axles.POSITION]) / result[layout.axles.TRAIN_SPEED]


def uplift(result: Result, choice: Choice) -> Chart:
    """The histories of the reactions, and of each gap that opens at a support."""
    steps = window(result[layout.axes.TIME], choice)
    time = result[layout.axes.TIME][steps]
    names = [f"support {name}" for name in result[layout.supports.NAME]]
    reactions = [
        Curve(name, time, column / 1e3, role)
        for entry, role in _REACTIONS.items()
        if entry in result
        for name, column in zip(names, result[entry][steps].T, strict=True)
    ]
    gaps = zip(names, result[layout.supports.GAP][steps].T, strict=True)
    opened = [Curve(name, time, gap * 1e3) for name, gap in gaps if gap.any()]
    panels = [Panel(TIME_LABEL, "reaction [kN]", reactions)]
    notes = ["Reactions are positive in compression, and include any self-weight."]
    if opened:
        panels.append(Panel(TIME_LABEL, "gap [mm]", opened))
    else:
        notes[0] += " No gap opens."
    return Chart(panels, notes + keep_greatest(panels, choice))


def drop(result: Result, choice: Choice) -> Chart:
    """The histories of a dropped body's height, velocity and contact force."""
    steps, label, time = _clock(result, choice)
    units = {layout.drop.HEIGHT: shown("m"), layout.drop.VELOCITY: as_stored("m/s"), layout.drop.FORCE: shown("N")}
    panels = []
    for entry, unit in units.items():
        curve = Curve("", time, result[entry][steps] * unit.factor)
        panels.append(Panel(label, unit.label(entry.name), [curve]))
    return Chart(panels)


def energy(result: Result, choice: Choice) -> Chart:
    """The history of each energy in a drop, and the drift of their total."""
    steps, label, time = _clock(result, choice)
    parts = result.group(layout.drop.ENERGY)
    curves = [Curve(_ENERGIES.get(name, words(name)), time, values[steps]) for name, values in parts.items()]
    drift = Curve("total", time, parts["total"][steps] - parts["total"][0])
    return Chart([Panel(label, "energy [J]", curves), Panel(label, "change of the total [J]", [drift])])


def first_touch(result: Result) -> float:
    """When a dropped body first reaches the surface."""
    return float(
        result[layout.axes.TIME][np.argmax(result[layout.drop.HEIGHT] <= 1e-12 * result[layout.drop.HEIGHT][0])]
    )


def _clock(result: Result, choice: Choice) -> tuple[slice, str, Array]:
    """The steps to show, and their axis. An impact on a block is so short that the fall before it is left out."""
    time = result[layout.axes.TIME]
    if layout.drop.BLOCK_TIME in result and choice.time is None:
        start = first_touch(result)
        steps = slice(np.searchsorted(time, start), None)
        return steps, "time after first touch [ms]", 1e3 * (time[steps] - start)
    steps = window(time, choice)
    return steps, TIME_LABEL, time[steps]


def _columns(time: Array, values: Array, noun: str, numbers: list[int], choice: Choice) -> list[Curve]:
    """A line for each column; of many, the band that they fill and the two that reach farthest."""
    count = values.shape[1]
    band = []
    if not numbers and count > min(_MOST_LINES, choice.most):
        numbers = sorted({values.max(axis=0).argmax() + 1, values.min(axis=0).argmin() + 1})
        band = [Curve(f"range of every {noun}", time, values.max(axis=1), lower=values.min(axis=1))]
    return band + [Curve(f"{noun} {n}", time, values[:, n - 1]) for n in numbers or range(1, count + 1)]
