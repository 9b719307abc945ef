"""Mirrored and joined influence lines have the values of the lines that they were made from."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from contactsim.numerics.moved_lines import EndToEnd, mirrored
from contactsim.numerics.piecewise import NodalCubic, PiecewiseCubic

SEEDS = st.integers(0, 10**6)


def random_lines(random, nodal):
    breaks = random.uniform(-20, 20) + np.cumsum(random.uniform(0.1, 3, random.integers(2, 7)))
    pieces = len(breaks) - 1
    if not nodal:
        return PiecewiseCubic(breaks, random.normal(size=(pieces, 4, 5)))
    width = random.integers(1, 4)
    return NodalCubic(breaks, random.normal(size=(pieces, 4, width)), random.integers(0, 5, (pieces, width)), 5)


def values(lines, x):
    return lines.matrix_at(x).toarray()


@given(SEEDS, st.booleans())
def test_mirrored_lines(seed, nodal):
    random = np.random.default_rng(seed)
    lines = random_lines(random, nodal)
    x = random.uniform(*lines.breaks[[0, -1]], 20)
    assert values(mirrored(lines, 13.0), 13.0 - x) == pytest.approx(values(lines, x), abs=1e-9)


@given(SEEDS, st.booleans())
def test_joined_lines_come_apart_as_they_were(seed, nodal):
    random = np.random.default_rng(seed)
    sets = [random_lines(random, nodal) for _ in range(3)]
    axis = EndToEnd.holding(np.concatenate([lines.breaks for lines in sets]))
    joined = axis.joined(sets)
    for index, lines in enumerate(sets):
        x = random.uniform(*lines.breaks[[0, -1]], 20)
        found = axis.lines_of(index, joined)
        assert found.breaks == pytest.approx(lines.breaks)
        assert values(found, x) == pytest.approx(values(lines, x), abs=1e-9)
