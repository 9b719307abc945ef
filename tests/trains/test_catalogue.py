import numpy as np
import pytest

from contactsim.trains.catalogue import built_in, canonical, hslm_b

# EN 1991-2, as tabulated by CALDINTAV and pacril: axles, first to last axle (m), total load (kN).
TOTALS = {
    "HSLM-A1": (50, 397.525, 8500),
    "HSLM-A2": (48, 398.525, 9600),
    "HSLM-A6": (40, 382.525, 7200),
    "HSLM-A10": (36, 388.525, 7560),
    "fatigue-1": (54, 258.9, 6630),
    "fatigue-2": (44, 277.2, 5300),
    "fatigue-3": (60, 376.12, 9400),
    "fatigue-4": (30, 230.6, 5100),
    "fatigue-5": (96, 266.3, 21600),
    "fatigue-6": (76, 329.3, 14310),
    "fatigue-7": (46, 193.5, 10350),
    "fatigue-8": (46, 209.0, 10350),
    "fatigue-9": (24, 130.5, 2960),
    "fatigue-10": (32, 126.1, 3600),
    "fatigue-11": (46, 195.6, 11350),
    "fatigue-12": (46, 209.0, 11350),
    "froseth-1": (20, 118.2, 2660),
    "froseth-2": (50, 211.3, 11250),
}


@pytest.mark.parametrize("name", TOTALS)
def test_totals_are_the_published_ones(name):
    train = built_in(name)
    assert (len(train.loads), train.length, train.loads.sum() / 1e3) == pytest.approx(TOTALS[name])


@pytest.mark.parametrize("number", range(1, 11))
def test_hslm_a_is_symmetric_and_repeats_at_its_coach_length(number):
    train = built_in(f"HSLM-A{number}")
    assert train.positions == pytest.approx(train.length - train.positions[::-1])
    assert train.repeat_length() == 17 + number


def test_hslm_b_is_evenly_spaced():
    train = hslm_b(5, 2.5)
    assert np.column_stack([train.positions, train.loads]).tolist() == [[2.5 * k, 170e3] for k in range(5)]


def test_names_are_forgiving():
    assert [canonical(name) for name in ("hslm a3", "Frøseth_2", "FATIGUE", "ICE")] == [
        "HSLM-A3",
        "froseth-2",
        "fatigue",
        None,
    ]
