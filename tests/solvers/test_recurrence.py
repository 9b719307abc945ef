import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from contactsim.integrators.catalogue import SCHEMES
from contactsim.integrators.system import Oscillators
from contactsim.solvers.coupled import integrate
from contactsim.solvers.model import Model
from contactsim.solvers.recurrence import Recurrence
from contactsim.solvers.schedule import Signal, TimedLoads
from contactsim.solvers.stepping import Stepping
from tests.references import distance

ONE, START = np.ones(1), np.array([[0.3], [-0.8]])


def oscillator(omega, ratio):
    """Read as displacement, velocity and acceleration."""
    equations = Oscillators(np.array([omega**2]), np.array([2 * ratio * omega]))
    return Model(equations, np.ones((1, 1)), np.eye(3)[:, :, None], np.zeros((1, 3)), np.zeros((1, 3)))


def general_path(model, scheme, signal, dt, steps):
    def load(t):
        return signal(np.array([t]))

    states = integrate(model.system, scheme, dt, steps, START, load, np.ones((1, 1)), lambda u: (0 * u, 0 * u[None]))
    return np.array([state[:, 0] for state, _ in states])


@given(st.floats(-2, 3), st.sampled_from([0.0, 0.02, 1 - 1e-9, 1.0, 1 + 1e-9, 3.0, 200.0]))
def test_the_kernel_is_the_matrix_exponential_at_any_step_and_damping(exponent, ratio):
    model, signal = oscillator(10**exponent, ratio), Signal(2.0, 0.37)
    found = Recurrence(model).solve(TimedLoads([signal], 20.0), 0.2, ONE, np.array([100]), 3, START).history
    expected = general_path(model, SCHEMES["exact"](), signal, 0.2, 100)
    assert max(distance(found[:, column], expected[:, column]) for column in range(3)) < 1e-7


@pytest.mark.parametrize("name", [name for name in SCHEMES if name != "exact"])
def test_the_stepping_kernel_is_the_general_stepper(name):
    model, signal, scheme = oscillator(2.0, 0.1), Signal(2.0, 0.37), SCHEMES[name]()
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
    from contactsim.solvers.recurrence_kernel import advance

    (code,) = advance.compile(cached=False).inspect_llvm().values()
    assert code.count("<8 x double> @llvm.fmuladd") >= 14
