"""A standing train, and constant loads."""

import numpy as np

from contactsim.analyses.probes import Probes, Stations
from contactsim.analyses.setup import Setup
from contactsim.analyses.study import Study
from contactsim.analyses.trains import deck_train
from contactsim.arrays import Progress
from contactsim.deck.sections.analysis import Static
from contactsim.results.result import Result


class StaticPlan:
    def __init__(self, study: Study) -> None:
        analysis = study.sections.analysis
        assert isinstance(analysis, Static)
        self.setup = Setup(study)
        bridge = self.setup.bridge
        self.probes = Probes(bridge, rates=False)
        self.stations = Stations(bridge, rates=False)
        self.loads, self.places, self.axle_loads = analysis.loads, np.zeros(0), np.zeros(0)
        if analysis.position is not None:
            train = deck_train(study)
            places = analysis.position - train.positions
            on = np.abs(places - bridge.length / 2) <= bridge.length * (0.5 + 1e-9)
            if not on.any():
                remedy = f"give the leading axle's x, from 0 to {bridge.length + train.length:g} m"
                raise study.deck.error("analysis.position", f"no axle stands on the bridge: {remedy}")
            self.places, self.axle_loads = places[on], train.loads[on]

    def solve(self, progress: Progress) -> Result:
        bridge, dynamics, gauges = self.setup.bridge, self.setup.dynamics(), self.probes.gauges + self.stations.gauges
        readings, result = np.zeros(len(gauges)), Result("static")
        if self.loads:
            model = dynamics.model(gauges, [bridge.point(load) for load in self.loads])
            readings += np.array([load.amplitude for load in self.loads]) @ model.static
        if len(self.places):
            readings -= self.axle_loads @ bridge.standing(dynamics, gauges, self.places)
        result.add_axis("/time", np.zeros(1), "s")
        for prefix in ("", "static_"):
            self.probes.store_histories(result, readings[None], prefix)
            self.probes.store_peaks(result, readings, prefix=prefix or "peak_")
        self.stations.store(result, "/diagram", "", readings[len(self.probes.gauges) :])
        return result
