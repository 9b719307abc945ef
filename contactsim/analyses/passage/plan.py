"""One train at one speed."""

import numpy as np

from contactsim.analyses.passage.base import PassageSolver
from contactsim.analyses.passage.moving_forces import MovingForces
from contactsim.arrays import Progress
from contactsim.deck.rules.interaction import has_vehicles
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.context import RunContext
from contactsim.model.trains import deck_train
from contactsim.outputs.probes import Envelopes
from contactsim.results.result import Result


def build_passages(context: RunContext, envelopes: Envelopes, in_check: bool = False) -> PassageSolver:
    """The way of solving passages that suits the deck."""
    if not has_vehicles(context.sections):
        return MovingForces(BridgeModel(context), envelopes, in_check)
    from contactsim.analyses.passage.interaction import Interaction

    return Interaction(BridgeModel(context, coupled=True), envelopes, in_check)


class PassagePlan:
    def __init__(self, context: RunContext) -> None:
        self.train = deck_train(context)
        speed = context.sections.train.speed if context.sections.train else None
        if speed is None:
            raise context.deck.error(
                "train.speed", "this key is missing: add one such as speed: 250 km/h, or use sweep"
            )
        self.passages = build_passages(context, envelopes=True)
        self.grid = self.passages.grid(self.train, np.array([speed]))
        context.choices["integrator.dt"] = context.sections.integrator.dt or self.grid.dt
        values = float(self.grid.steps[0]) * self.passages.history_width(self.train)
        if self.passages.reworks_histories:
            values *= 1.5
        context.check_memory("integrator.dt", values, "the histories", "lengthen dt, use fewer probes, or use sweep")

    def solve(self, progress: Progress) -> Result:
        train = self.train
        result = self.passages.solve(train, self.grid, True, progress).at_first("speed")
        result.attrs["train"] = train.name
        result.add("/train/speed", self.grid.speeds[0], "m/s")
        result.add_counter("/axles/axle", len(train.loads))
        result.add("/axles/position", train.positions, "m", "axle")
        result.add("/axles/load", train.loads, "N", "axle")
        self.passages.conclude(result)
        return result
