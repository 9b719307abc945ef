import numpy as np
import pytest
import yaml

import contactsim
from contactsim.deck.loader import to_yaml
from tests.frames import IY, MASS, SPAN, E, beam, frame, girder, passage

X = np.linspace(0, SPAN, 41)
NUMBERS = np.arange(1, 4)
SHAPES = np.sin(np.pi * X[:, None] * NUMBERS / SPAN)
FREQUENCIES = NUMBERS**2 * np.pi / 2 / SPAN**2 * np.sqrt(E * IY / MASS)
PLAIN = {"modes": 3, "static_correction": False}
TRACK = {"type": "simplified", "layers": [{"mass": 115}], "spread": True}


def sines(**keys):
    listed = [{"frequency": frequency, "modal_mass": MASS * SPAN / 2} for frequency in FREQUENCIES]
    return {"type": "modes", "modes": listed, "shapes": np.column_stack([X, SHAPES]), **keys}


def peaks(bridge, **sections):
    found = contactsim.run(passage(bridge, **({"solver": PLAIN} | sections))).summary["probes"]["span1"]
    return [found[key] for key in ("peak_displacement", "peak_acceleration", "daf2")]


@pytest.mark.parametrize("more", [{}, {"track": TRACK}])
def test_sine_modes_are_the_beam(more):
    assert peaks(sines(), **more) == pytest.approx(peaks(beam(), **more), rel=1e-3)


def test_every_layout_and_normalisation_gives_the_same_bridge(tmp_path):
    per_tonne = SHAPES * np.sqrt(2e3 / (MASS * SPAN))
    rows = [
        f"{n + 10};{x};7;{z}".replace(".", ",") for n in NUMBERS for x, z in zip(X, per_tonne[:, n - 1], strict=True)
    ]
    (tmp_path / "long.csv").write_text("\n".join(["Mode;X [m];Z [m];U3", *rows]))
    np.savetxt(tmp_path / "bare.txt", np.column_stack([X, per_tonne[:, ::-1]]))
    rows = [f"{n + 10},{2 * np.pi * FREQUENCIES[n - 1]},2" for n in NUMBERS[::-1]]
    (tmp_path / "modes.csv").write_text("\n".join(["mode,frequency [rad/s],damping [%]", *rows]))
    for shapes in ("long.csv", "bare.txt"):
        bridge = {"type": "modes", "modes": tmp_path / "modes.csv", "shapes": tmp_path / shapes, "normalisation": "1 t"}
        found = contactsim.run(contactsim.load(passage(bridge, solver=PLAIN), {"damping": None}))
        assert found["/summary/probes/span1/peak_acceleration"] == pytest.approx(peaks(sines())[1], rel=1e-9)
        again = contactsim.run(yaml.safe_load(found["/deck/resolved"]))
        assert again["/summary/probes/span1/daf"] == pytest.approx(found["/summary/probes/span1/daf"], rel=1e-9)


def test_an_influence_line_restores_the_static_moment_that_modes_miss():
    moments = -E * IY * (np.pi * NUMBERS / SPAN) ** 2 * SHAPES[20]
    points = {"mid": {"z": SHAPES[20], "moment": moments}}
    deflection = -np.minimum(X, SPAN - X) * (3 * SPAN**2 - 4 * np.minimum(X, SPAN - X) ** 2) / (48 * E * IY)
    influence = {"mid": {"moment": [[0, 0], [10, 5], [20, 0]], "z": np.column_stack([X, deflection])}}
    sections = {"probes": {"mid": {"node": "mid"}}, "train": {"axles": [[0, 1e5]], "speed": 30}}
    modal, exact = (
        contactsim.run(passage(sines(points=points, **more), **sections)) for more in ({}, {"influence": influence})
    )
    assert modal["/summary/probes/mid/static_moment"] == pytest.approx(5e5 * 8 / np.pi**2 * (1 + 1 / 9), rel=1e-4)
    assert "no stiffness matrix" in " ".join(modal.warnings)
    assert exact["/probes/mid/static_moment"].max() == pytest.approx(5e5, rel=1e-3)
    assert exact.warnings == []


def ladder():
    nodes = {f"{side}{i}": [6.0 * i, y, 0] for side, y in (("l", 1), ("r", -1)) for i in range(4)}
    members = {f"{s}{i}": {"nodes": [f"{s}{i}", f"{s}{i + 1}"]} for s in "lr" for i in range(3)}
    members |= {f"c{i}": {"nodes": [f"l{i}", f"r{i}"]} for i in range(4)}
    members["l1"]["releases"] = {"end": ["ry"]}
    supports = dict.fromkeys(("l0", "r0", "l3", "r3"), "pinned")
    rails = [[f"{side}{i}" for i in range(4)] for side in "lr"]
    return frame(nodes, supports, members, section={"shear_area": [0.1, 0.1]}, rails=rails)


LADDER_PROBES = {
    "=a/b": {"member": "l1", "position": 0.3, "fibre": [0.1, -0.5]},
    "roll": {"node": "r1", "direction": "rx"},
}


@pytest.mark.parametrize(
    "deck",
    [
        passage(ladder(), LADDER_PROBES, track=TRACK, fatigue={"category": "10 MPa"}),
        passage(ladder(), solver={"modes": 7, "static_correction": False}),
        passage(beam(section_modulus=0.3)),
        passage(beam(spans=[20, 14]), damping={"type": "rayleigh", "ratio": 0.01, "modes": [1, 5]}),
    ],
)
def test_exported_modes_give_the_same_sweep(command, tmp_path, deck):
    (tmp_path / "own.yaml").write_text(to_yaml(deck))
    assert command("export-modes", "own.yaml").status == 0
    own, imported = (contactsim.sweep(tmp_path / name, "30,55,90") for name in ("own.yaml", "own-modes/case.yaml"))
    assert imported.warnings == []
    paths = [path for path in own if path.startswith("/summary")]
    assert sorted(paths) == sorted(path for path in imported if path.startswith("/summary"))
    for path in paths:
        assert imported[path] == pytest.approx(own[path], rel=1e-7, abs=1e-6 * (own.units(path) in ("N", "N m"))), path


def test_an_export_replaces_only_an_earlier_export(command, tmp_path):
    (tmp_path / "case.yaml").write_text(to_yaml(passage(girder())))
    assert [command("export-modes", "-o", folder).status for folder in ("out", "out", ".", "no/such")] == [0, 0, 2, 4]
    assert contactsim.load(tmp_path / "case.yaml").sections.bridge.type == "frame"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"solver": {"backend": "direct"}}, "only its modes are given"),
        ({"bridge.supports": [1e-9]}, "under a thousandth of the track"),
        ({"solver.modes": 4}, "only 3 modes"),
        ({"bridge.modes": [{"frequency": f} for f in (1, 2, 3)]}, "scale of the shapes is not known"),
        ({"bridge.normalisation": "mass"}, "have their modal_mass already"),
        ({"bridge.normalisation": "max"}, "need the modal_mass"),
        ({"bridge.modes.0.damping": 0.01}, "only some modes have damping"),
        ({"bridge.shapes": [[0, 0], [1, 1]]}, r"expected \[x, mode1, mode2, mode3\]"),
        ({"bridge.shapes": np.column_stack([X, SHAPES])[::-1]}, "sort the rows"),
        ({"bridge.points": {"a": {"z": [1, 2]}}}, "bridge.points.a.z"),
        ({"bridge.influence": {"a": {"z": [[0, 0], [20, 0]]}}}, "a has no z under points"),
        ({"output.probes": {"p": {"x": 3, "direction": "y"}}}, "shapes along the track are vertical"),
        ({"output.probes": {"p": {"node": "a"}}}, "add it under bridge.points"),
        ({"output.probes": {"p": {"member": "a", "position": 0}}}, "no members"),
    ],
)
def test_what_modes_cannot_give_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        contactsim.run(contactsim.load(passage(sines(), solver=PLAIN), changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bridge.modes": [{"frequency": f, "modal_mass": 23.5} for f in FREQUENCIES]}, "check the normalisation"),
        ({"bridge.shapes": np.column_stack([X, SHAPES])[::8]}, "too coarse for the waviest mode"),
        ({"bridge.modes.2.frequency": 20, "bridge.modes.1.frequency": 18, "solver.modes": None}, "modes end at 20 Hz"),
    ],
)
def test_doubtful_tables_are_warned_of(changes, message):
    assert message in " ".join(contactsim.run(contactsim.load(passage(sines(), solver=PLAIN), changes)).warnings)
