import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import solve_ivp

from contactsim.integrators import stability
from contactsim.integrators.catalogue import SCHEMES, parameters
from contactsim.integrators.stepper import TableauStepper, compliance, phases
from contactsim.integrators.system import LinearSystem, Oscillators
from contactsim.solvers.coupled.reference import integrate
from tests.references import slope

M = np.array([[2.0, 0.3], [0.3, 1.0]])
C = np.array([[0.3, -0.1], [-0.1, 0.2]])
K = np.array([[6.0, -2.0], [-2.0, 4.0]])
SYSTEM = LinearSystem(*map(sparse.csr_array, (M, C, K)))
START = np.array([[0.5, -0.2], [0.1, 0.4]])
ROWS = np.array([[1.0, -0.5]])
EVERY = [
    *(make() for name, make in SCHEMES.items() if "order" not in parameters(name)),
    *(make(order) for name, make in SCHEMES.items() if "order" in parameters(name) for order in range(1, 7)),
    SCHEMES["newmark"](0.3025, 0.6),
    SCHEMES["newmark"](1 / 6, 0.5),
    SCHEMES["hht"](0.3),
    SCHEMES["generalized-alpha"](0.0),
]
each_scheme = pytest.mark.parametrize("scheme", EVERY, ids=lambda scheme: f"{scheme.name}-{scheme.order}")


def load(t):
    return np.array([np.cos(1.3 * t), 0.5 + np.sin(0.7 * t)])


@each_scheme
@pytest.mark.parametrize("hardening", [0.0, 0.5])
def test_each_scheme_converges_at_its_declared_order(scheme, hardening):
    def law(u):
        return -hardening * u**3, np.diag(-3 * hardening * u**2)

    def rates(t, y):
        return np.r_[y[2:], np.linalg.solve(M, load(t) + law(ROWS @ y[:2])[0] @ ROWS - C @ y[2:] - K @ y[:2])]

    counts = np.array([40, 80] if scheme.name == "radau5" else [160, 320] if scheme.order > 2 else [200, 400])
    errors = []
    for steps in counts:
        times = np.linspace(0, 2, steps + 1)
        exact = solve_ivp(rates, (0, 2), START.ravel(), "DOP853", times, rtol=3e-14, atol=1e-15, max_step=0.02).y.T
        found = [state[:2].ravel() for state, _ in integrate(SYSTEM, scheme, 2 / steps, steps, START, load, ROWS, law)]
        errors.append(np.abs(found - exact).max())
    assert slope(1 / counts, errors) == pytest.approx(scheme.order, abs=0.1)


@each_scheme
def test_compliance_is_the_steps_response_to_point_forces(scheme):
    stepper, _ = phases(scheme, SYSTEM, 0.1, 10)[-1]
    memory = stepper.start(SYSTEM.equilibrium_state(*START, load(0)))
    forces = np.random.default_rng(0).standard_normal((len(stepper.times), 1))
    free, loaded = (stepper.advance(memory, f @ ROWS)[0] @ ROWS.T for f in (0 * forces, forces))
    assert (loaded - free).ravel() == pytest.approx(compliance(stepper, ROWS) @ forces.ravel(), abs=1e-14)


def test_newmarks_compliance_is_the_inverse_of_its_effective_stiffness():
    stepper = TableauStepper(SYSTEM, SCHEMES["newmark"]().tableau, 0.1)
    assert compliance(stepper, np.eye(2)) == pytest.approx(np.linalg.inv(K + 20 * C + 400 * M))


@pytest.mark.parametrize("name", ["newmark", "radau5", "rk4"])
def test_low_rank_damping_acts_as_the_full_matrix_does(name):
    spread = np.array([[1.0], [2.0]])
    core = np.array([[0.7]])
    low_rank = LinearSystem(SYSTEM.mass, SYSTEM.damping, SYSTEM.stiffness, spread, core)
    full = LinearSystem(SYSTEM.mass, sparse.csr_array(C + spread @ core @ spread.T), SYSTEM.stiffness)
    first, second = (TableauStepper(system, SCHEMES[name]().tableau, 0.2) for system in (low_rank, full))
    memory = first.start(np.vstack([START, [1, 2]]))
    forces = np.ones((len(first.times), 2))
    assert first.advance(memory, forces)[1] == pytest.approx(second.advance(memory, forces)[1])


@pytest.mark.parametrize("radius", [0.5, 0.6, 0.8, 0.95])
def test_alpha_methods_have_the_spectral_radius_that_they_were_given(radius):
    stiff = Oscillators(np.array([1e14]), np.zeros(1))
    for scheme in (SCHEMES["generalized-alpha"](radius), SCHEMES["hht"]((1 - radius) / (1 + radius))):
        assert stability.spectral_radius(scheme.tableau, stiff, 1.0) == pytest.approx(radius, abs=1e-4)


@pytest.mark.parametrize("scheme", [s for s in EVERY if s.tableau], ids=lambda scheme: f"{scheme.name}-{scheme.order}")
def test_only_unconditional_schemes_are_stable_at_every_step(scheme):
    oscillators = Oscillators(np.geomspace(1e-3, 1e4, 300), np.zeros(300))
    assert (stability.spectral_radius(scheme.tableau, oscillators, 1.0).max() < 1 + 1e-9) == scheme.unconditional


@pytest.mark.parametrize(
    ("scheme", "ratio", "limit"),
    [
        (SCHEMES["verlet"](), 0.0, 2.0),
        (SCHEMES["verlet"](), 0.3, 2.0),
        (SCHEMES["leapfrog"](), 0.0, 2.0),
        (SCHEMES["rk4"](), 0.0, 8**0.5),
        (SCHEMES["newmark"](1 / 6, 0.5), 0.0, 12**0.5),
        (SCHEMES["forward-euler"](), 0.05, 0.1),
    ],
)
def test_stability_limits_are_the_textbooks(scheme, ratio, limit):
    oscillator = Oscillators(np.ones(1), np.array([2 * ratio]))
    found = stability.longest_step(lambda dt: stability.is_stable(scheme.tableau, oscillator, dt, 1e5), 10.0)
    assert found == pytest.approx(limit, rel=1e-4)
