"""The rules for tracks, vehicles and one-sided supports."""

from collections.abc import Iterator

from contactsim.deck.model import Sections
from contactsim.deck.problems import Problem
from contactsim.deck.rules.base import Rules

RULES = Rules()
_ELASTIC = ("linear", "hertz", "halfspace")


def _law(deck: Sections) -> str:
    default = "halfspace" if deck.analysis.type == "static" and deck.contact else "bonded"
    return (deck.contact and deck.contact.law) or default


def has_vehicles(deck: Sections) -> bool:
    """Whether a passage has to solve for the wheels' forces."""
    train = deck.train
    return (
        deck.analysis.type == "passage" and train is not None and (train.model != "force" or train.height is not None)
    )


def _has_rail(deck: Sections) -> bool:
    return deck.track is not None and deck.track.type == "viscoelastic"


@RULES.reading("analysis", "train", "track", "solver")
def _the_back_end_can_carry_them(deck: Sections) -> Iterator[Problem]:
    what = "vehicles" if has_vehicles(deck) else "a viscoelastic track" if _has_rail(deck) else None
    backend = deck.solver.asked_backend
    # The modes of a bridge with its track are complex ones, so that back-end may be named for them.
    finds_complex_modes = deck.analysis.type == "modes" and not backend.allows_lift_off
    if what and not backend.carries_vehicles and not finds_complex_modes:
        yield Problem(("solver", "backend"), f"{backend.name} cannot carry {what}: use modal or direct")


@RULES.reading("analysis", "train", "track", "solver", "contact")
def _wheels_follow_a_smooth_path(deck: Sections) -> Iterator[Problem]:
    cornered = (
        "backend" if deck.solver.asked_backend.uses_differences else "loads" if deck.solver.loads == "lumped" else ""
    )
    if cornered and has_vehicles(deck) and not _has_rail(deck) and _law(deck) not in _ELASTIC:
        message = (
            f"this makes the deck a polygon, which a {_law(deck)} wheel cannot follow: remove it, or use law: hertz"
        )
        yield Problem(("solver", cornered), message)


@RULES.reading("analysis", "train", "contact", "wheel")
def _the_law_suits_the_wheels(deck: Sections) -> Iterator[Problem]:
    wheel = deck.wheel
    law = _law(deck)
    if (
        deck.train
        and deck.train.height is not None
        and deck.analysis.type in ("passage", "static")
        and law not in _ELASTIC
    ):
        yield Problem(
            ("train", "height"), "a held wheel needs an elastic contact: set contact.law to linear, hertz or halfspace"
        )
    if wheel and wheel.flat and has_vehicles(deck):
        if law == "bonded":
            yield Problem(("wheel", "flat"), "a flat strikes the rail, which a bonded wheel cannot do: use law: hertz")
        if not wheel.radius or wheel.flat.length >= wheel.radius:
            yield Problem(("wheel", "flat", "length"), "needs wheel.radius, and must be shorter than that: check both")


@RULES.reading("analysis", "train", "contact", "solver")
def _iterations_are_for_elastic_laws(deck: Sections) -> Iterator[Problem]:
    if has_vehicles(deck) and deck.solver.coupling not in (None, "newton") and _law(deck) not in _ELASTIC:
        yield Problem(
            ("solver", "coupling"), f"the {_law(deck)} law is solved outright, with no iteration: remove this key"
        )
    if has_vehicles(deck) and deck.solver.patch and _law(deck) != "halfspace":
        yield Problem(("solver", "patch"), "belongs to law: halfspace. Choose that law, or remove this key")


@RULES.reading("bridge", "track")
def _a_track_needs_a_deck(deck: Sections) -> Iterator[Problem]:
    if deck.track and deck.bridge and deck.bridge.type == "matrices":
        yield Problem(("track",), "matrices have no line for a track to lie on: remove this section")


@RULES.reading("output", "track")
def _track_probes_need_a_rail(deck: Sections) -> Iterator[Problem]:
    for name, probe in (deck.output.probes or {}).items():
        path = "output", "probes", name
        if probe.on == "deck":
            continue
        if not _has_rail(deck):
            yield Problem((*path, "on"), f"only a viscoelastic track has a {probe.on}: add one, or remove this key")
        elif probe.x is None or probe.direction not in ("z", "ry")[: 2 if probe.on == "rail" else 1]:
            yield Problem(path, f"a probe on the {probe.on} is vertical, and is placed by x")
        elif probe.on == "sleeper" and probe.section_modulus:
            yield Problem((*path, "section_modulus"), "a sleeper is a mass, with no stress: remove this key")


@RULES.reading("analysis", "output")
def _the_filter_is_for_passages(deck: Sections) -> Iterator[Problem]:
    if deck.output.lowpass and deck.analysis.type == "transient":
        yield Problem(("output", "lowpass"), "filters the accelerations of a passage only: remove this key")
