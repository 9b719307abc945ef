"""The summary of a fit: the keys with their errors, their correlations, and how well the data are matched."""

import math
from typing import Any
from urllib.parse import unquote

import yaml

from contactsim.deck.problems import key_path
from contactsim.report import input_units
from contactsim.report.text.tables import figure, paragraph, table
from contactsim.report.wording import KMH_PER_MS, Unit, shown, spelt_out
from contactsim.results import layout
from contactsim.results.result import Result


def describe(result: Result) -> str:
    """The whole summary."""
    parts = [_headline(result), _keys(result), _correlations(result)]
    if layout.fit.RECORD in result:
        parts += [_records(result), _channels(result)]
    else:
        parts.append(_modes(result))
    caution = "The standard errors allow for the scatter of the data, and not for a wrong model or wrong axle loads."
    parts.append(paragraph(caution))
    if layout.fit.CALIBRATED in result:
        parts.append(f"Calibrated case file: {spelt_out(result[layout.fit.CALIBRATED])}")
    return "\n\n".join(filter(None, parts))


def channel_unit(result: Result, parts: dict[str, str]) -> Unit:
    """The unit in which a channel is shown. `parts` names its record and the channel, as they stand in paths."""
    if result[layout.fit.QUANTITY(**parts)] == "strain":
        return Unit("µm/m", 1e6)
    return shown(result.units(layout.fit.MEASURED(**parts)))


def _headline(result: Result) -> str:
    misfit = f"{100 * result[layout.fit.WORST_MISFIT]:.1f} %"
    if layout.fit.RECORD in result:
        found = f"The fitted passage leaves at most {misfit} of a channel unexplained."
    else:
        found = f"The fitted frequencies differ from the identified ones by at most {misfit}."
    if result[layout.fit.POOR]:
        return f"THE FIT IS POOR. {found}"
    return found


def _keys(result: Result) -> str:
    deck = yaml.safe_load(result[layout.deck.RESOLVED])
    rows = []
    for index, key in enumerate(result[layout.fit.KEY]):
        value = result[layout.fit.VALUE][index]
        unit = _unit(deck, key, value)
        error = unit.factor * result[layout.fit.STANDARD_ERROR][index]
        cells = [_to_its_error(unit.factor * value, error), _to_its_error(error, error)]
        if not result[layout.fit.DETERMINED][index]:
            cells = [figure(unit.factor * value), "not determined"]
        rows.append([key, unit.plain, figure(unit.factor * result[layout.fit.START][index]), *cells])
    return table(["key", "unit", "start", "fitted", "standard error"], rows, left=2)


def _unit(deck: dict, key: str, value: float) -> Unit:
    """The engineering unit of a key of the resolved deck."""
    schemas = input_units.root_schemas()
    path = key_path(key)
    parent: Any = deck
    for part in path:
        schemas = input_units.schemas_below(schemas, parent, part)
        parent = parent[int(part)] if isinstance(parent, list) else parent.get(str(part))
    return input_units.engineering_unit(input_units.si_unit(schemas), str(path[-1]), abs(value))


def _to_its_error(value: float, error: float) -> str:
    """A number down to the second digit of its error."""
    decimals = max(1 - math.floor(math.log10(error)), 0)
    return f"{value:.{decimals}f}"


def _correlations(result: Result) -> str:
    keys = result[layout.fit.KEY]
    if len(keys) < 2:
        return ""
    rows = []
    for number, (key, row) in enumerate(zip(keys, result[layout.fit.CORRELATION], strict=True), 1):
        rows.append([f"{number} {key}", *(f"{value:z.2f}" for value in row)])
    return table(["correlation", *(str(number + 1) for number in range(len(keys)))], rows)


def _records(result: Result) -> str:
    headings = ["record", "used\ns", "band\nHz", "train enters at\ns"]
    if layout.fit.SPEED in result:
        headings.append("speed\nkm/h")
    stored = result.group(layout.fit.RECORDS)
    rows = []
    for index, name in enumerate(result[layout.fit.RECORD]):
        time = stored[name][layout.fit.RECORD_TIME.name]
        band = f"{result[layout.fit.BAND_FROM][index]:.3g} to {result[layout.fit.BAND_TO][index]:.3g}"
        row = [name, f"{time[0]:.2f} to {time[-1]:.2f}", band, f"{result[layout.fit.TIME_ZERO][index]:.3f}"]
        if layout.fit.SPEED in result:
            row.append(f"{KMH_PER_MS * result[layout.fit.SPEED][index]:.2f}")
        rows.append(row)
    return table(headings, rows)


def _channels(result: Result) -> str:
    rows = []
    for path in result:
        if parts := layout.fit.OFFSET.match(path):
            unit = channel_unit(result, parts)
            offset = f"{figure(unit.factor * result[path])} {unit.plain}"
            misfit = f"{100 * result[layout.fit.MISFIT(**parts)]:.1f} %"
            rows.append([unquote(parts["record"]), unquote(parts["channel"]), offset, misfit])
    return table(["record", "channel", "offset", "unexplained"], rows, left=2)


def _modes(result: Result) -> str:
    rows = []
    for index, mode in enumerate(result[layout.fit.MODEL_MODE]):
        row = [str(index + 1), "none", figure(result[layout.fit.FREQUENCY][index]), "-"]
        row += [figure(100 * result[layout.fit.DAMPING][index]), "-"]
        if mode:
            row[1] = str(mode)
            row[3] = figure(result[layout.fit.FITTED_FREQUENCY][index])
            row[5] = figure(100 * result[layout.fit.FITTED_DAMPING][index])
        rows.append(row)
    headings = ["identified\nmode", "model's\nmode", "measured\nHz", "fitted\nHz", "measured\n%", "fitted\n%"]
    return table(headings, rows, left=0)
