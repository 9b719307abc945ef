"""What is printed about fatigue."""

import numpy as np

from contactsim.report.text.points import point_cells, point_headings
from contactsim.report.text.tables import figure, table
from contactsim.report.wording import shown
from contactsim.results import layout
from contactsim.results.queries import is_sweep, worst
from contactsim.results.result import Result


def describe(result: Result) -> str:
    """A row for each detail: of the passage, or of a sweep's most damaging one, and its life under the traffic."""
    details = result.group(layout.fatigue.SUMMARY)
    traffic = result.group(layout.fatigue.TRAFFIC_SUMMARY)
    if not details:
        return ""
    stress = shown("Pa")
    headings = ["fatigue at", *point_headings(result)]
    headings += [f"greatest range\n{stress.plain}", "damaging\ncycles", "damage\nper passage"]
    if traffic:
        headings += ["damage\nper year", "life\nyears"]
    rows = []
    for probe, values in details.items():
        damage = np.asarray(values["damage"])
        # If no passage does any damage, the one with the greatest range is shown.
        where = worst(damage if np.nanmax(damage) else values["max_range"])
        row = [probe, *point_cells(result, where), figure(values["max_range"][where] * stress.factor)]
        row += [f"{values['damaging_cycles'][where]:g}", figure(damage[where])]
        if traffic:
            yearly = np.asarray(traffic[probe]["damage_per_year"])[where[2:]]
            life = figure(1 / yearly) if yearly else "unlimited"
            row += [figure(yearly), life]
        rows.append(row)
    return table(headings, rows, left=2 if is_sweep(result) else 1)
