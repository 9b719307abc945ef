"""The modes of a measured record, as text."""

import math

import numpy as np

from contactsim.report.text.tables import figure, paragraph, table
from contactsim.report.wording import counted, shown
from contactsim.results.layout import identified
from contactsim.results.result import Result


def with_error(value: float, error: float) -> str:
    """A value and its standard error, both rounded at the error's second digit, as in "5.8699 ± 0.0012"."""
    if math.isnan(value):
        return "not seen"
    if error == 0:
        return f"{value:g}"
    decimals = min(max(1 - math.floor(math.log10(error)), 0), 5)
    return f"{value:.{decimals}f} ± {max(error, 1e-5):.{decimals}f}"


def describe_modes(result: Result) -> str:
    """The table of modes, after a line that names the strongest."""
    rows = []
    for index, number in enumerate(result[identified.MODE]):
        frequency = with_error(result[identified.FREQUENCY][index], result[identified.FREQUENCY_ERROR][index])
        ratio = result[identified.DAMPING_RATIO][index]
        damping = with_error(100 * ratio, 100 * result[identified.DAMPING_RATIO_ERROR][index])
        share = f"{100 * result[identified.SHARE][index]:.1f}"
        rows.append([str(number), frequency, damping, share, str(result[identified.DECAY_COUNT][index])])
    opening = paragraph(
        f"{result[identified.RECORD_NAME]} shows {counted(len(rows), 'mode')} in"
        f" {counted(len(result[identified.DECAY]), 'free decay')}. The strongest is at"
        f" {result[identified.STRONGEST_FREQUENCY]:.4g} Hz, with"
        f" {100 * result[identified.STRONGEST_DAMPING_RATIO]:.3g} % of critical damping."
    )
    headings = ["mode", "frequency\n[Hz]", "damping\n[%]", "share of motion\n[%]", "decays"]
    closing = paragraph(
        "Each ± is one standard error, for this record alone. The bridge may have other modes, which were not excited"
        " or which the sensors do not see."
    )
    return "\n\n".join([opening, table(headings, rows), closing])


def describe_shapes(result: Result) -> str:
    """The shapes, with a row for each channel. A single channel shows none."""
    if len(result[identified.CHANNEL]) < 2:
        return ""
    rows = []
    for column, name in enumerate(result[identified.CHANNEL]):
        pairs = zip(result[identified.SHAPE][:, column], result[identified.SHAPE_ERROR][:, column], strict=True)
        rows.append([name, *(with_error(value, error) for value, error in pairs)])
    headings = ["channel", *(f"mode {number}" for number in result[identified.MODE])]
    return f"Shapes, with 1 in the greatest of the channels that share a unit:\n\n{table(headings, rows)}"


def describe_decays(result: Result) -> str:
    """The window of each decay, and the strongest mode as that decay shows it."""
    strongest = int(np.argmax(result[identified.SHARE]))
    rows = []
    for index, number in enumerate(result[identified.DECAY]):
        place = (index, strongest)
        times = (identified.PASSAGE_START, identified.DECAY_START, identified.DECAY_END)
        frequency = with_error(
            result[identified.DECAY_FREQUENCY][place], result[identified.DECAY_FREQUENCY_ERROR][place]
        )
        ratio = result[identified.DECAY_DAMPING_RATIO][place]
        damping = with_error(100 * ratio, 100 * result[identified.DECAY_DAMPING_RATIO_ERROR][place])
        unexplained = f"{100 * result[identified.UNEXPLAINED][index]:.1f}"
        rows.append([str(number), *(f"{result[time][index]:.2f}" for time in times), unexplained, frequency, damping])
    headings = ["decay", "motion from\n[s]", "fitted from\n[s]", "to\n[s]", "unexplained\n[%]"]
    headings += ["frequency\n[Hz]", "damping\n[%]"]
    return f"Free decays, with mode {strongest + 1} in each:\n\n{table(headings, rows)}"


def describe_amplitudes(result: Result) -> str:
    """The damping and the frequency of the strongest mode against its amplitude."""
    if len(result.get(identified.PART, ())) < 2:
        return "The decay is too short or too weak to show how the damping depends on the amplitude."
    unit = shown(result.units(identified.PART_AMPLITUDE))
    rows = []
    for index, number in enumerate(result[identified.PART_DECAY]):
        amplitude = figure(unit.factor * result[identified.PART_AMPLITUDE][index])
        frequency = with_error(result[identified.PART_FREQUENCY][index], result[identified.PART_FREQUENCY_ERROR][index])
        ratio = result[identified.PART_DAMPING_RATIO][index]
        damping = with_error(100 * ratio, 100 * result[identified.PART_DAMPING_RATIO_ERROR][index])
        rows.append([str(number), amplitude, frequency, damping])
    headings = ["decay", f"amplitude\n[{unit.plain or '-'}]", "frequency\n[Hz]", "damping\n[%]"]
    mode = 1 + int(np.argmax(result[identified.SHARE]))
    return f"Mode {mode} against its amplitude in {result[identified.PART_CHANNEL]}:\n\n{table(headings, rows)}"
