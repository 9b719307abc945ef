import numpy as np
import pytest

import contactsim
from contactsim.analyses.transient.plan import TransientPlan
from contactsim.model.context import RunContext
from contactsim.solvers.lift_off.convolution import Convolution
from contactsim.solvers.lift_off.laplace import convolution_weights
from tests.references import distance
from tests.validation import CASES

ARMS = np.array([[1, -3], [1, 0], [1, 3.0]])
K = np.array([2e8, 1e8, 3e8])
C = np.array([1e6, 2e5, 4e6])


def talbot(transform, time, points=40):
    """The inverse Laplace transform on Abate and Valkó's fixed contour."""
    angles = np.arange(1, points) * np.pi / points
    radius = 2 * points / (5 * time)
    cotangents = 1 / np.tan(angles)
    nodes = np.r_[radius, radius * angles * (cotangents + 1j)]
    weights = np.r_[0.5, 1 + 1j * (angles + (angles * cotangents - 1) * cotangents)] * np.exp(nodes * time)
    return radius / points * sum(weight * transform(s) for weight, s in zip(weights, nodes, strict=True)).real


def reactions_to_a_ramp(s):
    """Liolios's (23), with its sign corrected, over s²."""
    supports = np.diag(K + s * C)
    dynamic = s**2 * np.diag([4e4, 1.44e6]) + ARMS.T @ supports @ ARMS
    return (np.eye(3) - supports @ ARMS @ np.linalg.solve(dynamic, ARMS.T)) / s**2


@pytest.fixture
def solver():
    changes = {f"bridge.supports.{i}.{key}": v[i] for i in range(3) for key, v in (("stiffness", K), ("damping", C))}
    plan = TransientPlan(RunContext(contactsim.load(CASES / "rocking-foundation.yaml", changes)))
    return Convolution(
        plan.integration.dynamics.model(plan.sensors, plan.points), plan.supports.unilateral_supports(plan.sensors)
    )


def test_the_kernel_by_poles_is_the_inverse_laplace_transform(solver):
    memory, instant = solver.memory(1e-3, 60)
    f = memory.factors[:, :, None]
    state = np.zeros((2, len(memory.state[0]), 3))
    for step in range(1, 61):
        before, now = (memory.loading.T * n * 1e-3 for n in (step - 1, step))
        free = np.array([f[i] * state[0] + f[i + 1] * state[1] + f[i + 2] * before for i in (0, 4)])
        state = free + f[[3, 7]] * now
        if step % 20 == 0:
            found = (memory.reading @ free).sum(axis=0) + instant * step * 1e-3
            assert distance(found, talbot(reactions_to_a_ramp, step * 1e-3)) < 1e-6


def test_the_kernel_without_poles_is_too(solver):
    weights = convolution_weights(solver.supports.model, solver.supports.reaction_columns, 1e-5, 6000)
    found = np.einsum("nab,n->ab", weights, 0.06 - np.arange(6001) * 1e-5)
    assert distance(found, talbot(reactions_to_a_ramp, 0.06)) < 1e-5
