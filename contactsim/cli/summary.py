"""What is printed about a result: tables for people, JSON for scripts."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from contactsim.cli import contact_summary, fatigue_summary, interaction_summary, modes_summary
from contactsim.cli.terminal import figure, table
from contactsim.results.result import Result, escaped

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


def as_json(result: Result, path: Path) -> str:
    """The result's /summary in SI, with what is needed to read it."""
    data: dict[str, Any] = {**result.attrs, "result": str(path), **result.summary}
    if modes := result.group("/modes"):
        data["modes"] = _without_shapes(modes)
    if result.attrs["analysis"] == "sweep":
        data |= {"sweep": result.group("/sweep"), "governing": governing(result)}
        if "/summary/supports/lifted" in result:
            data["first_lift_off"] = interaction_summary.first_lift_off(result)
    return json.dumps({**data, "warnings": result.warnings}, indent=2, default=lambda array: array.tolist())


def as_text(result: Result, path: Path) -> str:
    analysis = result.attrs["analysis"]
    title = [" ".join(result.attrs["title"].split())] if "title" in result.attrs else []
    if analysis in ("indentation", "drop"):
        return "\n".join([*title, contact_summary.describe(result), "", f"Result: {path}"])
    body = (
        _sweep(result)
        if analysis == "sweep"
        else modes_summary.describe(result)
        if analysis == "modes"
        else _probes(result)
    )
    body = "\n\n".join(filter(None, [body, interaction_summary.describe(result), fatigue_summary.describe(result)]))
    return "\n".join([*title, _method(result), "", body, "", f"Result: {path}"])


def governing(result: Result) -> dict[str, Any]:
    """For each probe and quantity of a sweep: the greatest value, its train and speed, and that train's resonances."""
    trains, speeds, predicted = result["/sweep/train"], result["/sweep/speed"], result["/resonance/predicted_speed"]
    found: dict[str, Any] = {}
    for probe, quantities in result.summary["probes"].items():
        mode = result[f"/resonance/probes/{escaped(probe)}/leading_mode"]
        for name, values in quantities.items():
            if not name.startswith("static"):
                train, speed = np.unravel_index(values.argmax(), values.shape)
                found.setdefault(probe, {})[name] = {
                    "value": values[train, speed],
                    "train": trains[train],
                    "speed": speeds[speed],
                    "resonance_mode": mode,
                    "resonance_speeds": [value for value in predicted[train, mode - 1] if value],
                }
    return found


def _without_shapes(group: dict[str, Any]) -> dict[str, Any]:
    kept = {key: value for key, value in group.items() if np.ndim(value) < 2 and key not in ("x", "dof")}
    return {key: _without_shapes(value) if isinstance(value, dict) else value for key, value in kept.items()}


def _shown(result: Result, path: str) -> tuple[str, float]:
    """The unit in which a quantity is printed, and its factor from SI."""
    units = result.units(path) or ""
    return _SHOWN_UNITS.get(units, ("" if units == "1" else units.replace("^", ""), 1.0))


def _method(result: Result) -> str:
    attrs, parts = result.attrs, []
    if attrs["analysis"] == "sweep":
        trains, speeds = result["/sweep/train"], result["/sweep/speed"]
        names = trains[0] if len(trains) == 1 else f"{len(trains)} trains"
        parts.append(f"{names} at {len(speeds)} speeds from {speeds.min():.4g} to {speeds.max():.4g} m/s")
    elif "train" in attrs:
        speed, count = result["/train/speed"], len(result["/axles/load"])
        name = f"{count} axle{'s' * (count > 1)}" if attrs["train"] in ("axles", "vehicles") else attrs["train"]
        parts.append(f"{name} at {speed:.4g} m/s ({3.6 * speed:.4g} km/h)")
    else:
        parts.append(f"{attrs['analysis']} analysis")
    parts += [", ".join(filter(None, [attrs.get(key) for key in ("model", "law", "backend", "scheme")]))]
    if "/modes/frequency" in result and attrs["analysis"] != "modes":
        frequencies, ratio = result["/modes/frequency"], result["/modes/damping_ratio"][0]
        ratio = result.get("/modes/complex/damping_ratio", [ratio])[0]
        kept = (
            f"{len(frequencies)} up to {frequencies[-1]:.4g} Hz"
            if attrs["backend"] not in ("direct", "finite-difference")
            else "all"
        )
        parts.append(f"first mode {frequencies[0]:.4g} Hz with {100 * ratio:.3g} % damping; modes kept: {kept}")
    return "; ".join(filter(None, parts))


def _probes(result: Result) -> str:
    """One row for each probe. A unit stands in the heading, unless the probes differ in it."""
    probes, is_static = result.summary["probes"], result.attrs["analysis"] == "static"
    headings, columns = ["probe"], [list(probes)]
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
    speeds, rows = result["/sweep/speed"], []
    for probe, quantities in governing(result).items():
        for name in (name for name in _PROBE_COLUMNS if name in quantities):
            case, (unit, factor) = quantities[name], _shown(result, f"/summary/probes/{escaped(probe)}/{name}")
            near = [v for v in case["resonance_speeds"] if 0.8 * speeds.min() <= v <= 1.25 * speeds.max()]
            label = _PROBE_COLUMNS[name] + (f", {unit}" if unit else "")
            figures = [figure(case["value"] * factor), f"{case['speed']:.4g}", f"{3.6 * case['speed']:.4g}"]
            resonances = ", ".join(f"{speed:.4g}" for speed in near[:4]) or "none near"
            rows.append([probe, label, case["train"], *figures, resonances])
    headings = ["probe", "greatest", "train", "value", "speed\nm/s", "\nkm/h", "predicted resonance\nm/s"]
    return table(headings, rows, left=3)
