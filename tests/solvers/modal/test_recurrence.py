import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.linalg import expm

from contactsim.integrators.catalogue import SCHEMES
from contactsim.integrators.system import Oscillators
from contactsim.numerics.piecewise import PiecewiseCubic
from contactsim.solvers.coupled.reference import integrate
from contactsim.solvers.direct.driver import Stepping
from contactsim.solvers.equations import ObservedSystem
from contactsim.solvers.loads import MovingLoads, Signal, TimedLoads, sample_blocks
from contactsim.solvers.modal.recurrence import Recurrence
from contactsim.trains.train import Train
from tests.references import distance

ONE = np.ones(1)
START = np.array([[0.3], [-0.8]])


def oscillator(omega, ratio):
    """Read as displacement, velocity and acceleration."""
    equations = Oscillators(np.array([omega**2]), np.array([2 * ratio * omega]))
    return ObservedSystem(equations, np.ones((1, 1)), np.eye(3)[:, :, None], np.zeros((1, 3)), np.zeros((1, 3)))


def general_path(model, scheme, signal, dt, steps):
    def load(t):
        return signal(np.array([t]))

    states = integrate(model.system, scheme, dt, steps, START, load, np.ones((1, 1)), lambda u: (0 * u, 0 * u[None]))
    return np.array([state[:, 0] for state, _ in states])


@given(st.floats(-2, 3), st.sampled_from([0.0, 0.02, 1 - 1e-9, 1.0, 1 + 1e-9, 3.0, 200.0]))
def test_the_kernel_is_the_matrix_exponential_at_any_step_and_damping(exponent, ratio):
    model = oscillator(10**exponent, ratio)
    signal = Signal(2.0, 0.37)
    found = Recurrence(model).solve(TimedLoads([signal], 20.0), 0.2, ONE, np.array([100]), 3, START).history
    expected = general_path(model, SCHEMES["exact"](), signal, 0.2, 100)
    assert max(distance(found[:, column], expected[:, column]) for column in range(3)) < 1e-7


@pytest.mark.parametrize("name", [name for name in SCHEMES if name != "exact"])
def test_the_stepping_kernel_is_the_general_stepper(name):
    model = oscillator(2.0, 0.1)
    signal = Signal(2.0, 0.37)
    scheme = SCHEMES[name]()
    found = Stepping(model, scheme).solve(TimedLoads([signal], 2.0), 0.04, ONE, np.array([50]), 3, START).history
    assert distance(found, general_path(model, scheme, signal, 0.04, 50)) < 1e-12


def test_a_jump_between_two_steps_is_exact():
    schedule = TimedLoads([Signal(9.0, start=0.537)], 3.0)
    found = Recurrence(oscillator(3.0, 0.0)).solve(schedule, 0.1, ONE, np.array([30]), 1)
    assert found.history[:, 0] == pytest.approx(1 - np.cos(3 * (np.arange(31) / 10 - 0.537).clip(0)), abs=1e-12)
    assert found.high[0, 2] == pytest.approx(9.0)


def test_stepping_keeps_the_impulse_of_a_jump_between_two_steps():
    schedule = TimedLoads([Signal(9.0, start=0.5371)], 3.0)
    found = Stepping(oscillator(3.0, 0.0), SCHEMES["newmark"]()).solve(schedule, 0.004, ONE, np.array([750]), 1)
    assert found.history[:, 0] == pytest.approx(1 - np.cos(3 * (np.arange(751) * 0.004 - 0.5371).clip(0)), abs=2e-4)


def test_the_kernel_is_compiled_to_vector_instructions():
    from contactsim.solvers.modal.many_speeds_kernel import advance

    (code,) = advance.compile(cached=False).inspect_llvm().values()
    assert code.count("<8 x double> @llvm.fmuladd") >= 14


def random_passage(seed, more_sensors=0):
    """Oscillators with any damping, under lines that jump, read by sensors that each feel some of them."""
    rng = np.random.default_rng(seed)
    modes = rng.integers(1, 6)
    sensors = rng.integers(1, 11) + more_sensors
    breaks = np.r_[0.0, np.sort(rng.uniform(0, 10, 3)), 10.0]
    omega = rng.uniform(10, 200, modes)
    forces, correction = (
        PiecewiseCubic(breaks, rng.normal(size=(4, 4, count)) / 5.0 ** np.arange(4)[:, None])
        for count in (modes, sensors)
    )
    rows = rng.normal(size=(3, sensors, modes)) * (rng.random((3, sensors, modes)) < 0.6)
    equations = Oscillators(omega**2, 2 * omega * rng.choice([0.0, 0.02, 1.0, 3.0], modes))
    model = ObservedSystem(
        equations, forces, rows * omega ** np.array([2, 1, 0])[:, None, None], correction, correction
    )
    train = Train("random", np.r_[0.0, rng.uniform(1, 9, 11).cumsum()], rng.uniform(1, 2, 12))
    schedule = MovingLoads(train, breaks, 10.0)
    speeds = rng.uniform(10, 100, rng.integers(1, 20))
    return model, schedule, speeds, ((schedule.end + 0.3 * speeds) / 0.05).astype(int)


@given(st.integers(0, 10**6))
def test_skipping_readings_and_sharing_lanes_change_no_extreme(seed):
    model, schedule, speeds, steps = random_passage(seed)
    solver = Recurrence(model)
    together = solver.solve(schedule, 0.05, speeds, steps)
    for lane in {0, len(speeds) // 2, len(speeds) - 1}:
        one = schedule, 0.05, speeds[[lane]], steps[[lane]]
        skipping = solver.solve(*one)
        reading_all = solver.solve(*one, model.sensors)
        for name in ("low", "high", "peak_in_window"):
            assert np.array_equal(getattr(skipping, name), getattr(reading_all, name))
            assert getattr(together, name)[lane] == pytest.approx(getattr(reading_all, name)[0], rel=1e-9, abs=1e-9)


@example(5406)  # A sensor that never reads zero, in a lane that ends before the others.
@given(st.integers(0, 10**6))
def test_speeds_with_different_steps_in_one_call_are_each_as_if_alone(seed):
    model, schedule, speeds, _ = random_passage(seed)
    step = np.random.default_rng(seed).choice([0.011, 0.05, 0.3], len(speeds))
    solver = Recurrence(model)
    steps = ((schedule.end + 0.3 * speeds) / step).astype(int)
    together = solver.extremes(schedule, step, speeds, steps)
    for run in range(len(speeds)):
        alone = solver.solve(schedule, step[run], speeds[[run]], steps[[run]])
        for name in ("low", "high", "peak_in_window"):
            assert getattr(together, name)[run] == pytest.approx(getattr(alone, name)[0], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("more_sensors", [0, 40], ids=["read in lanes", "read by a product"])
@given(st.integers(0, 10**6))
def test_a_passage_from_any_state_is_the_matrix_exponential_from_sample_to_sample(more_sensors, seed):
    model, schedule, speeds, _ = random_passage(seed, more_sensors)
    system = model.equations
    speed = speeds[0]
    count = 150
    state = initial = np.random.default_rng(seed).normal(size=(2, system.size)) / system.stiffness
    ((positions, nudges, regular),) = sample_blocks(schedule, 0.05, count, 1)
    loads = schedule.table(model.forces, positions, nudges)[:, : system.size]
    expected = schedule.table(model.correction, positions, nudges)[:, : model.sensors]
    # The rates of q, q̇, the load and its slope.
    rates = np.tile(np.eye(4, k=1), (system.size, 1, 1))
    rates[:, 1, 0] = -system.stiffness
    rates[:, 1, 1] = -system.damping
    for sample, dt in enumerate(np.diff(positions, prepend=0.0) / speed):
        if dt > 0:
            before = [*state, loads[sample - 1], (loads[sample] - loads[sample - 1]) / dt]
            state = np.einsum("mij,jm->im", expm(rates * dt)[:, :2], before)
        motion = [*state, loads[sample] - system.damping * state[1] - system.stiffness * state[0]]
        expected[sample] += np.einsum("rgm,rm->g", model.rows, motion)
    found = Recurrence(model).solve(schedule, 0.05, speeds[:1], np.array([count]), model.sensors, initial)
    assert distance(found.history, expected[regular]) < 1e-10
    assert found.high[0] == pytest.approx(expected.max(axis=0), abs=1e-9)


def test_a_pulse_on_a_very_soft_spring_keeps_its_digits():
    found = Recurrence(oscillator(1e-6, 0.0)).solve(TimedLoads([Signal(2.0)], 0.01), 1e-5, ONE, np.array([1000]), 1)
    assert found.history[:, 0] == pytest.approx((np.arange(1001) * 1e-5) ** 2, rel=1e-10, abs=0)


def test_extremes_need_no_history_under_loads_in_time():
    run = TimedLoads([Signal(2.0, 0.37, stop=7.3)], 20.0), 0.01, ONE, np.array([2000])
    solver = Recurrence(oscillator(3.0, 0.02))
    assert np.array_equal(solver.solve(*run).peak, solver.solve(*run, 3).peak)
