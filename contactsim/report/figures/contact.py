"""Histories of what touches: wheels, supports that lift, and a dropped body with its energy."""

import numpy as np

from contactsim.arrays import Array
from contactsim.report.figures.chart import Chart, Curve, Panel
from contactsim.report.figures.probes import COMPARISONS, TIME_LABEL, keep_greatest
from contactsim.report.selection import Choice, picked, window
from contactsim.report.wording import Unit, counted, words
from contactsim.results.result import Result

_MOST_LINES = 4
_ENERGIES = {"gravity": "gravity's", "block_kinetic": "block's kinetic"}


def wheels(result: Result, choice: Choice) -> Chart:
    steps = window(result["/time"], choice)
    time = result["/time"][steps]
    forces = result["/axles/force"][steps] / 1e3
    axles = picked(choice.axles, range(1, forces.shape[1] + 1), "axle")
    curves = _columns(time, forces, "axle", axles, choice)
    panels = [Panel(TIME_LABEL, "force of the whole axle [kN]", curves)]
    if "/vehicles/acceleration" in result:
        curves = _columns(time, result["/vehicles/acceleration"][steps], "body", [], choice)
        panels.append(Panel(TIME_LABEL, "acceleration of the vehicle [m/s²]", curves))
    notes = ["Axles are shown on and off the bridge. The summary counts their forces only on it."]
    if spells := len(result.get("/axles/lift_off/start", [])):
        notes.append(f"A wheel left the rail {counted(spells, 'time')} in the whole run.")
    return Chart(panels, notes)


def uplift(result: Result, choice: Choice) -> Chart:
    steps = window(result["/time"], choice)
    time = result["/time"][steps]
    names = [f"support {name}" for name in result["/supports/name"]]
    reactions = [
        Curve(name, time, column / 1e3, role)
        for prefix, role in {"": "", **COMPARISONS}.items()
        if f"/supports/{prefix}reaction" in result
        for name, column in zip(names, result[f"/supports/{prefix}reaction"][steps].T, strict=True)
    ]
    gaps = zip(names, result["/supports/gap"][steps].T, strict=True)
    opened = [Curve(name, time, gap * 1e3) for name, gap in gaps if gap.any()]
    panels = [Panel(TIME_LABEL, "reaction [kN]", reactions)] + [Panel(TIME_LABEL, "gap [mm]", opened)] * bool(opened)
    notes = ["Reactions are positive in compression, and include any self-weight." + " No gap opens." * (not opened)]
    return Chart(panels, notes + keep_greatest(panels, choice))


def drop(result: Result, choice: Choice) -> Chart:
    steps, label, time = _clock(result, choice)
    units = {"height": Unit("mm", 1e3), "velocity": Unit("m/s"), "force": Unit("kN", 1e-3)}
    curves = {name: Curve("", time, result[f"/body/{name}"][steps] * unit.factor) for name, unit in units.items()}
    return Chart([Panel(label, units[name].label(name), [curve]) for name, curve in curves.items()])


def energy(result: Result, choice: Choice) -> Chart:
    steps, label, time = _clock(result, choice)
    parts = result.group("/energy")
    curves = [Curve(_ENERGIES.get(name, words(name)), time, values[steps]) for name, values in parts.items()]
    drift = Curve("total", time, parts["total"][steps] - parts["total"][0])
    return Chart([Panel(label, "energy [J]", curves), Panel(label, "change of the total [J]", [drift])])


def first_touch(result: Result) -> float:
    """When a dropped body first reaches the surface."""
    return float(result["/time"][np.argmax(result["/body/height"] <= 1e-12 * result["/body/height"][0])])


def _clock(result: Result, choice: Choice) -> tuple[slice, str, Array]:
    """The steps to show, and their axis. An impact on a block is so short that the fall before it is left out."""
    time = result["/time"]
    if "/block/time" in result and choice.time is None:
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
