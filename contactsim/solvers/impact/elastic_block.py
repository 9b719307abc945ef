"""A rigid cylinder that strikes an elastic block with inertia (de Looij ch. 7).

Each step finds the forces at the surface nodes for which, at its end, gap ≥ 0, force ≥ 0 and gap × force = 0.
The forces are held over the step, so their work is force × change of gap: none while a node stays in contact or
leaves, and a slight loss as it lands. Contact can therefore never add energy, however stiff the block.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array, Progress
from contactsim.compiled.lanes import WIDTH, aligned_zeros
from contactsim.contact.geometry.shapes import sagitta
from contactsim.errors import DivergenceError
from contactsim.integrators.scheme import Tableau
from contactsim.integrators.stepper import TableauStepper
from contactsim.integrators.system import LinearSystem
from contactsim.numerics import lcp
from contactsim.solvers.impact import elastic_block_kernel
from contactsim.solvers.impact.rigid_mass_kernel import HEIGHT, TIME
from contactsim.structures.elastic_block import ElasticBlock

COLUMNS = ("height", "velocity", "force", "strain_energy", "block_kinetic", "gap", "peak_force", "touching")
"""The columns of a step's row, in SI. The first three are the cylinder's, positive upward. `gap` is the least gap at
any node, `peak_force` the greatest force at one, and `touching` the number of nodes in contact."""
IMPLICIT_COST = 100
"""The number of explicit steps that take as long as an implicit one."""
_NODE_STEPS_PER_CALL = 20_000_000


@dataclass(frozen=True)
class Cylinder:
    """A rigid cylinder, in SI. It starts at height 0, where it first touches, moving down at `speed`."""

    mass: float
    radius: float
    gravity: float
    speed: float

    def shape(self, block: ElasticBlock) -> Array:
        """The height in m of the cylinder's underside above its lowest point, over each free surface node."""
        return sagitta(self.radius, block.x[1:-1])


class ExplicitImpact:
    """The impact by central differences. `forces` holds the force in N on each free surface node in the last step."""

    def __init__(self, block: ElasticBlock, cylinder: Cylinder, dt: float) -> None:
        self.block = block
        rows = block.nz + 2
        columns = (block.nx // WIDTH + 2) * WIDTH
        self._u = aligned_zeros(2, rows, columns)
        self._v = aligned_zeros(2, rows, columns)
        self._stencils = block.stencils().ravel()
        self._inverse_mass = aligned_zeros(rows, columns)
        self._inverse_mass[1:-1, 1 : block.nx] = 1 / block.masses[1:, 1:-1]
        self._surface = np.zeros((3, block.nx - 1))
        self._surface[0] = cylinder.shape(block)
        self.forces = self._surface[1]
        # Begun one step early, so that the first step finds the forces at the moment of touch.
        velocity = -cylinder.speed + cylinder.gravity * dt / 2
        self._body = np.array([-dt * velocity, velocity])
        self._constants = (cylinder.mass, cylinder.gravity, dt, block.cell_mass)
        self.advance(1)

    def advance(self, steps: int) -> Array:
        """Take these steps, and return a row of `COLUMNS` for each."""
        rows = np.empty((steps, len(COLUMNS)))
        elastic_block_kernel.advance(
            self._u, self._v, self._stencils, self._inverse_mass, self._surface, self._body, self._constants, rows
        )
        return rows

    @property
    def displacement(self) -> Array:
        """The block's displacement in m after the last step, (x or z, nz + 1, nx + 1)."""
        return self._u[:, :-1, : self.block.nx + 1].copy()


class ImplicitImpact:
    """By any one-step implicit scheme, with the interface of `ExplicitImpact`.

    The block is solved once a step. Its response to a force at a node is found when that node first touches.
    """

    def __init__(self, block: ElasticBlock, cylinder: Cylinder, dt: float, tableau: Tableau) -> None:
        self.block = block
        self.cylinder = cylinder
        self.dt = dt
        mass, stiffness = block.matrices()
        self.system = LinearSystem(mass, 0 * mass, stiffness)
        self._stepper = TableauStepper(self.system, tableau, dt)
        self._masses = self.system.mass.diagonal()
        self._memory = self._stepper.start(np.zeros((3, self.system.size)))
        self._shape = cylinder.shape(block)
        self._height = 0.0
        self._velocity = -cylinder.speed
        self._surface = slice(self.system.size - len(self._shape), None)
        self._responses: dict[int, Array] = {}
        self.forces = np.zeros(len(self._shape))

    def advance(self, steps: int) -> Array:
        """Take these steps, and return a row of `COLUMNS` for each."""
        return np.array([self._step() for _ in range(steps)]).reshape(steps, len(COLUMNS))

    @property
    def displacement(self) -> Array:
        """The block's displacement in m after the last step, (x or z, nz + 1, nx + 1)."""
        free = self._memory[0].reshape(2, self.block.nz, -1)
        return np.pad(free, [(0, 0), (1, 0), (1, 1)])

    def _step(self) -> list[float]:
        dt = self.dt
        mass = self.cylinder.mass
        gravity = self.cylinder.gravity
        memory = self._stepper.advance(self._memory, np.zeros((len(self._stepper.times), self.system.size)))[1]
        height = self._height + dt * (self._velocity - gravity * dt / 2)
        self.forces = self._close(height + self._shape - memory[0, self._surface])
        for node in np.flatnonzero(self.forces).tolist():
            memory += self.forces[node] * self._responses[node]
        force = self.forces.sum()
        self._memory = memory
        self._height = height + dt**2 * force / (2 * mass)
        self._velocity += dt * (force / mass - gravity)
        u = memory[0]
        v = memory[1] / dt
        strain = u @ (self.system.stiffness @ u) / 2
        kinetic = v @ (self._masses * v) / 2
        gap = (self._height + self._shape - u[self._surface]).min()
        return [self._height, self._velocity, force, strain, kinetic, gap, self.forces.max(), (self.forces > 0).sum()]

    def _close(self, free_gap: Array) -> Array:
        """The forces at the surface nodes that leave no penetration, given the gaps that no forces would leave.

        The complementarity problem is solved on the nodes that penetrate, and again with any that then do.
        """
        forces = np.zeros(len(free_gap))
        gap = free_gap
        tried = np.zeros(len(free_gap), bool)
        while (gap[~tried] < 0).any():
            tried |= gap < 0
            nodes = np.flatnonzero(tried)
            yielding = np.column_stack([-self._response(node)[0, self._surface] for node in nodes.tolist()])
            yielding += self.dt**2 / (2 * self.cylinder.mass)
            forces[nodes], _ = lcp.solve(yielding[nodes], free_gap[nodes], guess=self.forces[nodes] > 0)
            gap = free_gap + yielding @ forces[nodes]
        return forces

    def _response(self, node: int) -> Array:
        """The memory after a unit force has pressed on a surface node for just one step."""
        if node not in self._responses:
            load = np.zeros(self.system.size)
            load[self._surface][node] = -1.0
            start = self._stepper.start(np.stack([0 * load, 0 * load, load / self._masses]))
            stage_loads = np.tile(load, (len(self._stepper.times), 1))
            _, end = self._stepper.advance(start, stage_loads)
            self._responses[node] = end - start
        return self._responses[node]


class BlockSnapshot(NamedTuple):
    """One step's row of the history, with the block's displacement and the forces on its surface at that step."""

    row: Array
    displacement: Array
    forces: Array


@dataclass(frozen=True)
class ImpactSteps:
    """`count` steps of `dt` (s) from the time `start`, of which each `stride`-th is kept in the history.

    A snapshot is taken after each of the steps `frames`, which count from 1.
    """

    start: float
    dt: float
    count: int
    stride: int
    frames: Array


def follow_impact(
    impact: ExplicitImpact | ImplicitImpact, steps: ImpactSteps, energy: float, scheme_name: str, progress: Progress
) -> tuple[Array, list[BlockSnapshot]]:
    """Take all the steps. Returns the history, whose rows hold the time and then `COLUMNS`, and the snapshots.

    `energy` (J) is that of the fall. A strain energy far beyond it is reported as divergence of the named scheme.
    """
    cost = IMPLICIT_COST if isinstance(impact, ImplicitImpact) else 1
    chunk = max(_NODE_STEPS_PER_CALL // impact.block.masses.size // cost, 1)
    stops = np.unique(np.r_[steps.frames, np.arange(chunk, steps.count, chunk), steps.count])
    done = 0
    kept = [np.empty((0, len(COLUMNS) + 1))]
    snapshots = []
    for stop in stops[stops > 0].tolist():
        numbers = np.arange(done + 1, stop + 1)
        rows = np.column_stack([steps.start + numbers * steps.dt, impact.advance(stop - done)])
        _check_bounded(rows, energy, scheme_name)
        keep = (numbers % steps.stride == 0) | (numbers == stop)
        # Each column's greatest value is kept too, so that peaks are at full time resolution.
        keep[rows.argmax(axis=0)[1:]] = True
        keep[rows[:, HEIGHT].argmin()] = True
        kept.append(rows[keep])
        if stop in steps.frames:
            snapshots.append(BlockSnapshot(rows[-1], impact.displacement, impact.forces.copy()))
        done = stop
        progress(done / steps.count)
    return np.vstack(kept), snapshots


def _check_bounded(rows: Array, energy: float, scheme_name: str) -> None:
    strain_energy = rows[:, 1 + COLUMNS.index("strain_energy")]
    has_diverged = ~(strain_energy < 1e6 * energy)
    if has_diverged.any():
        time = rows[has_diverged.argmax(), TIME]
        cause = f"dt is beyond the stability limit of {scheme_name}. Shorten it, or use newmark"
        raise DivergenceError(f"the solution diverged at t = {time:.6g} s: {cause}", time)
