"""What is printed about fatigue."""

import numpy as np

from contactsim.cli.terminal import figure, table
from contactsim.results.result import Result


def describe(result: Result) -> str:
    """A row for each detail: of the passage, or of a sweep's most damaging one, and its life under the traffic."""
    details, traffic = result.group("/summary/fatigue"), result.group("/summary/traffic")
    if not details:
        return ""
    is_sweep = result.attrs["analysis"] == "sweep"
    headings = ["fatigue at", *(["worst train", "speed\nm/s"] * is_sweep)]
    headings += ["greatest range\nMPa", "damaging\ncycles", "damage\nper passage"]
    headings += ["damage\nper year", "life\nyears"] * bool(traffic)
    rows = []
    for probe, values in details.items():
        damage = np.asarray(values["damage"])
        worst = np.unravel_index(np.argmax(damage if damage.any() else values["max_range"]), damage.shape)
        row = [probe]
        if is_sweep:
            row += [result["/sweep/train"][worst[0]], f"{result['/sweep/speed'][worst[1]]:.4g}"]
        row += [
            figure(values["max_range"][worst] / 1e6),
            f"{values['damaging_cycles'][worst]:g}",
            figure(damage[worst]),
        ]
        if traffic:
            life = traffic[probe].get("life")
            row += [figure(traffic[probe]["damage_per_year"]), figure(life) if life else "unlimited"]
        rows.append(row)
    return table(headings, rows, left=1 + is_sweep)
