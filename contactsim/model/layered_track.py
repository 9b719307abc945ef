"""From a deck's `track` section to a rail on its supports."""

from contactsim.model.context import RunContext
from contactsim.structures.track.definition import Layer, Track

_RAIL_ELEMENTS = 2


def build_track(context: RunContext, approach: float = 0.0) -> Track | None:
    """The viscoelastic track, if the deck has one, with an `approach` of so many metres at each end."""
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
    train = context.sections.train
    backward = train is not None and train.direction == "backward"
    return Track(rails, *properties, section.sleeper_spacing, elements, layers, on_ground, approach, backward)
