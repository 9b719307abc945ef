"""The load models on influence lines, against closed forms and against placing them by brute force."""

import itertools

import numpy as np
import pytest

from contactsim.assessment.load_models import LM71, SW0, SW2, extreme_effects, on_loaded_tracks
from contactsim.numerics.piecewise import PiecewiseCubic
from tests.assessment.brute_force import placed


def polygon(x, starts, ends):
    """The line for an upward force, from the effects of a downward one at both ends of each straight piece."""
    x = np.array(x, dtype=float)
    starts = -np.array(starts, dtype=float)[:, None]
    ends = -np.array(ends, dtype=float)[:, None]
    slopes = (ends - starts) / np.diff(x)[:, None]
    return PiecewiseCubic.hermite(x, (starts, slopes), (ends, slopes))


def test_shear_at_the_end_of_a_simple_span():
    span = 20
    expected = 250e3 * (4 - 9.6 / span) + 80e3 * (span - 5.6) ** 2 / (2 * span)
    assert extreme_effects(LM71, polygon([0, span], [1], [0]), 0.2)[:, 0] == pytest.approx([0, expected], rel=1e-8)


def test_axles_that_relieve_are_left_out_at_a_jump():
    shear_at_middle = polygon([0, 2, 4], [0, 0.5], [-0.5, 0])
    expected = 250e3 * (0.5 + 0.1)
    assert extreme_effects(LM71, shear_at_middle, 0.04)[:, 0] == pytest.approx([-expected, expected], rel=1e-8)


@pytest.mark.parametrize(("model", "intensity"), [(SW0, 133e3), (SW2, 150e3)])
def test_one_length_of_uniform_load_covers_a_short_span(model, intensity):
    moment_at_middle = polygon([0, 6, 12], [0, 3], [3, 0])
    assert extreme_effects(model, moment_at_middle, 0.12)[1, 0] == pytest.approx(intensity * 12**2 / 8, rel=1e-9)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("model", [LM71, SW0, SW2], ids=lambda model: model.name)
def test_random_lines_with_jumps_against_brute_force(model, seed):
    random = np.random.default_rng(seed)
    breaks = np.r_[0, random.uniform(3, 15, 6).cumsum().round(1)]
    values = random.normal(size=(2, 6, 3))
    slopes = 0.3 * random.normal(size=(2, 6, 3))
    lines = PiecewiseCubic.hermite(breaks, (values[0], slopes[0]), (values[1], slopes[1]))
    found = extreme_effects(model, lines, 0.1)
    for line in range(3):
        expected = placed(model.name, lambda x, line=line: -lines.at(x)[:, line], breaks[-1])
        assert found[:, line] == pytest.approx(expected, rel=3e-4)


@pytest.mark.parametrize("tracks", [1, 2, 3, 5])
def test_loaded_tracks_against_every_combination(tracks):
    ordinary, heavy = np.random.default_rng(tracks).uniform(0, 1, (2, tracks, 20))
    without_heavy = []
    with_heavy = []
    for count in range(1, tracks + 1):
        share = 1.0 if count <= 2 else 0.75
        for loaded in itertools.combinations(range(tracks), count):
            total = share * ordinary[list(loaded)].sum(axis=0)
            without_heavy.append(total)
            with_heavy += [total - share * ordinary[track] + heavy[track] for track in loaded]
    assert on_loaded_tracks(ordinary) == pytest.approx(np.max(without_heavy, axis=0))
    assert on_loaded_tracks(ordinary, heavy) == pytest.approx(np.max(without_heavy + with_heavy, axis=0))
