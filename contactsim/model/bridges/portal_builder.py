"""From a deck's portal to the arrays of a plane `Frame`, and what is suspect about its figures."""

import numpy as np

from contactsim.deck.sections.bridges.portal import Footings, PortalSection
from contactsim.deck.sections.bridges.tracks import DEFAULT_TRACK
from contactsim.model.context import RunContext
from contactsim.structures.frame.definition import DIRECTIONS, Bedding, Frame, FrameTrack, Properties, Rail, Spring

LEFT_FOOT, LEFT_CORNER, RIGHT_CORNER, RIGHT_FOOT = range(4)
LEFT_WALL, DECK, RIGHT_WALL = range(3)
_FOOTING_DIRECTIONS = {"horizontal": "x", "vertical": "z", "rotational": "ry"}
_SOFTEST_FOOTING = 1e6
"""In N/m or N·m/rad."""
_SOFTEST_BACKFILL = 1e4
"""In N/m³."""


def build_portal(section: PortalSection, track_mass: float) -> Frame:
    """The portal in the plane y = 0, with its bridge deck at z = 0 and a simplified track of `track_mass` kg/m.

    The walls run upward. Every member's local z points out of the opening, so a positive moment stretches the inside.
    """
    span = section.span
    height = section.height
    held = np.zeros((4, 6), dtype=bool)
    springs = []
    for key, name in _FOOTING_DIRECTIONS.items():
        direction = DIRECTIONS.index(name)
        soil = getattr(section.footings, key, None)
        for foot in (LEFT_FOOT, RIGHT_FOOT):
            if soil:
                springs.append(Spring(6 * foot + direction, None, soil.stiffness, soil.damping))
            else:
                held[foot, direction] = not (section.footings == "pinned" and key == "rotational")
    rail = Rail(np.array([LEFT_CORNER, RIGHT_CORNER]), np.array([DECK]))
    return Frame(
        coordinates=np.array([[0.0, 0.0, -height], [0.0, 0.0, 0.0], [span, 0.0, 0.0], [span, 0.0, -height]]),
        ends=np.array([[LEFT_FOOT, LEFT_CORNER], [LEFT_CORNER, RIGHT_CORNER], [RIGHT_FOOT, RIGHT_CORNER]]),
        up=np.array([[-1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]),
        properties=_properties(section),
        released=np.zeros((3, 12), dtype=bool),
        held=held,
        masses=np.zeros((4, 6)),
        springs=tuple(springs),
        tracks={DEFAULT_TRACK: FrameTrack((rail,), track_mass)},
        active=DEFAULT_TRACK,
        beddings=_backfill(section),
        is_plane=True,
    )


def check_units(context: RunContext, section: PortalSection) -> None:
    """Warn of sizes that no portal has, which mostly come from a forgotten unit."""
    bare = "A bare number is SI: write the unit"
    material = section.material
    if material.E < 1e7:
        context.warn("bridge.material.E", f"{material.E:g} Pa is softer than any bridge. {bare}")
    if material.density < 50:
        context.warn("bridge.material.density", f"{material.density:g} kg/m³ is very light. {bare}")
    if 0 < section.added_mass < 50:
        context.warn("bridge.added_mass", f"{section.added_mass:g} kg/m is very light. {bare}")
    if section.backfill and 0 < section.backfill.stiffness < _SOFTEST_BACKFILL:
        context.warn(
            "bridge.backfill.stiffness", f"{section.backfill.stiffness:g} N/m³ is softer than any soil. {bare}"
        )
    if isinstance(section.footings, Footings):
        for key in _FOOTING_DIRECTIONS:
            soil = getattr(section.footings, key)
            if soil and 0 < soil.stiffness < _SOFTEST_FOOTING:
                context.warn(f"bridge.footings.{key}.stiffness", f"{soil.stiffness:g} is softer than any soil. {bare}")


def _properties(section: PortalSection) -> Properties:
    """Slender rectangles. Out of the plane all is held, so the stiffness in the plane stands in for the others."""
    thickness = np.array([section.wall_thickness, section.deck_thickness, section.wall_thickness])
    area = section.width * thickness
    bending = section.material.E * section.width * thickness**3 / 12
    inertia = np.zeros((3, 4))
    inertia[:, 0] = section.material.density * area
    inertia[DECK, 0] += section.added_mass
    return Properties(
        area=area,
        modulus=np.full(3, section.material.E),
        bending=np.column_stack([bending, bending]),
        shear=np.full((3, 2), np.inf),
        torsion=bending,
        inertia=inertia,
        is_truss=np.zeros(3, dtype=bool),
    )


def _backfill(section: PortalSection) -> tuple[Bedding, ...]:
    soil = section.backfill
    if soil is None or not (soil.stiffness or soil.damping):
        return ()
    stiffness = section.width * soil.stiffness
    damping = section.width * soil.damping
    return tuple(Bedding(wall, stiffness, damping) for wall in (LEFT_WALL, RIGHT_WALL))
