"""The coupled step of a linear system with its wheels and one-sided supports.

A step predicts the system's motion with the contact forces at their static values, closes the small system

    constraint value = its free value + compliance @ (change in the contact forces),

and corrects the motion. So the structure is solved twice, however many wheels and iterations there are.
Unknowns are ordered (point, stage), wheels first. All is scaled as in `Tableau`: V = h u̇ and A = h² ü.

`reference.py` states the same step in plain NumPy, and `state.py` describes the arrays.
"""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.numerics.block_sparse_kernel import multiply, solve_factored
from contactsim.numerics.lcp_kernel import LCP, pivot
from contactsim.numerics.sparse_kernel import combine, row_product
from contactsim.solvers.coupled.state import (
    BONDED,
    DONE,
    ELASTIC,
    NEEDS_LAW,
    NEEDS_RESCUE,
    NEWTON,
    PICARD,
    STUCK,
    LawArrays,
    StepOperators,
    StepOutputs,
    SupportArrays,
    Wheels,
    WorkArrays,
)
from contactsim.solvers.coupled.wheel_kernel import (
    constraint_value_of,
    coordinates_on,
    couple_wheels,
    follow_rail,
    place_wheels,
    rail_under,
)

_PREDICT, _LAW, _SOLVE, _CHECK = range(4)


class CoupledStepData(NamedTuple):
    """All that `march` needs for one scheme and step. `problem` is the small system of one step."""

    scheme: StepOperators
    wheels: Wheels
    supports: SupportArrays
    law: LawArrays
    work: WorkArrays
    problem: LCP


@helper
def _load(data: CoupledStepData, vector: Array, changes: bool) -> None:
    """Add h² times the contact forces to a right-hand side: their `changes`, or else the static loads on the rail."""
    scheme = data.scheme
    wheels = data.wheels
    supports = data.supports
    work = data.work
    stages = len(scheme.times)
    count = len(wheels.loads)
    for point in range(len(work.change)):
        index, stage = divmod(point, stages)
        force = 0.0
        if changes:
            force = scheme.dt**2 * work.change[point]
        if index >= count:
            starts, dofs, values = supports.rows
            for at in range(starts[index - count], starts[index - count + 1]):
                vector[dofs[at] * stages + stage] += force * values[at]
            continue
        if wheels.wheels_are_free:
            vector[wheels.dofs[index] * stages + stage] += force
        if not changes:
            # On the wheel the static force is balanced by the weight, so it acts on the rail alone.
            force = scheme.dt**2 * wheels.loads[index]
        piece = work.piece[point]
        for k in range(coordinates_on(wheels, piece)):
            vector[wheels.rail_dofs[piece, k] * stages + stage] -= force * work.load_rows[point, k]


@helper
def _predict(data: CoupledStepData, step: int, forces: Array, row: int) -> None:
    """Find the free stage accelerations, and then each point's free constraint value and the compliance."""
    scheme = data.scheme
    wheels = data.wheels
    supports = data.supports
    work = data.work
    stages = len(scheme.times)
    size = work.known.shape[1]
    unknowns = work.free
    combine(scheme.predictor, work.known, work.predicted, work.buffer)
    place_wheels(scheme, wheels, work, step)
    if data.law.kind == BONDED:
        follow_rail(scheme, wheels, work)
    multiply(scheme.restoring, work.flat_predicted, unknowns, 0)
    if len(forces):
        for stage in range(stages):
            for dof in range(min(size, forces.shape[1])):
                unknowns[dof * stages + stage] += scheme.dt**2 * forces[row * stages + stage, dof]
    _load(data, unknowns, False)
    solve_factored(scheme.factor, unknowns, work.scratch)
    on_wheels = len(wheels.loads) * stages
    for point in range(on_wheels):
        work.constraint_value[point] = constraint_value_of(scheme, wheels, work, point, unknowns, True)
    couple_wheels(scheme, wheels, supports, work, data.problem.first)
    for point in range(on_wheels, len(work.change)):
        index, stage = divmod(point - on_wheels, stages)
        displacement = row_product(supports.rows, index, work.predicted[stage])
        rate = row_product(supports.rows, index, work.predicted[stages + stage])
        starts, dofs, values = supports.rows
        for other in range(stages):
            for at in range(starts[index], starts[index + 1]):
                displacement += scheme.by_u[stage, other] * values[at] * unknowns[dofs[at] * stages + other]
                rate += scheme.by_v[stage, other] * values[at] * unknowns[dofs[at] * stages + other]
        k = supports.stiffness[index]
        c = supports.damping[index] / scheme.dt
        work.constraint_value[point] = supports.closed_slack[index] - k * displacement - c * rate
        # λ = k (d − d₀) + c ḋ, with ḋ as a backward difference: it keeps the impulse of a landing, without ringing.
        work.scale[point] = k + c / scheme.times[stage]
        work.shift[point] = -k * supports.rest_gap[index] - c / scheme.times[stage] * work.gaps[index]


@helper
def _tabulated(law: LawArrays, approach: float) -> tuple[float, float]:
    """An axle's force and its derivative at this approach, from a table in which force^(1/exponent) is linear."""
    if approach <= 0.0:
        return 0.0, 0.0
    low = 0
    high = len(law.approaches) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if law.approaches[middle] <= approach:
            low = middle
        else:
            high = middle
    slope = (law.roots[high] - law.roots[low]) / (law.approaches[high] - law.approaches[low])
    root = law.roots[low] + slope * (approach - law.approaches[low])
    if law.exponent == 1.0:
        return root, slope
    return root * np.sqrt(root), 1.5 * np.sqrt(root) * slope


@helper
def _evaluate_law(data: CoupledStepData) -> None:
    """Fill in each wheel's force and tangent at its latest approach."""
    law = data.law
    work = data.work
    for point in range(len(work.approach)):
        work.force[point], work.tangent[point] = _tabulated(law, work.approach[point])
        if law.iteration == PICARD:
            work.tangent[point] = 0.0
        elif law.iteration != NEWTON:
            further = _tabulated(law, work.approach[point] + law.difference)[0]
            work.tangent[point] = (further - work.force[point]) / law.difference


@helper
def _pose(data: CoupledStepData) -> None:
    """Set up the small system w = A z + q, where z holds the wheels' forces and the supports' gaps.

    w is zero for a bonded or an elastic wheel. For a rigid wheel or a support, w ≥ 0, z ≥ 0 and w z = 0.
    Row i and column i of A have no entries before first[i].
    """
    work = data.work
    problem = data.problem
    supports = data.supports
    A = problem.matrix
    q = problem.vector
    W = work.compliance
    first = problem.first
    stages = len(data.scheme.times)
    on_wheels = len(work.approach)
    for i in range(len(q)):
        q[i] = work.constraint_value[i] + W[i, i] * work.shift[i]
        A[i, i] = W[i, i] * work.scale[i]
        for j in range(first[i], i):
            A[i, j] = W[i, j] * work.scale[j]
            A[j, i] = W[j, i] * work.scale[i]
            q[i] += W[i, j] * work.shift[j]
            q[j] += W[j, i] * work.shift[i]
    for i in range(on_wheels, len(q)):
        index, stage = divmod(i - on_wheels, stages)
        for other in range(len(supports.stiffness)):
            A[i, on_wheels + other * stages + stage] += supports.interaction[index, other]
    if data.law.kind != ELASTIC:
        return
    # F = force + tangent (δ − approach), where δ is the static approach less the constraint value.
    for i in range(len(q)):
        own = 1.0
        if i < on_wheels:
            own = work.tangent[i]
        for j in range(first[i], i):
            A[i, j] *= own
            if j < on_wheels:
                A[j, i] *= work.tangent[j]
        if i < on_wheels:
            A[i, i] = 1.0 + own * A[i, i]
            q[i] = own * (q[i] + work.approach[i] - data.wheels.rest_approach[i // stages]) - work.force[i]


@helper
def _converged(data: CoupledStepData) -> bool:
    """Take the forces from the small system, and the approaches that they lead to. Say if those have settled."""
    work = data.work
    law = data.law
    first = data.problem.first
    stages = len(data.scheme.times)
    for i in range(len(work.change)):
        work.change[i] = work.scale[i] * data.problem.z[i] + work.shift[i]
    if law.kind != ELASTIC:
        return True
    for i in range(len(work.change)):
        work.reached[i] = work.constraint_value[i] + work.compliance[i, i] * work.change[i]
        for j in range(first[i], i):
            work.reached[i] += work.compliance[i, j] * work.change[j]
            work.reached[j] += work.compliance[j, i] * work.change[i]
    work.residual[0] = 0.0
    settled = True
    for i in range(len(work.approach)):
        rest = data.wheels.rest_approach[i // stages]
        approach = rest - work.reached[i]
        # A wheel that was and stays in the air has no force, however far its approach has moved.
        miss = 0.0
        if max(approach, work.approach[i]) > 0.0:
            miss = abs(approach - work.approach[i])
        work.residual[0] = max(work.residual[0], miss)
        settled &= miss <= law.tolerance * (rest + abs(approach)) and data.problem.z[i] >= 0.0
        share = law.relaxation if miss else 1.0
        work.approach[i] += (approach - work.approach[i]) * share
    return settled


@helper
def _commit(data: CoupledStepData, outputs: StepOutputs, row: int) -> None:
    """Correct the motion for the changes in the forces, advance the memory, and fill this row of the outputs."""
    scheme = data.scheme
    work = data.work
    problem = data.problem
    stages = len(scheme.times)
    depth = len(scheme.update)
    count = len(data.wheels.loads)
    loaded = False
    for point in range(len(work.change)):
        loaded |= work.change[point] != 0.0
    for at in range(len(work.correction)):
        work.correction[at] = 0.0
    if loaded:
        _load(data, work.correction, True)
        solve_factored(scheme.factor, work.correction, work.scratch)
    for stage in range(stages):
        for dof in range(work.known.shape[1]):
            unknown = np.uint64(dof * stages + stage)
            work.known[depth + stage, dof] = work.free[unknown] + work.correction[unknown]
    combine(scheme.update, work.known, work.known, work.buffer)
    for sensor in range(outputs.readings.shape[1]):
        outputs.readings[row, sensor] = row_product(scheme.sensors, sensor, work.flat_known)
    # Each point's last stage falls at the end of the step.
    for axle in range(count):
        point = (axle + 1) * stages - 1
        outputs.wheel_forces[row, axle] = problem.z[point]
        if data.law.kind == ELASTIC:
            outputs.approaches[row, axle] = work.approach[point]
        else:
            outputs.approaches[row, axle] = problem.w[point]
        work.patch_variance[axle] = work.next_variance[axle]
        rail_under(data.wheels, work, point, outputs.rail[row, axle])
    for support in range(len(work.gaps)):
        point = (count + support + 1) * stages - 1
        outputs.support_gaps[row, support] = problem.z[point]
        outputs.slacks[row, support] = problem.w[point]
        work.gaps[support] = problem.z[point]


@kernel()
def march(data: CoupledStepData, first_step: int, forces: Array, outputs: StepOutputs) -> int:
    """Take a step for each row of `outputs`, under the known `forces` (step × stage, dof), if any.

    It returns early for what only Python can do, and goes on from there when it is called again: `work.cursor`
    holds the row and the phase that it had reached.
    """
    work = data.work
    law = data.law
    row = work.cursor[0]
    phase = work.cursor[1]
    status = DONE
    while row < len(outputs.iterations) and status == DONE:
        if phase == _PREDICT:
            _predict(data, first_step + row, forces, row)
            outputs.iterations[row] = 0
            phase = _LAW
        elif phase == _LAW:
            phase = _SOLVE
            if law.kind == ELASTIC and law.external:
                status = NEEDS_LAW
            elif law.kind == ELASTIC:
                _evaluate_law(data)
        elif phase == _SOLVE:
            _pose(data)
            outputs.iterations[row] += 1
            if not pivot(data.problem):
                status = NEEDS_RESCUE
            phase = _CHECK
        elif _converged(data):
            _commit(data, outputs, row)
            row = row + 1
            phase = _PREDICT
        else:
            if outputs.iterations[row] >= law.most_iterations:
                status = STUCK
            phase = _LAW
    work.cursor[0] = row
    work.cursor[1] = phase
    return status
