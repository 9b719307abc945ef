import numpy as np
import pytest

from contactsim.structures.beam.definition import CLAMPED, PINNED, Beam, PropertyTable
from contactsim.structures.beam.differences import BeamDifferences
from contactsim.structures.beam.elements import BeamElements
from contactsim.structures.beam.modes import ClosedFormModes
from contactsim.structures.modal.eigensolver import count_below, largest_eigenvalue
from contactsim.structures.modal.real import lowest_modes


def beam(spans=(10.0,), supports=(PINNED, PINNED)):
    return Beam(np.array(spans), supports, PropertyTable.constant(2e8), PropertyTable.constant(500.0))


def test_the_sparse_eigensolver_finds_every_one_of_equal_frequencies():
    structure = BeamElements(beam((10.0,) * 6, (CLAMPED,) * 7), np.full(6, 60))
    single = ClosedFormModes(beam(supports=(CLAMPED, CLAMPED)), 2).omega
    assert lowest_modes(structure, 12).omega == pytest.approx(np.repeat(single, 6), rel=1e-6)
    assert count_below(structure, single.mean()) == 6


def test_the_highest_frequency_of_pinned_differences_is_known():
    grid = BeamDifferences(beam(), 50)
    exact = 2e8 / 500 * (2 / 0.2 * np.sin(49 * np.pi / 100)) ** 4
    assert largest_eigenvalue(grid.stiffness, grid.mass) == pytest.approx(exact, rel=2e-6)
