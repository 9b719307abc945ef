"""Amplitude spectra of a result's histories."""

from contactsim.results.result import Result
from contactsim.signals.spectrum import amplitude_spectrum, spectrum_frequencies


def add_spectra(result: Result) -> None:
    """Beside every history `PATH` of a passage or a transient, add `PATH_spectrum` against /frequency."""
    time = result["/time"]
    histories = {
        path: variable
        for path, variable in result.variables.items()
        if variable.axes[:1] == ("time",) and variable.values.dtype.kind == "f" and path != "/time"
    }
    result.add_axis("/frequency", spectrum_frequencies(len(time), (time[-1] - time[0]) / (len(time) - 1)), "Hz")
    for path, (values, units, axes) in histories.items():
        result.add(f"{path}_spectrum", amplitude_spectrum(values), units, "frequency", *axes[1:])
