"""The tables of a design check for the terminal: its criteria, and its variants."""

from collections.abc import Sequence
from typing import Any

from contactsim.report.text.tables import figure, harmless, table
from contactsim.report.wording import KMH_PER_MS, shown, spelt_out

_ADVICE = "Advice, which decides the verdict only with check.code: EN 1991-2"


def table_of_criteria(criteria: Sequence[dict[str, Any]], advice: Sequence[dict[str, Any]]) -> str:
    """The criteria that decide, and below them in the same columns those that are `advice`."""
    rows = [_row(criterion, "EXCEEDED") for criterion in criteria]
    rows += [_row(criterion, "exceeded") for criterion in advice]
    headings = ["criterion", "clause", "value", "limit", "utilisation", ""]
    cases = [_governing_case(criterion) for criterion in (*criteria, *advice)]
    lines = _with_last_column(table(headings, rows, left=2), ["governing case", *cases])
    if advice:
        lines.insert(1 + len(criteria), f"\n{_ADVICE}")
    return "\n".join(lines)


def table_of_variants(variants: Sequence[dict[str, Any]]) -> str:
    """The verdict of each variant, with its greatest utilisation and the highest speed that passes."""
    rows = []
    cases = ["governed by", ""]
    for variant in variants:
        verdict = variant["verdict"]
        if variant["is_marginal"]:
            verdict += ", within its error"
        highest = f"{int(KMH_PER_MS * variant['highest_speed'] + 1e-6)}" if variant["highest_speed"] else "-"
        rows.append([variant["variant"], verdict, _ratio(variant["utilisation"]), highest])
        cases.append(": ".join(filter(None, [variant["criterion"], variant["governing_case"]])) or "not solved")
    headings = ["variant", "verdict", "utilisation", "passes up to\nkm/h"]
    return "\n".join(_with_last_column(table(headings, rows, left=2), cases))


def _row(criterion: dict[str, Any], if_exceeded: str) -> list[str]:
    label = criterion["criterion"]
    unit = shown(criterion["unit"])
    if unit.symbol:
        label += f", {unit.plain}"
    limit = "-"
    if criterion["limit"] is not None:
        limit = f"{unit.factor * criterion['limit']:.4g}"
    if criterion.get("is_lower_limit"):
        limit = f"at least {limit}"
    if criterion["value"] is None:
        return [label, criterion.get("clause", ""), "-", limit, "-", "ok" if criterion["passed"] else "unknown"]
    outcome = "ok" if criterion["passed"] else if_exceeded
    if criterion.get("is_marginal"):
        outcome += ", within its error"
    value = figure(unit.factor * criterion["value"])
    return [label, criterion.get("clause", ""), value, limit, _ratio(_utilisation(criterion)), outcome]


def _utilisation(criterion: dict[str, Any]) -> float | None:
    """As it is stored, or from the value and the limit in a result that has no such column."""
    if "utilisation" in criterion:
        return criterion["utilisation"]
    if not criterion["limit"]:
        return None
    return criterion["value"] / criterion["limit"]


def _ratio(utilisation: float | None) -> str:
    """Three decimals. A value beyond the limit is never rounded to 1."""
    if utilisation is None:
        return "-"
    if utilisation > 1:
        utilisation = max(utilisation, 1.001)
    return f"{utilisation:.3f}"


def _governing_case(criterion: dict[str, Any]) -> str:
    """As it is stored, or from the train and the speed in a result that has no such column."""
    if "governing_case" in criterion:
        return criterion["governing_case"]
    if criterion["governing_speed"] is None:
        return ""
    return f"{criterion['governing_train']} at {KMH_PER_MS * criterion['governing_speed']:.0f} km/h"


def _with_last_column(text: str, cells: Sequence[str]) -> list[str]:
    """The lines of a table with a further column that is flush left, since its words differ much in length."""
    lines = text.split("\n")
    width = max(map(len, lines))
    return [f"{line:{width}}  {harmless(spelt_out(cell))}".rstrip() for line, cell in zip(lines, cells, strict=True)]
