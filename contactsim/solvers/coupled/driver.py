"""Time stepping with wheels and one-sided supports: the coupled step's set-up, and its driver."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from contactsim.arrays import Array
from contactsim.compiled.lanes import in_vectors
from contactsim.errors import SolutionError
from contactsim.integrators.scheme import Scheme
from contactsim.integrators.stepper import TableauStepper, phases
from contactsim.integrators.system import LinearSystem
from contactsim.numerics import lcp as complementarity
from contactsim.numerics.block_sparse import factor_in_strips, strips_of
from contactsim.numerics.lcp_kernel import LCP
from contactsim.numerics.piecewise import NodalCubic, PiecewiseCubic
from contactsim.numerics.sparse_kernel import CHUNK, compressed
from contactsim.solvers.coupled import state as data
from contactsim.solvers.coupled.compliance import StepInverse, step_inverse
from contactsim.solvers.coupled.step_kernel import CoupledStepData, march
from contactsim.solvers.lift_off.supports import UnilateralSupports

_BLOCK_VALUES = 2**18
_LANDING = 0.8
"""A rigid wheel obeys g̈ + 2 ω ġ + ω² g ≥ 0 with ω h this large: it lands in a few steps, without rebound."""
_WEIGHTS = {data.BONDED: (0.0, 0.0, 1.0), data.RIGID: (_LANDING**2, 2 * _LANDING, 1.0), data.ELASTIC: (1.0, 0.0, 0.0)}
_NONE = np.zeros(0)
NO_LAW = data.LawArrays(data.BONDED, _NONE, _NONE, 1.0, False, data.NEWTON, 0.0, 1.0, 0.0, 1)


@dataclass(frozen=True, eq=False)
class Axles:
    """A train on a `rail`, of which the pieces marked `apart` lie on the ground. See `Wheels` for the other fields.

    `evaluate(work)` fills in an external law's forces and tangents.
    """

    rail: NodalCubic
    apart: Array
    levels: PiecewiseCubic
    behind: Array
    loads: Array
    dofs: Array
    rest_approach: Array
    sag: Array
    lowered: Array
    flats: Array
    patch_variance: Array
    radius: float = 1.0
    freedom: float = 1.0
    start: float = 0.0
    speed: float = 1.0
    law: data.LawArrays = NO_LAW
    evaluate: Callable[[data.WorkArrays], None] | None = None


def no_axles() -> Axles:
    ends = np.array([0.0, 1.0])
    none = _NONE
    rail = NodalCubic(ends, np.zeros((1, 4, 1)), np.zeros((1, 1), int), 1)
    levels = PiecewiseCubic(ends, np.zeros((1, 4, 2)))
    return Axles(rail, np.zeros(1, bool), levels, none, none, none.astype(int), none, none, none, none, none)


class NotConverged(SolutionError):
    """The iteration on the contact forces did not converge."""

    def __init__(self, time: float, iterations: int, residual: float) -> None:
        found = f"after {iterations} iterations the approach was still {residual:.3g} m out"
        super().__init__(f"did not converge at t = {time:.6g} s: {found}")


class StepBlock(NamedTuple):
    """Steps `steps`, counted from 1, with their rows of `Outputs`."""

    steps: Array
    outputs: data.StepOutputs


@dataclass(frozen=True, eq=False)
class ContactRun:
    """`rows` (3, sensor, dof) read u, u̇ and ü of `system`. `known(steps, times)` gives any other forces on it."""

    system: LinearSystem
    scheme: Scheme
    dt: float
    rows: Array
    axles: Axles = field(default_factory=no_axles)
    releases: UnilateralSupports | None = None
    known: Callable[[Array, Array], Array] | None = None

    def blocks(self, steps: int, state: Array, gaps: Array, start_time: float = 0.0) -> Iterator[StepBlock]:
        """From the rows u, u̇ and ü of `state`, and the supports' `gaps`."""
        done = 0
        previous = None
        for stepper, count in phases(self.scheme, self.system, self.dt, steps):
            assert isinstance(stepper, TableauStepper)
            machine = self._machine(stepper)
            depth = stepper.tableau.memory
            last = done + count
            work = machine.work
            stages = len(stepper.times)
            work.known[:depth] = stepper.start(state) if previous is None else previous.known[:depth]
            work.gaps[:] = gaps if previous is None else previous.gaps
            machine.problem.basic[len(work.approach) :] = work.gaps.repeat(stages) > 0
            width = self.rows.shape[1] + 8 * len(work.change) + self.system.size * stages * bool(self.known)
            while done < last:
                block = np.arange(done, min(done + max(_BLOCK_VALUES // width, 16), last))
                forces = self.known(block, stepper.times) if self.known else np.zeros((0, 0))
                yield StepBlock(block + 1, self._advance(machine, block, forces, start_time))
                done += len(block)
            previous = work

    def _advance(self, machine: CoupledStepData, block: Array, forces: Array, start_time: float) -> data.StepOutputs:
        rows = len(block)
        axles = len(self.axles.loads)
        work = machine.work
        z, state = np.zeros((2, rows, axles + len(work.gaps)))
        outputs = data.StepOutputs(
            np.zeros((rows, self.rows.shape[1])), z, state, np.zeros((rows, axles, 3)), np.zeros(rows, int)
        )
        work.cursor[:] = 0
        while (status := march(machine, int(block[0]), forces, outputs)) != data.DONE:
            time = start_time + (block[work.cursor[0]] + 1) * self.dt
            if status == data.STUCK:
                raise NotConverged(time, machine.law.most_iterations, work.residual[0])
            try:
                if status == data.NEEDS_RESCUE:
                    complementarity.solve_by_lemke(machine.problem)
                elif self.axles.evaluate:
                    self.axles.evaluate(work)
            except SolutionError as error:
                raise SolutionError(f"at t = {time:.6g} s, {error}: shorten integrator.dt") from None
        return outputs

    def _machine(self, stepper: TableauStepper) -> CoupledStepData:
        tableau = stepper.tableau
        axles = self.axles
        dt = self.dt
        by_u, by_v = (rows[:, tableau.memory :].copy() for rows in (tableau.displacement, tableau.velocity))
        sensors = sparse.csr_array(np.hstack([self.rows[order] / dt**order for order in range(3)]))
        factors = strips_of(-stepper.restoring), factor_in_strips(stepper.factor), compressed(sensors)
        scheme = data.StepOperators(dt, tableau.times, stepper.predictor.copy(), tableau.update, by_u, by_v, *factors)
        wheels = self._wheels(stepper, scheme)
        supports, among_supports = self._supports(stepper, scheme)
        on_wheels = len(axles.loads) * tableau.stages
        work = _work(stepper, scheme.factor.work(), wheels, len(supports.stiffness))
        work.patch_variance[:] = work.next_variance[:] = axles.patch_variance
        work.compliance[on_wheels:, on_wheels:] = among_supports
        bounded = (np.arange(len(work.change)) >= on_wheels) | (axles.law.kind == data.RIGID)
        problem = LCP.empty(bounded)
        problem.basic[:on_wheels] = True
        return CoupledStepData(scheme, wheels, supports, axles.law, work, problem)

    def _wheels(self, stepper: TableauStepper, scheme: data.StepOperators) -> data.Wheels:
        axles = self.axles
        stages = len(stepper.times)
        weights = np.array(_WEIGHTS[self.axles.law.kind])
        rail = axles.rail
        count = len(axles.loads)
        rail_dofs = np.ascontiguousarray(axles.rail.dofs, dtype=np.int64)
        units = np.abs(rail.coefficients * np.diff(rail.breaks)[:, None, None] ** np.arange(4)[:, None]).max(axis=1)
        empty = StepInverse(rail_dofs, np.zeros((0, 3), np.int64), _NONE, np.zeros((0, 2), np.int64))
        inverse = step_inverse(stepper, scheme.factor, rail_dofs, axles.apart, units) if count else empty
        own = weights[0] * scheme.by_u + weights[1] * scheme.by_v + weights[2] * np.eye(stages)
        through = _through_vehicle(stepper, axles.dofs, own) * axles.freedom
        linked = np.flatnonzero(through.any(axis=(0, 2)))
        return data.Wheels(
            behind=axles.behind,
            loads=axles.loads,
            dofs=axles.dofs.astype(np.int64),
            freedom=axles.freedom,
            rest_approach=axles.rest_approach,
            start=float(axles.start),
            advance=float(axles.speed * self.dt),
            nudge=1e-11 * float(np.abs(rail.breaks).max()),
            weights=weights,
            rail_breaks=rail.breaks,
            rail=np.ascontiguousarray(rail.coefficients),
            rail_dofs=rail_dofs,
            level_breaks=axles.levels.breaks,
            levels=np.ascontiguousarray(axles.levels.coefficients),
            sag=axles.sag,
            lowered=axles.lowered,
            flats=axles.flats,
            radius=float(axles.radius),
            shared=bool((rail_dofs == rail_dofs[0]).all()),
            neighbours=int(np.abs(linked - data.NEIGHBOURS).max(initial=0)),
            through_vehicle=through,
            **{name: np.ascontiguousarray(array) for name, array in inverse._asdict().items()},
        )

    def _supports(self, stepper: TableauStepper, scheme: data.StepOperators) -> tuple[data.SupportArrays, Array]:
        """With the constant part of the compliance: that of ψ to λ."""
        releases = self.releases
        stages = len(stepper.times)
        unknowns = stepper.factor.shape[0]
        if releases is None:
            none = np.zeros((0, unknowns))
            no_rows = compressed(sparse.csr_array((0, 1)))
            return data.SupportArrays(no_rows, _NONE, _NONE, np.zeros((0, 0)), _NONE, _NONE, none, none), np.zeros(
                (0, 0)
            )
        rows = np.zeros((releases.count, -(-unknowns // stages)))
        rows[:, : releases.model.forces.shape[1]] = releases.model.forces
        k = releases.stiffness[:, None]
        c = releases.damping[:, None] / self.dt
        loads = np.kron(rows, np.eye(stages))
        measures = -np.kron(k * rows, scheme.by_u) - np.kron(c * rows, scheme.by_v)
        responses = np.ascontiguousarray(stepper.factor.solve(loads.T).T * self.dt**2)
        adjoints = np.ascontiguousarray(stepper.factor.solve(measures.T, "T").T * self.dt**2)
        constants = releases.stiffness, releases.damping, releases.interaction, releases.closed_slack, releases.rest_gap
        supports = data.SupportArrays(compressed(sparse.csr_array(rows)), *constants, responses, adjoints)
        return supports, np.eye(len(loads)) + measures @ responses.T


def _through_vehicle(stepper: TableauStepper, dofs: Array, own: Array) -> Array:
    """`Wheels.through_vehicle`. Axles that are too far apart to share a vehicle are loaded together."""
    stages = len(own)
    span = 2 * data.NEIGHBOURS + 1
    axles = np.arange(len(dofs))
    rows = dofs[:, None] * stages + np.arange(stages)
    loads = np.zeros((stepper.factor.shape[0], span, stages))
    loads[rows, axles[:, None] % span, np.arange(stages)] = stepper.dt**2
    answers = stepper.factor.solve(loads.reshape(len(loads), -1)).reshape(loads.shape)[rows]
    colours = (axles[:, None] + np.arange(span) - data.NEIGHBOURS) % span
    by_neighbour = np.take_along_axis(answers, colours[:, None, :, None], axis=2)
    return np.ascontiguousarray(np.einsum("so,aonl->asnl", own, by_neighbour).reshape(-1, span, stages))


def _work(stepper: TableauStepper, scratch: Array, wheels: data.Wheels, supports: int) -> data.WorkArrays:
    stages = len(stepper.times)
    depth = stepper.tableau.memory
    size = stepper.size
    k = wheels.rail_dofs.shape[1]
    on_wheels = len(wheels.loads) * stages
    points = on_wheels + supports * stages
    unknowns = stepper.factor.shape[0]
    axles = len(wheels.loads)
    shapes: dict[str, Any] = {
        "known": (depth + stages, size),
        "buffer": (max(depth, 2 * stages), CHUNK),
        "predicted": (2 * stages, size),
        "free correction": in_vectors(unknowns),
        "gaps": supports,
        "approach force tangent curvature": on_wheels,
        "patch_variance next_variance": axles,
        "level": (on_wheels, 3),
        "shapes": (on_wheels, 3, k),
        "load_rows": (on_wheels, k),
        "measure_rows": (on_wheels, k * stages),
        "response": k * stages,
        "measure reached scale shift change": points,
        "compliance": (points, points),
        "residual": 1,
    }
    arrays = {name: np.zeros(shape) for names, shape in shapes.items() for name in names.split()}
    views = {f"flat_{name}": arrays[name].reshape(-1) for name in ("known", "predicted")}
    work = data.WorkArrays(
        cursor=np.zeros(2, np.int64), piece=np.zeros(on_wheels, np.int64), scratch=scratch, **arrays, **views
    )
    work.approach[:] = wheels.rest_approach.repeat(stages)
    work.scale[:on_wheels] = 1.0
    work.shift[:on_wheels] = -wheels.loads.repeat(stages)
    return work
