"""The report: one page of HTML that needs no other file, no network and no script."""

from contactsim.arrays import Array
from contactsim.report.document.calculation import calculation
from contactsim.report.document.identification import identification_footer, identification_parts
from contactsim.report.document.inputs import inputs
from contactsim.report.document.markup import Html, joined, prose, section, subsection, table, whole_page
from contactsim.report.document.measurement import measurement
from contactsim.report.document.pictures import drawing, plot, warnings
from contactsim.report.document.screening import screening
from contactsim.report.document.summary_tables import summary
from contactsim.report.document.title_block import footer, record, title_block
from contactsim.report.figures.canvas import house_style
from contactsim.report.figures.registry import suitable
from contactsim.report.record_overlay import RecordOverlay
from contactsim.report.sweep_selection import sweep_axes
from contactsim.report.wording import KMH_PER_MS, as_stored, listing
from contactsim.results.result import Result

_MOST_LISTED = 24


def page(result: Result, name: str, overlay: RecordOverlay | None = None) -> str:
    """The report as HTML: a calculation document if the result is a check. `name` is the result file's."""
    title = " ".join(str(result.attrs.get("title", name)).split())
    with house_style():
        if result.attrs["analysis"] == "identify":
            return whole_page(title, identification_parts(result, name), identification_footer(result))
        if result.attrs["analysis"] == "screen":
            parts = screening(result, name)
        elif "verdict" in result.attrs:
            parts = calculation(result, name)
        else:
            parts = _analysis(result, name, overlay)
    return whole_page(title, parts, footer(result))


def _analysis(result: Result, name: str, overlay: RecordOverlay | None) -> list[Html]:
    """The report of any result that has no verdict."""
    # The sketch of the model shows the plan.
    plots = [plot(result, name, kind) for kind in suitable(result) if kind != "plan"]
    return [
        title_block(result, to_sign=False),
        prose("This result is not a design check. The command contactsim check gives a verdict.", style="quiet"),
        section("Warnings", warnings(result)),
        section("Model", drawing(result)),
        section("Summary", summary(result)),
        section("Plots", joined(plots)),
        measurement(overlay),
        section("Inputs", inputs(result), _swept(result)),
        section("Record", record(result, name)),
    ]


def _swept(result: Result) -> Html:
    rows = []
    for axis in sweep_axes(result):
        if axis == "speed":
            rows.append(["speed [km/h]", _axis_values(KMH_PER_MS * result[axis])])
        else:
            rows.append([as_stored(result.units(axis)).label(axis), _axis_values(result[axis])])
    if not rows:
        return Html()
    return subsection("Swept, in place of the case file's own values", table(["Axis", "Values"], rows, style="facts"))


def _axis_values(values: Array) -> str:
    if len(values) <= _MOST_LISTED or values.dtype.kind != "f":
        return listing(values, 200)
    return f"{len(values)} values from {values.min():.6g} to {values.max():.6g}"
