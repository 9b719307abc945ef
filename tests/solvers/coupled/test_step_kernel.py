"""The compiled coupled step against its plain statement: a pitching two-axle vehicle on a wavy, flexible rail."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy import sparse
from scipy.linalg import block_diag

from contactsim.integrators.catalogue import SCHEMES
from contactsim.integrators.system import LinearSystem
from contactsim.numerics.piecewise import NodalCubic, PiecewiseCubic
from contactsim.solvers.coupled.axles import NO_LAW, Axles
from contactsim.solvers.coupled.driver import ContactRun
from contactsim.solvers.coupled.reference import MovingPoints, integrate_moving
from contactsim.solvers.coupled.state import BONDED, ELASTIC, RIGID

ELEMENTS = 8
"""Each is 1 m long, with the Hermite shape functions below."""
SHAPES = [Polynomial(powers) for powers in ([1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1])]
RAIL_DOFS = 2 * np.arange(ELEMENTS)[:, None] + np.arange(4)
RAIL_SIZE = 2 * ELEMENTS + 2
SIZE = RAIL_SIZE + 4
WHEELS = RAIL_SIZE + np.arange(2)
HEIGHTS = 2e-3 * np.array([0, 0, 0, 1, -1, 1, 0, -1, 0])
"""The rail's level at each node, where its slope is zero."""
LEVELS = [left * SHAPES[0] + right * SHAPES[2] for left, right in pairwise(HEIGHTS)]
BEHIND = np.array([0.0, 1.2731])
LOADS = np.array([6e4, 8e4])
START = 1.5137
SPEED = 60.0
DT = 4e-4
STEPS = 240
HERTZ = 9e10
REST_APPROACH = (LOADS / HERTZ) ** (2 / 3)


def rail_and_vehicle():
    """A beam on an elastic bed, then the two wheels, and their body's bounce and pitch."""
    overlap = np.zeros((RAIL_SIZE, RAIL_SIZE))
    bending = np.zeros((RAIL_SIZE, RAIL_SIZE))
    for dofs in RAIL_DOFS:
        overlap[np.ix_(dofs, dofs)] += [[(a * b).integ()(1) for a in SHAPES] for b in SHAPES]
        bending[np.ix_(dofs, dofs)] += [[(a.deriv(2) * b.deriv(2)).integ()(1) for a in SHAPES] for b in SHAPES]
    stretch = np.array([[-1, 0, 1, 0.6], [0, -1, 1, -0.6]])
    suspension = stretch.T @ stretch
    M = block_diag(600 * overlap, np.diag([900.0, 1100, 5000, 1000]))
    C = block_diag(8e4 * overlap, 3e4 * suspension)
    K = block_diag(1.3e7 * bending + 1e8 * overlap, 2e6 * suspension)
    return LinearSystem(sparse.csr_array(M), sparse.csr_array(C), sparse.csr_array(K))


def geometry(time):
    rows = np.zeros((3, 2, SIZE))
    offsets = np.zeros((3, 2))
    rows[0, [0, 1], WHEELS] = 1.0
    for wheel, x in enumerate(START + SPEED * time - BEHIND):
        element = int(x)
        for order in range(3):
            along = SPEED**order
            rows[order, wheel, RAIL_DOFS[element]] = [-along * shape.deriv(order)(x - element) for shape in SHAPES]
            offsets[order, wheel] = -along * LEVELS[element].deriv(order)(x - element)
    return rows, offsets


def hertz(gaps):
    approach = (REST_APPROACH - gaps).clip(0.0)
    return HERTZ * approach**1.5, np.diag(-1.5 * HERTZ * approach**0.5)


def compiled_axles(kind):
    breaks = np.arange(ELEMENTS + 1.0)
    shapes = np.array([shape.coef for shape in SHAPES]).T
    levels = np.zeros((ELEMENTS, 4, 2))
    for element, level in enumerate(LEVELS):
        levels[element, : len(level.coef), 0] = level.coef
    table = np.array([0.0, 1e-2])
    law = NO_LAW._replace(
        kind=kind, approaches=table, roots=HERTZ ** (2 / 3) * table, exponent=1.5, tolerance=1e-9, most_iterations=50
    )
    zeros = np.zeros(2)
    return Axles(
        rail=NodalCubic(breaks, np.tile(shapes, (ELEMENTS, 1, 1)), RAIL_DOFS, RAIL_SIZE),
        apart=np.zeros(ELEMENTS, dtype=bool),
        levels=PiecewiseCubic(breaks, levels),
        behind=BEHIND,
        loads=LOADS,
        dofs=WHEELS,
        rest_approach=REST_APPROACH if kind == ELASTIC else zeros,
        sag=zeros,
        lowered=zeros,
        flats=zeros,
        patch_variance=zeros,
        start=START,
        speed=SPEED,
        law=law,
    )


@pytest.mark.parametrize("name", ["generalized-alpha", "radau3", "bdf"])
@pytest.mark.parametrize("kind", [BONDED, RIGID, ELASTIC], ids=["bonded", "rigid", "elastic"])
def test_the_kernel_takes_the_steps_of_the_reference(kind, name):
    system = rail_and_vehicle()
    scheme = SCHEMES[name]()
    weight = np.zeros(SIZE)
    weight[WHEELS] = -LOADS
    at_rest = np.zeros(SIZE)
    state = system.equilibrium_state(at_rest, at_rest, weight + LOADS @ geometry(0.0)[0][0])

    points = MovingPoints(geometry, WHEELS, kind, hertz)
    expected = list(integrate_moving(system, scheme, DT, STEPS, state, lambda _: weight, points))
    expected_states = np.array([state for state, _ in expected])
    expected_forces = np.array([forces for _, forces in expected])

    every_coordinate = np.stack([np.eye(3 * SIZE, SIZE, -order * SIZE) for order in range(3)])
    run = ContactRun(system, scheme, DT, every_coordinate, compiled_axles(kind))
    blocks = [block.outputs for block in run.blocks(STEPS, state, np.zeros(0))]
    states = np.vstack([block.readings for block in blocks]).reshape(STEPS, 3, SIZE)
    forces = np.vstack([block.wheel_forces for block in blocks])

    # The rail is wavy enough for a bonded wheel to pull, and for any other to lift off.
    if kind == BONDED:
        assert expected_forces.min() < 0
    else:
        assert (np.abs(expected_forces) < 1e-6).any()
    assert forces == pytest.approx(expected_forces, abs=1e-7 * expected_forces.max())
    for order in range(3):
        size = np.abs(expected_states[:, order]).max()
        assert np.abs(states[:, order] - expected_states[:, order]).max() < 1e-7 * size
