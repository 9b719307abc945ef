"""A frame as finite elements, sparse throughout."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix
from contactsim.numerics.piecewise import NodalCubic
from contactsim.structures.base import Dashpots, Statics, Structure
from contactsim.structures.constraints import constraints, eliminate, idle_rotations
from contactsim.structures.frame import element as members
from contactsim.structures.frame.definition import DIRECTIONS, Frame
from contactsim.structures.frame.mesh import AtNode, FrameMesh, Sites
from contactsim.structures.frame.statics import FrameStatics, cubic_points, cubic_through, is_force, section_weights
from contactsim.structures.sensors import Point, Sensor

_TRACE = 1e-9
"""The share of the whole mass that is given to whatever has none, so that M can be factored."""


class FrameElements(Structure):
    """u holds the degrees of freedom `kept` of the mesh: `expansion @ u` gives them all.

    Rotations that nothing resists and that move nothing, as at a joint of truss members, are `idle` and left out.
    """

    def __init__(self, frame: Frame, elements: Array) -> None:
        self.frame = frame
        self.mesh = FrameMesh(frame, elements)
        mesh = self.mesh
        nodes = len(frame.coordinates)
        self.shapes = members.shape_functions(frame.properties, mesh.h)
        self._section_mass = _with_traces(frame)
        self._element_mass = members.consistent_mass(self.shapes, self._section_mass, mesh.h)
        self._point_masses = np.r_[frame.masses.ravel(), np.zeros(mesh.size - 6 * nodes)]
        local = mesh.to_local()
        springs = self._spring_rows()
        strains = sparse.vstack([self._blocks(members.deformation(mesh.h)) @ local, springs], format="csr")
        rates = sparse.diags_array(np.array([spring.stiffness for spring in frame.springs], dtype=float))
        self._rigidity = sparse.block_diag([self._blocks(members.rigidity(frame.properties, mesh.h)), rates], "csr")
        stiffness = strains.T @ self._rigidity @ strains
        mass = local.T @ self._blocks(self._element_mass) @ local + sparse.diags_array(self._point_masses)

        conditions = list(constraints(frame))
        self._constrain(conditions, stiffness, mass)
        self._with_idle = self.expansion
        self._kept_with_idle = self.kept
        self.idle = idle_rotations(self.stiffness, self.mass, self.kept, nodes)
        if self.idle:
            self._constrain(conditions + self.idle, stiffness, mass)
        self.mass = self.mass + sparse.diags_array(_TRACE * frame.total_mass * (self.mass.diagonal() == 0))
        self._local = local @ self.expansion
        self._strains = strains @ self.expansion
        damping = np.array([spring.damping for spring in frame.springs])
        damped = np.flatnonzero(damping)
        self.dashpots = Dashpots((springs[damped] @ self.expansion).toarray(), damping[damped])

    def rows(self, sensors: Sequence[Sensor]) -> tuple[Array, Array]:
        """Section forces come from the element's equilibrium, inertia included, not from its curvature."""
        elastic, inertial = np.zeros((2, len(sensors), self.size))
        forces = np.array([is_force(sensor) for sensor in sensors], dtype=bool)
        elastic[~forces] = self.motion([sensor.point for sensor in sensors if not is_force(sensor)]).toarray()
        if forces.any():
            elastic[forces], inertial[forces] = self._section_rows([sensor for sensor in sensors if is_force(sensor)])
        return elastic, inertial

    def motion(self, points: Sequence[Point]) -> Matrix:
        """Sparse rows (point, dof) for the displacement at each point."""
        at = [(row, _dof(point)) for row, point in enumerate(points) if isinstance(point.place, AtNode)]
        where = np.array(at, dtype=int).reshape(-1, 2).T
        nodal = sparse.csr_array((np.ones(len(at)), tuple(where)), (len(points), self.mesh.size))
        return nodal @ self.expansion + self._site_rows(self.mesh.sites(points), len(points))

    def is_idle(self, point: Point) -> bool:
        """Whether a node's motion in this direction depends on a rotation that was left out."""
        row = self._with_idle[[_dof(point)]]
        shares = dict(zip(self._kept_with_idle[row.indices].tolist(), row.data, strict=True))
        return any(abs(sum(shares.get(dof, 0.0) * part for dof, part in axis.items())) > 1e-6 for axis in self.idle)

    def track(self) -> NodalCubic:
        return self._track

    def vertical_inertia(self) -> Array:
        return self.inertia(2)

    def inertia(self, direction: int) -> Array:
        """The forces on u that give the whole frame, supports included, a unit acceleration along x, y or z."""
        along = self.frame.wrenches(np.arange(len(self.frame.ends)), direction)
        forces = np.einsum("mij,mj->mi", self._element_mass, np.tile(along, 2))[self.mesh.member]
        nodal = self._point_masses * (np.arange(self.mesh.size) % 6 == direction)
        return forces.ravel() @ self._local + nodal @ self.expansion

    def statics(self, sensors: Sequence[Sensor]) -> Statics:
        return FrameStatics(self, sensors)

    def strain_energy(self, vectors: Array) -> Array:
        # By deformations: through K, the rigid motion of each element would leave its round-off.
        strains = self._strains @ vectors
        return np.einsum("ij,ij->j", strains, self._rigidity @ strains)

    def node_motion(self, vectors: Array) -> Array:
        """(node, 6, column) for every node of the mesh."""
        count = len(self.mesh.coordinates)
        return (self.expansion[: 6 * count] @ vectors).reshape(count, 6, -1)

    @cached_property
    def _track(self) -> NodalCubic:
        if not self.frame.rails:
            raise TypeError("this structure carries no track")
        breaks = self.mesh.track_breaks()
        x = cubic_points(breaks)
        rows = self._site_rows(self.mesh.track_sites(x.ravel()), x.size).tocoo()
        piece, sample = np.divmod(rows.row.astype(np.int64), 4)
        pairs, pair = np.unique(piece * self.size + rows.col, return_inverse=True)
        owner, dof = np.divmod(pairs, self.size)
        slot = np.arange(len(pairs)) - np.searchsorted(owner, owner)
        width = slot.max(initial=0) + 1
        values = np.zeros((len(x), 4, width))
        dofs = np.zeros((len(x), width), dtype=np.int64)
        values[piece, sample, slot[pair]] = rows.data
        dofs[owner, slot] = dof
        return NodalCubic(breaks, cubic_through(breaks, values), dofs, self.size)

    def _section_rows(self, sensors: Sequence[Sensor]) -> tuple[Array, Array]:
        """The wrench on the face that looks along x balances the start's forces and the inertia in between."""
        element, s = map(np.array, zip(*(self.mesh.locate(sensor.point.place) for sensor in sensors), strict=True))
        member = self.mesh.member[element]
        owner = np.arange(len(sensors))
        weights = np.array([section_weights(self.frame, sensor) for sensor in sensors])[:, None, :]
        carried = -members.transport(s)
        elastic = carried @ members.stiffness(self.frame.properties.of(member), self.mesh.h[member])[:, :6]
        inertial = carried @ self._element_mass[member, :6]
        inertial += members.inertia_up_to(self.shapes[member], self._section_mass[member], s)
        rows = [self._spread(owner, element, (weights @ part)[:, 0], len(sensors)) for part in (elastic, inertial)]
        return rows[0].toarray(), rows[1].toarray()

    def _site_rows(self, sites: Sites, count: int) -> Matrix:
        shapes = members.shapes_at(self.shapes[self.mesh.member[sites.element]], sites.s)
        return self._spread(sites.owner, sites.element, np.einsum("sf,sfk->sk", sites.wrench, shapes), count)

    def _spread(self, owner: Array, element: Array, local: Array, count: int) -> Matrix:
        where = np.repeat(owner, 12), (12 * element[:, None] + np.arange(12)).ravel()
        return sparse.csr_array((local.ravel(), where), (count, self._local.shape[0])) @ self._local

    def _blocks(self, per_member: Array) -> Matrix:
        """A block on the diagonal for each element."""
        count = len(self.mesh.member)
        matrix = sparse.bsr_array((per_member[self.mesh.member], np.arange(count), np.arange(count + 1))).tocsr()
        matrix.eliminate_zeros()
        return matrix

    def _spring_rows(self) -> Matrix:
        rows = sparse.lil_array((len(self.frame.springs), self.mesh.size))
        for row, spring in enumerate(self.frame.springs):
            rows[row, spring.dof] = 1.0
            if spring.other is not None:
                rows[row, spring.other] = -1.0
        return rows.tocsr()

    def _constrain(self, conditions: list[dict[int, float]], stiffness: Matrix, mass: Matrix) -> None:
        self.expansion, self.kept = eliminate(self.mesh.size, conditions)
        reduced = (self.expansion.T @ matrix @ self.expansion for matrix in (stiffness, mass))
        self.stiffness, self.mass = (sparse.csr_array((matrix + matrix.T) / 2) for matrix in reduced)


def _dof(point: Point) -> int:
    return 6 * point.place.node + DIRECTIONS.index(point.direction)


def _with_traces(frame: Frame) -> Array:
    """The section masses, with a trace in members of no density."""
    own = frame.properties
    trace = _TRACE * frame.total_mass / frame.lengths.sum()
    lacking = np.zeros((len(frame.ends), 6))
    lacking[:, :3] = trace * (own.inertia[:, :1] == 0)
    lacking[:, 3] = trace * frame.lengths**2 * ((own.inertia[:, 1] == 0) & ~own.is_truss)
    return frame.section_mass + lacking[:, :, None] * np.eye(6)
