"""What is printed about a design check."""

import textwrap
from typing import Any

import numpy as np

from contactsim.assessment.eurocode import LOWEST_SPEED
from contactsim.report.text.tables import figure, table
from contactsim.results.result import Result

_VERDICTS = {
    "pass": "PASS: no limit is exceeded",
    "fail": "FAIL: a limit is exceeded",
    "incomplete": "INCOMPLETE: no limit is exceeded, but not everything could be solved",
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
        _where(data),
        *textwrap.wrap(_passing(result, data), 100),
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


def _where(data: dict[str, Any]) -> str:
    place = f"x = {data['criteria'][0]['position']:.4g} m"
    if "governing_probe" in data:
        return (
            f"The deck's acceleration is greatest at probe {data['governing_probe']}, and along the track at {place}."
        )
    return f"The deck's acceleration is greatest at {place}."


def _passing(result: Result, data: dict[str, Any]) -> str:
    lowest = result["/speed"][0]
    if not data["highest_speed"]:
        if result.attrs["verdict"] == "incomplete":
            return "No speed is shown to pass: see the warnings."
        return f"The lowest speed that was run, {_speed(lowest)}, does not pass."
    if data["highest_line_speed"] < lowest * (1 - 1e-6):
        return (
            f"Speeds from {_speed(lowest)} to {_speed(data['highest_speed'])} pass. That would suit a line speed of "
            f"{np.floor(3.6 * data['highest_line_speed'] + 1e-6):.0f} km/h, which lies below the speeds that were run "
            "and is not shown to pass. To check it, give it as --line-speed, without check.lowest_speed."
        )
    if lowest > LOWEST_SPEED * (1 + 1e-6):
        return f"Speeds from {_speed(lowest)} to {_speed(data['highest_speed'])} pass. Lower ones were not checked."
    if result.attrs["verdict"] == "pass":
        return f"Every speed passes, so the line speed of {_speed(data['line_speed'])} does."
    line = f"{np.floor(3.6 * data['highest_line_speed']):.0f} km/h"
    return f"The highest speed that passes is {_speed(data['highest_speed'])}, which allows a line speed of {line}."


def _speed(value: float) -> str:
    return f"{value:.4g} m/s ({3.6 * value:.4g} km/h)"
