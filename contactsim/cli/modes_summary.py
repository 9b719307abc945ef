"""What is printed about modes."""

import numpy as np

from contactsim.cli.terminal import figure, table
from contactsim.results.result import Result


def describe(result: Result) -> str:
    columns = {
        "frequency\nHz": result["/modes/frequency"],
        "\nrad/s": 2 * np.pi * result["/modes/frequency"],
        "damping\n%": 100 * result["/modes/damping_ratio"],
        "effective mass\nt": np.round(result["/modes/effective_mass"] / result["/modes/total_mass"], 9)
        * result["/modes/total_mass"]
        / 1e3,
        "running total\n%": 100 * result["/modes/cumulative_mass_ratio"],
    }
    if "/modes/complex/amplitude" in result:
        columns["complex\nHz"] = result["/modes/complex/frequency"]
        columns["effective damping\n%"] = 100 * result["/modes/complex/damping_ratio"]
    rows = [[str(number), *map(figure, row)] for number, row in enumerate(zip(*columns.values(), strict=True), 1)]
    return table(["mode", *columns], rows)
