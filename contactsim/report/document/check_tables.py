"""The tables of a calculation document that stand behind its verdict."""

import numpy as np

from contactsim.arrays import Array
from contactsim.report.document.check_verdict import NO_VALUE, number, table_rows, utilisation_text
from contactsim.report.document.markup import Html, StyledRow, joined, prose, table
from contactsim.report.document.summary_tables import typeset
from contactsim.report.wording import in_kmh, shown
from contactsim.results import layout
from contactsim.results.queries import worst
from contactsim.results.result import Result

_MOST_MODES = 20
_SOURCES = {"two": "two sources", "one": "one source", "none": "not confirmed"}


def modes(result: Result) -> Html:
    """The frequency and the damping of each mode. Of many modes, the lowest and the last are given."""
    columns = {
        "Frequency\nHz": result[layout.modes.FREQUENCY],
        "Damping ratio\n%": 100 * result[layout.modes.DAMPING_RATIO],
    }
    count = len(result[layout.modes.FREQUENCY])
    if len(result.get(layout.modes.COMPLEX_FREQUENCY, [])) == count:
        columns["Frequency with dashpots\nHz"] = result[layout.modes.COMPLEX_FREQUENCY]
        columns["Effective damping ratio\n%"] = 100 * result[layout.modes.COMPLEX_DAMPING_RATIO]
    rows = [[str(mode), *map(number, values)] for mode, values in enumerate(zip(*columns.values(), strict=True), 1)]
    if count > _MOST_MODES:
        rows[_MOST_MODES - 2 : -1] = [["…"] * len(rows[0])]
    return table(["Mode", *columns], rows, numbers=range(1, len(columns) + 1))


def by_train(result: Result) -> Html:
    """For each train, its greatest acceleration of the bridge deck, where that occurs, and when the limit is passed."""
    speeds = result[layout.axes.SPEED]
    limit = result[layout.check.ACCELERATION_LIMIT]
    accelerations = result[layout.check.ACCELERATION]
    details = _details_of_passages(result)
    headings = ["Train", "Acceleration\nm/s²", "Utilisation", "At speed\nkm/h", "Over the limit\nfrom km/h", *details]
    rows = []
    for train, (name, values) in enumerate(zip(result[layout.axes.TRAIN], accelerations, strict=True)):
        if np.isnan(values).all():
            rows.append(StyledRow([name, "not solved", *[NO_VALUE] * (len(headings) - 2)], "exceeded"))
            continue
        at = int(np.nanargmax(values))
        too_fast = speeds[values > limit]
        first = in_kmh(too_fast.min()) if too_fast.size else NO_VALUE
        if result[layout.sweep.FAILED][train].any():
            name += " (not solved at every speed)"
        cells = [name, number(values[at]), utilisation_text(values[at] / limit), in_kmh(speeds[at]), first]
        cells += [_detail(column[train, at]) for column in details.values()]
        rows.append(StyledRow(cells, _style(values[at], limit, np.nanmax(accelerations))))
    numbers = [column for column, heading in enumerate(headings) if heading not in ("Train", "Track", "Direction")]
    return table(headings, rows, numbers)


def _details_of_passages(result: Result) -> dict[str, Array]:
    """By heading, further columns (train, speed) that tell the passages apart."""
    details = {"x\nm": result[layout.check.POSITION]}
    if layout.check.POSITION_Y in result:
        details["y\nm"] = result[layout.check.POSITION_Y]
    if len(set(result.get(layout.check.CASE_TRACK, []))) > 1:
        details["Track"] = result[layout.check.TRACK]
    if len(set(result.get(layout.check.CASE_DIRECTION, []))) > 1:
        details["Direction"] = result[layout.check.DIRECTION]
    return details


def _detail(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{value + 0.0:.2f}"


def _style(acceleration: float, limit: float, greatest: float) -> str:
    if acceleration > limit:
        return "exceeded"
    if acceleration == greatest:
        return "governs"
    return ""


def by_case(result: Result) -> Html:
    """The greatest acceleration on each track, in each direction and with each mass. One case alone gives nothing."""
    names = result.get(layout.check.CASE, [])
    if len(names) < 2:
        return Html()
    limit = result[layout.check.ACCELERATION_LIMIT]
    rows = []
    for case, name in enumerate(names):
        accelerations = result[layout.check.CASE_ACCELERATION][..., case]
        original = result[layout.check.CASE_MIRROR_OF][case]
        found_by = f"mirror image of {original}" if original else "solved"
        frequency = number(result[layout.check.CASE_FREQUENCY][case])
        if np.isnan(accelerations).all():
            rows.append(StyledRow([name, frequency, "not solved", *[NO_VALUE] * 4], "exceeded"))
            continue
        train, speed = worst(accelerations)
        value = accelerations[train, speed]
        cells = [name, frequency, number(value), utilisation_text(value / limit)]
        cells += [in_kmh(result[layout.axes.SPEED][speed]), result[layout.axes.TRAIN][train], found_by]
        rows.append(StyledRow(cells, _style(value, limit, np.nanmax(result[layout.check.ACCELERATION]))))
    headings = ["Case", "n₀\nHz", "Acceleration\nm/s²", "Utilisation", "At speed\nkm/h", "Train", "How found"]
    return table(headings, rows, numbers=(1, 2, 3, 4))


def load_effects(result: Result) -> Html:
    """For each kind of effect, the place at which the trains come closest to the load models, or pass them most."""
    rows = []
    for row in table_rows(result, layout.load_effects.TABLE):
        unit = shown(row["unit"])
        magnitudes = [f"{number(row[side] * unit.factor)} {unit.symbol}" for side in ("static", "dynamic")]
        passage = typeset(f"{row['train']} at {in_kmh(row['speed'])} km/h")
        cells = [row["effect"], typeset(row["place"]), *magnitudes, utilisation_text(row["ratio"]), passage]
        rows.append([*cells, typeset(row["governs"] or "nowhere")])
    if not rows:
        return Html()
    headings = ["Effect", "Place of the\ngreatest ratio", "Φ × load\nmodels", "Trains", "Ratio", "Passage"]
    return table([*headings, "The trains govern"], rows, numbers=(2, 3, 4))


def figures_to_tick(result: Result) -> Html:
    """Each figure that the check took from the standards, with its clause, its value and a box for the checker."""
    rows = []
    for row in table_rows(result, layout.standard.FIGURES):
        source = _SOURCES.get(row["sources"], row["sources"])
        rows.append([row["figure"], row["clause"], typeset(row["value"]), source, row["key"] or NO_VALUE, ""])
    if not rows:
        return Html()
    note = prose(
        "The text of the standards was not at hand when the program was written. Its figures come from public programs",
        "that apply them, and the table says how many of those confirm each. Compare every row with your copy of the",
        "standard and its national annex, and tick it off. Where a value differs, set the key and run the check again.",
    )
    headings = ["Figure", "Clause", "Value used", "Basis", "Key", "Ticked"]
    return joined([note, table(headings, rows, style="ticks")])
