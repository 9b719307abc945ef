"""Storing a frame's mesh, so that it can be drawn from the result alone."""

from contactsim.model.bridges.base import FrameGeometry
from contactsim.results import layout
from contactsim.results.result import Result


def store_geometry(geometry: FrameGeometry, result: Result) -> None:
    """In the result, nodes and members are referred to by their place on their axes, counted from 1."""
    layout.geometry.NODE.store(result, geometry.node_names)
    layout.geometry.DIRECTION.store(result, ["x", "y", "z"])
    layout.geometry.MEMBER.store(result, geometry.member_names)
    layout.geometry.END.store(result, ["start", "end"])
    layout.geometry.ELEMENT.store_count(result, len(geometry.element_member))
    layout.geometry.COORDINATES.store(result, geometry.coordinates)
    layout.geometry.MEMBER_NODES.store(result, geometry.member_nodes + 1)
    layout.geometry.ELEMENT_NODES.store(result, geometry.element_nodes + 1)
    layout.geometry.ELEMENT_MEMBER.store(result, geometry.element_member + 1)
    layout.geometry.IS_SUPPORTED.store(result, geometry.is_supported.astype(int))
    layout.geometry.CARRIES_RAIL.store(result, geometry.carries_rail.astype(int))
