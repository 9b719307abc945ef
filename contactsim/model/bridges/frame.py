"""A bridge of type `frame`."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from contactsim import limits
from contactsim.arrays import Array
from contactsim.deck.fields import listed
from contactsim.deck.sections.bridges.frame import FrameSection
from contactsim.deck.sections.bridges.frame_parts import FrameBearing
from contactsim.deck.sections.output import Location, Probe
from contactsim.model.bridges.base import Bearing, Bridge, FrameGeometry, ModeShapes, Reading
from contactsim.model.bridges.frame_builder import build_frame
from contactsim.model.bridges.stations import even_stations, span_middles, track_point
from contactsim.model.context import RunContext
from contactsim.structures.frame import spans as frame_spans
from contactsim.structures.frame.assembly import FrameElements
from contactsim.structures.frame.definition import DIRECTIONS
from contactsim.structures.frame.mechanisms import ILL_CONDITIONED, MECHANISM, weakest_motion
from contactsim.structures.frame.mesh import AtNode, OnMember, place_on_track
from contactsim.structures.frame.section_forces import SECTION_FORCES
from contactsim.structures.modal.eigensolver import count_below
from contactsim.structures.modal.real import DiscreteModes, Modes, lowest_modes
from contactsim.structures.modal.wavelength import shortest_half_wave
from contactsim.structures.sensors import Point, Sensor

_LEAST_MESH_OMEGA = 2 * np.pi * 33
"""A chosen mesh resolves this, or the least power of two times it that will do, so that few meshes are built."""
_MOST_MESH_OMEGA = 2 * np.pi * 2e4
_DECK_DEPTH = 1.5
"""Within this many metres above or below the rails, a place counts as part of the bridge deck."""
_FATIGUE_REFINEMENT = 6
"""Cycles are counted at whole steps, which must not miss the sharp peak under an axle."""


class FrameBridge(Bridge):
    """A three-dimensional frame. Its meshes and modes are kept, since choosing the modes asks for them repeatedly."""

    def __init__(self, context: RunContext, section: FrameSection) -> None:
        super().__init__(context)
        self.section = section
        self.frame = build_frame(context, section, self.track_mass)
        self._nodes = {name: index for index, name in enumerate(section.nodes)}
        self._members = {name: index for index, name in enumerate(section.members)}
        default = listed(context.discretisation.elements or 0)[0]
        self._given = np.array(
            [member.elements or (1 if member.type == "truss" else default) for member in section.members.values()]
        )
        """Each member's number of elements, or 0 where the deck leaves it open."""
        self._meshes: dict[bytes, FrameElements] = {}
        self._modes: dict[int, DiscreteModes] = {}
        if self.frame.rails:
            self.support_x = frame_spans.span_ends(self.frame)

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

    def bearings(self) -> list[Bearing]:
        return [
            Bearing(node, [(Point(place=AtNode(self._nodes[node])), 1.0)], entry.stiffness, entry.damping, entry)
            for node, entry in self.section.supports.items()
            if isinstance(entry, FrameBearing)
        ]

    @property
    def has_dashpots(self) -> bool:
        return any(spring.damping for spring in self.frame.springs)

    def point(self, location: Location) -> Point:
        if location.member is not None:
            place = OnMember(self._members[location.member], location.position or 0.0)
            return Point(direction=location.direction, place=place)
        if location.node is None:
            return track_point(self, location)
        point = Point(direction=location.direction, place=AtNode(self._nodes[location.node]))
        if self._mesh(0.0).is_idle(point):
            found = f"nothing resists or defines {location.direction} at node {location.node}"
            message = f"{found}, where only truss members or hinges meet: choose another direction, or a member"
            raise self.context.deck.error("output.probes" if isinstance(location, Probe) else "analysis.loads", message)
        return point

    def default_probes(self) -> dict[str, Probe]:
        return span_middles(self)

    def readings(self, probe: Probe) -> list[Reading]:
        motion = super().readings(probe)
        if probe.member is None:
            return motion
        point = self.point(probe)
        own = self.frame.properties
        member = point.place.member
        fibre = probe.fibre
        if own.is_truss[member] or fibre or probe.section_modulus:
            self._warn_of_cut_off()
        if own.is_truss[member]:
            return motion + [Reading(quantity, Sensor(point, quantity)) for quantity in ("axial_force", "stress")]
        if probe.section_modulus:
            fibre = (0.0, float(-own.bending[member, 1] / own.modulus[member] / probe.section_modulus))
        readings = motion + [Reading(quantity, Sensor(point, quantity)) for quantity in SECTION_FORCES]
        if fibre:
            at_fibre = point._replace(place=point.place._replace(fibre=tuple(fibre)))
            readings.append(Reading("stress", Sensor(at_fibre, "stress")))
        return readings

    def participation(self, modes: Modes) -> dict[str, Array]:
        """φᵀ M r for a rigid translation r along each axis."""
        structure, vectors = _elements_of(modes)
        return {axis: structure.inertia(index) @ vectors for index, axis in enumerate("xyz")}

    def mode_shapes(self, modes: Modes, shown: int) -> ModeShapes:
        structure, vectors = _elements_of(modes)
        motion = structure.node_motion(vectors)
        return ModeShapes(motion[:, :3], geometry=self._geometry(structure), rotations=motion[:, 3:])

    @cached_property
    def hinges(self) -> Array:
        return frame_spans.hinge_lines(self.frame)

    @cached_property
    def spans(self) -> Array:
        return frame_spans.supported_spans(self.frame) if self.frame.rails else np.zeros(0)

    @property
    def legs(self) -> list[float]:
        return frame_spans.portal_legs(self.frame)

    def bending_shares(self, modes: Modes) -> Array:
        structure, vectors = _elements_of(modes)
        return frame_spans.bending_shares(self.frame, structure.mesh, structure.node_motion(vectors)[:, 2])

    def is_on_bridge_deck(self, point: Point) -> bool:
        """Chords, hangers and piers lie well above or below the rails."""
        frame = self.frame
        if point.place is None:
            return super().is_on_bridge_deck(point)
        if isinstance(point.place, AtNode):
            height = frame.coordinates[point.place.node, 2]
        else:
            height = np.interp(point.place.position, [0, 1], frame.coordinates[frame.ends[point.place.member], 2])
        rails = frame.coordinates[np.concatenate([rail.nodes for rail in frame.rails]), 2]
        return bool(rails.min() - _DECK_DEPTH <= height <= rails.max() + _DECK_DEPTH)

    def stations(self, per_span: int) -> list[Point]:
        return even_stations(self, per_span)

    def kinks(self, sensors: Sequence[Sensor]) -> Array:
        frame = self.frame
        x = [place_on_track(frame, sensor.point) for sensor in sensors if sensor.point.level == "deck"]
        probed = [sensor.point.place.member for sensor in sensors if isinstance(sensor.point.place, OnMember)]
        hinged = np.flatnonzero(frame.released.any(axis=1) | frame.properties.is_truss)
        for rail in frame.rails:
            corners = np.r_[rail.nodes[[0, -1]], frame.ends[np.intersect1d(rail.members, hinged)].ravel()]
            # An axle that crosses the end of a probed member passes its load to that member directly.
            x += frame.track_x[np.r_[corners, np.intersect1d(rail.nodes, frame.ends[probed])]].tolist()
        return np.union1d(self.support_x, [place for place in x if place is not None])

    def half_wave(self, modes: Modes) -> float:
        """In m. Besides the modes, a floor member's influence line counts, which changes sign from panel to panel."""
        frame = self.frame
        lengths = [super().half_wave(modes), shortest_half_wave(modes.track())]
        meeting = np.bincount(frame.ends.ravel(), minlength=len(frame.coordinates))
        for rail in frame.rails:
            is_joint = (meeting[rail.nodes] != 2) | frame.held[rail.nodes, 2]
            is_joint[[0, -1]] = True
            lengths.append(float(np.median(np.diff(frame.track_x[rail.nodes[is_joint]]))))
        return min(lengths) / (_FATIGUE_REFINEMENT if self.context.sections.fatigue else 1)

    def _warn_of_cut_off(self) -> None:
        """Warn that stresses in floor members may need more modes than the default cut-off keeps."""
        sections = self.context.sections
        solver = self.context.sections.solver
        by_default = solver.asked_backend.is_modal and not solver.given("modes", "max_frequency")
        has_floor = len({member for rail in self.frame.rails for member in rail.members}) < len(self._members)
        if sections.analysis.type == "passage" and by_default and has_floor:
            found = "single members ring above the default cut-off of the modes, and can add a tenth to their stresses"
            remedy = "compare with a higher solver.max_frequency or with backend: direct, and state the one you accept"
            self.context.warn("output.probes", f"{found}: {remedy}", "cut-off")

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
                raise self.context.deck.error(
                    "bridge.members", f"{found}: give members fewer elements, and check units"
                )
            sensors = 10 * len(self.context.sections.output.probes or ())
            self.context.check_memory("output.probes", 4.0 * size * sensors, "the probes' rows", "use fewer probes")
            self._meshes[elements.tobytes()] = self._checked(FrameElements(self.frame, elements))
        return self._meshes[elements.tobytes()]

    def _checked(self, structure: FrameElements) -> FrameElements:
        """The mesh, unless it is a mechanism. One that nearly is gets a warning."""
        if not structure.size:
            raise self.context.deck.error("bridge.supports", "every node is held: free one, or give members elements")
        resistance, node, member, direction = weakest_motion(structure)
        if resistance >= ILL_CONDITIONED:
            return structure
        motion = f"turn about {DIRECTIONS[direction - 3]}" if direction > 2 else "move"
        if node is None:
            key = "bridge.members"
            remedy = "release less"
            found = f"member {list(self._members)[member or 0]} can {motion} (its local {DIRECTIONS[direction]})"
        else:
            key = "bridge.supports"
            remedy = "hold it, brace it, or release less"
            along = f"({DIRECTIONS[direction]})" if direction > 2 else f"in {DIRECTIONS[direction]}"
            found = f"node {list(self._nodes)[node]} can {motion} {along}"
        if resistance < MECHANISM:
            raise self.context.deck.error(key, f"the frame is a mechanism: {found} with nothing to resist it: {remedy}")
        advice = "Use links for very stiff members, and fewer elements"
        self.context.warn(key, f"{found} almost freely, so round-off may spoil the results. {advice}", "conditioning")
        return structure

    def _geometry(self, structure: FrameElements) -> FrameGeometry:
        """A node inside a member is named after it, as `MEMBER:1`."""
        mesh = structure.mesh
        inner_nodes = [
            f"{name}:{rank}"
            for name, count in zip(self._members, mesh.elements, strict=True)
            for rank in range(1, count)
        ]
        supported = [self._nodes[node] for node in self.section.supports]
        under_rails = [member for rail in self.frame.rails for member in rail.members]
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


def _elements_of(modes: Modes) -> tuple[FrameElements, Array]:
    assert isinstance(modes, DiscreteModes) and isinstance(modes.structure, FrameElements)
    return modes.structure, modes.vectors
