"""What is printed about modes."""

import numpy as np

from contactsim.arrays import Array
from contactsim.report.text.tables import figure, table
from contactsim.report.wording import shown
from contactsim.results import layout
from contactsim.results.result import Result

_MASS = shown("kg")


def describe(result: Result) -> str:
    """A row for each mode, with its frequency, damping and effective masses."""
    frequencies = result[layout.modes.FREQUENCY]
    columns = {
        "frequency\nHz": frequencies,
        "\nrad/s": 2 * np.pi * frequencies,
        "damping\n%": 100 * result[layout.modes.DAMPING_RATIO],
        **_effective_masses(result),
    }
    if layout.modes.COMPLEX_AMPLITUDE in result:
        columns["complex\nHz"] = result[layout.modes.COMPLEX_FREQUENCY]
        columns["effective damping\n%"] = 100 * result[layout.modes.COMPLEX_DAMPING_RATIO]
    rows = []
    for number, values in enumerate(zip(*columns.values(), strict=True), 1):
        rows.append([str(number), *map(figure, values)])
    text = table(["mode", *columns], rows)
    if layout.modes.TOTAL_MASS in result:
        text += f"\n\nThe total mass is {figure(result[layout.modes.TOTAL_MASS] * _MASS.factor)} {_MASS.plain}."
    return text


def _effective_masses(result: Result) -> dict[str, Array]:
    """Two columns for each of x, y and z where the result has those, and otherwise two for vertical motion."""
    columns = {}
    for direction in "xyz":
        masses = layout.modes.EFFECTIVE_MASS_ALONG(direction=direction)
        if masses in result:
            ratios = result[layout.modes.CUMULATIVE_MASS_RATIO_ALONG(direction=direction)]
            columns[f"mass {direction}\n{_MASS.plain}"] = _rounded_masses(result, masses, digits=6)
            columns[f"total {direction}\n%"] = 100 * np.round(ratios, 6)
    if not columns and layout.modes.EFFECTIVE_MASS in result:
        columns[f"effective mass\n{_MASS.plain}"] = _rounded_masses(result, layout.modes.EFFECTIVE_MASS, digits=9)
        columns["running total\n%"] = 100 * np.round(result[layout.modes.CUMULATIVE_MASS_RATIO], 9)
    return columns


def _rounded_masses(result: Result, path: str, digits: int) -> Array:
    """Masses in tonnes. Their share of the total is rounded to `digits` decimals, so that round-off shows as 0."""
    total = result[layout.modes.TOTAL_MASS] or 1.0
    shares = np.round(result[path] / total, digits)
    return shares * total * _MASS.factor
