"""The summary of a screening: a line for each bridge, with the worst first."""

from contactsim.report import screened
from contactsim.report.text.tables import paragraph, table
from contactsim.results.result import Result

_MOST_WARNINGS = 30


def describe(result: Result) -> str:
    """The count of the verdicts, and the table."""
    rows = [screened.cells(bridge) for bridge in screened.worst_first(result)]
    advice = "For a calculation to sign, with its assumptions and errors, run contactsim check on the bridge."
    parts = [
        paragraph(screened.headline(result)),
        table(screened.HEADINGS, rows, screened.TEXT_COLUMNS),
        paragraph(" ".join([*screened.LEGEND, advice])),
    ]
    return "\n\n".join(parts)


def describe_rows(result: Result) -> str:
    """The warnings of the rows, and then their faults."""
    warnings = screened.grouped_warnings(result)
    lines = [f"warning: {text}" for text in warnings[:_MOST_WARNINGS]]
    if len(warnings) > _MOST_WARNINGS:
        lines.append(f"warning: the rows have {len(warnings) - _MOST_WARNINGS} more: export and report list them all")
    return "\n".join([*lines, *screened.faults(result)])
