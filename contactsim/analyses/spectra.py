"""Amplitude spectra of a result's histories."""

from contactsim.results.result import Result


def add_spectra(result: Result) -> None:
    """For every history in a passage's or a transient's result."""
