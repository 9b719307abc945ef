"""What is printed about fatigue."""

import numpy as np

from contactsim.report.text.sweep import point, point_headings
from contactsim.report.text.tables import figure, table
from contactsim.results.queries import is_sweep, worst
from contactsim.results.result import Result


def describe(result: Result) -> str:
    """A row for each detail: of the passage, or of a sweep's most damaging one, and its life under the traffic."""
    details = result.group("/summary/fatigue")
    traffic = result.group("/summary/traffic")
    if not details:
        return ""
    headings = ["fatigue at", *point_headings(result), "greatest range\nMPa", "damaging\ncycles", "damage\nper passage"]
    headings += ["damage\nper year", "life\nyears"] * bool(traffic)
    rows = []
    for probe, values in details.items():
        damage = np.asarray(values["damage"])
        where = worst(damage if np.nanmax(damage) else values["max_range"])
        row = [probe, *point(result, where), figure(values["max_range"][where] / 1e6)]
        row += [f"{values['damaging_cycles'][where]:g}", figure(damage[where])]
        if traffic:
            yearly = np.asarray(traffic[probe]["damage_per_year"])[where[2:]]
            row += [figure(yearly), figure(1 / yearly) if yearly else "unlimited"]
        rows.append(row)
    return table(headings, rows, left=1 + is_sweep(result))
