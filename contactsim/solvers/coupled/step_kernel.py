"""The coupled step of a linear system with its wheels and one-sided supports.

A step predicts the system's motion with the contact forces at their static values, closes the small system

    measure = free measure + compliance @ (change in the contact forces),

and corrects the motion. So the structure is solved twice, however many wheels and iterations there are.
Unknowns are ordered (point, stage), wheels first. All is scaled as in `Tableau`: V = h u̇ and A = h² ü.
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
from contactsim.solvers.coupled.wheel_kernel import couple_wheels, follow_rail, measure_of, place_wheels, rail_under

_PREDICT, _LAW, _SOLVE, _CHECK = range(4)


class CoupledStepData(NamedTuple):
    scheme: StepOperators
    wheels: Wheels
    supports: SupportArrays
    law: LawArrays
    work: WorkArrays
    problem: LCP


@helper
def _load(machine: CoupledStepData, vector: Array, changes: bool) -> None:
    """Add h² times the contact forces to a right-hand side: their static and known parts, or their changes."""
    scheme = machine.scheme
    wheels = machine.wheels
    supports = machine.supports
    work = machine.work
    stages = len(scheme.times)
    count = len(wheels.loads)
    for point in range(len(work.change)):
        index, stage = divmod(point, stages)
        force = scheme.dt**2 * work.change[point] if changes else 0.0
        if index >= count:
            starts, dofs, values = supports.rows
            for at in range(starts[index - count], starts[index - count + 1]):
                vector[dofs[at] * stages + stage] += force * values[at]
            continue
        vector[wheels.dofs[index] * stages + stage] += force * wheels.freedom
        force += 0.0 if changes else scheme.dt**2 * wheels.loads[index]
        piece = work.piece[point]
        for k in range(wheels.rail_dofs.shape[1] if piece >= 0 else 0):
            vector[wheels.rail_dofs[piece, k] * stages + stage] -= force * work.load_rows[point, k]


@helper
def _predict(machine: CoupledStepData, step: int, forces: Array, row: int) -> None:
    """The free stage accelerations, then each point's free measure and the compliance."""
    scheme = machine.scheme
    wheels = machine.wheels
    supports = machine.supports
    work = machine.work
    stages = len(scheme.times)
    size = work.known.shape[1]
    unknowns = work.free
    combine(scheme.predictor, work.known, work.predicted, work.buffer)
    place_wheels(scheme, wheels, work, step)
    if machine.law.kind == BONDED:
        follow_rail(scheme, wheels, work)
    multiply(scheme.restoring, work.flat_predicted, unknowns, 0)
    for stage in range(stages if len(forces) else 0):
        for dof in range(min(size, forces.shape[1])):
            unknowns[dof * stages + stage] += scheme.dt**2 * forces[row * stages + stage, dof]
    _load(machine, unknowns, False)
    solve_factored(scheme.factor, unknowns, work.scratch)
    on_wheels = len(wheels.loads) * stages
    for point in range(on_wheels):
        work.measure[point] = measure_of(scheme, wheels, work, point, unknowns, True)
    couple_wheels(scheme, wheels, supports, work, machine.problem.first)
    for point in range(on_wheels, len(work.change)):
        index, stage = divmod(point - on_wheels, stages)
        w = row_product(supports.rows, index, work.predicted[stage])
        rate = row_product(supports.rows, index, work.predicted[stages + stage])
        starts, dofs, values = supports.rows
        for other in range(stages):
            for at in range(starts[index], starts[index + 1]):
                w += scheme.by_u[stage, other] * values[at] * unknowns[dofs[at] * stages + other]
                rate += scheme.by_v[stage, other] * values[at] * unknowns[dofs[at] * stages + other]
        k = supports.stiffness[index]
        c = supports.damping[index] / scheme.dt
        work.measure[point] = supports.closed_slack[index] - k * w - c * rate
        # λ = k (d − d₀) + c ḋ, with ḋ as a backward difference: it keeps the impulse of a landing, without ringing.
        work.scale[point] = k + c / scheme.times[stage]
        work.shift[point] = -k * supports.rest_gap[index] - c / scheme.times[stage] * work.gaps[index]


@helper
def _tabulated(law: LawArrays, approach: float) -> tuple[float, float]:
    """An axle's force and its derivative: the table holds force^(1/exponent), linear between its rows."""
    if approach <= 0.0:
        return 0.0, 0.0
    low = 0
    high = len(law.approaches) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if law.approaches[middle] <= approach else (low, middle)
    slope = (law.roots[high] - law.roots[low]) / (law.approaches[high] - law.approaches[low])
    root = law.roots[low] + slope * (approach - law.approaches[low])
    return (root, slope) if law.exponent == 1.0 else (root * np.sqrt(root), 1.5 * np.sqrt(root) * slope)


@helper
def _evaluate_law(machine: CoupledStepData) -> None:
    law = machine.law
    work = machine.work
    for point in range(len(work.approach)):
        work.force[point], work.tangent[point] = _tabulated(law, work.approach[point])
        if law.iteration != NEWTON:
            further = _tabulated(law, work.approach[point] + law.difference)[0]
            work.tangent[point] = 0.0 if law.iteration == PICARD else (further - work.force[point]) / law.difference


@helper
def _pose(machine: CoupledStepData) -> None:
    """The small system in z: the wheels' forces and the supports' gaps. A force changes by scale z + shift."""
    work = machine.work
    problem = machine.problem
    supports = machine.supports
    A = problem.matrix
    q = problem.vector
    W = work.compliance
    first = problem.first
    stages = len(machine.scheme.times)
    on_wheels = len(work.approach)
    for i in range(len(q)):
        q[i] = work.measure[i] + W[i, i] * work.shift[i]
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
    if machine.law.kind != ELASTIC:
        return
    # F = force + tangent (δ − approach), where δ is the static approach less the measure.
    for i in range(len(q)):
        own = work.tangent[i] if i < on_wheels else 1.0
        for j in range(first[i], i):
            A[i, j], A[j, i] = A[i, j] * own, A[j, i] * (work.tangent[j] if j < on_wheels else 1.0)
        if i < on_wheels:
            A[i, i] = 1.0 + own * A[i, i]
            q[i] = own * (q[i] + work.approach[i] - machine.wheels.rest_approach[i // stages]) - work.force[i]


@helper
def _converged(machine: CoupledStepData) -> bool:
    """Take the forces from the small system, and the approaches that they lead to."""
    work = machine.work
    law = machine.law
    first = machine.problem.first
    stages = len(machine.scheme.times)
    for i in range(len(work.change)):
        work.change[i] = work.scale[i] * machine.problem.z[i] + work.shift[i]
    if law.kind != ELASTIC:
        return True
    for i in range(len(work.change)):
        work.reached[i] = work.measure[i] + work.compliance[i, i] * work.change[i]
        for j in range(first[i], i):
            work.reached[i] += work.compliance[i, j] * work.change[j]
            work.reached[j] += work.compliance[j, i] * work.change[i]
    work.residual[0] = 0.0
    settled = True
    for i in range(len(work.approach)):
        rest = machine.wheels.rest_approach[i // stages]
        approach = rest - work.reached[i]
        miss = abs(approach - work.approach[i]) if max(approach, work.approach[i]) > 0.0 else 0.0
        work.residual[0] = max(work.residual[0], miss)
        settled &= miss <= law.tolerance * (rest + abs(approach)) and machine.problem.z[i] >= 0.0
        work.approach[i] += (approach - work.approach[i]) * (law.relaxation if miss else 1.0)
    return settled


@helper
def _commit(machine: CoupledStepData, outputs: StepOutputs, row: int) -> None:
    scheme = machine.scheme
    work = machine.work
    problem = machine.problem
    stages = len(scheme.times)
    depth = len(scheme.update)
    count = len(machine.wheels.loads)
    loaded = False
    for point in range(len(work.change)):
        loaded |= work.change[point] != 0.0
    for at in range(len(work.correction)):
        work.correction[at] = 0.0
    if loaded:
        _load(machine, work.correction, True)
        solve_factored(scheme.factor, work.correction, work.scratch)
    for stage in range(stages):
        for dof in range(work.known.shape[1]):
            unknown = np.uint64(dof * stages + stage)
            work.known[depth + stage, dof] = work.free[unknown] + work.correction[unknown]
    combine(scheme.update, work.known, work.known, work.buffer)
    for sensor in range(outputs.readings.shape[1]):
        outputs.readings[row, sensor] = row_product(scheme.sensors, sensor, work.flat_known)
    for index in range(outputs.z.shape[1]):
        point = (index + 1) * stages - 1
        outputs.z[row, index] = problem.z[point]
        if index < count:
            outputs.state[row, index] = work.approach[point] if machine.law.kind == ELASTIC else problem.w[point]
            work.patch_variance[index] = work.next_variance[index]
            rail_under(machine.wheels, work, point, outputs.rail[row, index])
        else:
            outputs.state[row, index] = problem.w[point]
            work.gaps[index - count] = problem.z[point]


@kernel()
def march(machine: CoupledStepData, first_step: int, forces: Array, outputs: StepOutputs) -> int:
    """Take a step for each row of `outputs`, under the known `forces` (step × stage, dof), if any.

    It returns early for what only Python can do, and goes on from there when it is called again: `work.cursor`
    holds the row and the phase that it had reached.
    """
    work = machine.work
    law = machine.law
    row = work.cursor[0]
    phase = work.cursor[1]
    status = DONE
    while row < len(outputs.iterations) and status == DONE:
        if phase == _PREDICT:
            _predict(machine, first_step + row, forces, row)
            outputs.iterations[row] = 0
            phase = _LAW
        elif phase == _LAW:
            phase = _SOLVE
            if law.kind == ELASTIC and law.external:
                status = NEEDS_LAW
            elif law.kind == ELASTIC:
                _evaluate_law(machine)
        elif phase == _SOLVE:
            _pose(machine)
            outputs.iterations[row] += 1
            status = DONE if pivot(machine.problem) else NEEDS_RESCUE
            phase = _CHECK
        elif _converged(machine):
            _commit(machine, outputs, row)
            row = row + 1
            phase = _PREDICT
        else:
            status = STUCK if outputs.iterations[row] >= law.most_iterations else DONE
            phase = _LAW
    work.cursor[0] = row
    work.cursor[1] = phase
    return status
