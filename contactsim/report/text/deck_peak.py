"""What is printed about the greatest acceleration of a bridge deck that has a width."""

import numpy as np

from contactsim.report.sweep_selection import place_name, sweep_axes
from contactsim.report.text.tables import figure, paragraph
from contactsim.results import layout
from contactsim.results.queries import worst
from contactsim.results.result import Result


def describe(result: Result) -> str:
    """A sentence with the greatest acceleration and its place, and in a sweep the passage that gives it."""
    if layout.maps.PEAK_ACCELERATION not in result:
        return ""
    peaks = np.asarray(result[layout.maps.PEAK_ACCELERATION])
    if np.isnan(peaks).all():
        return ""
    index = worst(peaks)
    x = np.asarray(result[layout.maps.PEAK_X])[index]
    y = np.asarray(result[layout.maps.PEAK_Y])[index]
    text = f"Over the whole bridge deck, the peak acceleration is {figure(peaks[index])} m/s2"
    text += f", at x = {x:.4g} m and y = {y:.4g} m."
    if axes := sweep_axes(result):
        passage = [place_name(result, axis, int(at)) for axis, at in zip(axes, index, strict=True)]
        text += f" That is for {', '.join(passage)}."
    return paragraph(text)
