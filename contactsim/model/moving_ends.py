"""Bridge decks whose ends can move, so that an axle that is a point load lands on them as a step."""

from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.assessment.eurocode import SMOOTH_SPREAD_LENGTH
from contactsim.deck.sections.track import TrackSection
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.context import RunContext
from contactsim.structures.sensors import Sensor
from contactsim.structures.track.spreading import Spreading, ThreeSleepers, Triangle, jumps
from contactsim.trains.train import Train

_STILL = 1e-3
"""An end that moves less than this share of the modes' greatest motion along the track counts as held."""
_NEARLY_STILL = 0.05
"""Below this share the step is slight, and a check does not take the relief that spreading gives a short span."""
_GOVERNING = 0.15
"""The share of a peak that one landing must ring up to govern it. The landings of a train's axles add up."""


def stated_spreading(context: RunContext) -> Spreading | None:
    """What `track.spread` asks for. Where it is silent, a slab's ballast brings three sleepers with it."""
    track = context.sections.track
    if getattr(context.sections.bridge, "ballast", None):
        track = track or TrackSection.model_construct()
        if track.spread is None and track.type != "viscoelastic":
            return ThreeSleepers(track.sleeper_spacing)
    if track is None or not track.spread:
        return None
    if track.spread is True:
        return ThreeSleepers(track.sleeper_spacing)
    return Triangle(track.spread / 2)


class MovingEnds:
    """The steps that the kept modes have along the track: at the bridge's ends, or where one rail begins.

    `steps` is (step, mode), in the modes' unit-mass scale. A rail on its own supports bridges every step.
    """

    def __init__(self, bridge_model: BridgeModel) -> None:
        self._bridge_model = bridge_model
        shapes = bridge_model.modes.track()
        steps = np.abs(jumps(shapes))
        shares = steps.max(axis=1) / np.abs(shapes.coefficients[:, 0]).max()
        is_step = shares > _STILL
        self._is_slight = bool(shares.max() < _NEARLY_STILL)
        self.steps = steps[:0] if bridge_model.track else steps[is_step]

    def spreading(self, in_check: bool) -> Spreading | None:
        """What the deck asks for. Where it is silent, a design check spreads the axles if there is a step."""
        context = self._bridge_model.context
        track = context.sections.track
        is_open = track is None or track.spread is None
        if in_check and is_open and len(self.steps) and not self._is_slight:
            context.choices["track.spread"] = SMOOTH_SPREAD_LENGTH
            return Triangle(SMOOTH_SPREAD_LENGTH / 2)
        return stated_spreading(context)

    def ringing(self, sensors: Sequence[Sensor], spreading: Spreading | None) -> Array:
        """For each sensor, the acceleration in m/s² that an axle of 1 N rings up as it lands: Σ |φ(sensor) Δφ|."""
        if not len(self.steps) or isinstance(spreading, Triangle):
            return np.zeros(len(sensors))
        share = spreading.point_loads()[1].max() if spreading else 1.0
        is_acceleration = np.array([sensor.quantity == "acceleration" for sensor in sensors], dtype=bool)
        chosen = [sensor for sensor in sensors if sensor.quantity == "acceleration"]
        ringing = np.zeros(len(sensors))
        if chosen:
            ringing[is_acceleration] = share * (np.abs(self._bridge_model.modes.values(chosen)) @ self.steps.T).max(
                axis=1
            )
        return ringing

    def warn_if_governing(self, train: Train, speeds: Array, ringing: Array, peaks: Array) -> None:
        """`peaks` is (speed, sensor), and `ringing` is by sensor."""
        context = self._bridge_model.context
        rung = train.loads.max() * ringing
        # A mesh rings in all its modes, far more than the kept ones tell.
        is_unbounded = not self._bridge_model.is_modal and not context.sections.output.lowpass
        governs = (rung > 1e-3) & (is_unbounded | (rung > _GOVERNING * peaks))
        if governs.any():
            speed = speeds[governs.any(axis=1).argmax()]
            message = (
                "the end of the bridge deck can move, and each axle lands on it as a sudden step. That step governs "
                f"peak accelerations (as at {speed:.4g} m/s), which may be several times too high, "
                "and it disturbs the section forces near the ends. "
                f"Rails spread the load: set track.spread to {SMOOTH_SPREAD_LENGTH:g} m, or add a viscoelastic track"
            )
            context.warn("track.spread", message, "step at a moving end")
