"""From a deck's `track` section to a rail on its supports."""

from contactsim.model.context import RunContext
from contactsim.model.irregularity import run_up_length
from contactsim.structures.track.definition import Layer, Track

_APPROACH = 20.0
_RAIL_ELEMENTS = 2


def approach_length(context: RunContext) -> float:
    """By default, enough for a rail to settle and for every irregularity before the bridge to be met."""
    section = context.sections.track
    if section is None:
        return 0.0
    if section.approach and section.approach.length is not None:
        return section.approach.length
    length = max(_APPROACH * (section.type == "viscoelastic"), run_up_length(context))
    context.choices["track.approach.length"] = length
    return length


def build_track(context: RunContext) -> Track | None:
    """The viscoelastic track, if the deck has one."""
    section = context.sections.track
    if section is None or section.type != "viscoelastic":
        return None
    rails = section.rails
    rail = section.one_rail
    elements = context.choices["track.elements"] = section.elements or _RAIL_ELEMENTS
    layers, on_ground = (
        tuple(Layer(rails * (layer.stiffness or 0.0), rails * layer.damping, rails * layer.mass) for layer in each)
        for each in (section.layers, (section.approach and section.approach.layers) or section.layers)
    )
    properties = rails * rail.EI, rails * rail.mass_per_length
    return Track(rails, *properties, section.sleeper_spacing, elements, layers, on_ground, approach_length(context))
