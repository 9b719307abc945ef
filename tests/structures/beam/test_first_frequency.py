import numpy as np
import pytest

from contactsim.structures.beam.definition import PINNED, Beam, PropertyTable, Support
from contactsim.structures.beam.modes import UnreachableFrequencyError, omega_above, with_first_frequency

SPAN = 10.0
MASS = 500.0
BENDING = 2e8


def beam(spans, support=PINNED):
    supports = (support,) * (spans + 1)
    return Beam(np.full(spans, SPAN), supports, PropertyTable.constant(BENDING), PropertyTable.constant(MASS))


def test_the_frequency_above_a_mode_of_a_simple_span_is_that_of_the_next_mode():
    assert omega_above(beam(1), 3) == pytest.approx((4 * np.pi / SPAN) ** 2 * np.sqrt(BENDING / MASS))


@pytest.mark.parametrize("spans", [1, 2])
def test_equal_pinned_spans_get_the_stiffness_of_the_textbook(spans):
    fitted = with_first_frequency(beam(spans), 40.0)
    assert fitted.bending_stiffness.values[0] == pytest.approx(40.0**2 * MASS * (SPAN / np.pi) ** 4, rel=2e-5)


def test_no_stiffness_lifts_the_frequency_above_that_of_a_rigid_beam_on_its_bearings():
    with pytest.raises(UnreachableFrequencyError) as caught:
        with_first_frequency(beam(1, Support(stiffness=1e6)), 40.0)
    assert caught.value.reached == pytest.approx(np.sqrt(2e6 / (MASS * SPAN)) / (2 * np.pi), rel=1e-4)
