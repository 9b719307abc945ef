import numpy as np
import pytest

import contactsim
from contactsim.signals.filters import lowpass


@pytest.mark.parametrize(
    ("construction", "span", "additional", "percent"),
    [
        ("steel", 10, False, 1.75),
        ("composite", 30, True, 0.5),
        ("prestressed", 15, False, 1.35),
        ("reinforced", 20, False, 1.5),
        ("filler-beam", 10, True, 2.2 + 0.123 / 0.374),
    ],
)
def test_damping_follows_the_table(construction, span, additional, percent):
    deck = {
        "analysis": "modes",
        "bridge": {"spans": [span], "frequency": 5, "mass_per_length": 1e4},
        "damping": {"type": "eurocode", "construction": construction, "additional": additional},
    }
    assert contactsim.run(deck)["/modes/damping_ratio"] == pytest.approx(percent / 100)


@pytest.mark.parametrize("frequency", [5.0, 30.0, 60.0])
def test_the_filter_has_butterworths_gain_twice_and_no_delay(frequency):
    signal = np.sin(2 * np.pi * frequency * np.arange(4000) * 1e-3)
    assert lowpass(signal, 1e-3, 30.0)[500:-500] == pytest.approx(
        signal[500:-500] / (1 + (frequency / 30) ** 8), abs=1e-6
    )
