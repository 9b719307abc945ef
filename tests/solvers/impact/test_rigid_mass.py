import numpy as np
import pytest
from scipy import sparse

from contactsim.contact.laws.table import ForceTable
from contactsim.integrators.catalogue import SCHEMES
from contactsim.integrators.system import LinearSystem
from contactsim.solvers.coupled.reference import integrate
from contactsim.solvers.impact.rigid_mass import Bouncing, Fall
from contactsim.solvers.impact.rigid_mass_kernel import HEIGHT, VELOCITY


@pytest.mark.parametrize("name", SCHEMES)
def test_the_kernel_takes_the_steps_of_the_general_path(name):
    mass = 10.0
    coefficient = 1e7
    dt = 5e-4
    scheme = SCHEMES[name]()
    rows = Bouncing(Fall(mass, 9.81, 1e-3, 100 * dt), ForceTable.hertzian(coefficient), scheme).at_fixed_step(dt)

    def law(height):
        depth = np.maximum(-height, 0)
        return coefficient * depth**1.5, np.diag(-1.5 * coefficient * depth**0.5)

    system = LinearSystem(*(sparse.csr_array([[value]]) for value in (mass, 0.0, 0.0)))
    steps = integrate(system, scheme, dt, 100, np.array([[1e-3], [0]]), lambda _: np.array([-98.1]), np.eye(1), law)
    expected = np.array([state[:2, 0] for state, _ in steps])
    assert expected[:, 0].min() < -5e-4
    np.testing.assert_allclose(rows[:, [HEIGHT, VELOCITY]], expected, atol=1e-11)


@pytest.mark.parametrize("name", SCHEMES)
def test_each_scheme_has_its_order_on_a_linear_spring(name):
    """Let go at height 0, the mass swings as 1 − cos. The run ends before it can come back to the surface."""
    scheme = SCHEMES[name]()
    curve = ForceTable.traced(lambda approach: approach, 30.0, 1e-9)
    errors = []
    for steps in (100, 200):
        time, height = Bouncing(Fall(1.0, 9.81, 0.0, 5.0), curve, scheme).at_fixed_step(5 / steps)[:, :2].T
        errors.append(np.abs(height + 9.81 * (1 - np.cos(time))).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(scheme.order, abs=0.1)


@pytest.mark.parametrize("name", ["radau5", "radau3", "newmark", "backward-euler"])
def test_newton_converges_in_steps_far_longer_than_the_impact(name):
    for coefficient, dt in 10 ** np.random.default_rng(0).uniform([9, -3], [12, -1.5], (30, 2)):
        rows = Bouncing(Fall(10.0, 9.81, 1.0, 10.0), ForceTable.hertzian(coefficient), SCHEMES[name]()).at_fixed_step(
            dt
        )
        assert rows[-1, 0] >= 10
        assert rows[:, HEIGHT].min() > -0.1


def test_a_traced_curve_keeps_its_tolerance_and_its_energy():
    table = ForceTable.traced(lambda approach: approach**1.5, 1.0, 1e-6)
    approaches, forces, energies = table.approaches, table.roots, table.energies
    between = np.linspace(0, 1, 10_001)
    assert np.abs(np.interp(between, approaches, forces) - between**1.5).max() < 1e-6
    assert energies[-1] == pytest.approx(0.4, abs=1e-6)
