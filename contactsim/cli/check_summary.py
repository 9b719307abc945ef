"""What is printed about a design check."""

import textwrap
from typing import Any

import numpy as np

from contactsim.cli.terminal import figure, table
from contactsim.results.result import Result

_VERDICTS = {
    "pass": "PASS: no limit is exceeded",
    "fail": "FAIL: a limit is exceeded",
    "incomplete": "INCOMPLETE: some points failed, and the others exceed no limit",
}


def as_data(result: Result) -> dict[str, Any]:
    """The verdict's figures, without those by train and speed."""
    check = result.group("/check")
    data = {key: value for key, value in check.items() if not isinstance(value, dict | np.ndarray)}
    data["criteria"] = [
        dict(zip(check["criteria"], row, strict=True)) for row in zip(*check["criteria"].values(), strict=True)
    ]
    for criterion in data["criteria"]:
        criterion["passed"] = bool(criterion["passed"])
    data["criteria"][0]["position"] = check["position"].flat[np.nanargmax(check["acceleration"])]
    data["highest_line_speed"] = check["highest_speed"] * check["line_speed"] / check["max_speed"]
    if "dynamic_factor" in check:
        train, speed = np.unravel_index(np.nanargmax(check["dynamic_factor"]), check["dynamic_factor"].shape)
        data["dynamic_factor"] = {
            "value": check["dynamic_factor"][train, speed],
            "train": result["/train"][train],
            "speed": result["/speed"][speed],
            "one_plus_phi": check["one_plus_phi"][speed],
        }
    return data | {name: check[name]["text"] for name in ("assumptions", "not_checked")}


def describe(result: Result) -> str:
    data = as_data(result)
    rows = [
        [
            row["criterion"] + ("" if row["unit"] == "1" else f", {row['unit'].replace('^', '')}"),
            row["governing_train"],
            figure(row["value"]),
            f"{row['limit']:g}",
            f"{row['governing_speed']:.4g}",
            f"{3.6 * row['governing_speed']:.4g}",
            "ok" if row["passed"] else "EXCEEDED",
        ]
        for row in data["criteria"]
    ]
    lines = [
        f"{_VERDICTS[result.attrs['verdict']]} between {result['/speed'][0]:.4g} and {_speed(data['max_speed'])}.",
        "",
    ]
    lines += [table(["criterion", "train", "greatest", "limit", "speed\nm/s", "\nkm/h", ""], rows, left=2), ""]
    lines += [
        f"The deck's acceleration is greatest at x = {data['criteria'][0]['position']:.4g} m.",
        _passing(result, data),
    ]
    if factor := data.get("dynamic_factor"):
        found = f"{factor['value']:.3f} at probe {data['dynamic_factor_probe']}, for {factor['train']}"
        formulas = f"1 + φ′ = {factor['one_plus_phi']:.3f}, Φ2 = {data['Phi2']:.3f} and Φ3 = {data['Phi3']:.3f}"
        above = (
            "so the formula for real trains understates it"
            if factor["value"] > factor["one_plus_phi"]
            else "so the formula for real trains covers it"
        )
        lines += textwrap.wrap(
            f"The dynamic factor reaches {found} at {_speed(factor['speed'])}. There {formulas}, {above}.", 100
        )
    for heading, name in (("Assumed", "assumptions"), ("Not checked", "not_checked")):
        lines += ["", f"{heading}:"]
        lines += [textwrap.fill(text, 100, initial_indent="- ", subsequent_indent="  ") for text in data[name]]
    return "\n".join(lines)


def _passing(result: Result, data: dict[str, Any]) -> str:
    if not data["highest_speed"]:
        return f"No speed passes: not even {_speed(result['/speed'][0])}."
    if result.attrs["verdict"] == "pass":
        return f"Every speed passes, so the line speed of {_speed(data['line_speed'])} does."
    line = f"{np.floor(3.6 * data['highest_line_speed']):.0f} km/h"
    return f"The highest speed that passes is {_speed(data['highest_speed'])}, which allows a line speed of {line}."


def _speed(value: float) -> str:
    return f"{value:.4g} m/s ({3.6 * value:.4g} km/h)"
