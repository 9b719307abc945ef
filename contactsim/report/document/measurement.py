"""The section of a report that compares the result with a measured record."""

import numpy as np

from contactsim.report.document.markup import Html, image, items, prose, section, table
from contactsim.report.figures.record_overlay import CAPTION, overlay_figure, quantity_name
from contactsim.report.record_overlay import RecordOverlay
from contactsim.report.wording import shown

_HEADINGS = ("Probe", "Quantity", "Measured peak", "Computed peak", "Correlation")


def measurement(overlay: RecordOverlay | None) -> Html:
    """The section, or nothing if there is no record."""
    if overlay is None:
        return Html()
    rows = []
    for channel in overlay.channels:
        unit = shown(channel.units)
        peaks = [f"{unit.factor * np.abs(history).max():.4g}" for history in (channel.measured, channel.computed)]
        rows.append([channel.probe, unit.label(quantity_name(channel)), *peaks, f"{channel.correlation:.2f}"])
    warnings = Html()
    if overlay.warnings:
        warnings = items(overlay.warnings, "warnings")
    return section(
        "Comparison with a measurement",
        prose(f"The result is compared with the record {overlay.record_name}.", *overlay.notes),
        warnings,
        table(_HEADINGS, rows, numbers=(2, 3, 4)),
        image(overlay_figure(overlay), CAPTION),
    )
