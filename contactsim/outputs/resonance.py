"""The speeds at which a sweep's trains are predicted to excite the modes."""

from collections.abc import Sequence

import numpy as np

from contactsim.assessment.resonance import MULTIPLES, resonance_speeds
from contactsim.model.bridge_model import BridgeModel
from contactsim.outputs.probes import Probes
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.trains.train import Train


def store_resonance(bridge_model: BridgeModel, probes: Probes, trains: Sequence[Train], result: Result) -> None:
    """Store v = f d / i for each train's repeat length d and each mode's frequency f, and each probe's leading mode.

    The leading mode has the greatest |φ| / ω at the probe, which is the amplitude after a unit modal impulse.
    """
    frequencies = np.sqrt(bridge_model.oscillators.stiffness) / (2 * np.pi)
    repeat_lengths = [train.repeat_length() or 0.0 for train in trains]
    speeds = [resonance_speeds(frequencies, length) for length in repeat_lengths]
    layout.resonance.REPEAT_LENGTH.store(result, repeat_lengths)
    layout.resonance.MODE.store_count(result, len(frequencies))
    layout.resonance.CYCLES.store(result, MULTIPLES)
    layout.resonance.PREDICTED_SPEED.store(result, speeds)
    modes = bridge_model.modes
    amplitudes = np.abs(modes.values(probes.sensors)) / modes.omega
    for channel in probes.channels:
        if channel.quantity == "displacement":
            leading_mode = amplitudes[channel.column].argmax() + 1
            layout.resonance.LEADING_MODE(probe=channel.probe).store(result, leading_mode)
