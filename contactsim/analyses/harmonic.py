"""The steady response to harmonic loads."""

import numpy as np

from contactsim.arrays import Progress
from contactsim.deck.sections.analysis import Harmonic
from contactsim.errors import SolutionError
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.context import RunContext
from contactsim.model.dashpots import check_dashpots
from contactsim.outputs.modes import store_modes
from contactsim.outputs.probes import Probes
from contactsim.results.result import Result
from contactsim.solvers.harmonic import steady_response

LEAST_MODES = 10
FREQUENCY_MARGIN = 10
"""Modes are kept up to this many times a load's frequency. Those above then act statically to within 1 %."""


class HarmonicPlan:
    def __init__(self, context: RunContext) -> None:
        analysis = context.sections.analysis
        assert isinstance(analysis, Harmonic)
        self.frequencies = np.array(analysis.frequencies)
        self.loads = analysis.loads
        self.bridge_model = BridgeModel(context, LEAST_MODES, FREQUENCY_MARGIN * self.frequencies.max())
        self.bridge_model.check_reach(self.frequencies.max())
        self.probes = Probes(self.bridge_model.bridge, rates=False)
        context.check_memory(
            "analysis.frequencies", 4.0 * len(self.frequencies) * len(self.probes.channels), "the result", "use fewer"
        )
        self.dynamics = self.bridge_model.dynamics()
        check_dashpots(self.bridge_model, self.dynamics)

    def solve(self, progress: Progress) -> Result:
        poles = self.bridge_model.oscillators.poles
        if (poles.real > 1e-9 * np.abs(poles)).any():
            raise SolutionError("there is no steady response, since a mode has negative damping: change the damping")
        model = self.dynamics.model(self.probes.sensors, [self.bridge_model.bridge.point(load) for load in self.loads])
        amplitudes = np.array([load.amplitude * np.exp(1j * (load.phase or 0.0)) for load in self.loads])
        omega = 2 * np.pi * self.frequencies
        readings = steady_response(model, amplitudes, omega, progress)
        result = Result("harmonic")
        result.add_axis("/frequency", self.frequencies, "Hz")
        for channel, values in self.probes.each(readings):
            probe = f"/probes/{channel.probe}"
            is_motion = channel.quantity == "displacement"
            prefix = "" if is_motion else f"{channel.quantity}_"
            result.add(f"{probe}/{prefix}amplitude", np.abs(values), channel.units, "frequency")
            result.add(f"{probe}/{prefix}phase", np.angle(values), "rad", "frequency")
            if is_motion:
                result.add(
                    f"/summary{probe}/peak_acceleration", np.abs(omega**2 * values).max(), f"{channel.units}/s^2"
                )
                result.add(f"/summary{probe}/peak_frequency", self.frequencies[np.abs(values).argmax()], "Hz")
        self.probes.store_peaks(result, np.abs(readings).max(axis=0))
        store_modes(self.bridge_model, result)
        return result
