"""The picture of a fit: measured against fitted, as histories and spectra or as the frequencies of modes."""

from urllib.parse import unquote

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import InputError
from contactsim.report.figures.chart import Chart, Curve, Panel
from contactsim.report.selection import Choice, window
from contactsim.report.text.fit import channel_unit
from contactsim.report.wording import words
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.signals.spectrum import amplitude_spectrum, spectrum_frequencies

_MOST_CHANNELS = 6


def comparison(result: Result, choice: Choice) -> Chart:
    """Each channel in time and in frequency, or the modes, with a note of how good the fit is."""
    notes = ["THE FIT IS POOR."] if result[layout.fit.POOR] else []
    if layout.fit.RECORD not in result:
        if choice.probes or choice.time:
            raise InputError("a fit to modes has no histories: remove --probe and --time")
        return Chart(_mode_panels(result), notes)
    channels = [parts for path in result if (parts := layout.fit.MEASURED.match(path))]
    names = [unquote(parts["channel"]) for parts in channels]
    if unknown := [probe for probe in choice.probes if probe not in names]:
        raise InputError(f"the fit has no channel {unknown[0]}: choose from {', '.join(dict.fromkeys(names))}")
    if choice.probes:
        channels = [parts for parts in channels if unquote(parts["channel"]) in choice.probes]
    if len(channels) > _MOST_CHANNELS:
        notes.append(f"These are the first {_MOST_CHANNELS} of {len(channels)} channels: choose others with --probe.")
    panels = [panel for parts in channels[:_MOST_CHANNELS] for panel in _channel_panels(result, parts, choice)]
    return Chart(panels, [*notes, "Both are filtered alike, and the record is without its offset and drift."])


def _channel_panels(result: Result, parts: dict[str, str], choice: Choice) -> list[Panel]:
    time = result[layout.fit.RECORD_TIME(record=parts["record"])]
    steps = window(time, choice)
    unit = channel_unit(result, parts)
    measured = unit.factor * result[layout.fit.MEASURED(**parts)][steps]
    fitted = unit.factor * result[layout.fit.FITTED(**parts)][steps]
    histories = {"measured": measured, "fitted": fitted, "difference": measured - fitted}
    record = unquote(parts["record"])
    frequencies = spectrum_frequencies(len(measured), time[1] - time[0])
    in_band = frequencies <= result[layout.fit.BAND_TO][list(result[layout.fit.RECORD]).index(record)]
    in_time = [_curve(name, time[steps], values) for name, values in histories.items()]
    spectra = [_curve(name, frequencies[in_band], amplitude_spectrum(y)[in_band]) for name, y in histories.items()]
    title = f"{record}: {unquote(parts['channel'])}"
    label = unit.label(words(result[layout.fit.QUANTITY(**parts)]))
    remark = f"{100 * result[layout.fit.MISFIT(**parts)]:.1f} % unexplained"
    return [
        Panel("time of the record [s]", label, in_time, title, remark),
        Panel("frequency [Hz]", unit.label("amplitude"), spectra, title, from_zero=True),
    ]


def _curve(name: str, x: Array, y: Array) -> Curve:
    """The fitted curve is dashed, so that the measured one shows through it."""
    if name == "fitted":
        return Curve("", x, y, role=name)
    return Curve(name, x, y)


def _mode_panels(result: Result) -> list[Panel]:
    paired = np.flatnonzero(result[layout.fit.MODEL_MODE])
    names = np.array([str(mode) for mode in result[layout.fit.MODEL_MODE][paired]])
    quantities = [
        ("frequency [Hz]", 1, layout.fit.FREQUENCY, layout.fit.FITTED_FREQUENCY),
        ("damping ratio [%]", 100, layout.fit.DAMPING, layout.fit.FITTED_DAMPING),
    ]
    panels = []
    for label, factor, measured, fitted in quantities:
        curves = [
            Curve("measured", names, factor * result[measured][paired]),
            Curve("fitted", names, factor * result[fitted][paired]),
        ]
        panels.append(Panel("mode of the model", label, curves, dots=True, from_zero=True))
    return panels
