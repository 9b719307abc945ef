"""The picture of a record over a result: a row for each channel, with its history and its spectrum."""

import numpy as np
from matplotlib.figure import Figure

from contactsim.arrays import Array
from contactsim.report.figures.canvas import Pens, add_heading, new_figure
from contactsim.report.figures.chart import Curve, Panel
from contactsim.report.record_overlay import OverlaidChannel, RecordOverlay
from contactsim.report.wording import shown, words
from contactsim.signals.spectrum import amplitude_spectrum, spectrum_frequencies

CAPTION = "Measured and computed histories, and their amplitude spectra"
_MOST_ROWS = 8
_NEGLIGIBLE = 0.02
"""Of a spectrum's highest line. The axis ends soon after the last line above this."""


def overlay_figure(overlay: RecordOverlay, title: str = "") -> Figure:
    """The figure, with the overlay's notes and warnings under its `title` if it has one."""
    channels = overlay.channels[:_MOST_ROWS]
    figure = new_figure(0.7 + 1.9 * len(channels))
    rows = figure.subplots(len(channels), 2, squeeze=False, width_ratios=[5, 3])
    pens = Pens()
    for row, channel in zip(rows, channels, strict=True):
        for axes, panel in zip(row, _panels(overlay, channel), strict=True):
            pens.draw(axes, panel)
    figure.align_ylabels()
    pens.add_legend(figure)
    notes = []
    if title:
        notes = overlay.notes + [f"Warning: {warning}." for warning in overlay.warnings[:_MOST_ROWS]]
    if len(overlay.channels) > _MOST_ROWS:
        notes.append(
            f"Only the first {_MOST_ROWS} of {len(overlay.channels)} channels are drawn: choose with --channel."
        )
    if notes:
        add_heading(figure, title, notes)
    return figure


def quantity_name(channel: OverlaidChannel) -> str:
    """What a channel measures, in words."""
    if channel.units == "rad":
        return "rotation"
    return words(channel.quantity)


def _panels(overlay: RecordOverlay, channel: OverlaidChannel) -> tuple[Panel, Panel]:
    unit = shown(channel.units)
    histories = {"measured": unit.factor * channel.measured, "computed": unit.factor * channel.computed}
    time = overlay.time
    frequencies = spectrum_frequencies(len(time), time[1] - time[0])
    spectra = {name: amplitude_spectrum(history) for name, history in histories.items()}
    last = max(np.flatnonzero(lines >= _NEGLIGIBLE * lines.max()).max() for lines in spectra.values())
    kept = slice(int(1.2 * last) + 20)
    in_time = Panel(
        "time [s]",
        unit.label(quantity_name(channel)),
        _curves(time, histories["measured"], histories["computed"]),
        title=channel.probe,
        remark=f"correlation {channel.correlation:.2f}",
    )
    in_frequency = Panel(
        "frequency [Hz]",
        unit.label("amplitude"),
        _curves(frequencies[kept], spectra["measured"][kept], spectra["computed"][kept]),
        from_zero=True,
    )
    return in_time, in_frequency


def _curves(x: Array, measured: Array, computed: Array) -> list[Curve]:
    """The computed curve is dashed, so that it does not hide a record that it matches."""
    return [Curve("measured", x, measured), Curve("", x, computed, role="computed")]
