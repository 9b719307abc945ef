"""A rigid cylinder that strikes an elastic block with inertia (de Looij ch. 7).

Each step finds the forces at the surface nodes for which, at its end, gap ≥ 0, force ≥ 0 and gap × force = 0.
The forces are held over the step, so their work is force × change of gap: none while a node stays in contact or
leaves, and a slight loss as it lands. Contact can therefore never add energy, however stiff the block.
"""

from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.lanes import WIDTH, aligned_zeros
from contactsim.contact.geometry.shapes import sagitta
from contactsim.integrators.scheme import Tableau
from contactsim.integrators.stepper import TableauStepper
from contactsim.integrators.system import LinearSystem
from contactsim.solvers.impact import elastic_block_kernel as half_plane_kernel
from contactsim.structures.elastic_block import ElasticBlock

COLUMNS = ("height", "velocity", "force", "strain_energy", "block_kinetic", "gap", "peak_force", "touching")
"""Of a step's row. `gap` is the least at any node, `peak_force` the greatest, and `touching` a count of nodes."""


@dataclass(frozen=True)
class Cylinder:
    """It starts at height 0, moving down at `speed`."""

    mass: float
    radius: float
    gravity: float
    speed: float

    def shape(self, block: ElasticBlock) -> Array:
        """Its height over each free surface node."""
        return sagitta(self.radius, block.x[1:-1])


class ExplicitImpact:
    """By central differences. `advance` takes steps; `displacement` and `forces` then describe the last."""

    def __init__(self, block: ElasticBlock, cylinder: Cylinder, dt: float) -> None:
        self.block = block
        rows = block.nz + 2
        columns = (block.nx // WIDTH + 2) * WIDTH
        self._u = aligned_zeros(2, rows, columns)
        v = aligned_zeros(2, rows, columns)
        inverse_mass = aligned_zeros(rows, columns)
        surface = np.zeros((3, block.nx - 1))
        inverse_mass[1:-1, 1 : block.nx] = 1 / block.masses[1:, 1:-1]
        surface[0], self.forces = cylinder.shape(block), surface[1]
        # Begun one step early, so that the first step finds the forces at the moment of touch.
        velocity = -cylinder.speed + cylinder.gravity * dt / 2
        body = np.array([-dt * velocity, velocity])
        constants = (cylinder.mass, cylinder.gravity, dt, block.cell_mass)
        self._arguments = self._u, v, block.stencils().ravel(), inverse_mass, surface, body, constants
        self.advance(1)

    def advance(self, steps: int) -> Array:
        rows = np.empty((steps, len(COLUMNS)))
        half_plane_kernel.advance(*self._arguments, rows)
        return rows

    @property
    def displacement(self) -> Array:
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
        return np.array([self._step() for _ in range(steps)]).reshape(steps, len(COLUMNS))

    @property
    def displacement(self) -> Array:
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
        energies = u @ (self.system.stiffness @ u) / 2, v @ (self._masses * v) / 2
        gap = (self._height + self._shape - u[self._surface]).min()
        return [self._height, self._velocity, force, *energies, gap, self.forces.max(), (self.forces > 0).sum()]

    def _close(self, free_gap: Array) -> Array:
        """The complementarity problem as non-negative least squares, over more nodes until no other penetrates."""
        from scipy.optimize import nnls

        forces = np.zeros(len(free_gap))
        gap = free_gap
        tried = np.zeros(len(free_gap), bool)
        while (gap[~tried] < 0).any():
            tried |= gap < 0
            nodes = np.flatnonzero(tried)
            yielding = np.column_stack([-self._response(node)[0, self._surface] for node in nodes.tolist()])
            yielding += self.dt**2 / (2 * self.cylinder.mass)
            unit = yielding[nodes[0], 0]
            depth = -free_gap.min()
            lower = np.linalg.cholesky(yielding[nodes] / unit)
            forces[nodes] = nnls(lower.T, np.linalg.solve(lower, -free_gap[nodes] / depth))[0] * depth / unit
            gap = free_gap + yielding @ forces[nodes]
        return forces

    def _response(self, node: int) -> Array:
        """The memory after a unit force has pressed on a surface node for just one step."""
        if node not in self._responses:
            load = np.zeros(self.system.size)
            load[self._surface][node] = -1.0
            start = self._stepper.start(np.stack([0 * load, 0 * load, load / self._masses]))
            self._responses[node] = (
                self._stepper.advance(start, np.tile(load, (len(self._stepper.times), 1)))[1] - start
            )
        return self._responses[node]
