"""What is printed about a result: tables for people, JSON for scripts."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from contactsim.report.text import check as check_summary
from contactsim.report.text import contact as contact_summary
from contactsim.report.text import fatigue as fatigue_summary
from contactsim.report.text import interaction as interaction_summary
from contactsim.report.text import modes as modes_summary
from contactsim.report.text.sweep import variant, variant_headings
from contactsim.report.text.tables import figure, table
from contactsim.results.queries import governing, is_sweep, varied, worst
from contactsim.results.result import Result, escaped
from contactsim.solvers.backends.registry import BACKENDS

_SHOWN_UNITS = {"m": ("mm", 1e3), "rad": ("mrad", 1e3), "N": ("kN", 1e-3), "N m": ("kNm", 1e-3), "Pa": ("MPa", 1e-6)}
_PROBE_COLUMNS = {
    "peak_displacement": "displacement",
    "bonded_peak_displacement": "if bonded",
    "static_displacement": "static",
    "daf": "DAF",
    "daf2": "DAF2",
    "peak_frequency": "at",
    "peak_acceleration": "acceleration",
    "peak_moment": "moment",
    "peak_shear": "shear",
    "peak_axial_force": "axial force",
    "peak_stress": "stress",
}
_VARIANT_COLUMNS = {"daf": "DAF", "peak_acceleration": "acceleration\nm/s2"}
_MOST_ROWS = 60


def as_json(result: Result, path: Path) -> str:
    """The result's /summary in SI, with what is needed to read it. What a failed point lacks is null."""
    data: dict[str, Any] = {**result.attrs, "result": str(path), **result.summary}
    if modes := result.group("/modes"):
        data["modes"] = _without_shapes(modes, 1 + len(varied(result)))
    if is_sweep(result):
        data |= {"sweep": result.group("/sweep"), "governing": governing(result)}
        data["sweep"] |= {name: result[name] for name in varied(result)}
        if "/summary/supports/lifted" in result:
            data["first_lift_off"] = interaction_summary.first_lift_off(result)
    if result.attrs["analysis"] == "check":
        data["check"] = check_summary.as_data(result)
    return json.dumps({**data, "warnings": result.warnings}, indent=2, default=_listed)


def as_text(result: Result, path: Path) -> str:
    analysis = result.attrs["analysis"]
    title = [" ".join(result.attrs["title"].split())] if "title" in result.attrs else []
    if analysis in ("indentation", "drop"):
        return "\n".join([*title, contact_summary.describe(result), "", f"Result: {path}"])
    main = {"sweep": _sweep, "modes": modes_summary.describe, "check": check_summary.describe}.get(analysis, _probes)
    more = [] if analysis == "check" else [interaction_summary.describe(result), fatigue_summary.describe(result)]
    body = "\n\n".join(filter(None, [main(result), *more]))
    return "\n".join([*title, _method(result), "", body, "", f"Result: {path}"])


def _listed(array: Any) -> Any:
    return (np.ma.masked_invalid(array) if array.dtype.kind == "f" else array).tolist()


def _without_shapes(group: dict[str, Any], dimensions: int) -> dict[str, Any]:
    kept = {key: value for key, value in group.items() if np.ndim(value) <= dimensions and key not in ("x", "dof")}
    return {
        key: _without_shapes(value, dimensions) if isinstance(value, dict) else value for key, value in kept.items()
    }


def _shown(result: Result, path: str) -> tuple[str, float]:
    """The unit in which a quantity is printed, and its factor from SI."""
    units = result.units(path) or ""
    return _SHOWN_UNITS.get(units, ("" if units == "1" else units.replace("^", ""), 1.0))


def _method(result: Result) -> str:
    attrs = result.attrs
    parts = []
    if is_sweep(result):
        trains = result["/sweep/train"]
        speeds = result["/sweep/speed"]
        names = trains[0] if len(trains) == 1 else f"{len(trains)} trains"
        lowest = f"{len(speeds)} speeds from {speeds.min():.4g} to " if len(speeds) > 1 else ""
        parts.append(f"{names} at {lowest}{speeds.max():.4g} m/s")
        parts += [f"{len(result[name])} values of {name}" for name in varied(result)]
        if failed := result["/sweep/failed"].sum():
            parts.append(f"{failed} of {result['/sweep/failed'].size} points FAILED")
    elif "train" in attrs:
        speed = result["/train/speed"]
        count = len(result["/axles/load"])
        name = f"{count} axle{'s' * (count > 1)}" if attrs["train"] in ("axles", "vehicles") else attrs["train"]
        parts.append(f"{name} at {speed:.4g} m/s ({3.6 * speed:.4g} km/h)")
    else:
        parts.append(f"{attrs['analysis']} analysis")
    parts += [", ".join(filter(None, [attrs.get(key) for key in ("model", "law", "backend", "scheme")]))]
    if "/modes/frequency" in result and attrs["analysis"] != "modes" and not varied(result):
        frequencies = result["/modes/frequency"]
        ratio = result["/modes/damping_ratio"][0]
        ratio = result.get("/modes/complex/damping_ratio", [ratio])[0]
        kept = f"{len(frequencies)} up to {frequencies[-1]:.4g} Hz" if BACKENDS[attrs["backend"]].is_modal else "all"
        parts.append(f"first mode {frequencies[0]:.4g} Hz with {100 * ratio:.3g} % damping; modes kept: {kept}")
    return "; ".join(filter(None, parts))


def _probes(result: Result) -> str:
    """One row for each probe. A unit stands in the heading, unless the probes differ in it."""
    probes = result.summary["probes"]
    is_static = result.attrs["analysis"] == "static"
    headings = ["probe"]
    columns = [list(probes)]
    for name, heading in _PROBE_COLUMNS.items():
        paths = [f"/summary/probes/{escaped(probe)}/{name}" for probe in probes]
        if is_static:
            paths = [
                path.removeprefix("/summary").replace("/peak_", "/") if name.startswith("peak") else ""
                for path in paths
            ]
        units = {path: _shown(result, path) for path in paths if path and path in result}
        if units:
            shared = len(set(units.values())) == 1
            headings.append(f"{heading}\n{next(iter(units.values()))[0] if shared else ''}")
            cells = {
                p: figure(np.sum(result[p]) * k) + ("" if shared else f" {unit}") for p, (unit, k) in units.items()
            }
            columns.append([cells.get(path, "-") for path in paths])
    return table(headings, list(zip(*columns, strict=True)))


def _sweep(result: Result) -> str:
    return _variants(result) if varied(result) else _governing(result)


def _variants(result: Result) -> str:
    """A row for each variant and probe, or only for those that govern if there are many."""
    places = list(np.ndindex(result["/sweep/failed"].shape[2:]))
    rows = []
    few = len(places) * len(result.summary["probes"]) <= _MOST_ROWS
    if not few:
        probes = result.summary["probes"].values()
        places = sorted({worst(values[name])[2:] for values in probes for name in _VARIANT_COLUMNS if name in values})
    for place in places:
        for probe, quantities in governing(result, place).items():
            cells: list[str] = []
            for name in _VARIANT_COLUMNS:
                case = quantities.get(name)
                factor = _shown(result, f"/summary/probes/{escaped(probe)}/{name}")[1] if case else 0
                cells += [figure(case["value"] * factor), case["train"], f"{case['speed']:.4g}"] if case else ["-"] * 3
            rows.append([*variant(result, place), probe, *cells])
    headings = [text for heading in _VARIANT_COLUMNS.values() for text in (heading, "train", "speed\nm/s")]
    note = "" if few else "\nOnly the variants that govern are shown. The result holds all."
    return table([*variant_headings(result), "probe", *headings], rows, left=len(varied(result)) + 1) + note


def _governing(result: Result) -> str:
    speeds = result["/sweep/speed"]
    rows = []
    for probe, quantities in governing(result).items():
        for name in (name for name in _PROBE_COLUMNS if name in quantities):
            case = quantities[name]
            unit, factor = _shown(result, f"/summary/probes/{escaped(probe)}/{name}")
            near = [v for v in case["resonance_speeds"] if 0.8 * speeds.min() <= v <= 1.25 * speeds.max()]
            label = _PROBE_COLUMNS[name] + (f", {unit}" if unit else "")
            figures = [figure(case["value"] * factor), f"{case['speed']:.4g}", f"{3.6 * case['speed']:.4g}"]
            resonances = ", ".join(f"{speed:.4g}" for speed in near[:4]) or "none near"
            rows.append([probe, label, case["train"], *figures, resonances])
    headings = ["probe", "greatest", "train", "value", "speed\nm/s", "\nkm/h", "predicted resonance\nm/s"]
    return table(headings, rows, left=3)
