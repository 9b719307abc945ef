"""What is printed about modes."""

import numpy as np

from contactsim.arrays import Array
from contactsim.report.text.tables import figure, table
from contactsim.results.result import Result


def describe(result: Result) -> str:
    columns = {
        "frequency\nHz": result["/modes/frequency"],
        "\nrad/s": 2 * np.pi * result["/modes/frequency"],
        "damping\n%": 100 * result["/modes/damping_ratio"],
        **_effective_masses(result),
    }
    if "/modes/complex/amplitude" in result:
        columns["complex\nHz"] = result["/modes/complex/frequency"]
        columns["effective damping\n%"] = 100 * result["/modes/complex/damping_ratio"]
    rows = [[str(number), *map(figure, row)] for number, row in enumerate(zip(*columns.values(), strict=True), 1)]
    total = f"\n\nTotal mass: {figure(result['/modes/total_mass'] / 1e3)} t" if "/modes/total_mass" in result else ""
    return table(["mode", *columns], rows) + total


def _effective_masses(result: Result) -> dict[str, Array]:
    axes = [axis for axis in "xyz" if f"/modes/effective_mass_{axis}" in result]
    headings = {f"_{axis}": (f"mass {axis}", f"total {axis}") for axis in axes}
    if not axes and "/modes/effective_mass" in result:
        headings = {"": ("effective mass", "running total")}
    columns = {}
    for suffix, (own, running) in headings.items():
        # Rounded, so that round-off shows as 0.
        total = result["/modes/total_mass"] or 1.0
        digits = 6 if axes else 9
        columns[f"{own}\nt"] = np.round(result[f"/modes/effective_mass{suffix}"] / total, digits) * total / 1e3
        columns[f"{running}\n%"] = 100 * np.round(result[f"/modes/cumulative_mass_ratio{suffix}"], digits)
    return columns
