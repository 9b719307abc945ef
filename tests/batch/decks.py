"""Decks that the tests of batches share, and a comparison of results."""

import numpy as np

import contactsim

BEAM = """
bridge: {spans: [20 m], frequency: 5 Hz, mass_per_length: 15 t/m}
damping: {type: modal, ratio: 2 %}
train: {name: HSLM-A1, speed: 60}
"""
COUPLED = """
bridge: {spans: [20 m], frequency: 5 Hz, mass_per_length: 15 t/m}
damping: {type: modal, ratio: 2 %}
train: {model: mass, axles: {file: axles.csv}}
contact: {law: linear, stiffness: 1e9}
track: {type: simplified, irregularity: {type: sine, amplitude: 0.2 mm, wavelength: 3 m}}
"""
AXLES = "position [m],load [kN]\n" + "".join(f"{9 * n},150\n" for n in range(12))


def write_decks(folder):
    for name, text in (("beam.yaml", BEAM), ("coupled.yaml", COUPLED), ("axles.csv", AXLES)):
        (folder / name).write_text(text)


def assert_identical(first, second):
    first = contactsim.open_result(first)
    second = contactsim.open_result(second)
    assert first.attrs == second.attrs
    assert list(first) == list(second)
    for path in first:
        np.testing.assert_array_equal(first[path], second[path], err_msg=path, strict=True)
