import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from contactsim.numerics.piecewise import quadrature
from contactsim.structures.beam.definition import CLAMPED, FREE, PINNED, Beam, PropertyTable, Support
from contactsim.structures.beam.differences import BeamDifferences
from contactsim.structures.beam.elements import BeamElements
from contactsim.structures.beam.modes import ClosedFormModes
from contactsim.structures.beam.statics import BeamStatics
from contactsim.structures.modal.real import lowest_modes
from contactsim.structures.sensors import Point, Sensor
from tests.references import distance, hermite_beam, slope

ENDS = [(PINNED, PINNED), (CLAMPED, CLAMPED), (CLAMPED, FREE), (FREE, CLAMPED), (PINNED, CLAMPED), (CLAMPED, PINNED)]


def beam(spans=(10.0,), supports=None, bending=2e8, mass=500.0, **more):
    bending = bending if isinstance(bending, PropertyTable) else PropertyTable.constant(bending)
    return Beam(
        np.array(spans), supports or (PINNED,) * (len(spans) + 1), bending, PropertyTable.constant(mass), **more
    )


def static(model, x, quantity, load_at, side=None):
    """Under a unit downward force."""
    return -BeamStatics(model, [Sensor(model.point(x, side=side), quantity)]).lines().at(np.array([load_at]))[0, 0]


@st.composite
def beams(draw):
    spans = draw(st.lists(st.floats(3, 40), min_size=1, max_size=4))
    springs = st.builds(Support, st.floats(1e6, 1e10), st.sampled_from([0.0, 1e8]))
    supports = [draw(st.one_of(st.sampled_from([PINNED, CLAMPED]), springs)) for _ in range(len(spans) + 1)]
    values = [draw(st.floats(1e8, 1e10)) for _ in spans]
    bending = PropertyTable.per_span(np.r_[0, np.cumsum(spans)], np.array(values))
    shear = draw(st.sampled_from([None, PropertyTable.constant(1e9)]))
    return beam(spans, tuple(supports), bending, shear_stiffness=shear)


def test_element_matrices_are_the_textbooks():
    elements = BeamElements(beam(supports=(CLAMPED, FREE)), np.array([3]))
    M, K = hermite_beam(10.0, 2e8, 500.0, 3)
    assert distance(elements.mass.toarray(), M[2:, 2:]) < 1e-13
    assert distance(elements.stiffness.toarray(), K[2:, 2:]) < 1e-13


@pytest.mark.parametrize("ends", ENDS)
def test_closed_form_modes_stay_orthonormal_to_hundreds(ends):
    modes = ClosedFormModes(beam(supports=ends), 400)
    x, weights = (values.ravel() for values in quadrature(np.linspace(0, 10, 1001)))
    shapes = modes.derivative(x, 0)
    assert np.abs(500 * (shapes.T * weights) @ shapes - np.eye(400)).max() < 1e-7


@pytest.mark.parametrize("ends", ENDS)
def test_elements_and_closed_forms_agree_on_every_sensor(ends):
    span = beam(supports=ends)
    exact = ClosedFormModes(span, 3)
    meshed = lowest_modes(BeamElements(span, np.array([60])), 3)
    sensors = [Sensor(span.point(3.7), name) for name in ("displacement", "moment", "shear")] + [
        Sensor(Point(3.7, "ry"))
    ]
    assert meshed.values(sensors) == pytest.approx(exact.values(sensors), rel=2e-4)
    assert meshed.vertical_inertia() == pytest.approx(exact.vertical_inertia(), abs=1e-4)


@pytest.mark.parametrize(("build", "order"), [(lambda b, n: BeamElements(b, np.array([n])), 4), (BeamDifferences, 2)])
def test_frequencies_converge_at_the_methods_order(build, order):
    span = beam(supports=(CLAMPED, CLAMPED))
    counts = np.array([20, 40, 80])
    exact = 4.730040744862704**2 * np.sqrt(2e8 / 500) / 100
    errors = [abs(lowest_modes(build(span, n), 1).omega[0] / exact - 1) for n in counts]
    assert slope(1 / counts, errors) == pytest.approx(order, abs=0.1)


def test_a_slender_timoshenko_beam_does_not_lock():
    slender = beam(shear_stiffness=PropertyTable.constant(1e20))
    exact = (np.pi / 10) ** 2 * np.sqrt(2e8 / 500)
    assert lowest_modes(BeamElements(slender, np.array([4])), 1).omega[0] == pytest.approx(exact, rel=3e-4)


def test_influence_lines_match_beam_tables():
    simple = beam()
    two = beam((10.0, 10.0))
    assert static(simple, 5, "displacement", 5) == pytest.approx(-1000 / (48 * 2e8))
    assert static(simple, 4, "moment", 4) == pytest.approx(2.4)
    assert [static(simple, 4, "shear", x) for x in (3, 7)] == pytest.approx([-0.3, 0.3])
    assert static(two, 10, "moment", 5) == pytest.approx(-30 / 32)
    assert [static(two, 10, "shear", 5, side) for side in ("left", "right")] == pytest.approx([-19 / 32, 3 / 32])
    deep = beam(shear_stiffness=PropertyTable.constant(1e8))
    assert static(deep, 5, "displacement", 5) == pytest.approx(-1000 / (48 * 2e8) - 10 / 4e8)
    sprung = beam(supports=(Support(1e7), Support(1e7)))
    assert static(sprung, 5, "displacement", 5) == pytest.approx(-1000 / (48 * 2e8) - 1 / 2e7)


def test_a_tapered_cantilever_deflects_as_virtual_work_says():
    tapered = beam(supports=(CLAMPED, FREE), bending=PropertyTable(np.array([0, 10.0]), np.array([8e8, 1e8])))
    exact = quad(lambda x: (10 - x) ** 2 / (8e8 - 7e7 * x), 0, 10)[0]
    assert static(tapered, 10, "displacement", 10) == pytest.approx(-exact, rel=1e-9)


def test_sensors_a_hair_apart_do_not_spoil_each_other():
    sensors = [Sensor(Point(x), "moment") for x in (1e-7, 4.0, 4 + 1e-12)]
    assert -BeamStatics(beam(), sensors).lines().at(np.array([4.0]))[0] == pytest.approx([6e-8, 2.4, 2.4])


@given(beams(), st.floats(0.01, 0.99), st.floats(0.01, 0.99))
def test_deflections_are_reciprocal(model, a, b):
    a = a * model.length
    b = b * model.length
    there = static(model, a, "displacement", b)
    back = static(model, b, "displacement", a)
    assert there == pytest.approx(back, rel=1e-6, abs=1e-16)


@given(beams(), st.floats(0.01, 0.99))
def test_transfer_matrices_and_elements_agree_at_the_nodes(model, place):
    elements = BeamElements(model, np.full(len(model.spans), 3))
    sensors = [Sensor(model.point(elements.nodes[1]), name) for name in ("displacement", "moment", "shear")]
    x = np.array([elements.nodes[1] + place * (model.length - elements.nodes[1])])
    meshed = (elements.track() @ elements.deflect(elements.rows(sensors)[0].T)).at(x)[0]
    scales = np.array([1e-8, 1.0, 1.0])
    assert BeamStatics(model, sensors).lines().at(x)[0] / scales == pytest.approx(meshed / scales, rel=1e-6, abs=1e-7)
