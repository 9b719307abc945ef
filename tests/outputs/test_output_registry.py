"""An output that is defined outside the package is handed the response of its own sensors."""

import pytest

import contactsim
from contactsim.outputs.base import Output
from contactsim.outputs.registry import OUTPUTS
from contactsim.structures.sensors import Point, Sensor


class MidspanMoment(Output):
    sensors = (Sensor(Point(10.0), "moment"),)

    def store(self, response, result):
        result.add("/summary/midspan_moment", response.static.peak, "N m", "speed", "sensor")


def test_a_new_output_reads_its_own_sensor(monkeypatch):
    monkeypatch.setitem(OUTPUTS, f"{__name__}:MidspanMoment", lambda context: True)
    deck = {
        "bridge": {"spans": [20], "frequency": 5, "mass_per_length": 15000},
        "damping": {"type": "modal", "ratio": 0.02},
        "train": {"axles": [[0, 1e5]], "speed": 50},
    }
    # P L / 4 under one load at midspan.
    assert contactsim.run(deck)["/summary/midspan_moment"] == pytest.approx([1e5 * 20 / 4])
