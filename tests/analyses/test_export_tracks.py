import pytest

import contactsim
from contactsim.deck.loader import to_yaml
from tests.recorded import ROOT

CONCRETE = {"E": 34e9, "nu": 0.2, "density": 2500}
TRACKS = {"up": {"y": 2.2}, "down": {"y": -2}}
SLAB = {"type": "slab", "spans": [10], "width": 9, "thickness": 0.8, "material": CONCRETE}
PORTAL = {"type": "portal", "span": 10, "height": 5, "width": 6, "deck_thickness": 0.8, "wall_thickness": 0.7}


@pytest.mark.parametrize(
    ("bridge", "probe", "train"),
    [
        (SLAB | {"skew": "25 deg", "tracks": TRACKS}, {"x": 5, "y": 1}, {"track": "down"}),
        (SLAB | {"skew": "20 deg", "spans": [8, 9]}, {"x": 5, "y": 3}, {"direction": "backward"}),
        (PORTAL | {"material": CONCRETE}, {"x": 5}, {}),
    ],
)
def test_exported_tables_give_the_peaks_of_their_bridge(command, tmp_path, bridge, probe, train):
    deck = {
        "bridge": bridge,
        "damping": {"type": "modal", "ratio": 0.015},
        "train": {"axles": [[0, 2e5], [9, 2e5]], "speed": 70, **train},
        "solver": {"modes": 4},
        "output": {"probes": {"p": probe}, "stations": 0},
    }
    (tmp_path / "bridge.yaml").write_text(to_yaml(deck))
    command("export-modes", "bridge.yaml", "-o", "tables")
    expected = contactsim.run("bridge.yaml").summary["probes"]["p"]
    found = contactsim.run("tables/case.yaml").summary["probes"]["p"]
    peaks = [key for key in expected if key.startswith("peak")]
    assert len(peaks) >= 3
    assert {key: found[key] for key in peaks} == pytest.approx({key: expected[key] for key in peaks}, rel=3e-3)


def test_trains_still_meet_on_a_frames_exported_tracks(command):
    case = ROOT / "cases" / "trains-that-meet.yaml"
    command("export-modes", case, "-o", "tables")
    expected = contactsim.run(case).summary["probes"]["edge"]
    found = contactsim.run("tables/case.yaml").summary["probes"]["edge"]
    assert found["peak_acceleration"] == pytest.approx(expected["peak_acceleration"], rel=1e-3)


def test_a_skew_slab_keeps_its_ballast_and_its_damping(command, tmp_path):
    (tmp_path / "case.yaml").write_text(
        """
bridge: {type: slab, spans: [9], width: 5, skew: 40 deg, thickness: 0.7, ballast: {depth: 0.4},
  material: {E: 34 GPa, nu: 0.2, density: 2500}}
damping: {type: eurocode, construction: reinforced}
train: {name: HSLM-A1, speed: 70}
"""
    )
    assert command("export-modes", "-o", "tables").status == 0
    slab, tables = (contactsim.run(tmp_path / name) for name in ("case.yaml", "tables/case.yaml"))
    for path in ("/modes/damping_ratio", "/summary/probes/span1/peak_acceleration"):
        assert tables[path] == pytest.approx(slab[path], rel=5e-3)
