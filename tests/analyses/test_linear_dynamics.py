import re

import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

import contactsim
from contactsim.integrators.catalogue import SCHEMES
from tests.references import EI, LENGTH, MASS, OMEGA, SPAN, distance, history, ode_response, passage, peaks

M = np.array([[2.0, 0.2, 0], [0.2, 1, 0], [0, 0, 1.5]])
K = 400 * np.array([[3.0, -1, 0], [-1, 2, -1], [0, -1, 1]])
C = np.array([[25.0, 0, 0], [0, 0.5, -0.5], [0, -0.5, 0.5]])
MATRICES = {"structure": {"type": "matrices", "mass": M, "stiffness": K}, "damping": {"type": "matrix", "matrix": C}}
LOADS = [
    {"dof": 3, "amplitude": 5, "shape": "sine", "frequency": 2.2, "phase": "30 deg"},
    {"dof": 1, "amplitude": 40, "shape": "half-sine", "duration": 0.21, "start": 0.33},
    {"dof": 2, "amplitude": 2, "shape": "table", "table": [[0, 0], [0.4, 3], [0.9, 0]]},
]
TRANSIENT = {
    "type": "transient",
    "duration": 1.5,
    "loads": LOADS,
    "initial": {"displacement": [0.01, 0, -0.02], "velocity": [0, 0.3, 0]},
}


def force(t):
    pulse = 40 * np.sin(np.pi * np.clip((t - 0.33) / 0.21, 0, 1))
    return np.array([pulse, 2 * np.interp(t, [0, 0.4, 0.9], [0, 3, 0]), 5 * np.sin(4.4 * np.pi * t + np.pi / 6)])


TIMES = np.linspace(0, 1.5, 31)
EXPECTED = ode_response(M, C, K, force, TIMES, np.array([0.01, 0, -0.02, 0, 0.3, 0]))


@pytest.mark.parametrize("backend", ["complex-modal", "direct"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_is_converged_by_default_on_either_back_end(scheme, backend):
    deck = MATRICES | {"analysis": TRANSIENT, "solver": {"backend": backend}, "integrator": {"scheme": scheme}}
    result = contactsim.run(deck)
    found = np.column_stack([history(result, f"/probes/dof{dof}/displacement", TIMES) for dof in (1, 2, 3)])
    assert distance(found, EXPECTED) < 5e-3
    assert result.warnings == []


def test_complex_modes_are_the_default_only_when_damping_is_not_classical():
    assert contactsim.run(MATRICES | {"analysis": TRANSIENT}).attrs["backend"] == "complex-modal"
    proportional = {"damping": {"type": "matrix", "matrix": 0.3 * M + 0.001 * K}}
    assert contactsim.run(MATRICES | proportional | {"analysis": TRANSIENT}).attrs["backend"] == "modal"


def test_complex_modes_solve_the_quadratic_eigenproblem():
    result = contactsim.run(MATRICES | {"analysis": "modes"})
    omega = 2 * np.pi * result["/modes/complex/frequency"]
    ratios = result["/modes/complex/damping_ratio"]
    shapes = result["/modes/complex/amplitude"] * np.exp(1j * result["/modes/complex/phase"])
    for s, shape in zip(omega * (-ratios + 1j * np.sqrt(1 - ratios**2)), shapes, strict=True):
        assert np.abs((s**2 * M + s * C + K) @ shape).max() < 1e-9
    assert result["/modes/effective_mass"].sum() == pytest.approx(M.sum())


@pytest.mark.parametrize("backend", ["complex-modal", "direct"])
def test_harmonic_response_inverts_the_dynamic_stiffness(backend):
    loads = [{"dof": 1, "amplitude": 3}, {"dof": 3, "amplitude": -2, "phase": "90 deg"}]
    analysis = {"type": "harmonic", "frequencies": "0:6:0.5", "loads": loads}
    result = contactsim.run(MATRICES | {"analysis": analysis, "solver": {"backend": backend}})
    expected = [np.linalg.solve(K + s * C + s**2 * M, [3, 0, -2j])[1] for s in 2j * np.pi * result["/frequency"]]
    assert result["/probes/dof2/amplitude"] * np.exp(1j * result["/probes/dof2/phase"]) == pytest.approx(expected)


@pytest.mark.parametrize("solver", [{}, {"backend": "direct"}, {"backend": "direct", "elements": 140}])
def test_harmonic_response_of_a_beam_is_the_closed_form(solver):
    analysis = {"type": "harmonic", "frequencies": [7.0], "loads": [{"x": 12.5, "amplitude": 1}]}
    result = contactsim.run({"bridge": SPAN, "analysis": analysis, "solver": solver})
    k = (MASS * (14 * np.pi) ** 2 / EI) ** 0.25
    half = k * LENGTH / 2
    assert result["/probes/span1/amplitude"] == pytest.approx(abs(np.tan(half) - np.tanh(half)) / (4 * EI * k**3), 1e-4)
    assert result["/probes/span1/moment_amplitude"] == pytest.approx(abs(np.tan(half) + np.tanh(half)) / (4 * k), 2e-3)


def test_undamped_resonance_is_a_failure_not_a_number():
    analysis = {"type": "harmonic", "frequencies": [OMEGA / 2 / np.pi], "loads": [{"x": 12.5, "amplitude": 1}]}
    with pytest.raises(RuntimeError, match="no steady response"):
        contactsim.run({"bridge": SPAN, "analysis": analysis})


@pytest.mark.parametrize("backend", ["modal", "direct", "finite-difference"])
def test_a_beam_released_in_its_first_mode_stays_in_it(backend):
    shape = [[x, 0.01 * np.sin(np.pi * x / LENGTH)] for x in np.linspace(0, LENGTH, 21)]
    analysis = {"type": "transient", "duration": 0.6, "initial": {"displacement": shape, "velocity": shape}}
    result = contactsim.run({"bridge": SPAN, "analysis": analysis, "solver": {"backend": backend}})
    phase = OMEGA * result["/time"]
    assert distance(result["/probes/span1/displacement"], 0.01 * (np.cos(phase) + np.sin(phase) / OMEGA)) < 2e-3


@pytest.mark.parametrize("solver", [{}, {"backend": "direct", "elements": 7}])
@pytest.mark.parametrize("supports", ["pinned", {"stiffness": 1e18, "damping": 1e9}])
def test_a_static_start_stays_put(solver, supports):
    loads = [{"x": 12.5, "amplitude": -1e4}, {"x": 0, "direction": "ry", "amplitude": "20 kNm"}]
    analysis = {"type": "transient", "duration": 0.2, "loads": loads, "initial": "static"}
    result = contactsim.run({"bridge": SPAN | {"supports": supports}, "analysis": analysis, "solver": solver})
    exact = -1e4 * LENGTH**3 / (48 * EI) - 2e4 * LENGTH**2 / (16 * EI)
    assert result["/probes/span1/displacement"] == pytest.approx(exact, rel=1e-6)
    assert result["/probes/span1/moment"] == pytest.approx(1e4 * LENGTH / 4 + 1e4, rel=1e-5)


def test_matrix_market_files_give_a_large_chain_its_frequencies(tmp_path):
    n = 20_000
    mmwrite(tmp_path / "m.mtx", sparse.eye(n) * 2.0)
    mmwrite(tmp_path / "k.mtx", sparse.diags([-1e9, 2e9, -1e9], [-1, 0, 1], (n, n)), symmetry="symmetric")
    structure = {"type": "matrices", "mass": str(tmp_path / "m.mtx"), "stiffness": str(tmp_path / "k.mtx")}
    result = contactsim.run({"structure": structure, "analysis": {"type": "modes", "count": 6}})
    exact = np.sqrt(5e8) * np.sin(np.arange(1, 7) * np.pi / (2 * n + 2)) / np.pi
    assert result["/modes/frequency"] == pytest.approx(exact, rel=1e-7)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"mass": [[1, 0], [0, 1]]}, "same size"),
        ({"mass": [[1, 0, 0], [0, 1, 0]]}, "square"),
        ({"stiffness": K + np.eye(3, k=1)}, "symmetric"),
        ({"mass": np.diag([1, 0, 1])}, "not positive definite, at degree of freedom 2"),
        ({"stiffness": K - 500 * np.eye(3)}, "semi-definite"),
        ({"stiffness": [[1, -1, 0], [-1, 1, 0], [0, 0, 1]]}, "mechanism"),
    ],
)
def test_faulty_matrices_are_named(change, words):
    with pytest.raises(ValueError, match=words):
        contactsim.run({"structure": MATRICES["structure"] | change, "analysis": "modes"})


def test_each_mode_gets_its_own_ratio_and_the_last_serves_the_rest():
    result = contactsim.run(
        {"bridge": SPAN, "analysis": {"type": "modes", "count": 4}, "damping": {"ratio": [0.01, 0.03]}}
    )
    assert result["/modes/damping_ratio"] == pytest.approx([0.01, 0.03, 0.03, 0.03])
    assert result["/modes/effective_mass"] / (MASS * LENGTH) == pytest.approx(8 / np.pi**2 * np.array([1, 0, 1 / 9, 0]))


@pytest.mark.parametrize("powers", [[-1, 0, 1], [-2, 0, 1]])
def test_caughey_damping_is_the_same_on_modes_and_on_a_mesh(powers):
    damping = {"type": "caughey", "ratio": [0.02, 0.03, 0.05], "modes": [1, 2, 3], "powers": powers}
    modal = contactsim.run(passage(damping=damping))
    assert modal["/modes/damping_ratio"] == pytest.approx([0.02, 0.03, 0.05])
    direct = peaks(passage(damping=damping, solver={"backend": "direct", "elements": 10}))
    assert direct["peak_displacement"] == pytest.approx(modal["/summary/probes/span1/peak_displacement"], rel=3e-3)


@pytest.mark.parametrize(
    ("damping", "words"),
    [
        ({"type": "rayleigh", "ratio": 0.05, "modes": [1, 8]}, "sags"),
        ({"type": "rayleigh", "a0": 1, "a1": -1e-4}, "negative damping ratio"),
        ({"ratio": 0.02, "coupling": [{"modes": [1, 2], "value": 5}]}, "indefinite"),
        ({"ratio": 0.5}, "write %"),
    ],
)
def test_suspect_damping_is_warned_of(damping, words):
    assert words in " ".join(contactsim.run({"bridge": SPAN, "analysis": "modes", "damping": damping}).warnings)


def test_negative_damping_stops_with_a_time_and_a_cause():
    with pytest.raises(RuntimeError, match=r"diverges at t = 0.691 s.*negative"):
        contactsim.run(passage(damping={"type": "rayleigh", "a0": -20}))


@pytest.mark.parametrize(("scheme", "factor"), [("verlet", 2), ("rk4", 8**0.5)])
def test_an_unstable_step_is_refused_with_the_largest_stable_one(scheme, factor):
    deck = passage(damping={"ratio": 0}, solver={"modes": 10}, integrator={"scheme": scheme, "dt": 0.01})
    with pytest.raises(ValueError, match="largest stable dt") as refusal:
        contactsim.run(deck)
    limit = float(re.search(r"is ([\d.e-]+) s;", str(refusal.value))[1])
    assert limit == pytest.approx(factor / (100 * OMEGA), rel=1e-3)
    assert peaks(deck | {"integrator": {"scheme": scheme, "dt": limit}})["daf"] < 1.5


def test_a_large_mesh_has_its_limit_too():
    solver = {"backend": "finite-difference", "elements": 600}
    with pytest.raises(ValueError, match="largest stable dt") as refusal:
        contactsim.run(passage(solver=solver, integrator={"dt": 1e-5}))
    limit = float(re.search(r"is ([\d.e-]+) s;", str(refusal.value))[1])
    assert limit == pytest.approx((LENGTH / 600) ** 2 / 2 * np.sqrt(MASS / EI), rel=1e-3)


def test_forward_euler_without_damping_has_no_stable_step():
    with pytest.raises(ValueError, match="unstable at any dt"):
        contactsim.run(passage(damping={"ratio": 0}, integrator={"scheme": "forward-euler", "dt": 1e-4}))


def test_a_teacher_can_show_the_blow_up(tmp_path):
    def blow_up(dt):
        integrator = {"scheme": "verlet", "dt": dt, "allow_unstable": True}
        return contactsim.run(passage(solver={"modes": 10}, integrator=integrator), tmp_path / "out.h5")

    mild = blow_up(2.0002 / (100 * OMEGA))
    assert "not physical" in mild.warnings[0]
    assert np.abs(mild["/probes/span1/shear"]).max() > 1000 * np.abs(mild["/probes/span1/static_shear"]).max()
    with pytest.raises(RuntimeError, match=r"diverged at t = .*stability limit"):
        blow_up(3 / (100 * OMEGA))
    assert contactsim.open_result(tmp_path / "out.h5")["/time"].shape == mild["/time"].shape
    assert 1e50 < np.abs(contactsim.open_result(tmp_path / "out-diverged.h5")["/probes/span1/shear"]).max() < np.inf


@pytest.mark.parametrize("integrator", [{"dt": 0.02}, {"scheme": "backward-euler", "dt": 0.002}])
def test_a_coarse_step_is_warned_of(integrator):
    assert "too coarse" in contactsim.run(passage(integrator=integrator)).warnings[0]
