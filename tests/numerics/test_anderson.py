import numpy as np

from contactsim.numerics.anderson import Anderson


def test_it_solves_a_small_linear_system_in_a_few_steps_where_plain_iteration_takes_thousands():
    matrix = np.diag([1.0, 0.3, 0.05, 0.002])
    wanted = np.array([1.0, -2.0, 3.0, 0.5])
    acceleration = Anderson(4)
    point = np.zeros(4)
    for _ in range(14):
        point = acceleration.next_point(point, matrix @ (wanted - point))
    np.testing.assert_allclose(point, wanted, rtol=1e-4)
