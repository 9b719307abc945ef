"""The rules for a bridge of type `slab`."""

import math
from collections.abc import Iterator

import numpy as np

from contactsim.deck.fields import listed
from contactsim.deck.model import Sections
from contactsim.deck.problems import Problem
from contactsim.deck.rules.base import Rules, location_keys, settings_for_beams
from contactsim.deck.sections.bridges.slab import BearingLineSection, SlabSection
from contactsim.deck.sections.output import Location

RULES = Rules()
_ON_THE_EDGE = 1e-3
"""A place that is no more than this many metres off the slab counts as on its edge."""


@RULES.reading("bridge")
def _supports_hold_the_slab(deck: Sections) -> Iterator[Problem]:
    """A slab that is clamped nowhere must be held at three places that are not in one line."""
    slab = deck.bridge
    if not isinstance(slab, SlabSection) or "clamped" in slab.support_lines:
        return
    held = []
    for s, entry in zip(np.cumsum([0.0, *listed(slab.spans)]), slab.support_lines, strict=True):
        if isinstance(entry, BearingLineSection):
            held += [(1.0, s / slab.length, y / slab.width) for y in entry.bearings]
        elif entry == "pinned":
            held += [(1.0, s / slab.length, -0.5), (1.0, s / slab.length, 0.5)]
    if len(held) < 3 or np.linalg.matrix_rank(np.array(held), tol=1e-4) < 3:
        found = "the slab is a mechanism, since it is not held at three places that are out of line"
        yield Problem(("bridge", "supports"), f"{found}: add a bearing or a support line")


@RULES.on_locations(SlabSection)
def _places_are_on_the_slab(slab: SlabSection, location: Location) -> Iterator[tuple[str | None, str]]:
    if location.x is None:
        yield None, "a place on a slab is given by x and y, as in {x: 6 m, y: 2 m}"
        return
    if location.direction not in ("z", "rx", "ry"):
        yield "direction", "a slab moves out of its plane only: use z, rx or ry"
    y = location.y or 0.0
    start = y * math.tan(slab.skew)
    if abs(y) > slab.width / 2 + _ON_THE_EDGE:
        yield "y", f"{y:g} m is off the slab: give y from {-slab.width / 2:g} to {slab.width / 2:g} m"
    elif not start - _ON_THE_EDGE <= location.x <= start + slab.length + _ON_THE_EDGE:
        remedy = f"at y = {y:g} m, give x from {start + 0.0:.6g} to {start + slab.length:.6g} m"
        yield "x", f"{location.x:g} m is off the slab: {remedy}"


@RULES.reading("output", "bridge")
def _probes_on_the_track_have_no_y(deck: Sections) -> Iterator[Problem]:
    if not isinstance(deck.bridge, SlabSection):
        return
    for name, probe in (deck.output.probes or {}).items():
        if probe.on != "deck" and location_keys(probe, "y"):
            message = f"a place on the {probe.on} lies on the train's track, and is given by x alone: remove this key"
            yield Problem(("output", "probes", name, "y"), message)


@RULES.reading("solver", "bridge")
def _solver_fits_a_slab(deck: Sections) -> Iterator[Problem]:
    solver = deck.solver
    if not isinstance(deck.bridge, SlabSection):
        return
    yield from settings_for_beams(solver)
    if isinstance(solver.elements, list) and len(solver.elements) != len(listed(deck.bridge.spans)):
        yield Problem(("solver", "elements"), "give one number for each span, or one for all")
    elif solver.elements and min(listed(solver.elements)) < 3:
        yield Problem(("solver", "elements"), "a slab needs at least 3 elements along each span: raise this")
