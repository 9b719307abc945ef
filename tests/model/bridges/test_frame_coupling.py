"""Vehicles, track and one-sided supports meet a frame, and imported modes, as they meet the same beam."""

import pytest

import contactsim
from tests.frames import AXLES, beam, frame, girder, passage
from tests.model.bridges.test_imported import sines

DAMPING = {"type": "rayleigh", "a0": 1.0, "a1": 1e-4}
SUSPENSION = {"unsprung_mass": 1500, "stiffness": 2e6, "damping": 2e4}
SPRUNG = {"axles": AXLES, "speed": 70, "model": "sprung", "suspension": SUSPENSION}
LAYERS = [{"stiffness": 5e8, "damping": 2e5, "mass": 115}, {"stiffness": 5.38e8, "damping": 1.2e5}]


@pytest.mark.parametrize(
    "sections",
    [
        {"train": {"axles": AXLES, "speed": 70, "model": "mass"}},
        {"train": SPRUNG, "contact": {"law": "linear", "stiffness": 1e9}},
        {"train": SPRUNG, "track": {"type": "viscoelastic", "layers": LAYERS}},
    ],
)
def test_a_train_on_a_girder_and_on_its_modes_is_that_on_the_beam(sections):
    def peaks(bridge):
        result = contactsim.run(passage(bridge, damping=DAMPING, solver={"max_frequency": 160}, **sections))
        paths = ("probes/span1/peak_displacement", "probes/span1/peak_acceleration", "axles/max_force")
        return [result[f"/summary/{path}"] for path in paths]

    expected = peaks(beam())
    assert peaks(girder()) == pytest.approx(expected, rel=1e-3)
    # Three modes leave out 0.2 % of the static deflection.
    assert peaks(sines()) == pytest.approx(expected, rel=5e-3)


def test_a_frame_lifts_off_its_bearing_as_the_beam_does():
    bearing = {"stiffness": 2e9, "damping": 1e5, "unilateral": True}
    nodes = {"a": [0, 0, 0], "b": [20, 0, 0], "c": [26, 0, 0]}
    supports = {"a": "x y z rx", "b": "y z", "c": bearing}
    bridges = beam(spans=[20, 6], supports=["pinned", "pinned", bearing]), frame(nodes, supports, rails=[list(nodes)])
    sections = {"damping": DAMPING, "solver": {"backend": "direct", "elements": 12}}
    expected, found = (contactsim.run(passage(bridge, **sections))["/supports/gap"].max() for bridge in bridges)
    assert expected > 1e-3
    assert found == pytest.approx(expected, rel=1e-4)
