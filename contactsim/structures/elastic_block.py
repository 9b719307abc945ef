"""An elastic block in plane strain, held at its sides and base (de Looij ch. 7).

It is meshed by equal bilinear rectangles with lumped mass. The volumetric term is integrated at one point, so that
nearly incompressible material does not lock. Fields have shape (component, z, x), with x then z as components and
z rising from the base to the surface at 0.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix

_CORNERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
"""(row, column) of an element's nodes."""


@dataclass(frozen=True)
class ElasticBlock:
    """A block `width` by `depth` metres in x and z, meshed by `nx` by `nz` elements.

    `thickness` is its extent along y in m, which is the cylinder's width. E is in Pa and `density` in kg/m³.
    """

    width: float
    depth: float
    thickness: float
    E: float
    nu: float
    density: float
    nx: int
    nz: int

    @property
    def dx(self) -> float:
        return self.width / self.nx

    @property
    def dz(self) -> float:
        return self.depth / self.nz

    @property
    def x(self) -> Array:
        """The x of each column of nodes in m, with 0 in the middle."""
        return (np.arange(self.nx + 1) - self.nx / 2) * self.dx

    @property
    def z(self) -> Array:
        """The z of each row of nodes in m, rising to 0 at the surface."""
        return (np.arange(self.nz + 1) - self.nz) * self.dz

    @property
    def lame(self) -> tuple[float, float]:
        """Lamé's constants λ and G, in Pa."""
        lam = self.E * self.nu / ((1 + self.nu) * (1 - 2 * self.nu))
        G = self.E / (2 * (1 + self.nu))
        return lam, G

    @property
    def cell_mass(self) -> float:
        """The mass of one element in kg."""
        return self.density * self.dx * self.dz * self.thickness

    @property
    def masses(self) -> Array:
        """The lumped mass of each node (z, x) in kg. It is zero where the node is held."""
        masses = np.zeros((self.nz + 1, self.nx + 1))
        masses[1:, 1:-1] = self.cell_mass
        masses[-1] /= 2
        return masses

    @cached_property
    def element(self) -> Array:
        """One element's stiffness, as (component, corner, component, corner)."""
        lam, G = self.lame
        volume = self._strains(0.5, 0.5)[:2].sum(axis=0)
        matrix = lam * np.outer(volume, volume)
        for up, along in product(0.5 + np.array([-0.5, 0.5]) / np.sqrt(3), repeat=2):
            strains = self._strains(up, along)
            matrix += G / 4 * strains.T @ np.diag([2.0, 2.0, 1.0]) @ strains
        return (matrix * self.dx * self.dz * self.thickness).reshape(2, 4, 2, 4)

    @property
    def highest_omega(self) -> float:
        """The highest circular frequency of one free element in rad/s, which no mode of the mesh exceeds."""
        return float(np.sqrt(np.linalg.eigvalsh(self.element.reshape(8, 8))[-1] / (self.cell_mass / 4)))

    def stencils(self) -> Array:
        """Rows of K as (interior or surface, row offset + 1, column offset + 1, force component, moved component)."""
        stencils = np.zeros((2, 3, 3, 2, 2))
        for (own, here), (other, there) in product(enumerate(_CORNERS), repeat=2):
            row, column = there - here + 1
            # A surface node is only ever an upper corner.
            stencils[: 1 + here[0], row, column] += self.element[:, own, :, other]
        return stencils

    def matrices(self) -> tuple[Matrix, Matrix]:
        """M and K, over the nodes that are not held, in the order of a field."""
        free = np.broadcast_to(self.masses > 0, (2, self.nz + 1, self.nx + 1))
        numbers = np.where(free, free.cumsum().reshape(free.shape) - 1, -1)
        by_corner = [numbers[:, j : j + self.nz, i : i + self.nx].reshape(2, -1) for j, i in _CORNERS]
        dofs = np.stack(by_corner, axis=1).reshape(8, -1)
        rows, columns, values = np.broadcast_arrays(dofs[:, None], dofs[None], self.element.reshape(8, 8, 1))
        kept = (rows >= 0) & (columns >= 0)
        size = int(free.sum())
        stiffness = sparse.csr_array((values[kept], (rows[kept], columns[kept])), shape=(size, size))
        mass = sparse.diags_array(np.tile(self.masses[1:, 1:-1].ravel(), 2)).tocsr()
        return mass, stiffness

    def stresses(self, displacement: Array) -> Array:
        """σ_xx, σ_zz and σ_xz at the nodes, with tension positive: the means over the cells around each."""
        lam, G = self.lame
        corners = np.stack([displacement[:, j : j + self.nz, i : i + self.nx] for j, i in _CORNERS], axis=1)
        xx, zz, shear = np.tensordot(self._strains(0.5, 0.5), corners.reshape(8, self.nz, self.nx), 1)
        cells = np.stack([lam * (xx + zz) + 2 * G * xx, lam * (xx + zz) + 2 * G * zz, G * shear])
        cells = np.pad(cells, [(0, 0), (1, 1), (1, 1)], "edge")
        return (cells[:, 1:, 1:] + cells[:, 1:, :-1] + cells[:, :-1, 1:] + cells[:, :-1, :-1]) / 4

    def _strains(self, up: float, along: float) -> Array:
        """ε_xx, ε_zz and γ_xz at a point of an element, per unit of its eight displacements."""
        row, column = _CORNERS.T
        by_x = (2 * column - 1) * np.where(row, up, 1 - up) / self.dx
        by_z = (2 * row - 1) * np.where(column, along, 1 - along) / self.dz
        return np.array([np.r_[by_x, 0 * by_x], np.r_[0 * by_z, by_z], np.r_[by_z, by_x]])
