import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import dblquad

from contactsim.contact.grid import Grid
from contactsim.contact.influence import Influence, normal_coefficients
from contactsim.contact.normal.half_space import HalfSpace
from contactsim.contact.normal.hertz import PointContact
from contactsim.contact.tangential.base import Creepage, GivenForces, Materials, RollingContact
from contactsim.contact.tangential.exact import ExactTheory
from contactsim.contact.tangential.exact_influence import SurfaceCompliance
from contactsim.contact.tangential.given_force import steady_with_forces

STEEL = (210e9, 0.3)
ALUMINIUM = (70e9, 0.33)
LOAD = 1e5
EXACT = ExactTheory()


def contact(*creepage, crown=0.46, cells=31, friction=0.3, wheel=STEEL, rail=STEEL, room=1.0):
    materials = Materials.of(wheel, rail)
    patch = PointContact(materials.contact_modulus, 0.46, crown).patch(LOAD)
    size = 2 * room / (cells - 2)
    grid = Grid(cells, cells, size * patch.half_length, size * patch.half_width)
    gap = grid.x**2 / 0.92 + grid.y[:, None] ** 2 / (2 * crown)
    pressure = HalfSpace(grid, gap, materials.contact_modulus).at_force(LOAD).pressure
    return RollingContact(grid, pressure, materials, friction, Creepage(*creepage), gap=gap)


def test_the_displacements_are_cerrutis_and_boussinesqs_integrated_over_a_cell():
    grid = Grid(5, 4, 1.0, 0.7)
    materials = Materials.of(None, (2.6, 0.3))
    compliance = SurfaceCompliance(grid, materials)
    load = np.zeros((4, 5))
    load[0, 4] = 1 / materials.shear_modulus
    traction = np.array([load, 0 * load])

    def integral(kernel):
        """At the cell 3 rows on and 4 columns back, for one half-space with G = 1 and ν = 0.3."""
        return dblquad(lambda y, x: kernel(x, y, math.hypot(x, y)), -4.5, -3.5, 1.75, 2.45)[0] / (2 * math.pi)

    along, across = compliance.displacement(traction)[:, 3, 0]
    assert along == pytest.approx(integral(lambda x, y, r: 0.7 / r + 0.3 * x**2 / r**3))
    assert across == pytest.approx(integral(lambda x, y, r: 0.3 * x * y / r**3))
    # Pressure draws the rail's surface inward, so the rigid wheel moves outward relative to it.
    outward = [integral(lambda x, y, r: 0.2 * x / r**2), integral(lambda x, y, r: 0.2 * y / r**2)]
    assert compliance.displacement_by_pressure(load)[:, 3, 0] == pytest.approx(outward)
    assert compliance.opening_by_traction(traction)[3, 0] == pytest.approx(-outward[0])


@pytest.mark.parametrize("seed", range(30))
def test_it_converges_from_nearly_linear_to_fully_sliding_and_for_large_spin(seed):
    random = np.random.default_rng(seed)
    size = 10 ** (-6 + 5 * seed / 29)
    creepage = size * random.normal(size=3) * [1, 1, random.choice([0, 200, 5000])]
    material = (210e9, random.uniform(0, 0.5))
    options = {"crown": 0.46 * 10 ** random.uniform(-1, 1), "friction": random.uniform(0.05, 0.8)}
    options |= {"wheel": material, "rail": material}
    problem = contact(*creepage, cells=47, **options)
    forces = EXACT.steady(problem)
    traction = np.hypot(*forces.field.traction)
    slip = np.hypot(*forces.field.slip)
    bound = problem.friction * problem.pressure
    assert (traction <= bound * (1 + 1e-12)).all()
    np.testing.assert_allclose(traction[slip > 0], bound[slip > 0])
    np.testing.assert_allclose((forces.field.traction * forces.field.slip).sum(axis=0), -traction * slip)
    assert forces.wear_number(problem) > 0
    finer = EXACT.steady(contact(*creepage, cells=95, **options))
    assert math.dist(forces[:2], finer[:2]) < 0.01 * math.hypot(*finer[:2])
    assert forces.heat(problem) == pytest.approx(finer.heat(problem), rel=0.01)


@settings(max_examples=10)
@given(st.integers(-40, 40), st.integers(-40, 40), st.integers(-20, 20))
def test_a_mirrored_motion_has_mirrored_forces(along, across, spin):
    left = EXACT.steady(contact(along * 1e-4, across * 1e-4, spin / 10))
    right = EXACT.steady(contact(along * 1e-4, -across * 1e-4, -spin / 10))
    assert left[:3] == pytest.approx((right.force_x, -right.force_y, -right.spin_moment), rel=1e-4)


def test_infinite_friction_is_linear_and_nothing_slips():
    small = EXACT.steady(contact(1e-5, 2e-5, 0.01, friction=math.inf))
    large = EXACT.steady(contact(1e-2, 2e-2, 10, friction=math.inf))
    assert large[:3] == pytest.approx(1000 * np.array(small[:3]))
    assert large.slip_share == 0


def test_a_field_of_rigid_slip_acts_as_the_creepages_that_make_it():
    by_creepage = contact(1e-3, -1e-3, 0.4)
    fields = by_creepage.grid, by_creepage.pressure, by_creepage.materials
    by_field = RollingContact(*fields, 0.3, Creepage(), extra_slip=by_creepage.rigid_slip())
    assert EXACT.steady(by_field)[:3] == pytest.approx(EXACT.steady(by_creepage)[:3])
    assert EXACT.steady(by_field).heat(by_field) == pytest.approx(EXACT.steady(by_creepage).heat(by_creepage))


@pytest.mark.parametrize("rail", [STEEL, ALUMINIUM])
def test_rolling_from_rest_ends_in_steady_rolling(rail):
    problem = contact(1e-3, 5e-4, 0.2, cells=23, rail=rail, room=1.1)
    states = list(EXACT.from_rest(problem, 1.0))
    steady = EXACT.steady(problem)
    assert states[0].forces[:3] == (0, 0, 0)
    assert states[-1].distance == pytest.approx(1.0)
    assert len(states) == EXACT.steps_from_rest(problem, 1.0) + 1
    assert states[-1].forces[:3] == pytest.approx(steady[:3], rel=5e-3)
    assert states[-1].forces.heat(problem) == pytest.approx(steady.heat(problem), rel=5e-3)


def test_the_first_of_the_rolling_is_a_shift_and_makes_hardly_any_heat():
    problem = contact(1e-3)
    distance = problem.grid.dx / 10
    *_, last = EXACT.from_rest(problem, distance)
    _, shifted = EXACT.shift(problem.with_creepage(Creepage(1e-3 * distance)))
    assert last.forces.force_x == pytest.approx(shifted.force_x, rel=0.01)
    assert last.forces.heat(problem) < 0.02 * last.forces.wear_number(problem)


@pytest.mark.parametrize("given", [(-50.0, None), (29e3, None), (None, 0.0), (15e3, -20e3)])
def test_given_forces_are_those_of_the_creepages_that_are_found(given):
    found, _ = steady_with_forces(EXACT, contact(0, 0, 0.3), GivenForces(*given))
    forces = EXACT.steady(contact(*found.creepage))
    for wanted, force, creepage in zip(given, forces, found.creepage, strict=False):
        if wanted is None:
            assert creepage == 0
        else:
            assert force == pytest.approx(wanted, abs=3)


def test_a_constant_force_from_rest_ends_at_the_steady_creepage():
    problem = contact(cells=23)
    states = list(EXACT.from_rest(problem, 0.1, GivenForces(18e3)))
    steady, _ = steady_with_forces(EXACT, problem, GivenForces(18e3))
    assert [state.forces.force_x for state in states] == pytest.approx([18e3] * len(states), rel=2e-4)
    assert states[-1].creepage.longitudinal == pytest.approx(steady.creepage.longitudinal, rel=5e-3)


def test_exchanging_unlike_materials_reverses_the_traction():
    hard_wheel = EXACT.steady(contact(1e-3, rail=ALUMINIUM, room=1.1))
    soft_wheel = EXACT.steady(contact(-1e-3, wheel=ALUMINIUM, room=1.1))
    assert hard_wheel.force_x == pytest.approx(-soft_wheel.force_x)
    np.testing.assert_allclose(hard_wheel.field.pressure, soft_wheel.field.pressure, atol=1.0)


def test_the_pressure_between_unlike_materials_closes_the_gap_that_the_traction_changes():
    problem = contact(0.02, wheel=None, rail=(70e9, 0.0), room=1.3)
    forces = EXACT.steady(problem)
    grid = problem.grid
    pressure = forces.field.pressure
    # Cerruti's point forces on the rail, summed directly.
    x, y = (each.ravel() for each in np.meshgrid(grid.x, grid.y))
    apart_x = x[:, None] - x
    apart_y = y[:, None] - y
    on_rail = -forces.field.traction.reshape(2, -1) * grid.cell_area
    squares = apart_x**2 + apart_y**2 + np.eye(len(x))
    sinking = (apart_x / squares @ on_rail[0] + apart_y / squares @ on_rail[1]) / (4 * math.pi * 35e9)
    opening = problem.gap + Influence(normal_coefficients(grid, 70e9)).apply(pressure) + sinking.reshape(pressure.shape)
    np.testing.assert_allclose(opening[pressure > 0], forces.normal.approach, rtol=2e-3)
    assert np.abs(sinking).max() > 0.04 * forces.normal.approach
    assert pressure.sum() * grid.cell_area == pytest.approx(LOAD)


def test_unlike_materials_make_heat_without_creepage():
    problem = contact(cells=127, rail=ALUMINIUM, room=1.05)
    forces = EXACT.steady(problem)
    summed = -(forces.field.traction * forces.field.slip).sum() * problem.grid.cell_area
    assert forces.wear_number(problem) == 0
    assert forces.heat(problem) == pytest.approx(summed, rel=0.15)
