"""The report of a screening: every bridge with the worst first, and what could not be checked."""

from contactsim.report import screened
from contactsim.report.document.markup import Html, StyledRow, items, lines, prose, section, table, tag
from contactsim.report.document.pictures import plot
from contactsim.report.document.title_block import record, title_block
from contactsim.results import layout
from contactsim.results.result import Result

_SCOPE = (
    "Each bridge is judged as contactsim check judges it, to EN 1991-2 and EN 1990 A2, by the criteria that decide.",
    "With check.code these are all the criteria that its model can tell. Without it, deflection, twist and the other",
    "static criteria are not judged. The figures of the standards were not read from their text, and the numerical",
    "error is not estimated here. Run contactsim check on a bridge for its assumptions, its errors and a calculation",
    "to sign, above all where the utilisation is close to 1.",
)


def screening(result: Result, name: str) -> list[Html]:
    """The parts of the page. `name` is the result file's."""
    faults = screened.faults(result)
    warnings = [*result.warnings, *screened.grouped_warnings(result)]
    has_picture = not result[layout.screen.FAILED].all()
    return [
        title_block(result, to_sign=False),
        tag("p", screened.headline(result), f"verdict {result.attrs['verdict']}"),
        section("Rows that were not checked", items(map(lines, faults), "warnings") if faults else Html()),
        section("Utilisation", plot(result, name, "screen") if has_picture else Html()),
        section("Bridges, with the worst first", _bridges(result), prose(*screened.LEGEND, style="quiet")),
        section("Warnings", items(warnings, "warnings") if warnings else prose("The screening gave none.")),
        section("Scope", prose(*_SCOPE)),
        section("What the rows share", _shared(result)),
        section("Record", record(result, name)),
    ]


def _bridges(result: Result) -> Html:
    rows = []
    for bridge in screened.worst_first(result):
        rows.append(StyledRow(screened.cells(bridge), "" if bridge["passed"] else "exceeded"))
    headings = [heading.replace("m/s2", "m/s²") for heading in screened.HEADINGS]
    return table(headings, rows, range(screened.TEXT_COLUMNS, len(headings)))


def _shared(result: Result) -> Html:
    text = result[layout.deck.RESOLVED]
    if text.strip() == "{}":
        return prose("The rows share no keys.")
    return tag("pre", lines(text))
