"""The steady response to harmonic loads."""

import numpy as np

from contactsim.arrays import Array, Progress
from contactsim.deck.sections.analysis import Harmonic
from contactsim.errors import SolutionError
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.context import RunContext
from contactsim.model.dashpots import check_dashpots
from contactsim.outputs.modes import store_modes
from contactsim.outputs.probes import Channel, Probes
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.solvers.harmonic import steady_response

LEAST_MODES = 10
FREQUENCY_MARGIN = 10
"""Modes are kept up to this many times a load's frequency. Those above then act statically to within 1 %."""


class HarmonicPlan:
    """The analysis `harmonic`: the amplitude and phase at each probe, under loads that all swing at one frequency."""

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
        layout.axes.FREQUENCY.store(result, self.frequencies)
        for channel, values in self.probes.each(readings):
            if channel.quantity == "displacement":
                self._store_motion(result, channel, values)
            else:
                names = {"probe": channel.probe, "quantity": channel.quantity}
                layout.probes.FORCE_AMPLITUDE(**names).store(result, np.abs(values), units=channel.units)
                layout.probes.FORCE_PHASE(**names).store(result, np.angle(values))
        self.probes.store_peaks(result, np.abs(readings).max(axis=0))
        store_modes(self.bridge_model, result)
        return result

    def _store_motion(self, result: Result, channel: Channel, displacements: Array) -> None:
        """Store a probe's complex displacement at each frequency, and where it and its acceleration are greatest."""
        probe = channel.probe
        amplitudes = np.abs(displacements)
        accelerations = np.abs((2 * np.pi * self.frequencies) ** 2 * displacements)
        layout.probes.AMPLITUDE(probe=probe).store(result, amplitudes, units=channel.units)
        layout.probes.PHASE(probe=probe).store(result, np.angle(displacements))
        peak = layout.probes.PEAK(probe=probe, quantity="acceleration")
        peak.store(result, accelerations.max(), units=f"{channel.units}/s^2")
        layout.probes.PEAK_FREQUENCY(probe=probe).store(result, self.frequencies[amplitudes.argmax()])
