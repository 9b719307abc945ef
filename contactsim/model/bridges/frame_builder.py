"""From a deck's frame to the arrays of a `Frame`, and what is suspect about its figures."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.sections.bridges.frame import FrameSection, StatedTrack
from contactsim.deck.sections.bridges.frame_parts import CrossSection, FrameBearing, Material, PointMass
from contactsim.model.context import RunContext
from contactsim.structures.frame.definition import DIRECTIONS, UP, Frame, FrameTrack, Link, Properties, Rail, Spring

_PLUMB = np.radians(2)
"""A member that leans by less than this angle counts as vertical."""
_LEANING = np.radians(15)
"""Up to this angle a member still looks like a column, so that its axes may surprise."""


def build_frame(context: RunContext, section: FrameSection, track_masses: dict[str, float], active: str) -> Frame:
    """The frame that the deck describes, with `track_masses` in kg/m on its tracks, by name."""
    number = {name: index for index, name in enumerate(section.nodes)}
    coordinates = np.array(list(section.nodes.values()))
    ends = np.array([[number[node] for node in member.nodes] for member in section.members.values()])
    frame = Frame(
        coordinates,
        ends,
        _up(section, coordinates[ends[:, 1]] - coordinates[ends[:, 0]]),
        _properties(section),
        _released(section),
        _held(section, number),
        _masses(section, number),
        _springs(section, number),
        _links(section, number),
    )
    tracks = {
        name: FrameTrack(_rails(context, section, track, frame), track_masses[name])
        for name, track in section.stated_tracks().items()
    }
    frame = replace(frame, tracks=tracks, active=active)
    if not frame.total_mass:
        raise context.deck.error("bridge.materials", "the frame has no mass: give a density, or masses")
    _check_units(context, section, frame)
    _check_joints(context, section, frame)
    _check_columns(context, section, frame)
    return frame


def _flags(directions: list[str]) -> list[bool]:
    """For each of a node's six directions, whether it is among these."""
    return [direction in directions for direction in DIRECTIONS]


def _up(section: FrameSection, chords: Array) -> Array:
    """For each member, the vector in whose plane its local z lies: its own `up`, or z, or x for a column."""
    vertical = np.hypot(chords[:, 0], chords[:, 1]) < np.tan(_PLUMB) * np.abs(chords[:, 2])
    members = zip(section.members.values(), vertical, strict=True)
    return np.array([member.up or ([1.0, 0.0, 0.0] if plumb else UP) for member, plumb in members])


def _section_row(shape: CrossSection, material: Material) -> list[float]:
    """A, E, EIz, EIy, GAy, GAz, GJ, the mass and three rotary inertias. What a truss member lacks stands as 1."""
    E = material.E
    G = material.E / (2 + 2 * material.nu)
    density = material.density
    Iy = shape.Iy or 1.0
    Iz = shape.Iz or 1.0
    J = shape.J or 1.0
    shear = [G * area for area in shape.shear_area or (np.inf, np.inf)]
    rotary = density * (bool(shape.shear_area) if shape.rotary_inertia is None else shape.rotary_inertia)
    inertia = [density * shape.A + shape.added_mass, density * (shape.Ip or Iy + Iz), rotary * Iy, rotary * Iz]
    return [shape.A, E, E * Iz, E * Iy, *shear, G * J, *inertia]


def _properties(section: FrameSection) -> Properties:
    rows = {name: _section_row(shape, section.materials[shape.material]) for name, shape in section.sections.items()}
    table = np.array([rows[member.section] for member in section.members.values()])
    is_truss = np.array([member.type == "truss" for member in section.members.values()])
    table[is_truss, 8:] = 0.0
    return Properties(table[:, 0], table[:, 1], table[:, 2:4], table[:, 4:6], table[:, 6], table[:, 7:], is_truss)


def _released(section: FrameSection) -> Array:
    """(member, 12): whether each local direction of each end passes nothing on."""
    released = np.zeros((len(section.members), 12), dtype=bool)
    for index, member in enumerate(section.members.values()):
        if member.releases:
            released[index] = _flags(member.releases.start) + _flags(member.releases.end)
    return released


def _held(section: FrameSection, number: dict[str, int]) -> Array:
    """(node, 6): whether each global direction of each node is held rigidly."""
    held = np.zeros((len(number), 6), dtype=bool)
    for node, support in section.supports.items():
        held[number[node]] = _flags(support.held if isinstance(support, FrameBearing) else support)
    return held


def _masses(section: FrameSection, number: dict[str, int]) -> Array:
    """(node, 6): the point masses in kg, and their rotary inertias in kg·m²."""
    masses = np.zeros((len(number), 6))
    for node, entry in section.masses.items():
        mass, inertia = (entry.mass, entry.inertia) if isinstance(entry, PointMass) else (entry, None)
        masses[number[node]] = [mass] * 3 + (inertia or [0.0] * 3)
    return masses


def _springs(section: FrameSection, number: dict[str, int]) -> tuple[Spring, ...]:
    """The springs and dashpots of the bearings, and then those that the deck lists."""
    springs = [
        Spring(6 * number[node] + 2, None, support.stiffness, support.damping)
        for node, support in section.supports.items()
        if isinstance(support, FrameBearing)
    ]
    for entry in section.springs:
        first, *other = (6 * number[node] + DIRECTIONS.index(entry.direction) for node in entry.nodes)
        springs.append(Spring(first, other[0] if other else None, entry.stiffness, entry.damping))
    return tuple(springs)


def _links(section: FrameSection, number: dict[str, int]) -> tuple[Link, ...]:
    return tuple(
        Link(number[entry.nodes[0]], number[follower], tuple(map(DIRECTIONS.index, entry.directions)), rigid)
        for entries, rigid in ((section.links, True), (section.ties, False))
        for entry in entries
        for follower in entry.nodes[1:]
    )


def _rails(context: RunContext, section: FrameSection, track: StatedTrack, frame: Frame) -> tuple[Rail, ...]:
    """A track's rails, each checked to run the way of the frame's first rail and to be nearly straight."""
    number = {name: index for index, name in enumerate(section.nodes)}
    joining = section.members_between()
    member_number = {name: index for index, name in enumerate(section.members)}
    first = next(iter(section.stated_tracks().values()))
    heading = np.subtract(section.nodes[first.rails[0][-1]], section.nodes[first.rails[0][0]])
    if np.hypot(*heading[:2]) <= abs(heading[2]):
        raise context.deck.error(
            _rail_key(first, 0), "this rail is closed or steeper than 45°: z is up, so check its nodes"
        )
    rails = []
    offsets = track.eccentricity
    for index, names in enumerate(track.rails):
        nodes = np.array([number[name] for name in names])
        key = _rail_key(track, index)
        members = np.array([member_number[joining[frozenset(pair)][0]] for pair in pairwise(names)])
        advance = np.diff(frame.coordinates[nodes] @ heading) / np.linalg.norm(heading)
        if (backwards := advance < 0.1 * frame.lengths[members]).any():
            leg = " to ".join(names[backwards.argmax() :][:2])
            raise context.deck.error(
                key, f"from {leg} it does not run the train's way: list every rail in one direction"
            )
        if (excess := frame.lengths[members].sum() / advance.sum() - 1) > 0.005:
            found = f"this rail is {100 * excess:.2g} % longer than the straight line along which the train is moved"
            context.warn(key, f"{found}, so speeds and axle spacings on it are that much too great")
        rails.append(Rail(nodes, members, offsets[index % len(offsets)]))
    return tuple(rails)


def _rail_key(track: StatedTrack, index: int) -> str:
    return ".".join(["bridge", *map(str, track.path), f"rails[{index}]"])


def _check_units(context: RunContext, section: FrameSection, frame: Frame) -> None:
    """Warn of sizes that no bridge has, which mostly come from a forgotten unit."""
    bare = "A bare number is SI: write the unit"
    for name, material in section.materials.items():
        if material.E < 1e7:
            context.warn(f"bridge.materials.{name}.E", f"{material.E:g} Pa is softer than any bridge. {bare}")
        if 0 < material.density < 50:
            context.warn(f"bridge.materials.{name}.density", f"{material.density:g} kg/m³ is very light. {bare}")
    for name, shape in section.sections.items():
        if shape.A > 100 or max(shape.Iy or 0.0, shape.Iz or 0.0) > 400 * shape.A:
            context.warn("bridge.sections", f"section {name} is tens of metres across. {bare}", "section units")
    if frame.extent > 5000:
        context.warn("bridge.nodes", f"the frame is {frame.extent:.0f} m across. {bare}")


def _check_columns(context: RunContext, section: FrameSection, frame: Frame) -> None:
    """A plumb column's local z lies along x. That of a leaning one lies in the plane in which it leans."""
    lean = np.arccos(np.abs(frame.axes[:, 0, 2]).clip(max=1.0))
    is_turned = np.abs(frame.axes[:, 2, 1]) > 0.1
    bending = frame.properties.bending
    is_unequal = bending.max(axis=1) > 1.05 * bending.min(axis=1)
    suspect = (lean < _LEANING) & is_turned & is_unequal & ~frame.properties.is_truss
    for (name, member), angle, is_suspect in zip(section.members.items(), lean, suspect, strict=True):
        if is_suspect and not member.up:
            message = (
                f"member {name} leans by {np.degrees(angle):.2g}°, so its Iy resists bending in the plane of the lean, "
                "and not along x as in a plumb column: say which you mean with its key up"
            )
            context.warn("bridge.members", message, "leaning column")


def _check_joints(context: RunContext, section: FrameSection, frame: Frame) -> None:
    """Two nodes at one place are a common slip in exported models, and leave members unconnected."""
    coupled = section.coupled_nodes()
    seen: dict[tuple[float, ...], str] = {}
    for name, place in zip(section.nodes, frame.coordinates.round(5).tolist(), strict=True):
        other = seen.setdefault(tuple(place), name)
        if other != name and not {name, other} <= coupled:
            message = f"{other} and {name} are at the same place but not joined: if they should be, merge or tie them"
            context.warn("bridge.nodes", message, "coincident nodes")
