import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import eigh

import contactsim
from tests.references import (
    EI,
    LENGTH,
    MASS,
    OMEGA,
    distance,
    hermite_beam,
    history,
    passage,
    peaks,
    sine_modes,
    slope,
)

AXLES = [(0, 1e4), (3.1, 2e4), (14.0, 1.5e4)]
MID = "/probes/span1/"
BEARING = {"stiffness": 3e7}


@pytest.mark.parametrize("backend", ["modal", "analytic", "complex-modal"])
@pytest.mark.parametrize(
    ("speed", "a1"),
    [(40.0, 1e-3), (OMEGA * LENGTH / np.pi, 0.0), (40.0, 2 / OMEGA), (40.0, 5 / OMEGA)],
    ids=["light damping", "exact resonance", "critical", "overdamped"],
)
def test_histories_match_an_ode_solver(backend, speed, a1):
    solver = {"backend": backend, "modes": 3, "static_correction": False}
    probes = {"probes": {"span1": {"x": 9}}}
    deck = passage(AXLES, speed, damping={"type": "rayleigh", "a1": a1}, solver=solver, output=probes)
    if backend == "complex-modal" and a1 == 2 / OMEGA:
        deck["damping"]["a1"] = a1 = a1 * (1 + 1e-6)
    result = contactsim.run(deck | {"integrator": {"dt": 2e-4}})
    times = result["/time"][::50]
    expected = sine_modes(AXLES, speed, a1 * OMEGA * np.array([1, 4, 9]) / 2, times, x=9)
    for name, values in zip(("displacement", "velocity", "acceleration"), expected, strict=True):
        assert distance(result[MID + name][::50], values) < 5e-4


def test_the_three_back_ends_agree_on_every_quantity():
    damping = {"type": "rayleigh", "ratio": 0.03, "modes": [1, 2]}
    probes = {"probes": {"span1": {"x": 7.3}}}
    solvers = [{"modes": 40}, {"backend": "analytic", "modes": 40}, {"backend": "direct", "elements": 60}]
    decks = [passage(AXLES, 60.0, damping=damping, solver=s, output=probes, integrator={"dt": 1e-4}) for s in solvers]
    modal, *others = map(contactsim.run, decks)
    for other in others:
        for name, tolerance in {"displacement": 1e-4, "acceleration": 1e-2, "moment": 5e-3}.items():
            assert distance(other[MID + name], modal[MID + name]) < tolerance
        assert other["/summary" + MID + "daf2"] == pytest.approx(modal["/summary" + MID + "daf2"], rel=1e-4)


def mesh_order(loads, counts):
    damping = {"type": "rayleigh", "ratio": 0.05, "modes": [1, 2]}

    def solve(**solver):
        return contactsim.run(passage(damping=damping, solver=solver, integrator={"dt": 1e-4}))[MID + "displacement"]

    exact = solve(backend="analytic", modes=25)
    return slope(
        1 / np.array(counts), [distance(solve(backend="direct", elements=n, loads=loads), exact) for n in counts]
    )


def test_lumped_loads_converge_at_second_order_and_consistent_ones_faster():
    assert mesh_order("lumped", [16, 32, 64]) == pytest.approx(2, abs=0.1)
    assert mesh_order("consistent", [4, 8]) > 3


@settings(max_examples=15)
@given(
    st.lists(st.floats(6, 45), min_size=1, max_size=3),
    st.floats(2.5, 18),
    st.sampled_from(["pinned", "clamped", {"stiffness": 4e9}, {"stiffness": 2e9, "damping": 8e6}]),
    st.floats(15, 120),
    st.floats(0.1, 0.9),
)
def test_defaults_are_converged(spans, frequency, supports, speed, place):
    stiffness = (2 * np.pi * frequency) ** 2 * 9e3 * (max(spans) / np.pi) ** 4
    deck = {
        "bridge": {"spans": spans, "EI": stiffness, "mass_per_length": 9e3, "supports": supports},
        "damping": {"ratio": 0.005},
        "train": {"name": "froseth-1", "speed": speed},
        "output": {"probes": {"span1": {"x": place * spans[0]}}, "stations": 0},
    }
    default = contactsim.run(deck)
    fine = peaks(deck | {"integrator": {"dt": default["/time"][1] / 7.3}})
    for name, tolerance in {"displacement": 0.005, "moment": 0.005, "shear": 0.005, "acceleration": 0.01}.items():
        assert default["/summary" + MID + f"peak_{name}"] == pytest.approx(fine[f"peak_{name}"], rel=tolerance)


@pytest.mark.parametrize("backend", ["modal", "analytic", "direct"])
def test_a_crawling_axle_gives_the_static_envelope(backend):
    result = contactsim.run(passage(speed=0.25, bridge={"section_modulus": 0.02}, solver={"backend": backend}))
    x = result["/envelope/x"]
    assert result["/envelope/max_static_moment"] == pytest.approx(1e4 * x * (LENGTH - x) / LENGTH, abs=1e-5)
    assert result["/envelope/max_static_shear"] == pytest.approx(1e4 * (1 - x / LENGTH), abs=1e-5)
    assert result["/envelope/min_static_shear"] == pytest.approx(-1e4 * x / LENGTH, abs=1e-5)
    assert distance(result["/envelope/max_moment"], result["/envelope/max_static_moment"]) < 3e-3
    summary = result.summary["probes"]["span1"]
    assert summary["static_displacement"] == pytest.approx(1e4 * LENGTH**3 / (48 * EI))
    assert summary["static_stress"] == pytest.approx(1e4 * LENGTH / 4 / 0.02)
    assert summary["daf"] == pytest.approx(1, abs=3e-3)


def test_axles_that_enter_as_others_leave_do_not_count_twice():
    # Every axle is on a support, a node or the probe at the same instant, and at a whole step.
    axles = [(12.5 * k, 1e4) for k in range(4)]
    probes = {"span1": {"x": 12.5}, "end": {"x": 0}}
    deck = passage(axles, bridge={"supports": BEARING}, integrator={"dt": 0.002}, output={"probes": probes})
    summary = contactsim.run(deck).summary["probes"]
    assert summary["end"]["static_shear"] == pytest.approx(1.5e4)
    assert summary["end"]["static_displacement"] == pytest.approx(1.5e4 / 3e7)
    assert summary["span1"]["static_shear"] == pytest.approx(5e3)


def test_an_axle_stepping_onto_a_bearing_is_a_step_load():
    # A rigid beam on two springs, against its own two modes.
    bridge = {"EI": 1e15, "supports": BEARING}
    probes = {"probes": {"span1": {"x": 12.5}}}
    result = contactsim.run(
        passage([(0, 1e3), (7.77, 1e4)], 50.0, bridge, {"ratio": 0}, solver={"modes": 2}, output=probes)
    )
    times = result["/time"]
    omega = np.sqrt(6e7 / (MASS * LENGTH))
    steps = [(0, 1e3), (7.77 / 50, 1e4), (0.5, -1e3), (0.5 + 7.77 / 50, -1e4)]
    expected = sum(-load / (MASS * LENGTH) * np.cos(omega * (times - t)) * (times >= t - 1e-12) for t, load in steps)
    assert distance(result[MID + "acceleration"], expected) < 2e-3


@pytest.mark.parametrize("dashpot", [2e5, 3e7])
@pytest.mark.parametrize("backend", ["modal", "complex-modal", "direct"])
def test_dashpots_in_bearings_act(backend, dashpot):
    M, K = hermite_beam(LENGTH, EI, MASS, 10)
    K[0, 0], K[20, 20] = K[0, 0] + 3e6, K[20, 20] + 3e6
    C = np.diag(np.isin(np.arange(22), (0, 20)) * dashpot)
    poles = np.linalg.eigvals(np.block([[0 * M, np.eye(22)], [-np.linalg.solve(M, K), -np.linalg.solve(M, C)]]))
    first = min(poles[poles.imag > 1], key=abs)
    bridge = {"supports": {"stiffness": 3e6, "damping": dashpot}}
    deck = passage(speed=80.0, bridge=bridge, damping={"ratio": 0}, analysis={"free_vibration": 6})
    result = contactsim.run(deck | {"solver": {"backend": backend}})
    assert result["/modes/complex/damping_ratio"][0] == pytest.approx(-first.real / abs(first), rel=1e-3)
    reference = contactsim.run(
        deck | {"solver": {"backend": "direct", "elements": 10}, "integrator": {"scheme": "exact", "dt": 1e-3}}
    )
    # The reference's last step ends after the run does.
    found = history(result, MID + "displacement", reference["/time"][:-1])
    assert distance(found, reference[MID + "displacement"][:-1]) < 5e-3


def test_modal_damping_on_a_large_mesh_is_that_of_the_modes():
    found = peaks(passage(AXLES, 60.0, solver={"backend": "direct", "elements": 150}, output={"stations": 0}))
    assert found["peak_displacement"] == pytest.approx(peaks(passage(AXLES, 60.0))["peak_displacement"], rel=5e-4)


def test_a_first_frequency_on_bearings_is_met():
    bridge = {"spans": [20], "frequency": 4.5, "mass_per_length": 9e3, "supports": {"stiffness": 2e8}}
    result = contactsim.run({"analysis": "modes", "bridge": bridge})
    stiffness = float(result["/deck/resolved"].split("EI: ")[1].split()[0])
    M, K = hermite_beam(20.0, stiffness, 9e3, 20)
    K[0, 0], K[40, 40] = K[0, 0] + 2e8, K[40, 40] + 2e8
    assert np.sqrt(eigh(K, M)[0][0]) / (2 * np.pi) == pytest.approx(4.5, rel=1e-5)


def test_modes_are_kept_up_to_the_cut_off_of_en_1990():
    # The frequencies are 1.876 n² Hz, and 30 Hz lies just under the fourth.
    assert len(contactsim.run(passage())["/modes/frequency"]) == 3
    assert len(contactsim.run(passage(bridge={"EI": EI / 4}))["/modes/frequency"]) == 5
    assert len(contactsim.run(passage(solver={"max_frequency": 70}))["/modes/frequency"]) == 6


def test_a_probe_on_a_support_has_no_daf():
    result = contactsim.run(passage(output={"probes": {"end": {"x": 25}}}))
    assert "daf" not in result.summary["probes"]["end"]
    assert "no DAF" in result.warnings[0]


@pytest.mark.parametrize("backend", ["modal", "analytic", "direct"])
def test_a_simplified_track_adds_its_mass_and_spreads_the_load(backend):
    track = {"type": "simplified", "layers": [{"mass": 30}], "spread": True}
    solver = {"backend": backend}
    step = {"dt": 6e-4}
    damping = {"type": "rayleigh", "a0": 0.3, "a1": 1e-4}
    result = contactsim.run(passage(speed=50.0, damping=damping, track=track, solver=solver, integrator=step))
    heavier = {"mass_per_length": MASS + 2 * 60.21 + 100}
    same = contactsim.run(
        passage([(0, 2.5e3), (0.6, 5e3), (1.2, 2.5e3)], 50.0, heavier, damping, solver=solver, integrator=step)
    )
    assert result["/time"][0] == pytest.approx(-0.012)
    assert distance(result[MID + "moment"], same[MID + "moment"]) < 1e-8


def test_the_low_pass_filter_leaves_the_modes_below_it():
    filtered = contactsim.run(passage(AXLES, 60.0, solver={"modes": 5}, output={"lowpass": 30}))
    three = contactsim.run(passage(AXLES, 60.0, solver={"modes": 3}))
    assert distance(history(filtered, MID + "acceleration", three["/time"]), three[MID + "acceleration"]) < 0.03
    assert (
        distance(history(filtered, MID + "unfiltered_acceleration", three["/time"]), three[MID + "acceleration"]) > 0.03
    )
