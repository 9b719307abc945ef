"""The kinds of picture: which results each suits, which options it takes, and what draws it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from contactsim.errors import InputError
from contactsim.report.figures import along_span as span_charts
from contactsim.report.figures import contact as contact_charts
from contactsim.report.figures import fields
from contactsim.report.figures import frame as frame_views
from contactsim.report.figures import probes as probe_charts
from contactsim.report.figures import sweep as sweep_charts
from contactsim.report.figures.canvas import add_heading, draw_chart
from contactsim.report.figures.chart import Chart, overlaid
from contactsim.report.selection import Choice, probe_places
from contactsim.report.sweep_selection import one_passage, place_name, sweep_axes
from contactsim.report.wording import both_speeds, counted, listing
from contactsim.results.result import Result

_MOST_PANELS = 24
_OPTIONS = {"probes": "--probe", "quantities": "--quantity", "modes": "--modes", "axles": "--axle"}
_OPTIONS |= {"frame": "--frame", "time": "--time"}


class FigureKind(NamedTuple):
    """A result suits the kind if it holds a path with the start `needs`, and the `analyses` include it or are empty.

    `options` are the fields of a Choice that count. A kind without a `chart` is drawn by `_drawn` itself.
    """

    caption: str
    needs: str
    options: tuple[str, ...]
    chart: Callable[[Result, Choice], Chart] | None = None
    analyses: tuple[str, ...] = ()


_IN_TIME = ("passage", "transient")
_PROBED = ("probes", "quantities")
KINDS = {
    "check": FigureKind("Design check", "/check/acceleration", (), sweep_charts.check),
    "sweep": FigureKind("Peaks of each passage", "/sweep/speed", _PROBED, sweep_charts.against_speed),
    "history": FigureKind("Histories", "/probes/", (*_PROBED, "time"), probe_charts.history, _IN_TIME),
    "harmonic": FigureKind("Steady response", "/probes/", _PROBED, probe_charts.harmonic, ("harmonic",)),
    "modes": FigureKind("Mode shapes", "/modes/shape", ("modes",), span_charts.modes),
    "complex-modes": FigureKind("Complex modes", "/modes/complex/amplitude", ("modes",), span_charts.complex_modes),
    "diagram": FigureKind("Static response", "/diagram/x", ("quantities",), span_charts.diagram),
    "probes": FigureKind("Static response at the probes", "/probes/", _PROBED, probe_charts.standing, ("static",)),
    "envelope": FigureKind("Envelopes", "/envelope/x", ("quantities",), span_charts.envelope),
    "spectrum": FigureKind("Spectra", "/probes/", (*_PROBED, "time"), probe_charts.spectrum, _IN_TIME),
    "wheels": FigureKind("Wheels and vehicles", "/axles/force", ("axles", "time"), contact_charts.wheels, _IN_TIME),
    "uplift": FigureKind("Reactions and uplift", "/supports/gap", ("time",), contact_charts.uplift, _IN_TIME),
    "fatigue": FigureKind("Stress ranges", "/fatigue/", ("probes",), probe_charts.fatigue, _IN_TIME),
    "waves": FigureKind("Waves in the block", "/block/time", ("quantities", "frame")),
    "drop": FigureKind("Motion of the body", "/body/height", ("time",), contact_charts.drop),
    "energy": FigureKind("Energy", "/energy/total", ("time",), contact_charts.energy),
    "pressure": FigureKind("Contact pressure", "/contact/pressure", ("frame",)),
}
"""In the order of preference."""


def suitable(result: Result) -> list[str]:
    """The kinds that can be drawn of a result as a whole, the best first."""
    return [
        name
        for name, kind in KINDS.items()
        if result.attrs["analysis"] in (kind.analyses or [result.attrs["analysis"]])
        and any(path.startswith(kind.needs) and result.variables[path].values.size for path in result)
        and (name != "fatigue" or any(path.startswith("/fatigue/") and path.endswith("/count") for path in result))
    ]


def picture(results: Mapping[str, Result], kind: str | None, choice: Choice, headed: bool = True) -> Figure:
    """Results by name, overlaid. Without a `kind`, the best one that suits them all and takes the options given.

    Call it, and save the figure, within `house_style`.
    """
    kind = kind or _best(results, choice)
    if kind not in KINDS:
        raise InputError(f"there is no kind {kind}: choose from {listing(KINDS)}")
    if unused := _unused(kind, choice):
        raise InputError(f"{unused[0]} does not apply to a picture of the kind {kind}: remove it")
    parts = {}
    for name, result in results.items():
        with _about(name):
            parts[name] = _part(result, kind)
    figure, notes = _drawn(parts, kind, replace(choice, most=max(choice.most // len(parts), 2)))
    if "probes" in KINDS[kind].options and any(map(_has_bare_degrees, parts.values())):
        notes.append("Matrices carry no units: where a degree of freedom is a rotation, read rad for m.")
    if headed:
        titles = {str(result.attrs.get("title", name)) for name, result in results.items()}
        title = f"{titles.pop()}: {KINDS[kind].caption.lower()}" if len(titles) == 1 else KINDS[kind].caption
        add_heading(figure, title, [*_circumstances(results, parts), *notes])
    elif notes:
        add_heading(figure, "", notes)
    return figure


@contextmanager
def _about(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _has_bare_degrees(result: Result) -> bool:
    return any("dof" in place for place in probe_places(result).values())


def _unused(kind: str, choice: Choice) -> list[str]:
    given = [field for field in _OPTIONS if getattr(choice, field) not in (None, ())]
    return [_OPTIONS[field] for field in given if field not in KINDS[kind].options]


def _best(results: Mapping[str, Result], choice: Choice) -> str:
    each = {name: suitable(result) for name, result in results.items()}
    shared = [kind for kind in KINDS if all(kind in kinds for kinds in each.values())]
    if not shared:
        offers = "; ".join(f"{name} has {listing(kinds) or 'nothing to draw'}" for name, kinds in each.items())
        raise InputError(f"no kind of picture suits every result: {offers}")
    return next((kind for kind in shared if not _unused(kind, choice)), shared[0])


def _part(result: Result, kind: str) -> Result:
    """The result itself, or the passage of a sweep that this kind shows."""
    if sweep_axes(result) and (KINDS[kind].analyses == _IN_TIME or kind == "pressure"):
        if not any(path.startswith("/histories/") for path in result) and not np.any(result.get("/sweep/failed", 0)):
            raise InputError(f"the kind {kind} needs histories: sweep again with --histories")
        result = one_passage(result)
    if kind not in (kinds := suitable(result)):
        hint = ", or sweep again with --envelopes" * (kind == "envelope" and "sweep" in kinds)
        raise InputError(f"the kind {kind} does not suit this result: choose from {listing(kinds)}{hint}")
    return result


def _drawn(results: dict[str, Result], kind: str, choice: Choice) -> tuple[Figure, list[str]]:
    if kind == "pressure":
        return fields.pressure(results, choice)
    chart_of = KINDS[kind].chart
    if chart_of is None or (kind.endswith("modes") and any("/model/coordinates" in r for r in results.values())):
        if len(results) > 1:
            raise InputError("waves and a frame's modes cannot be overlaid: plot one result at a time")
        (result,) = results.values()
        return fields.waves(result, choice) if kind == "waves" else frame_views.modes(result, choice, kind != "modes")
    charts = {}
    for name, result in results.items():
        with _about(name):
            charts[name] = chart_of(result, choice)
    chart = overlaid(charts)
    if len(chart.panels) > _MOST_PANELS:
        raise InputError(f"that makes {len(chart.panels)} panels, and {_MOST_PANELS} fit: ask for fewer")
    return draw_chart(chart), chart.notes


def _circumstances(results: Mapping[str, Result], parts: Mapping[str, Result]) -> Iterator[str]:
    """Which passage is shown, and whether the run warned: a picture travels without its result."""
    for name, result in results.items():
        facts = []
        if parts[name] is not result:
            facts.append(f"For {'; '.join(place_name(result, axis, 0) for axis in sweep_axes(result))}.")
        elif "/train/speed" in result:
            train = result.attrs.get("train", "axles")
            train = counted(len(result["/axles/load"]), "axle") if train in ("axles", "vehicles") else train
            facts.append(f"{train} at {both_speeds(result['/train/speed'])}.")
        if result.warnings:
            facts.append(f"The run gave {counted(len(result.warnings), 'warning')}: see contactsim show.")
        if facts:
            yield f"{name}: " * (len(results) > 1) + " ".join(facts)
