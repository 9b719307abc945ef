"""The entries of a frame: materials, sections, members, supports, springs, masses and links."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, ValidationInfo, field_validator

from contactsim import limits
from contactsim.deck import units
from contactsim.deck.fields import (
    Context,
    Dashpot,
    Flag,
    Mass,
    Number,
    Parsed,
    Section,
    Text,
    bounded,
    quantity,
    quantity_schema,
    whole_number,
)
from contactsim.deck.named_entries import Record, named_rows, section_from, vector
from contactsim.deck.problems import Problem, shown
from contactsim.deck.readers import table_sizes
from contactsim.deck.readers.table_header import Column
from contactsim.deck.sections.bridges.supports import OneSided
from contactsim.deck.sections.output import Direction

DIRECTIONS: list[str] = list(get_args(Direction))
SecondMoment = Annotated[float, quantity(units.SECOND_MOMENT, "positive")]
_AXES = {"x": [1, 0, 0], "y": [0, 1, 0], "z": [0, 0, 1]}
_UP = vector(units.NUMBER, "x", "y", "z")


def direction_list(**words: list[str]) -> Parsed:
    """A list of directions, or one of the `words` that stand for one."""

    def parse(value: Any, _: Context) -> list[str]:
        given = words.get(value, re.split(r"[\s,;]+", value.strip())) if isinstance(value, str) else value
        if not isinstance(given, list) or not all(item in DIRECTIONS for item in given):
            choices = "".join(f", or {word}" for word in words)
            raise ValueError(f"expected a list from [{', '.join(DIRECTIONS)}]{choices}, but found {shown(value)}")
        return [direction for direction in DIRECTIONS if direction in given]

    return Parsed(parse, {"anyOf": [{"type": "array", "items": {"enum": DIRECTIONS}}, {"type": "string"}]})


Held = Annotated[Any, direction_list(pinned=DIRECTIONS[:3], clamped=DIRECTIONS, fixed=DIRECTIONS)]
Released = Annotated[Any, direction_list(pinned=["ry", "rz"])]


def _up(value: Any, context: Context) -> list[float]:
    given = _AXES.get(value, value.split()) if isinstance(value, str) else value
    if not any(components := _UP.parse(given, context)):
        raise ValueError("must point somewhere, as [0, 0, 1] does")
    return components


class Material(Section):
    """Linear and isotropic."""

    E: Annotated[float, quantity(units.PRESSURE, "positive")]
    nu: Number = 0.3
    density: Annotated[float, quantity(units.DENSITY, "not negative")]

    def problems(self) -> Iterator[Problem]:
        if not -1 < self.nu <= 0.5:
            yield Problem(("nu",), "Poisson's ratio lies above -1 and at most at 0.5: steel has 0.3")


class CrossSection(Section):
    """About the principal axes, with the shear centre at the centroid. A truss member needs only `A`."""

    material: Text
    A: Annotated[float, quantity(units.AREA, "positive")]
    Iy: SecondMoment | None = Field(None, description="Resists bending along local z, which is vertical by default")
    Iz: SecondMoment | None = None
    J: SecondMoment | None = Field(None, description="St Venant's torsion constant")
    Ip: SecondMoment | None = Field(None, description="Times the density, the inertia in twisting; Iy + Iz by default")
    shear_area: Annotated[Any, vector(units.AREA, "y", "z", bound="positive")] = Field(
        None, description="Makes its members Timoshenko's"
    )
    rotary_inertia: Flag | None = Field(None, description="In bending; by default, if there is a shear_area")
    added_mass: Annotated[float, quantity(units.MASS_PER_LENGTH, "not negative")] = Field(0.0, description="Per length")


class ReleasesSection(Section):
    """The local directions in which each end of a member passes no force or moment. `pinned` is [ry, rz]."""

    start: Released = Field(default_factory=list)
    end: Released = Field(default_factory=list)


class Member(Section):
    """Straight and prismatic, from its first node to its second."""

    nodes: list[Text]
    section: Text
    type: Literal["beam", "truss"] = "beam"
    elements: Annotated[int, whole_number(1, limits.ELEMENTS_PER_SPAN)] | None = None
    up: Annotated[Any, Parsed(_up, {"anyOf": [_UP.schema, {"enum": list(_AXES)}]})] = Field(
        None, description="Local z lies in the plane of the member and this: z by default, x for a vertical member"
    )
    releases: ReleasesSection | None = None

    def problems(self) -> Iterator[Problem]:
        if len(self.nodes) != 2:
            yield Problem(("nodes",), "a member joins two nodes: give [start, end]")
        if self.type == "truss" and self.elements not in (None, 1):
            yield Problem(("elements",), "a truss member would fold at a node inside it: remove this, or use a beam")
        if self.type == "truss" and self.releases:
            yield Problem(("releases",), "a truss member is pinned already: remove this")


class FrameBearing(OneSided):
    """A vertical spring and dashpot under a node, which may be `held` rigidly in other directions."""

    held: Held = Field(default_factory=list)
    stiffness: Annotated[float, quantity(units.STIFFNESS, "not negative")]
    damping: Dashpot = 0.0

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if "z" in self.held:
            yield Problem(("held",), "the bearing's spring acts in z, so z cannot be held too: remove it")


class FrameSpringSection(Section):
    """A spring and a dashpot in a global direction: between two nodes, or from one to the ground."""

    nodes: list[Text]
    direction: Direction = "z"
    stiffness: Annotated[Any, Parsed(lambda value, _: value, quantity_schema(units.STIFFNESS))] = 0.0
    damping: Annotated[Any, Parsed(lambda value, _: value, quantity_schema(units.DASHPOT))] = 0.0

    @field_validator("stiffness", "damping")
    @classmethod
    def _along_or_about(cls, value: Any, info: ValidationInfo) -> float:
        is_rotational = str(info.data.get("direction")).startswith("r")
        if is_rotational:
            kinds = {"stiffness": units.ROTATIONAL_STIFFNESS, "damping": units.ROTATIONAL_DASHPOT}
        else:
            kinds = {"stiffness": units.STIFFNESS, "damping": units.DASHPOT}
        return bounded(value, kinds[str(info.field_name)], "not negative")

    def problems(self) -> Iterator[Problem]:
        if len(self.nodes) not in (1, 2) or len(set(self.nodes)) < len(self.nodes):
            yield Problem(("nodes",), "give one node for a spring to the ground, or two different ones")
        if not self.stiffness and not self.damping:
            yield Problem((), "give a stiffness, a damping or both")


class PointMass(Section):
    """With its moments of inertia about the global axes."""

    mass: Mass
    inertia: Annotated[Any, vector(units.MOMENT_OF_INERTIA, "x", "y", "z", bound="not negative")] = None


class LinkSection(Section):
    """The other nodes follow the first, in these global directions."""

    nodes: list[Text]
    directions: Annotated[Any, direction_list(all=DIRECTIONS)] = Field(default_factory=DIRECTIONS.copy)

    def problems(self) -> Iterator[Problem]:
        if len(self.nodes) < 2 or len(set(self.nodes)) < len(self.nodes):
            yield Problem(("nodes",), "give two or more different nodes")
        if not self.directions:
            yield Problem(("directions",), "is empty: give at least one, or leave it out for all six")


def _member(record: Record, context: Context) -> Member:
    record["nodes"] = [record.pop("start"), record.pop("end")]
    record |= {key: value.lower() for key, value in record.items() if key not in ("nodes", "section")}
    if "elements" in record:
        # Programs write a column of whole numbers as 2.0 when some of its cells are empty.
        record["elements"] = re.sub(r"([.,]0{1,2})?(e\+?0+)?$", "", record["elements"])
    if releases := {end: record.pop(f"release_{end}") for end in ("start", "end") if f"release_{end}" in record}:
        record["releases"] = releases
    return section_from(Member, record, context)


def _cross_section(record: Record, context: Context) -> CrossSection:
    """In a table, 0 stands for a value that a section does not have."""
    areas = [record.pop(f"shear_area_{axis}", 0.0) for axis in "yz"]
    given = {key: value for key, value in record.items() if value or key == "A"}
    if any(areas):
        given["shear_area"] = areas
    return section_from(CrossSection, given, context)


NodeTable = named_rows(
    (
        Column("name", None, ("node", "id", "no", "joint", "label", "node id", "number")),
        *(
            Column(axis, units.LENGTH, (f"coord {axis}", f"global {axis}"), size=table_sizes.BRIDGE_PLACES)
            for axis in "xyz"
        ),
    ),
    lambda record, _: [record[axis] for axis in "xyz"],
)
MemberTable = named_rows(
    (
        Column("name", None, ("member", "id", "no", "element", "frame", "label", "number")),
        Column("start", None, ("from", "node1", "node i", "i", "start node", "joint i", "n1")),
        Column("end", None, ("to", "node2", "node j", "j", "end node", "joint j", "n2")),
        Column("section", None, ("cross section", "profile")),
        *(Column(name, None, required=False) for name in ("type", "elements", "up", "release_start", "release_end")),
    ),
    _member,
)
SectionTable = named_rows(
    (
        Column("name", None, ("section", "id", "profile")),
        Column("material", None),
        Column("A", units.AREA, ("area",), size=table_sizes.AREA),
        *(
            Column(name, units.SECOND_MOMENT, required=False, size=table_sizes.SECOND_MOMENT)
            for name in ("Iy", "Iz", "J", "Ip")
        ),
        *(Column(f"shear_area_{axis}", units.AREA, required=False, size=table_sizes.AREA) for axis in "yz"),
        Column("added_mass", units.MASS_PER_LENGTH, required=False, size=table_sizes.ADDED_MASS),
    ),
    _cross_section,
)
