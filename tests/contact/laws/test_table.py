import numpy as np
import pytest

from contactsim.contact.laws.table import ForceTable
from contactsim.integrators.catalogue import SCHEMES
from contactsim.solvers.impact.rigid_mass import Bouncing, Fall
from contactsim.solvers.impact.rigid_mass_kernel import ELASTIC, FORCE, HEIGHT

POINTS = np.geomspace(1e-6, 1e-3, 7)


@pytest.mark.parametrize(
    ("table", "power"),
    [
        (ForceTable.hertzian(3e7), 1.5),
        (ForceTable.through(POINTS, 3e7 * POINTS**1.5), 1.5),
        (ForceTable.through(POINTS, 3e7 * POINTS), 1.0),
    ],
)
def test_a_spring_and_hertz_are_exact_within_the_table_and_beyond(table, power):
    approaches = np.array([1e-7, 3e-5, 5e-3, 2.0])
    forces, stiffnesses = table.force_and_stiffness(approaches)
    np.testing.assert_allclose(forces, 3e7 * approaches**power, rtol=1e-12)
    np.testing.assert_allclose(stiffnesses, power * 3e7 * approaches ** (power - 1), rtol=1e-12)
    np.testing.assert_allclose(table.approach(forces), approaches, rtol=1e-12)
    assert not np.any(table.force_and_stiffness(np.array([-1.0, 0.0])))

    rows = Bouncing(Fall(100.0, 9.81, 0.01, 0.06), table, SCHEMES["newmark"]()).at_fixed_step(1e-4)
    depths = (-rows[:, HEIGHT]).clip(0.0)
    assert depths.max() > 5e-4
    np.testing.assert_allclose(rows[:, FORCE], 3e7 * depths**power, rtol=1e-12)
    np.testing.assert_allclose(rows[:, ELASTIC], 3e7 * depths ** (power + 1) / (power + 1), rtol=1e-12)
