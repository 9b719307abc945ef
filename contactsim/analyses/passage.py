"""One train at one speed."""

import numpy as np

from contactsim.analyses.moving_forces import MovingForces
from contactsim.analyses.passages import Passages
from contactsim.analyses.probes import Envelopes
from contactsim.analyses.setup import Setup
from contactsim.analyses.study import Study
from contactsim.analyses.trains import deck_train
from contactsim.arrays import Progress
from contactsim.deck.interaction_rules import has_vehicles
from contactsim.results.result import Result


def build_passages(study: Study, envelopes: Envelopes, in_check: bool = False) -> Passages:
    """The way of solving passages that suits the deck."""
    if not has_vehicles(study.sections):
        return MovingForces(Setup(study), envelopes, in_check)
    from contactsim.analyses.interaction import Interaction

    return Interaction(Setup(study, coupled=True), envelopes, in_check)


class PassagePlan:
    def __init__(self, study: Study) -> None:
        self.train = deck_train(study)
        speed = study.sections.train.speed if study.sections.train else None
        if speed is None:
            raise study.deck.error("train.speed", "this key is missing: add one such as speed: 250 km/h, or use sweep")
        self.passages = build_passages(study, envelopes=True)
        self.grid = self.passages.grid(self.train, np.array([speed]))
        study.choices["integrator.dt"] = study.sections.integrator.dt or self.grid.dt
        values = float(self.grid.steps[0]) * self.passages.history_width(self.train)
        if self.passages.reworks_histories:
            values *= 1.5
        study.check_memory("integrator.dt", values, "the histories", "lengthen dt, use fewer probes, or use sweep")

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
