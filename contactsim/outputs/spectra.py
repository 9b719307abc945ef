"""Amplitude spectra of a result's histories."""

from contactsim.outputs.base import Output, PassageResponse
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.signals.spectrum import amplitude_spectrum, spectrum_frequencies


class SpectrumOutput(Output):
    """The spectrum of every history that the outputs before it have stored."""

    reworks_histories = True

    def store(self, response: PassageResponse, result: Result) -> None:
        if response.keeps_histories:
            add_spectra(result)


def add_spectra(result: Result) -> None:
    """Beside every history `PATH` of a passage or a transient, add `PATH_spectrum` against frequency."""
    time = result[layout.axes.TIME]
    dt = (time[-1] - time[0]) / (len(time) - 1)
    histories = {
        path: variable
        for path, variable in result.variables.items()
        if variable.axes[:1] == ("time",) and variable.values.dtype.kind == "f" and path != layout.axes.TIME
    }
    layout.axes.FREQUENCY.store(result, spectrum_frequencies(len(time), dt))
    for path, (values, units, axes) in histories.items():
        layout.spectra.of_history(path, units, axes).store(result, amplitude_spectrum(values))
