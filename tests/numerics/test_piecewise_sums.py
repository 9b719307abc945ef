import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from contactsim.numerics.piecewise_sums import LineSum, low_rank
from contactsim.solvers.modal.grouped_system import GROUP_SIZE, neighbours
from contactsim.structures.beam.definition import PINNED, Beam, PropertyTable, Support
from contactsim.structures.beam.statics import BeamStatics
from contactsim.structures.sensors import Point, Sensor, SensorSum

SEEDS = st.integers(0, 10**6)


def values_at(lines, x):
    values = np.zeros((len(x), lines.count))
    for basis, weights, columns in lines.terms:
        on = (x >= basis.breaks[0]) & (x < basis.breaks[-1])
        values[np.ix_(on, columns)] += basis.at(x[on]) @ weights
    return values


@given(SEEDS)
def test_low_rank_keeps_every_column_whatever_its_size(seed):
    random = np.random.default_rng(seed)
    matrix = random.standard_normal((30, 3)) @ random.standard_normal((3, 20)) * 10.0 ** random.integers(-20, 20, 20)
    matrix[:, 5] = 0.0
    left, right = low_rank(matrix)
    assert len(right) == 3
    assert (np.abs(left @ right - matrix) <= 1e-12 * np.abs(matrix).max(axis=0)).all()


@given(SEEDS)
def test_outside_their_stretch_the_lines_of_a_beam_are_sums_of_four_shapes(seed):
    """A load reaches the stretch through a moment and a shear at each of its two ends."""
    random = np.random.default_rng(seed)
    supports = tuple(PINNED if rigid else Support(1e9) for rigid in random.integers(0, 2, 9))
    beam = Beam(random.uniform(10, 40, 8), supports, PropertyTable.constant(5e10), PropertyTable.constant(1e4))
    places = random.uniform(beam.support_x[3], beam.support_x[5], 12)
    sensors = [Sensor(beam.point(x), quantity) for x in places for quantity in ("displacement", "moment", "shear")]
    lines = BeamStatics(beam, sensors).lines()
    split = LineSum.split(lines, places.min(), places.max())
    x = random.uniform(0, beam.length, 200)
    expected = lines.at(x)
    assert (np.abs(values_at(split, x) - expected) <= 1e-10 * np.abs(expected).max(axis=0)).all()
    assert split.terms[-1].basis.count <= 6, "four, and at most two more that are round-off"


@given(SEEDS, st.integers(1, 1000), st.integers(0, 400))
def test_every_sensor_is_in_one_group_and_no_group_is_only_empty_sums(seed, count, empty):
    sensors = [SensorSum()] * empty + [Sensor(Point(x)) for x in np.random.default_rng(seed).uniform(0, 100, count)]
    groups = neighbours(sensors)
    assert sorted(np.concatenate(groups)) == list(range(len(sensors)))
    assert all(0 < (group >= empty).sum() <= GROUP_SIZE for group in groups)
