"""One train at one speed."""

import numpy as np

from contactsim.analyses.crossing import Crossing
from contactsim.analyses.study import Study
from contactsim.analyses.trains import deck_train
from contactsim.arrays import Progress
from contactsim.errors import DivergenceError
from contactsim.results.result import Result


class PassagePlan:
    def __init__(self, study: Study) -> None:
        self.train = deck_train(study)
        speed = study.sections.train.speed if study.sections.train else None
        if speed is None:
            raise study.deck.error("train.speed", "this key is missing: add one such as speed: 250 km/h, or use sweep")
        self.crossing = Crossing(study, envelopes=True)
        self.grid = self.crossing.grid(self.train, np.array([speed]))
        study.choices["integrator.dt"] = float(self.grid.step[0] / speed)
        values = 3.0 * self.grid.steps[0] * len(self.crossing.probes.channels)
        study.check_memory("integrator.dt", values, "the histories", "lengthen dt, use fewer probes, or use sweep")

    def solve(self, progress: Progress) -> Result:
        crossing, train, result = self.crossing, self.train, Result("passage")
        result.attrs["train"] = train.name
        try:
            dynamic = crossing.respond(train, self.grid, history=True, progress=progress)
        except DivergenceError as error:
            crossing.store_history(result, "", train, self.grid, error.partial.history)
            error.partial = result
            raise
        assert dynamic.history is not None
        crossing.store_history(result, "", train, self.grid, dynamic.history)
        crossing.store_extremes(result, dynamic.first(), crossing.static(train).first(), ())
        result.add("/train/speed", self.grid.speeds[0], "m/s")
        result.add_counter("/axles/axle", len(train.loads))
        result.add("/axles/position", train.positions, "m", "axle")
        result.add("/axles/load", train.loads, "N", "axle")
        return result
