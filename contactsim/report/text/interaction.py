"""What is printed about wheels, vehicles and supports."""

import numpy as np

from contactsim.report.text.sweep import point, point_headings
from contactsim.report.text.tables import figure, table
from contactsim.results.queries import is_sweep, worst
from contactsim.results.result import Result

# Label, factor from SI, and whether the worst case is the least.
_LINES = {
    "axles/max_force": ("greatest axle force on the bridge, kN", 1e-3, False),
    "axles/max_force_with_approaches": ("the same with the approaches, kN", 1e-3, False),
    "axles/min_force": ("least axle force on the bridge, kN", 1e-3, True),
    "axles/min_force_with_approaches": ("the same with the approaches, kN", 1e-3, True),
    "axles/daf": ("axle force DAF on the bridge", 1.0, False),
    "axles/lift_offs": ("lift-offs on the bridge and approaches", 1.0, False),
    "vehicles/peak_acceleration_on_bridge": ("body acceleration on the bridge, m/s2", 1.0, False),
    "vehicles/peak_acceleration": ("body acceleration in the whole run, m/s2", 1.0, False),
    "contact/force": ("greatest wheel force on the bridge, kN", 1e-3, False),
    "contact/approach": ("  its elastic approach, µm", 1e6, False),
    "contact/peak_pressure": ("  its peak pressure, MPa", 1e-6, False),
    "contact/area": ("  its contact area, mm2", 1e6, False),
    "supports/max_reaction": ("greatest reaction, kN", 1e-3, False),
    "supports/min_reaction": ("least reaction, kN", 1e-3, True),
    "supports/max_gap": ("greatest gap, mm", 1e3, False),
}
_MOST_EVENTS = 8


def describe(result: Result) -> str:
    supports = "/supports/reaction" in result and result.attrs["analysis"] == "static"
    parts = [_extremes(result, supports), _reactions(result) if supports else ""]
    parts += [_first_lift_off(result)] if is_sweep(result) else [_events(result, "axle"), _events(result, "support")]
    return "\n\n".join(filter(None, parts))


def first_lift_off(result: Result) -> dict[str, float | None]:
    """For each train of a sweep, the lowest speed at which a support lifts, in any variant."""
    lifted = np.moveaxis(result["/summary/supports/lifted"] > 0, 1, -1)
    speeds = np.where(lifted, result["/sweep/speed"], np.inf).reshape(len(lifted), -1).min(axis=1)
    return {
        train: speed if speed < np.inf else None for train, speed in zip(result["/sweep/train"], speeds, strict=True)
    }


def _extremes(result: Result, without_supports: bool) -> str:
    rows = []
    for name, (label, factor, least) in _LINES.items():
        if f"/summary/{name}" not in result or (without_supports and name.startswith("supports")):
            continue
        values = np.asarray(result[f"/summary/{name}"])
        on_bridge = result[f"/summary/{name.removesuffix('_with_approaches')}"]
        if name.endswith("_with_approaches") and np.array_equal(values, on_bridge, equal_nan=True):
            continue
        where = worst(values, least)
        value = str(values[where]) if values.dtype.kind == "i" else figure(values[where] * factor)
        rows.append([label, value, *point(result, where)])
    return table(["wheels and supports", "value", *point_headings(result)], rows) if rows else ""


def _reactions(result: Result) -> str:
    columns = result["/supports/name"], result["/supports/reaction"][0] / 1e3, result["/supports/gap"][0] * 1e3
    rows = [[name, figure(round(force, 6)), figure(gap)] for name, force, gap in zip(*columns, strict=True)]
    return table(["support", "reaction\nkN", "gap\nmm"], rows)


def _events(result: Result, what: str) -> str:
    events = result.group(f"/{what}s/lift_off")
    if not events:
        return ""
    headings = {"start": "from, s", "end": "to, s", "start_x": "from x, m", "end_x": "to x, m"}
    keys = [key for key in headings if key in events]
    numbers = events[f"{what}_number"]
    rows = [[str(n), *(figure(events[key][i]) for key in keys)] for i, n in enumerate(numbers[:_MOST_EVENTS])]
    more = f"\n… and {len(numbers) - _MOST_EVENTS} more, in /{what}s/lift_off" if len(numbers) > _MOST_EVENTS else ""
    return table([f"{what} in the air", *(headings[key] for key in keys)], rows) + more


def _first_lift_off(result: Result) -> str:
    if "/summary/supports/lifted" not in result:
        return ""
    rows = [
        [train, *(["none", ""] if speed is None else [f"{speed:.4g}", f"{3.6 * speed:.4g}"])]
        for train, speed in first_lift_off(result).items()
    ]
    return table(["train", "a support first lifts at\nm/s", "\nkm/h"], rows)
