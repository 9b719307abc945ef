"""The rules that tie the analysis `wheelset` to `wheel` and `contact`."""

from collections.abc import Iterator

from contactsim.contact.laws.registry import STANDING_DEFAULT
from contactsim.contact.tangential.registry import ONE_WHEEL_DEFAULT, tangential_law
from contactsim.deck.model import Sections
from contactsim.deck.problems import Problem
from contactsim.deck.rules.base import Rules
from contactsim.deck.sections.contact import ContactSection, chosen_law
from contactsim.deck.sections.wheelset import Wheelset

RULES = Rules()
_FEWEST_CELLS = 8


@RULES.reading("analysis", "wheel")
def _the_wheels_have_a_profile(deck: Sections) -> Iterator[Problem]:
    wheel = deck.wheel
    if not isinstance(deck.analysis, Wheelset) or wheel is None:
        return
    if wheel.shape not in (None, "profile"):
        yield Problem(("wheel", "shape"), "a wheelset needs its wheels' cross-section: use shape: profile, with a file")
    if wheel.offset:
        yield Problem(("wheel", "offset"), "moves one wheel alone: remove it, and move the wheelset by analysis.shift")
    if wheel.flat:
        yield Problem(("wheel", "flat"), "the wheels of a wheelset are round: remove this key")
    if wheel.per_axle != 2:
        yield Problem(("wheel", "per_axle"), "a wheelset has two wheels: remove this key")


@RULES.reading("analysis", "contact")
def _the_rails_make_a_track(deck: Sections) -> Iterator[Problem]:
    if not isinstance(deck.analysis, Wheelset):
        return
    contact = deck.contact or ContactSection.model_construct()
    if not chosen_law(contact, STANDING_DEFAULT).has_patch:
        yield Problem(("contact", "law"), "a wheelset's patches are solved on the half-space: remove this key")
    if not contact.surface.profile:
        yield Problem(("contact", "surface", "profile"), "this key is missing: a wheelset needs the rail's profile")
    if not contact.surface.gauge:
        example = "gauge: 1435 mm, with wheel_spacing: 1500 mm"
        yield Problem(("contact", "surface", "gauge"), f"this key is missing: a wheelset needs it, as in {example}")
    if contact.grid and contact.grid.spacing:
        yield Problem(("contact", "grid", "spacing"), "each patch of a wheelset gets a grid that fits: remove this key")
    if contact.grid and contact.grid.cells and min(contact.grid.cells) < _FEWEST_CELLS:
        yield Problem(("contact", "grid", "cells"), f"a wheelset needs at least {_FEWEST_CELLS} each way: use more")


@RULES.reading("analysis", "contact")
def _rolling_goes_with_friction(deck: Sections) -> Iterator[Problem]:
    analysis = deck.analysis
    if not isinstance(analysis, Wheelset):
        return
    has_friction = deck.contact is not None and deck.contact.friction is not None
    if has_friction and analysis.speed is None:
        yield Problem(("analysis", "speed"), "this key is missing: a wheelset with friction needs it, as in 100 km/h")
    if not has_friction and analysis.spin_rate is not None:
        yield Problem(("analysis", "spin_rate"), "needs friction: give contact.friction, as in 0.3, or remove this key")


@RULES.reading("analysis", "wheel", "contact", "output")
def _nothing_more_is_asked(deck: Sections) -> Iterator[Problem]:
    if not isinstance(deck.analysis, Wheelset):
        return
    contact = deck.contact
    if contact and contact.creep_coefficients:
        theory = tangential_law(contact.tangential or ONE_WHEEL_DEFAULT)
        if not theory.takes_creep_coefficients:
            remedy = "Choose that, or remove this key"
            yield Problem(("contact", "creep_coefficients"), f"belongs to tangential: linear. {remedy}")
    if deck.output.pressure_frames in (1, "all"):
        yield Problem(("output", "pressure_frames"), "a wheelset stores no fields of pressure: remove this key")
