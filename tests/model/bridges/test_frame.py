"""Frames under the analyses and back-ends that beams use, and their decks."""

import numpy as np
import pytest
import yaml

import contactsim
from contactsim.deck.loader import to_yaml
from tests.frames import IY, SPAN, STRAIGHT, A, G, beam, frame, girder, modes, passage

ON_FRAME = {"p": {"member": "ab", "position": 0.42}}
ON_BEAM = {"p": {"x": 0.42 * SPAN}}
QUANTITIES = ("peak_displacement", "static_displacement", "daf2", "peak_moment", "peak_shear", "static_moment")
FINE = {"integrator": {"dt": 2e-4}, "damping": {"type": "rayleigh", "a0": 0.5, "a1": 2e-4}}


def peaks(deck, quantities=QUANTITIES):
    found = contactsim.run(deck).summary["probes"]["p"]
    return {key: float(found[key]) for key in quantities}


@pytest.mark.parametrize(
    ("solver", "more"),
    [
        ({"max_frequency": 120}, {}),
        ({"max_frequency": 120, "static_correction": False}, {}),
        ({"backend": "direct"}, {}),
        ({"max_frequency": 120}, {"track": {"type": "simplified", "layers": [{"mass": 115}], "spread": True}}),
    ],
)
def test_a_girder_is_the_beam(solver, more):
    sections = {"solver": solver | {"elements": 20}, **FINE, **more}
    quantities = (*QUANTITIES, "peak_acceleration")
    expected = peaks(passage(beam(), ON_BEAM, **sections), quantities)
    assert peaks(passage(girder(), ON_FRAME, **sections), quantities) == pytest.approx(expected, rel=1e-5)


def test_a_girder_on_damped_bearings_is_the_beam():
    bearing = {"stiffness": 5e8, "damping": 2e6}
    bridge = frame(STRAIGHT, {"a": bearing | {"held": "x y rx"}, "b": bearing | {"held": "y"}}, rails=[["a", "b"]])
    # Complex modes are sought among real ones that differ between the two, so only their displacements must agree.
    for solver, quantities in (({"backend": "direct"}, QUANTITIES), ({"max_frequency": 150}, QUANTITIES[:3])):
        sections = {"solver": solver | {"elements": 20}, **FINE}
        expected = peaks(passage(beam(supports=bearing), ON_BEAM, **sections), quantities)
        assert peaks(passage(bridge, ON_FRAME, **sections), quantities) == pytest.approx(expected, rel=1e-6)


def test_a_continuous_timoshenko_girder_at_an_angle_in_plan_is_the_beam():
    nodes = {name: [0.6 * x + 5, 0.8 * x - 2, 3] for name, x in zip("abc", (0, SPAN, 35), strict=True)}
    section = {"shear_area": [0.1, 0.05], "rotary_inertia": False}
    bridge = frame(nodes, dict.fromkeys(nodes, "pinned"), section=section, rails=[["a", "b", "c"]])
    bridge["springs"] = [{"nodes": ["a"], "direction": "rx", "stiffness": 1.0e3}]
    sections = {"solver": {"max_frequency": 60}, **FINE}
    expected = contactsim.run(passage(beam(spans=[SPAN, 15], GA=G * 0.05), **sections)).summary["probes"]
    found = contactsim.run(passage(bridge, **sections)).summary["probes"]
    for span in ("span1", "span2"):
        assert found[span]["peak_displacement"] == pytest.approx(expected[span]["peak_displacement"], rel=1e-3)


@pytest.mark.parametrize(
    "analysis", [{"type": "harmonic", "frequencies": [5, 15]}, {"type": "transient", "duration": 0.2}]
)
def test_loads_in_time_and_in_frequency_act_as_on_the_beam(analysis):
    sections = {"analysis": analysis | {"loads": [{"x": 7, "amplitude": -1e5}]}, "solver": {"max_frequency": 200}}
    quantities = ("peak_displacement", "peak_moment")
    expected = peaks(passage(beam(), ON_BEAM, **sections), quantities)
    assert peaks(passage(girder(), ON_FRAME, **sections), quantities) == pytest.approx(expected, rel=3e-3)


def test_defaults_are_converged_for_twist_under_an_eccentric_track():
    bridge = girder(eccentricity=1.5, section={"J": 0.01})
    for probe in ({"x": 8}, {"x": 8, "direction": "rx"}):
        fine = passage(bridge, {"p": probe}, solver={"elements": 120}, integrator={"dt": 5e-5})
        found, expected = (peaks(deck, ("peak_displacement", "daf2")) for deck in (passage(bridge, {"p": probe}), fine))
        assert found == pytest.approx(expected, rel=5e-3)


def test_tables_give_the_same_frame_as_the_deck_and_it_resolves_to_a_deck_that_loads(tmp_path):
    (tmp_path / "n.csv").write_text("Joint;X [mm];Y [mm];Z [mm]\n1;0;0;0\n2;20000;0;0\n3;20000;0;5000,5\n")
    (tmp_path / "m.csv").write_text(
        "id,node i,node j,section,type,elements,up,release_end\n7,1,2,s,,4,y,ry rz\n8,2,3,s,truss\n"
    )
    (tmp_path / "s.csv").write_text(f"section,material,A [cm2],Iy,Iz,J\ns,steel,{A * 1e4},{IY},0.5,0.3\n")
    members = {
        "7": {"nodes": [1, 2], "elements": 4, "up": [0, 1, 0], "releases": {"end": "pinned"}},
        "8": {"nodes": [2, 3], "type": "truss"},
    }
    inline = frame({1: [0, 0, 0], 2: [20, 0, 0], 3: [20, 0, 5.0005]}, {1: "clamped", 3: "pinned"}, members)
    tables = inline | {key: str(tmp_path / f"{key[0]}.csv") for key in ("nodes", "members", "sections")}
    expected = modes(inline, 5)["/modes/frequency"]
    found = modes(tables, 5)
    assert found["/modes/frequency"] == pytest.approx(expected, rel=1e-12)
    assert contactsim.run(yaml.safe_load(found["/deck/resolved"]))["/modes/frequency"] == pytest.approx(
        expected, rel=1e-12
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("ab,a,bb,s,2", "m.csv:2: ab: there is no node 'bb'"),
        ("ab,a,b,s,2\nab,b,a,s,2", "m.csv:3: 'ab' is given twice"),
        ("ab,a,b,s,many", "m.csv:2: elements: expected a whole number"),
        ("ab,a,,s,2", "m.csv:2: the cell for end is empty"),
    ],
)
def test_a_faulty_row_is_blamed_by_file_and_line(command, tmp_path, rows, message):
    (tmp_path / "m.csv").write_text(f"member,start,end,section,elements\n{rows}\n")
    (tmp_path / "case.yaml").write_text(to_yaml(passage(girder() | {"members": "m.csv"})))
    done = command("run")
    assert done.status == 2
    assert message in done.err


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"solver.backend": "analytic"}, "analytic is for beams"),
        ({"solver": {"backend": "direct", "loads": "lumped"}}, "lumped loads are for beams"),
        ({"bridge.rails": None}, "bridge.rails: this key is missing"),
        ({"bridge.rails": [["a", "b"], ["b", "a"]]}, "does not run the train's way"),
        ({"bridge.rails": [["a", "a"]]}, "no member joins a and a"),
        ({"bridge.eccentricity": [1, 2]}, "give one for each"),
        ({"bridge.nodes.b": [0, 0, 0]}, "at the same place"),
        ({"bridge.members.ab.up": "x"}, "up lies along the member"),
        ({"bridge.sections.s.J": None}, "needs J in section s"),
        ({"bridge.sections.s.material": "steal"}, "did you mean steel"),
        ({"bridge.supports.a": ["x", "w"]}, "expected a list from"),
        ({"bridge.supports.a": {"stiffness": 1e9, "held": ["z"]}}, "z cannot be held too"),
        ({"bridge.materials.steel.density": 0}, "has no mass"),
        ({"output.probes": {"p": {"x": 21}}}, "off the track"),
        ({"output.probes": {"p": {"member": "ab", "position": 2}}}, "from 0 to 1"),
        ({"output.probes": {"p": {"node": "a", "fibre": [0, 1]}}}, "applies on a member"),
        ({"output.probes": {"p": {"x": 3, "section_modulus": 1}}}, "belong to a member"),
        ({"bridge": beam(), "output.probes": {"p": {"node": "a"}}}, "given by x"),
        ({"analysis": "modes", "output.spectra": True}, "spectra are taken of a passage"),
    ],
)
def test_what_a_frame_cannot_honour_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        contactsim.run(contactsim.load(passage(girder()), changes))


def test_likely_slips_are_warned_of():
    nodes = {"a": [0, 0, 0], "b": [10, 3, 0], "c": [20, 0, 0], "d": [20, 0, 0]}
    members = {pair: {"nodes": list(pair)} for pair in ("ab", "bc", "bd")}
    bridge = frame(nodes, {"a": "clamped"}, members, rails=[["a", "b", "c"]])
    bridge["materials"]["steel"]["density"] = 7.85
    text = " ".join(modes(bridge, 1).warnings)
    assert all(part in text for part in ("c and d are at the same place", "very light", "4.4 % longer"))


def test_a_spectrum_shows_the_free_vibration():
    deck = passage(girder(), analysis={"free_vibration": 4}, output={"spectra": True})
    result = contactsim.run(deck)
    peak = result["/frequency"][np.argmax(result["/probes/span1/acceleration_spectrum"])]
    assert peak == pytest.approx(result["/modes/frequency"][0], rel=0.03)


def test_stresses_under_the_default_cut_off_come_with_a_warning():
    nodes = STRAIGHT | {"c": [SPAN, 4, 0]}
    probes = {"p": {"member": "bc", "position": 0.5, "fibre": [0, 1]}}
    deck = passage(frame(nodes, {"a": "clamped", "c": "clamped"}, rails=[["a", "b"]]), probes)
    deck["track"] = {"spread": 2.4}
    assert "above the default cut-off" in " ".join(contactsim.run(deck).warnings)
    assert contactsim.run(deck | {"solver": {"max_frequency": 100}}).warnings == []
