"""A standing train, and constant loads."""

import numpy as np

from contactsim.analyses.bridges import BeamBridge
from contactsim.analyses.probes import SECTION_FORCES, Probes, Stations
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
        self.stations = Stations.along(bridge, ("displacement", *SECTION_FORCES))
        self.points = [bridge.point(load) for load in analysis.loads]
        self.amplitudes = [load.amplitude for load in analysis.loads]
        if analysis.position is not None:
            assert isinstance(bridge, BeamBridge)
            train, beam = deck_train(study), bridge.beam
            places = analysis.position - train.positions
            on = np.abs(places - beam.length / 2) <= beam.length * (0.5 + 1e-9)
            if not on.any():
                remedy = f"give the leading axle's x, from 0 to {beam.length + train.length:g} m"
                raise study.deck.error("analysis.position", f"no axle stands on the bridge: {remedy}")
            self.points += [beam.point(x) for x in places[on]]
            self.amplitudes += (-train.loads[on]).tolist()

    def solve(self, progress: Progress) -> Result:
        model = self.setup.dynamics().model(self.probes.gauges + self.stations.gauges, self.points)
        readings, result = np.array(self.amplitudes) @ model.static, Result("static")
        self.probes.store_histories(result, "", np.zeros(1), readings[None], readings[None])
        self.probes.store_peaks(result, readings)
        self.probes.store_peaks(result, readings, prefix="static")
        self.stations.store(result, "/diagram", "", readings[len(self.probes.gauges) :])
        return result
