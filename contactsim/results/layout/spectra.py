"""Amplitude spectra. Each lies beside its history, has the same units, and runs over frequency in place of time."""

from contactsim.results.layout.entry import Entry, Varying

SUFFIX = "_spectrum"


def of_history(path: str, units: str | Varying | None, axes: tuple[str, ...]) -> Entry:
    """The spectrum of the history that has this path, these units and these axes, of which the first is time."""
    spectrum = Entry(path + SUFFIX, units, ("frequency", *axes[1:]), "The amplitude spectrum of the history beside it.")
    # Braces in a path that is taken from a result belong to a user's name.
    spectrum.placeholders = getattr(path, "placeholders", ())
    return spectrum
