"""A bridge of type `portal`."""

from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.fields import listed
from contactsim.deck.sections.bridges.portal import MEMBERS, NODES, PortalSection
from contactsim.deck.sections.output import Location, Probe
from contactsim.model.bridges.base import Bearing, Reading, Symmetries
from contactsim.model.bridges.frame_base import MemberBridge
from contactsim.model.bridges.modification import modified_frame
from contactsim.model.bridges.portal_builder import (
    DECK,
    LEFT_CORNER,
    LEFT_FOOT,
    LEFT_WALL,
    RIGHT_CORNER,
    RIGHT_FOOT,
    RIGHT_WALL,
    build_portal,
    check_units,
)
from contactsim.model.context import RunContext
from contactsim.structures.frame.assembly import FrameElements
from contactsim.structures.frame.mechanisms import ILL_CONDITIONED, MECHANISM, weakest_motion
from contactsim.structures.frame.mesh import AtNode, OnMember
from contactsim.structures.modal.real import Modes
from contactsim.structures.sensors import Point, Sensor

_WALL_ENDS = {
    LEFT_FOOT: OnMember(LEFT_WALL, 0.0),
    LEFT_CORNER: OnMember(LEFT_WALL, 1.0),
    RIGHT_CORNER: OnMember(RIGHT_WALL, 1.0),
    RIGHT_FOOT: OnMember(RIGHT_WALL, 0.0),
}
"""The section whose forces a probe at each node records."""
_FEET = (LEFT_FOOT, RIGHT_FOOT)


class PortalBridge(MemberBridge):
    """A plane frame of two equal walls and a bridge deck, on footings and against backfill."""

    station_quantities = ("displacement", "acceleration", "moment", "shear", "stress")
    _mesh_key = "solver.elements"

    def __init__(self, context: RunContext, section: PortalSection) -> None:
        super().__init__(context)
        self.section = section
        check_units(context, section)
        self.frame = modified_frame(context, build_portal(section, self.track_mass))
        self.support_x = np.array([0.0, section.span])
        self._nodes = {name: index for index, name in enumerate(NODES)}
        self._members = {name: index for index, name in enumerate(MEMBERS)}
        self._supported = [NODES[foot] for foot in _FEET]
        self._given = np.full(len(MEMBERS), listed(context.discretisation.elements or 0)[0])

    @property
    def legs(self) -> list[float]:
        return [self.section.height] * 2

    def symmetries(self) -> Symmetries:
        return Symmetries(mirrored_across=True, mirrored_along=True, turned=True)

    def bending_shares(self, modes: Modes) -> Array:
        """An antisymmetric mode below the first symmetric one is sway or rocking, even if the bridge deck bends."""
        shapes = modes.track().at(np.linspace(0.0, self.length, 21))
        is_symmetric = (shapes * shapes[::-1]).sum(axis=0) > 0
        return super().bending_shares(modes) * (np.cumsum(is_symmetric) > 0)

    def bearings(self) -> list[Bearing]:
        """The footings, in the vertical direction. A rigid one's reaction is the compression in the wall above it."""
        soil = getattr(self.section.footings, "vertical", None)
        if soil is None:
            return [
                Bearing(NODES[foot], [(Point(place=_WALL_ENDS[foot]), -1.0)], np.inf, force="axial_force")
                for foot in _FEET
            ]
        return [
            Bearing(NODES[foot], [(Point(place=AtNode(foot)), 1.0)], soil.stiffness, soil.damping) for foot in _FEET
        ]

    def under_own_mass(self, sensors: Sequence[Sensor], per_length: float) -> Array:
        """By symmetry each foot takes half. The mesh would leave out the lowest element's share of a wall's mass."""
        at_feet = [Sensor(Point(place=_WALL_ENDS[foot]), "axial_force") for foot in _FEET]
        half = (self.total_mass + per_length * self.length) / 2
        return np.where([sensor in at_feet for sensor in sensors], half, super().under_own_mass(sensors, per_length))

    def point(self, location: Location) -> Point:
        if location.node is not None:
            return Point(direction=location.direction, place=AtNode(self._nodes[location.node]))
        if location.member is None:
            return self._on_bridge_deck((location.x or 0.0) / self.length, location.direction)
        member = self._members[location.member]
        if member == DECK:
            return self._on_bridge_deck(location.position or 0.0, location.direction)
        return Point(direction=location.direction, place=OnMember(member, location.position or 0.0))

    def readings(self, probe: Probe) -> list[Reading]:
        """Motion, section forces, and the stress on the inner face unless the probe names another fibre."""
        point = self.point(probe)
        place = point.place
        if isinstance(place, AtNode):
            place = _WALL_ENDS[place.node]
        section = Point(point.x, place=place._replace(fibre=self._fibre(probe, place.member)))
        forces = [Reading(name, Sensor(section, name)) for name in ("axial_force", "moment", "shear", "stress")]
        return super().readings(probe) + forces

    def stations(self, per_span: int) -> list[Point]:
        return [self._on_bridge_deck(position) for position in np.linspace(0.0, 1.0, per_span + 1).tolist()]

    def is_on_bridge_deck(self, point: Point) -> bool:
        if isinstance(point.place, AtNode):
            return point.place.node not in _FEET
        if isinstance(point.place, OnMember):
            return point.place.member == DECK or point.place.position == 1
        return super().is_on_bridge_deck(point)

    def _on_bridge_deck(self, position: float, direction: str = "z") -> Point:
        """The point at this share of the span. Its stress is that of the soffit."""
        position = min(max(position, 0.0), 1.0)
        return Point(position * self.length, direction, place=OnMember(DECK, position, self._inner_face(DECK)))

    def _fibre(self, probe: Probe, member: int) -> tuple[float, float]:
        """The local y and z in m at which a probe reads the stress."""
        if probe.fibre:
            return (0.0, probe.fibre[1])
        if probe.section_modulus:
            second_moment = self.frame.properties.bending[member, 1] / self.frame.properties.modulus[member]
            return (0.0, float(-second_moment / probe.section_modulus))
        return self._inner_face(member)

    def _inner_face(self, member: int) -> tuple[float, float]:
        if member == DECK:
            return (0.0, -self.section.deck_thickness / 2)
        return (0.0, -self.section.wall_thickness / 2)

    def _checked(self, structure: FrameElements) -> FrameElements:
        resistance = weakest_motion(structure).resistance
        if resistance >= ILL_CONDITIONED:
            return structure
        remedy = "check the units of the footings and the thicknesses, or use fewer elements"
        if resistance < MECHANISM:
            raise self.context.deck.error("bridge", f"the portal can move with next to nothing to resist it: {remedy}")
        found = "the portal can move almost freely, so round-off may spoil the results"
        self.context.warn("bridge", f"{found}: {remedy}", "conditioning")
        return structure
