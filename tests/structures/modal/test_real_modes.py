import numpy as np
import pytest

from contactsim.structures.beam.definition import PINNED, Beam, PropertyTable
from contactsim.structures.beam.elements import BeamElements
from contactsim.structures.modal.real import lowest_modes
from contactsim.structures.sensors import Sensor


def beam(spans=(10.0,), supports=(PINNED, PINNED)):
    return Beam(np.array(spans), supports, PropertyTable.constant(2e8), PropertyTable.constant(500.0))


@pytest.mark.parametrize("places", [[5.0], [0.0, 3.3], np.linspace(0, 10, 41)])
@pytest.mark.parametrize("quantity", ["displacement", "moment"])
def test_modal_values_are_the_sines_however_few_coordinates_the_sensors_read(places, quantity):
    span = beam()
    modes = lowest_modes(BeamElements(span, np.array([40])), 3)
    wavenumbers = np.arange(1, 4) * np.pi / 10
    amplitudes = np.full(3, np.sqrt(2 / 5000))
    if quantity == "moment":
        amplitudes *= -2e8 * wavenumbers**2
    values = modes.values([Sensor(span.point(x), quantity) for x in places])
    assert values / amplitudes == pytest.approx(np.sin(np.outer(places, wavenumbers)), abs=1e-4)
