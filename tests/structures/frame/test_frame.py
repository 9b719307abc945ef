import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import contactsim
from tests.frames import DENSITY, IY, IZ, MASS, SPAN, STRAIGHT, A, E, G, J, beam, frame, girder, modes, static

P = 1e5
DIRECTIONS = ["x", "y", "z", "rx", "ry", "rz"]
BENT = {"a": [0, 0, 0], "b": [4, 1, 2], "c": [5, 6, 1], "d": [1, 7, 5]}


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=1e-14)


def every_direction(**place):
    return {direction: {**place, "direction": direction} for direction in DIRECTIONS}


@pytest.mark.parametrize("elements", [1, 5])
def test_cantilever_has_the_textbook_flexibility_in_all_six_directions(elements):
    bridge = frame(STRAIGHT, {"a": "clamped"}, section={"shear_area": [0.1, 0.05]}, member={"elements": elements})
    L = SPAN
    expected = np.diag(
        [
            L / E / A,
            L**3 / 3 / E / IZ + L / G / 0.1,
            L**3 / 3 / E / IY + L / G / 0.05,
            L / G / J,
            L / E / IY,
            L / E / IZ,
        ]
    )
    expected[1, 5] = expected[5, 1] = L**2 / (2 * E * IZ)
    expected[2, 4] = expected[4, 2] = -(L**2) / (2 * E * IY)
    for row, direction in zip(expected, DIRECTIONS, strict=True):
        found = static(bridge, every_direction(node="b"), loads=[{"node": "b", "direction": direction, "amplitude": P}])
        assert [found[key]["displacement"] for key in DIRECTIONS] == close(P * row)


def test_section_forces_and_fibre_stress_have_the_documented_signs():
    forces = {"x": 3e5, "y": -2e4, "z": -5e4, "rx": 7e3}
    loads = [{"node": "b", "direction": key, "amplitude": value} for key, value in forces.items()]
    place = {"member": "ab", "position": 0.25}
    probes = {"fibre": {**place, "fibre": [0.4, 0.7]}, "bottom": {**place, "section_modulus": 0.25}, "bare": place}
    found = static(frame(STRAIGHT, {"a": "clamped"}), probes, loads=loads)
    expected = {
        "axial_force": 3e5,
        "moment": -7.5e5,
        "shear": 5e4,
        "lateral_moment": -3e5,
        "lateral_shear": 2e4,
        "torsion": 7e3,
    }
    assert {key: found["fibre"][key] for key in expected} == close(expected, 1e-7)
    assert found["fibre"]["stress"] == close(3e5 / A + 7.5e5 * 0.7 / IY + 3e5 * 0.4 / IZ, 1e-7)
    assert found["bottom"]["stress"] == close(3e5 / A - 7.5e5 / 0.25, 1e-7)
    assert "stress" not in found["bare"]


@pytest.mark.parametrize("nodes", [["a", "b"], ["b", "a"]])
@pytest.mark.parametrize("at", [3.0, 13.0])
def test_an_axle_inside_the_probed_element_bends_it_exactly(nodes, at):
    bridge = girder(members={"m": {"nodes": nodes, "elements": 1}}, section={"shear_area": [0.1, 0.1]})
    x = 8.0
    probes = {"member": {"member": "m", "position": x / SPAN if nodes[0] == "a" else 1 - x / SPAN}, "track": {"x": x}}
    near = min(x, at)
    far = SPAN - max(x, at)
    moment = P * near * far / SPAN
    deflection = moment * (SPAN**2 - near**2 - far**2) / (6 * E * IY) + moment / (G * 0.1)
    for found in (static(bridge, probes, position=at), static(bridge, probes, loads=[{"x": at, "amplitude": -P}])):
        assert found["member"]["moment"] == close(moment)
        assert abs(found["member"]["shear"]) == close(P * (near if at < x else far) / SPAN)
        assert [found[name]["displacement"] for name in probes] == close([-deflection] * 2)


def test_an_eccentric_axle_twists_the_girder():
    probes = {"twist": {"x": 10, "direction": "rx"}, "track": {"x": 10}, "axis": {"member": "ab", "position": 0.5}}
    found = static(
        girder(eccentricity=2.0, member={"elements": 3}), probes | {"end": {"member": "ab", "position": 0}}, position=10
    )
    twist = -2.0 * P * SPAN / (4 * G * J)
    assert found["twist"]["displacement"] == close(twist)
    assert found["track"]["displacement"] == close(found["axis"]["displacement"] + 2.0 * twist)
    assert found["end"]["torsion"] == close(-P)


def test_skew_rails_each_take_half_while_the_axle_is_on_them():
    nodes = {"a": [0, 0, 0], "b": [20, 0, 0], "c": [3, 2, 0], "d": [23, 2, 0]}
    members = {"ab": {"nodes": ["a", "b"]}, "cd": {"nodes": ["c", "d"]}}
    bridge = frame(nodes, dict.fromkeys(nodes, "x y z rx"), members, rails=[["a", "b"], ["c", "d"]])
    probes = {name: {"member": name, "position": 0.5} for name in members}
    for at, levers in ((2.0, [2.0, 0.0]), (9.0, [9.0, 6.0]), (22.0, [0.0, 1.0])):
        found = static(bridge, probes, position=at)
        assert [found[name]["moment"] for name in members] == pytest.approx(P * np.array(levers) / 4, abs=1e-3)


def test_a_sloping_rail_shares_the_axle_between_bending_and_thrust():
    bridge = frame({"a": [0, 0, 0], "b": [16, 0, 12]}, {"a": "clamped"}, rails=[["a", "b"]])
    found = static(bridge, {"root": {"member": "ab", "position": 0}}, position=7.0)["root"]
    assert [found["axial_force"], found["moment"]] == close([-0.6 * P, -0.8 * 7 * P], 1e-7)


def test_a_hinge_makes_a_drop_in_span():
    nodes = {"a": [0, 0, 0], "b": [6, 0, 0], "c": [16, 0, 0]}
    members = {"ab": {"nodes": ["a", "b"]}, "bc": {"nodes": ["b", "c"], "releases": {"start": "pinned"}}}
    bridge = frame(nodes, {"a": "clamped", "c": ["y", "z"]}, members, rails=[["a", "b", "c"]])
    probes = {"root": {"member": "ab", "position": 0}, "hinge": {"member": "bc", "position": 0}, "b": {"node": "b"}}
    found = static(bridge, probes | {"middle": {"member": "bc", "position": 0.5}}, position=11.0)
    assert [found["root"]["moment"], found["middle"]["moment"]] == close([-3 * P, 2.5 * P], 1e-7)
    assert abs(found["hinge"]["moment"]) < 1e-3
    assert found["b"]["displacement"] == close(-P / 2 * 6**3 / (3 * E * IY), 1e-7)


def test_a_tripod_of_truss_members_needs_no_rotations_held():
    feet = {f"f{i}": [3 * np.cos(2 * np.pi * i / 3), 3 * np.sin(2 * np.pi * i / 3), 0] for i in range(3)}
    members = {name: {"nodes": [name, "top"], "type": "truss"} for name in feet}
    bridge = frame(feet | {"top": [0, 0, 4]}, dict.fromkeys(feet, "pinned"), members)
    found = static(
        bridge,
        {"top": {"node": "top"}, "leg": {"member": "f1", "position": 0.3}},
        loads=[{"node": "top", "amplitude": -P}],
    )
    stiffness = 3 * 0.8**2 * E * A / 5
    assert [found["leg"]["stress"], found["top"]["displacement"]] == close([-P / 2.4 / A, -P / stiffness])
    assert modes(bridge, 3)["/modes/frequency"][2] == close(np.sqrt(stiffness / (5 * MASS)) / (2 * np.pi))
    with pytest.raises(ValueError, match="nothing resists or defines ry at node top"):
        static(bridge, {"top": {"node": "top"}}, loads=[{"node": "top", "direction": "ry", "amplitude": P}])


def test_a_rigid_link_is_the_limit_of_a_stiff_member():
    members = {"ab": {"nodes": ["a", "b"]}, "cd": {"nodes": ["c", "d"]}}
    linked = frame(BENT, {"a": "clamped", "c": ["z"]}, members, links=[{"nodes": ["b", "c"]}], masses={"c": 5e3})
    stiff = frame(
        BENT, linked["supports"], members | {"bc": {"nodes": ["b", "c"], "section": "hard"}}, masses={"c": 5e3}
    )
    stiff["materials"]["hard"] = {"E": 1e6 * E, "density": 0}
    stiff["sections"]["hard"] = stiff["sections"]["s"] | {"material": "hard"}
    assert modes(linked, 5)["/modes/frequency"] == close(modes(stiff, 5)["/modes/frequency"], 1e-4)


def test_a_tie_shares_only_its_own_directions():
    nodes = STRAIGHT | {"c": [0, 2, 0], "d": [SPAN, 2, 0]}
    members = {"ab": {"nodes": ["a", "b"]}, "cd": {"nodes": ["c", "d"]}}
    bridge = frame(nodes, {"a": "clamped", "c": "clamped"}, members, ties=[{"nodes": ["b", "d"], "directions": ["z"]}])
    found = static(
        bridge, every_direction(node="d"), loads=[{"node": "b", "direction": d, "amplitude": P} for d in "yz"]
    )
    assert [found[key]["displacement"] for key in ("y", "z", "rx")] == close([0, P * SPAN**3 / (6 * E * IY), 0], 1e-7)


def test_a_mass_on_a_spring_and_dashpot_at_the_tip_of_a_massless_cantilever():
    spring = {"nodes": ["b", "m"], "stiffness": 1e7}
    members = {"ab": {"nodes": ["a", "b"]}}
    supports = {"a": "clamped", "m": ["x", "y"]}
    bridge = frame(STRAIGHT | {"m": [SPAN, 0, -1]}, supports, members, springs=[spring], masses={"m": "2 t"})
    bridge["materials"]["steel"]["density"] = 0
    bridge["springs"].append({"nodes": ["m"], "damping": 4e3})
    omega = np.sqrt(1 / (1 / 1e7 + SPAN**3 / (3 * E * IY)) / 2e3)
    result = modes(bridge, 1)
    assert result["/modes/frequency"] == close([omega / (2 * np.pi)], 1e-6)
    assert result["/modes/complex/damping_ratio"] == close([1 / omega], 1e-5)


def test_a_point_inertia_twists_on_its_shaft():
    bridge = frame(STRAIGHT, {"a": "clamped", "b": "pinned"}, masses={"b": {"mass": 0, "inertia": [1e9, 0, 0]}})
    assert modes(bridge, 1)["/modes/frequency"] == close([np.sqrt(G * J / SPAN / 1e9) / (2 * np.pi)], 1e-4)


@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_turning_a_frame_changes_no_frequency_and_no_sum_of_effective_masses(seed):
    def solved(turn):
        nodes = {name: turn.apply(place) for name, place in BENT.items()}
        bridge = frame(nodes, {"a": "clamped", "d": "pinned"}, member={"elements": 2, "up": turn.apply([0, 0, 1])})
        bridge["members"]["bc"]["releases"] = {"start": ["ry"], "end": ["rx"]}
        result = modes(bridge, 6)
        return np.r_[result["/modes/frequency"], sum(result[f"/modes/effective_mass_{axis}"] for axis in "xyz")]

    assert solved(Rotation.from_rotvec(np.random.default_rng(seed).normal(size=3))) == close(
        solved(Rotation.identity()), 1e-7
    )


@settings(max_examples=12)
@given(*[st.tuples(st.sampled_from(["ab", "bc"]), st.integers(0, 100), st.sampled_from(DIRECTIONS))] * 2)
def test_statics_are_reciprocal_and_do_not_depend_on_the_mesh(first, second):
    places = [{"member": member, "position": at / 100, "direction": way} for member, at, way in (first, second)]

    def flexibility(probe, load, elements):
        bridge = frame(
            BENT, {"a": "clamped", "d": "pinned"}, section={"shear_area": [0.1, 0.2]}, member={"elements": elements}
        )
        return static(bridge, {"p": probe}, loads=[{**load, "amplitude": 1e8}])["p"]["displacement"]

    assert flexibility(*places, 1) == pytest.approx(flexibility(*places[::-1], 4), rel=1e-7, abs=1e-10)


@pytest.mark.parametrize(("mode", "order"), [("bending", 4), ("torsion", 2)])
def test_frequencies_converge_at_the_order_of_the_theory(mode, order):
    exact = {
        "bending": np.pi / 2 / SPAN**2 * np.sqrt(E * IY / MASS),
        "torsion": np.sqrt(G * J / (DENSITY * (IY + IZ))) / (2 * SPAN),
    }[mode]
    counts = np.array([6, 12, 24])
    errors = [np.abs(modes(girder(member={"elements": n}), 8)["/modes/frequency"] / exact - 1).min() for n in counts]
    assert np.polyfit(np.log(counts), np.log(errors), 1)[0] == pytest.approx(-order, abs=0.1)


def test_the_chosen_mesh_resolves_as_many_modes_as_are_asked_for():
    n = np.arange(1, 30)
    bending = [n**2 * np.pi / 2 / SPAN**2 * np.sqrt(E * inertia / MASS) for inertia in (IY, IZ)]
    torsion = n * np.sqrt(G * J / (DENSITY * (IY + IZ))) / (2 * SPAN)
    axial = (2 * n - 1) * np.sqrt(E / DENSITY) / (4 * SPAN)
    assert modes(girder(), 20)["/modes/frequency"] == close(np.sort(np.r_[*bending, torsion, axial])[:20], 1e-3)


def test_timoshenko_members_agree_with_the_beam():
    result = modes(girder(section={"shear_area": [0.05, 0.02]}), 3)
    expected = modes(beam(GA=G * 0.02, rotary_inertia=DENSITY * IY), 1)["/modes/frequency"]
    assert result["/modes/frequency"][:1] == close(expected, 5e-4)


def test_effective_masses_of_all_modes_add_up_to_the_whole_mass():
    springs = [{"nodes": ["a"], "direction": direction, "stiffness": 1e9} for direction in DIRECTIONS]
    result = modes(frame(BENT, {}, member={"elements": 1}, springs=springs, masses={"c": 4e3}), 24)
    length = np.linalg.norm(np.diff(list(BENT.values()), axis=0), axis=1).sum()
    assert result["/modes/total_mass"] == close(MASS * length + 4e3)
    assert [result[f"/modes/cumulative_mass_ratio_{axis}"][-1] for axis in "xyz"] == close([1, 1, 1], 1e-7)


def test_a_track_adds_its_mass_in_every_direction():
    track = {"type": "simplified", "layers": [{"mass": 115}]}
    bare = modes(girder(), 2)
    laid = modes(girder(), 2, track=track)
    assert laid["/modes/frequency"] / bare["/modes/frequency"] == close(
        [(1 + 2 * (60.21 + 115 / 0.6) / MASS) ** -0.5] * 2, 1e-4
    )


TRIANGLE = {"a": [0, 0, 0], "b": [8, 0, 0], "c": [3, 0, 4]}
BARS = {a + b: {"nodes": [a, b], "type": "truss"} for a, b in ("ab", "bc", "ca")}


@pytest.mark.parametrize(
    ("bridge", "message"),
    [
        (frame(STRAIGHT, {"a": "y z rx", "b": "y z"}), "node . can move in x"),
        (frame(STRAIGHT, {"a": "pinned", "b": "pinned"}), r"node . can turn about x \(rx\)"),
        (frame(STRAIGHT, {"a": "x y z rx rz"}, member={"elements": 7}), "node b can move in z"),
        (frame(TRIANGLE, {"a": "pinned", "b": "pinned"}, BARS), "node c can move in y"),
        (frame(TRIANGLE | {"c": [3, 3.1, 1.7]}, {"a": "pinned", "b": "pinned"}, BARS), "node c can move in z"),
        (frame(TRIANGLE | {"c": [3, 1e-12, 4]}, {"a": "pinned", "b": "pinned"}, BARS), "node c can move in y"),
        (girder(member={"releases": {"start": ["rx"], "end": ["rx"]}}), "member ab can turn about x"),
        (frame(BENT, {}), "mechanism: node"),
        (frame(BENT, {"a": "clamped"}, {"ab": {"nodes": ["a", "b"]}, "cd": {"nodes": ["c", "d"]}}), "node [cd] can"),
        (frame(TRIANGLE, {"a": "clamped"}, {"ab": {"nodes": ["a", "b"]}}), "node c is loose in x, y and z"),
    ],
)
def test_a_mechanism_is_named_with_its_direction(bridge, message):
    with pytest.raises(ValueError, match=message):
        modes(bridge, 2)


def test_stiff_bearings_and_a_fine_mesh_are_no_mechanism():
    supports = {"a": {"held": "x y rx", "stiffness": 1e15}, "b": {"held": "y", "stiffness": 1e15}}
    result = modes(frame(STRAIGHT, supports, member={"elements": 300}), 1)
    assert result.warnings == []
    assert result["/modes/frequency"] == close([np.pi / 2 / SPAN**2 * np.sqrt(E * IY / MASS)], 1e-6)


def test_a_modes_result_holds_the_geometry_and_the_shapes_at_probes(tmp_path):
    deck = {"analysis": {"type": "modes", "count": 1}, "bridge": girder(member={"elements": 16})}
    contactsim.run(deck | {"output": {"probes": {"mid": {"member": "ab", "position": 0.5}}}}, tmp_path / "modes.h5")
    result = contactsim.open_result(tmp_path / "modes.h5")
    x = result["/model/coordinates"][:, 0]
    peak = np.sqrt(2 / (MASS * SPAN))
    assert np.abs(result["/modes/shape"][0, :, 2]) == pytest.approx(peak * np.sin(np.pi * x / SPAN), abs=1e-4 * peak)
    assert np.diff(x[result["/model/element_nodes"] - 1]).ravel() == close([SPAN / 16] * 16)
    assert abs(result["/modes/probes/mid/moment"][0]) == close(E * IY * (np.pi / SPAN) ** 2 * peak, 1e-5)
    assert result["/modes/cumulative_mass_ratio_z"] == close([8 / np.pi**2], 1e-5)


def test_many_modes_in_slices_of_the_spectrum_are_all_found_though_they_repeat():
    feet = {f"f{i}": [3.0 * i, 0, 0] for i in range(6)}
    nodes = feet | {f"t{i}": [3.0 * i, 0, 30 + (i == 0)] for i in range(6)}
    members = {f"m{i}": {"nodes": [f"f{i}", f"t{i}"], "elements": 16} for i in range(6)}
    bridge = frame(nodes, dict.fromkeys(feet, "clamped"), members, section={"Iz": IY})
    sliced, whole = (modes(bridge, count) for count in (170, 200))
    assert sliced["/modes/frequency"] == close(whole["/modes/frequency"][:170], 1e-8)
    assert (
        np.linalg.matrix_rank(np.hstack([sliced[f"/modes/{k}"].reshape(170, -1) for k in ("shape", "rotation")]), 1e-6)
        == 170
    )
