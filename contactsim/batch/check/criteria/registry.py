"""The criteria of the design check."""

from contactsim.batch.check.criteria.base import Criterion
from contactsim.batch.check.criteria.bearing_uplift import BearingUplift
from contactsim.batch.check.criteria.body_acceleration import BodyAcceleration
from contactsim.batch.check.criteria.deck_acceleration import DeckAcceleration
from contactsim.batch.check.criteria.wheel_unloading import WheelUnloading

CRITERIA: list[type[Criterion]] = [
    DeckAcceleration,
    BodyAcceleration,
    WheelUnloading,
    BearingUplift,
]
"""In the order of the result's table, whose readers expect the acceleration of the bridge deck in its first row."""
