"""The printed table of what the probes read in a single run."""

from collections.abc import Collection

import numpy as np

from contactsim.report.text.tables import figure, paragraph, table
from contactsim.report.wording import shown
from contactsim.results import layout
from contactsim.results.result import Result, escaped

HEADINGS = {
    "peak_displacement": "displacement",
    "bonded_peak_displacement": "if bonded",
    "static_displacement": "static",
    "daf": "DAF",
    "daf2": "DAF2",
    "peak_frequency": "at",
    "peak_acceleration": "acceleration",
    "peak_moment": "moment",
    "peak_moment_x": "moment x",
    "peak_moment_y": "moment y",
    "peak_moment_xy": "moment xy",
    "peak_shear": "shear",
    "peak_axial_force": "axial force",
    "peak_stress": "stress",
}
"""The figures of a probe's summary that are printed, in their order, by the name of their dataset."""
_EXPLANATIONS = {
    "daf": "DAF, the dynamic amplification factor, is the peak displacement divided by the static peak.",
    "daf2": "DAF2 is that ratio with both peaks taken in the second half of the passage.",
    "bonded_peak_displacement": '"If bonded" is the peak displacement if no support could let go.',
}


def explained(text: str, names: Collection[str]) -> str:
    """A table, and under it a line for each of the figures `names` that a newcomer may not know."""
    notes = [paragraph(note) for name, note in _EXPLANATIONS.items() if name in names]
    if not notes:
        return text
    return "\n".join([text, "", *notes])


def summary_path(probe: str, name: str) -> str:
    """The path of one figure in the summary of a probe, which has its name as the user wrote it."""
    return layout.probes.PROBE_SUMMARY(probe=escaped(probe)).prefix + name


def describe_peaks(result: Result) -> str:
    """A row for each probe, with the greatest magnitude of each quantity."""
    probes = list(result.summary["probes"])
    paths = {name: [summary_path(probe, name) for probe in probes] for name in HEADINGS}
    return _table(result, probes, paths)


def describe_static(result: Result) -> str:
    """A row for each probe of a static analysis. The values have their signs, which the summary's peaks lack."""
    probes = list(result.summary["probes"])
    paths: dict[str, list[str]] = {}
    for name in HEADINGS:
        if name.startswith("peak_"):
            quantity = name.removeprefix("peak_")
            paths[name] = [layout.probes.HISTORY(probe=escaped(probe), quantity=quantity) for probe in probes]
    return _table(result, probes, paths)


def _table(result: Result, probes: list[str], paths: dict[str, list[str]]) -> str:
    """`paths` has each figure's path for each probe. A figure that no probe has is left out."""
    headings = ["probe"]
    columns = [probes]
    printed = [name for name in paths if any(path in result for path in paths[name])]
    for name in printed:
        symbol, cells = _column(result, paths[name])
        headings.append(f"{HEADINGS[name]}\n{symbol}")
        columns.append(cells)
    rows = list(zip(*columns, strict=True))
    return explained(table(headings, rows), printed)


def _column(result: Result, paths: list[str]) -> tuple[str, list[str]]:
    """The unit for the heading, and the cells. If the probes differ in their units, each cell gives its own."""
    units = {path: shown(result.units(path)) for path in paths if path in result}
    symbols = {unit.plain for unit in units.values()}
    is_shared = len(symbols) == 1
    cells = []
    for path in paths:
        if path not in units:
            cells.append("-")
            continue
        # A static reading is a history of one step, and a peak is a single number.
        value = np.ravel(result[path])[0]
        cell = figure(value * units[path].factor)
        if not is_shared:
            cell += f" {units[path].plain}"
        cells.append(cell)
    heading_symbol = symbols.pop() if is_shared else ""
    return heading_symbol, cells
