"""What the bridges that are made of members share: meshes, modes and the places along the track."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from contactsim import limits
from contactsim.arrays import Array
from contactsim.deck.sections.output import Probe
from contactsim.model.bridges.base import Bridge, FrameGeometry, ModeShapes
from contactsim.model.bridges.stations import span_middles
from contactsim.model.context import RunContext
from contactsim.structures.frame import spans as frame_spans
from contactsim.structures.frame.assembly import FrameElements
from contactsim.structures.frame.definition import Frame
from contactsim.structures.frame.mesh import OnMember, place_on_track
from contactsim.structures.modal.eigensolver import count_below
from contactsim.structures.modal.real import DiscreteModes, Modes, lowest_modes
from contactsim.structures.modal.wavelength import shortest_half_wave
from contactsim.structures.sensors import Sensor

_LEAST_MESH_OMEGA = 2 * np.pi * 33
"""A chosen mesh resolves this, or the least power of two times it that will do, so that few meshes are built."""
_MOST_MESH_OMEGA = 2 * np.pi * 2e4
_FATIGUE_REFINEMENT = 6
"""Cycles are counted at whole steps, which must not miss the sharp peak under an axle."""


class MemberBridge(Bridge):
    """A bridge that is solved as a `Frame`. Its meshes and modes are kept, since they are asked for repeatedly."""

    frame: Frame
    _nodes: dict[str, int]
    _members: dict[str, int]
    """The index of each node and of each member, by name."""
    _supported: list[str]
    """The names of the nodes that are drawn as supports."""
    _given: Array
    """Each member's number of elements, or 0 where the deck leaves it open."""
    _mesh_key: str
    """The key that is named if the mesh is too large."""

    def __init__(self, context: RunContext) -> None:
        super().__init__(context)
        self._meshes: dict[bytes, FrameElements] = {}
        self._modes: dict[int, DiscreteModes] = {}

    def structure(self, resolved_modes: int) -> FrameElements:
        """The coarsest mesh that has this many modes among the frequencies that it resolves."""
        omega = _LEAST_MESH_OMEGA
        is_fixed = self._given.all()
        while not is_fixed and omega < _MOST_MESH_OMEGA and count_below(self._mesh(omega), omega) < resolved_modes:
            omega *= 2
        return self._mesh(omega)

    def modes(self, count: int) -> DiscreteModes:
        if count not in self._modes:
            structure = self.structure(count)
            values = 4.0 * structure.size * min(count, structure.size)
            self.context.check_memory(
                "solver.modes", values, f"finding {count} modes", "keep fewer, or coarsen the mesh"
            )
            self._modes[count] = lowest_modes(structure, count)
        return self._modes[count]

    def count_below(self, omega: float) -> int:
        # A coarse mesh counts too few, so if even that finds too many there is no need for a fine one.
        coarse = count_below(self._mesh(0.0), omega)
        is_final = coarse > limits.MODES or self._mesh(omega) is self._mesh(0.0)
        return coarse if is_final else count_below(self._mesh(omega), omega)

    @property
    def total_mass(self) -> float:
        return self.frame.total_mass

    @property
    def has_dashpots(self) -> bool:
        in_springs = any(spring.damping for spring in self.frame.springs)
        return in_springs or any(bedding.damping for bedding in self.frame.beddings)

    def default_probes(self) -> dict[str, Probe]:
        return span_middles(self)

    def participation(self, modes: Modes) -> dict[str, Array]:
        """φᵀ M r for a rigid translation r along each axis."""
        structure, vectors = elements_of(modes)
        return {axis: structure.inertia(index) @ vectors for index, axis in enumerate("xyz")}

    def mode_shapes(self, modes: Modes, shown: int) -> ModeShapes:
        structure, vectors = elements_of(modes)
        motion = structure.node_motion(vectors)
        return ModeShapes(motion[:, :3], geometry=self._geometry(structure), rotations=motion[:, 3:])

    def bending_shares(self, modes: Modes) -> Array:
        structure, vectors = elements_of(modes)
        return frame_spans.bending_shares(self.frame, structure.mesh, structure.node_motion(vectors)[:, 2])

    def kinks(self, sensors: Sequence[Sensor]) -> Array:
        frame = self.frame
        x = [place_on_track(frame, sensor.point) for sensor in sensors if sensor.point.level == "deck"]
        probed = [sensor.point.place.member for sensor in sensors if isinstance(sensor.point.place, OnMember)]
        hinged = np.flatnonzero(frame.released.any(axis=1) | frame.properties.is_truss)
        for rail in frame.all_rails:
            corners = np.r_[rail.nodes[[0, -1]], frame.ends[np.intersect1d(rail.members, hinged)].ravel()]
            # An axle that crosses the end of a probed member passes its load to that member directly.
            x += frame.track_x[np.r_[corners, np.intersect1d(rail.nodes, frame.ends[probed])]].tolist()
        return np.union1d(self.support_x, [place for place in x if place is not None])

    def half_wave(self, modes: Modes) -> float:
        """In m. Besides the modes, a floor member's influence line counts, which changes sign from panel to panel."""
        frame = self.frame
        lengths = [super().half_wave(modes), shortest_half_wave(modes.track())]
        meeting = np.bincount(frame.ends.ravel(), minlength=len(frame.coordinates))
        for rail in frame.all_rails:
            is_joint = (meeting[rail.nodes] != 2) | frame.held[rail.nodes, 2]
            is_joint[[0, -1]] = True
            lengths.append(float(np.median(np.diff(frame.track_x[rail.nodes[is_joint]]))))
        return min(lengths) / (_FATIGUE_REFINEMENT if self.context.sections.fatigue else 1)

    def _elements(self, omega: float) -> Array:
        """For each member, the number of elements that resolves modes up to this circular frequency."""
        level = np.ceil(np.log2(max(omega / _LEAST_MESH_OMEGA, 1.0)) - 1e-9)
        return np.where(self._given, self._given, self.frame.converged_elements(_LEAST_MESH_OMEGA * 2**level))

    def _mesh(self, omega: float) -> FrameElements:
        elements = self._given if self._given.all() else self._elements(omega)
        elements = np.where(self.frame.properties.is_truss, 1, elements * self.context.discretisation.mesh_refinement)
        if elements.tobytes() not in self._meshes:
            size = 6 * (len(self._nodes) + int((elements - 1).sum()))
            if size > limits.DEGREES_OF_FREEDOM:
                found = f"the mesh has {size:,} degrees of freedom, and the limit is {limits.DEGREES_OF_FREEDOM:,}"
                raise self.context.deck.error(self._mesh_key, f"{found}: give members fewer elements, and check units")
            sensors = 10 * len(self.context.sections.output.probes or ())
            self.context.check_memory("output.probes", 4.0 * size * sensors, "the probes' rows", "use fewer probes")
            self._meshes[elements.tobytes()] = self._checked(FrameElements(self.frame, elements))
        return self._meshes[elements.tobytes()]

    @abstractmethod
    def _checked(self, structure: FrameElements) -> FrameElements:
        """The mesh, unless it is a mechanism. One that nearly is gets a warning."""

    def _geometry(self, structure: FrameElements) -> FrameGeometry:
        """A node inside a member is named after it, as `MEMBER:1`."""
        mesh = structure.mesh
        inner_nodes = [
            f"{name}:{rank}"
            for name, count in zip(self._members, mesh.elements, strict=True)
            for rank in range(1, count)
        ]
        supported = [self._nodes[node] for node in self._supported]
        under_rails = [member for rail in self.frame.all_rails for member in rail.members]
        return FrameGeometry(
            node_names=[*self._nodes, *inner_nodes],
            member_names=list(self._members),
            coordinates=mesh.coordinates,
            member_nodes=self.frame.ends,
            element_nodes=mesh.connections,
            element_member=mesh.member,
            is_supported=np.isin(np.arange(len(mesh.coordinates)), supported),
            carries_rail=np.isin(np.arange(len(self._members)), under_rails),
        )


def elements_of(modes: Modes) -> tuple[FrameElements, Array]:
    """The mesh of a frame's modes, and their shapes (dof, mode) on it."""
    assert isinstance(modes, DiscreteModes) and isinstance(modes.structure, FrameElements)
    return modes.structure, modes.vectors
