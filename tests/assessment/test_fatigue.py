import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import contactsim
from contactsim.assessment.fatigue import TRAFFIC_MIXES, StrengthCurve, count_cycles
from contactsim.deck.loader import to_yaml
from contactsim.signals.spectrum import amplitude_spectrum, spectrum_frequencies
from contactsim.trains import catalogue
from tests.frames import beam, girder, passage

ASTM_EXAMPLE = np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2])
HISTORIES = st.lists(st.integers(-20, 20).map(float), min_size=1, max_size=40).map(np.array)
SLOW_AXLE = {"train": {"axles": [[0, 2e5]], "speed": 2}}


def histogram(history, closed):
    ranges, _, counts = count_cycles(history, closed)
    return {size: counts[ranges == size].sum() for size in ranges.tolist()}


def test_the_astm_e1049_example():
    assert histogram(ASTM_EXAMPLE, closed=False) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}
    assert histogram(ASTM_EXAMPLE, closed=True) == {3: 1, 4: 1, 7: 1, 9: 1}


@given(HISTORIES)
def test_cycles_account_for_every_rise_and_fall(history):
    for closed, path in ((False, history), (True, np.r_[history, history[0]])):
        ranges, _, counts = count_cycles(history, closed)
        assert 2 * ranges @ counts == np.abs(np.diff(path)).sum()
        assert ranges.max(initial=0) == np.ptp(history)


@given(HISTORIES)
def test_a_closed_count_is_what_one_more_passage_adds(history):
    twice, thrice = (count_cycles(np.tile(history, n), closed=False) for n in (2, 3))
    one = count_cycles(history)
    assert one.ranges**3 @ one.counts == thrice.ranges**3 @ thrice.counts - twice.ranges**3 @ twice.counts


def test_the_strength_curve_passes_through_its_three_points():
    curve = StrengthCurve(100.0)
    assert [curve.fatigue_limit, curve.cut_off_limit] == pytest.approx([73.7, 0.549 * 73.7], rel=1e-3)
    for size, cycles in ((200.0, 2.5e5), (100.0, 2e6), (curve.fatigue_limit, 5e6), (curve.cut_off_limit, 1e8)):
        assert curve.damage(np.array([size]), np.array([cycles])) == pytest.approx(1.0)
    assert curve.damage(np.array([40.0]), np.array([1e12])) == 0


@pytest.mark.parametrize("mix", TRAFFIC_MIXES)
def test_each_mix_carries_25_million_tonnes_a_year(mix):
    daily = sum(count * catalogue.built_in(f"fatigue-{kind}").loads.sum() for kind, count in TRAFFIC_MIXES[mix].items())
    assert round(365 * daily / 1e4, -6) == 25e6


@pytest.mark.parametrize(
    ("bridge", "probe"),
    [(beam(section_modulus=0.01), {"x": 10}), (girder(), {"member": "ab", "position": 0.5, "section_modulus": 0.01})],
)
def test_one_slow_axle_is_one_cycle_and_gives_the_life_by_hand(bridge, probe):
    traffic = [{"axles": [[0, 2e5]], "speed": 50, "per_day": 40}]
    fatigue = {"category": "71 MPa", "gamma_Ff": 1.1, "details": {"p": {"stress_factor": 1.2, "gamma_Mf": 1.15}}}
    deck = passage(bridge, {"p": probe}, fatigue=fatigue | {"traffic": traffic, "max_speed": 2}, **SLOW_AXLE)
    result = contactsim.run(deck)
    damage = (1.2 * 100 * 1.1 * 1.15 / 71) ** 3 / 2e6
    assert result["/summary/fatigue/p/damaging_cycles"] == 1
    assert result["/summary/fatigue/p/damage"] == pytest.approx(damage, rel=0.01)
    assert result["/summary/traffic/p/life"] == pytest.approx(1 / (365 * 40 * damage), rel=0.01)


def test_a_mix_sums_the_damage_that_a_sweep_gives_at_each_trains_speed():
    deck = passage(beam(section_modulus=0.05, EI=5e9), fatigue={"category": "50 MPa", "traffic": "heavy"})
    result = contactsim.sweep(deck, "80,100,120km/h", "fatigue-5,fatigue-6,fatigue-11,fatigue-12")
    damage = result["/summary/fatigue/span1/damage"][[0, 1, 2, 3], [0, 1, 2, 1]]
    assert damage.all()
    assert result["/summary/traffic/span1/damage_per_year"] == pytest.approx(365 * damage @ [6, 13, 16, 16], rel=1e-6)


def test_stresses_below_the_cut_off_leave_the_life_unlimited(command, tmp_path):
    fatigue = {"category": "160 MPa", "traffic": [{"name": "fatigue-9", "per_day": 9}]}
    (tmp_path / "case.yaml").write_text(to_yaml(passage(beam(section_modulus=1), fatigue=fatigue)))
    assert "unlimited" in command("run").out


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fatigue.category": 71}, "as in 71 MPa"),
        ({"bridge.section_modulus": None}, "no probe has a stress"),
        ({"fatigue.details": {"span": {"stress_factor": 2}}}, "did you mean span1"),
        ({"fatigue.traffic": [{"name": "HSLM-A1", "per_day": 3}]}, "say how fast"),
        ({"fatigue.traffic": "havy"}, "did you mean heavy"),
        ({"analysis": {"type": "static", "position": 5}}, "counted in the passages"),
    ],
)
def test_faulty_fatigue_sections_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        contactsim.run(contactsim.load(passage(beam(section_modulus=1), fatigue={"category": "71 MPa"}), changes))


@given(st.floats(3, 30), st.floats(0, 6))
def test_a_sine_shows_its_amplitude_and_frequency_wherever_it_falls(frequency, phase):
    time = np.arange(2001) * 0.004
    amplitudes = amplitude_spectrum(-0.7 + 2.5 * np.sin(2 * np.pi * frequency * time + phase))
    assert amplitudes.max() == pytest.approx(2.5, rel=0.035)
    assert amplitudes[0] == pytest.approx(0.7, abs=0.04)
    assert spectrum_frequencies(len(time), 0.004)[amplitudes.argmax()] == pytest.approx(frequency, abs=0.02)
