"""What a design check rests on: its speeds, and the bridge's figures in the formulas of EN 1991-2."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from contactsim.analyses.passage.base import PassageSolver
from contactsim.analyses.span_checks import check_spans, determinant_length
from contactsim.arrays import Array
from contactsim.assessment import eurocode, speed_refinement
from contactsim.batch.check.scope import CheckScope
from contactsim.batch.check.statics.loading import StaticLoading
from contactsim.batch.check.statics.track_profile import TrackProfile
from contactsim.deck.sections.check import CheckSection
from contactsim.errors import InputError
from contactsim.model.context import RunContext


class SpeedRange(NamedTuple):
    """The lowest and the highest speed that are checked, in m/s."""

    lowest: float
    highest: float


class CheckBasis:
    """All that a criterion may know of the check besides its result. `section` is the deck's check section."""

    def __init__(self, context: RunContext, section: CheckSection, speeds: SpeedRange, passages: PassageSolver) -> None:
        self.context = context
        self.section = section
        self.speeds = speeds
        self.passages = passages
        self.bridge_model = passages.bridge_model
        selection = self.bridge_model.selection
        modes = self.bridge_model.modes
        self.determinant_length = section.determinant_length or determinant_length(passages.bridge)
        """L_Φ, in metres."""
        if not section.determinant_length:
            check_spans(selection, modes, "check.determinant_length")
        self.mode = selection.fundamental(modes)
        """The index of the first vertical mode."""
        self.frequency = float(selection.loaded_omega(modes)[self.mode] / (2 * np.pi))
        """n₀, the frequency of that mode in Hz, with the track's mass."""
        oscillators = self.bridge_model.oscillators
        damping_ratios = oscillators.damping / (2 * np.sqrt(oscillators.stiffness))
        self.speed_step = speed_refinement.relative_step(damping_ratios.min())
        """The fraction by which each of the first speeds exceeds the one before."""

    @property
    def line_speed(self) -> float:
        """In m/s."""
        assert self.section.line_speed is not None
        return self.section.line_speed

    @cached_property
    def loading(self) -> StaticLoading:
        """The static load models on this bridge."""
        return StaticLoading(self.bridge_model, self.section, self.determinant_length)

    @cached_property
    def profile(self) -> TrackProfile:
        """How they deform the active track."""
        return TrackProfile(self.loading)

    @cached_property
    def scope(self) -> CheckScope:
        """Whether the standard requires a dynamic analysis, and with which trains."""
        return CheckScope(self.context.sections, self.section, self.loading.spans)

    def defect_factor(self, speeds: Array) -> Array:
        """The factor for track defects at each speed (m/s): the deck's own, or 1 + φ″ or 1 + φ″/2 by maintenance."""
        if self.section.defect_factor:
            return np.full(len(speeds), self.section.defect_factor)
        share = eurocode.DEFECT_SHARE[self.section.maintenance]
        return 1 + share * eurocode.defect_increment(speeds, self.determinant_length, self.frequency)


def speed_range(context: RunContext, section: CheckSection) -> SpeedRange:
    """The speeds to check. Unless the deck says otherwise, the line speed lies among them."""
    line_speed = section.line_speed
    if line_speed is None:
        raise InputError("the line speed is missing: add --line-speed 350km/h, or check.line_speed to the deck")
    highest = section.speed_factor * line_speed
    lowest = section.lowest_speed
    if lowest <= min(line_speed, highest * (1 - 1e-9)):
        if lowest > eurocode.LOWEST_SPEED:
            found = f"the standard begins at {3.6 * eurocode.LOWEST_SPEED:g} km/h, and slower trains may resonate"
            context.warn("check.lowest_speed", f"{found}: leave this key out to check them")
    elif lowest >= highest or not section.given("lowest_speed"):
        lowest = min(highest / 2, line_speed)
    else:
        message = f"this is above the line speed of {3.6 * line_speed:.4g} km/h, which is therefore not checked itself"
        context.warn("check.lowest_speed", f"{message}: lower it, or leave it out")
    return SpeedRange(lowest, highest)
