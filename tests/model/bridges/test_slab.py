"""Slabs, against beams, statics and their own symmetry. With ν = 0, a slab under even load bends as a beam does."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import contactsim
from contactsim.errors import InputError
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.bridges.base import Symmetries
from contactsim.model.bridges.registry import build_bridge
from contactsim.model.context import RunContext
from contactsim.model.discretisation import Discretisation
from contactsim.results import layout
from contactsim.structures.sensors import Point, Sensor

SPAN = 12.0
WIDTH = 10.0
THICKNESS = 0.8
E = 35e9
DENSITY = 2500.0
FORCE = 1e5
TWO_TRACKS = {"left": {"y": 2.25}, "right": {"y": -2.25}}
AXLE = {"axles": [[0, FORCE]]}
DAMPING = {"type": "modal", "ratio": 0.02}
ONE_PROBE = {"p": {"x": 2.5}}
BEARINGS = {"bearings": [-4, 0, 4], "stiffness": 3e9}


def slab(nu=0.2, **keys):
    material = {"E": E, "nu": nu, "density": DENSITY}
    return {"type": "slab", "spans": [SPAN], "width": WIDTH, "thickness": THICKNESS, "material": material} | keys


def beam(width, **keys):
    bending = E * width * THICKNESS**3 / 12
    return {"spans": [SPAN], "EI": bending, "mass_per_length": DENSITY * THICKNESS * width} | keys


def frequencies(bridge, count=3, **sections):
    deck = {"analysis": {"type": "modes", "count": count}, "bridge": bridge} | sections
    return contactsim.run(deck)["/modes/frequency"]


def passage(bridge, probes=ONE_PROBE, train=(), **sections):
    train = AXLE | {"speed": 60} | dict(train)
    return {"bridge": bridge, "damping": DAMPING, "train": train, "output": {"probes": probes}} | sections


def standing(bridge, position, probes=ONE_PROBE, **sections):
    analysis = {"type": "static", "position": position}
    output = {"probes": probes, "stations": 0}
    return contactsim.run({"analysis": analysis, "bridge": bridge, "train": AXLE, "output": output} | sections)


def built(bridge, discretisation=None, **sections):
    return build_bridge(RunContext(contactsim.load(passage(bridge, **sections)), discretisation))


def warnings_of(result):
    return " ".join(result[layout.warnings.MESSAGE]) if layout.warnings.MESSAGE in result else ""


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"supports": "clamped"},
        {"spans": [SPAN, 9]},
        {"supports": ["clamped", "free"]},
        {"spans": [SPAN, 9, 2], "supports": ["pinned", "clamped", "pinned", "free"]},
    ],
)
@pytest.mark.parametrize("is_thick", [False, True])
def test_the_first_mode_is_a_beams(keys, is_thick):
    shear = {}
    if is_thick:
        area = WIDTH * THICKNESS
        shear = {"GA": 5 / 6 * E / 2 * area, "rotary_inertia": DENSITY * area * THICKNESS**2 / 12}
    expected = frequencies(beam(WIDTH, **keys, **shear), 1)
    assert frequencies(slab(0.0, shear_deformation=is_thick, **keys), 1) == pytest.approx(expected, rel=3e-4)


def test_a_very_thin_plate_with_shear_deformation_does_not_lock():
    keys = {"thickness": SPAN / 1000, "skew": "20 deg"}
    coarse = {"solver": {"elements": 6}}
    thin = frequencies(slab(**keys))
    assert frequencies(slab(shear_deformation=True, **keys), **coarse) == pytest.approx(thin, rel=2e-3)


@pytest.mark.parametrize("is_thick", [False, True])
def test_stiff_girders_under_a_slight_plate_are_a_continuous_beam(is_thick):
    girders = [{"y": y, "EI": 4e10, "GJ": 1e8, "mass_per_length": 5000} for y in (-0.75, 0.75)]
    keys = {"spans": [SPAN, 9], "supports": ["clamped", "pinned", "pinned"]}
    bridge = slab(0.0, width=1.5, thickness=0.1, girders=girders, shear_deformation=is_thick, **keys)
    same = keys | {"EI": 8e10, "mass_per_length": 10000}
    found = standing(bridge, 5.0, {"p": {"x": 7, "y": 0.75, "section_modulus": 0.5}})
    expected = standing(same, 5.0, {"p": {"x": 7}})
    assert found["/probes/p/displacement"] == pytest.approx(expected["/probes/p/displacement"], rel=2e-3)
    assert found["/probes/p/moment"] == pytest.approx(expected["/probes/p/moment"] / 2, rel=2e-3)
    assert found["/probes/p/stress"] == pytest.approx(expected["/probes/p/moment"], rel=2e-3)


def test_moments_across_a_section_sum_to_the_beams():
    points, weights = np.polynomial.legendre.leggauss(12)
    probes = {f"p{index}": {"x": 8, "y": WIDTH / 2 * point} for index, point in enumerate(points)}
    result = standing(slab(tracks=TWO_TRACKS), 4.0, probes)
    moments = np.array([result[f"/probes/{name}/moment_x"][0] for name in probes])
    assert WIDTH / 2 * weights @ moments == pytest.approx(FORCE * 4 * (SPAN - 8) / SPAN, rel=2e-3)
    assert result["/probes/p3/stress"] == pytest.approx(6 * moments[3] / THICKNESS**2)
    assert result.units("/probes/p3/moment_x") == "N m/m"


def test_corner_forces_twist_a_plate_evenly():
    """On three corners, a force P at the fourth gives w = P x y / (4 Dxy), and a twisting moment of P / 2."""
    edge = WIDTH / 2
    supports = [{"bearings": [-edge, edge], "stiffness": 1e14}, {"bearings": [-edge], "stiffness": 1e14}]
    analysis = {"type": "static", "loads": [{"x": SPAN, "y": edge, "amplitude": FORCE}]}
    probes = {direction: {"x": 5, "y": 1, "direction": direction} for direction in ("z", "rx", "ry")}
    result = contactsim.run({"analysis": analysis, "bridge": slab(supports=supports), "output": {"probes": probes}})
    twist = FORCE / (4 * E / 2.4 * THICKNESS**3 / 12)
    assert result["/probes/z/moment_xy"] == pytest.approx(FORCE / 2, rel=1e-4)
    assert result["/probes/z/displacement"] == pytest.approx(twist * 5 * 6, rel=1e-4)
    assert result["/probes/rx/displacement"] == pytest.approx(twist * 5, rel=1e-4)
    assert result["/probes/ry/displacement"] == pytest.approx(-twist * 6, rel=1e-4)


@pytest.mark.parametrize("supports", ["pinned", "clamped", BEARINGS, ["pinned", BEARINGS, "clamped"]])
@pytest.mark.parametrize("is_thick", [False, True])
def test_reactions_balance_the_weight_and_the_axle(supports, is_thick):
    bridge = slab(spans=[SPAN, 8], skew="-25 deg", supports=supports, shear_deformation=is_thick, tracks=TWO_TRACKS)
    weight = 9.81 * DENSITY * THICKNESS * WIDTH * (SPAN + 8)
    reactions = standing(bridge, SPAN, solver={"elements": 4})["/supports/reaction"]
    assert reactions.sum() - weight == pytest.approx(FORCE, rel=1e-4)


@pytest.mark.parametrize(("position", "share"), [(0.0, 1.0), (3.0, 0.75)])
def test_support_lines_share_an_axle_by_the_lever_rule(position, share):
    half_weight = 9.81 * DENSITY * THICKNESS * WIDTH * SPAN / 2
    reactions = standing(slab(), position)["/supports/reaction"][0] - half_weight
    assert reactions == pytest.approx([FORCE * share, FORCE * (1 - share)], abs=1.0)


@settings(max_examples=8)
@given(st.floats(-40, 40), st.floats(-3, 3), st.booleans())
def test_a_track_lays_its_whole_load_on_the_slab_and_none_beyond(skew, y, has_ballast):
    keys = {"ballast": {"depth": 0.4}} if has_ballast else {}
    bridge = built(slab(skew=f"{skew:.2f} deg", supports=BEARINGS, tracks={"a": {"y": round(y, 2)}}, **keys))
    reactions = [Sensor(point) for bearing in bridge.bearings() for point, _ in bearing.points]
    carried = bridge.structure(3).statics(reactions).lines() @ np.full((6, 1), 3e9)
    assert carried.at(np.array([SPAN / 2]))[0] == pytest.approx(1.0, rel=1e-6)
    assert carried.loaded_by(np.ones_like) == pytest.approx(SPAN, rel=5e-4)


def test_a_rail_of_a_skew_slab_takes_its_share_only_on_the_slab():
    bridge = built(slab(skew="45 deg", supports=BEARINGS))
    reactions = [Sensor(point) for bearing in bridge.bearings() for point, _ in bearing.points]
    places = [Point(x) for x in (-1.0, -0.5, 0.5, 1.0, SPAN + 0.5, SPAN + 1.0)]
    carried = 3e9 * bridge.structure(3).statics(reactions).at(places).sum(axis=1)
    assert carried == pytest.approx([0.0, 0.5, 0.5, 1.0, 0.5, 0.0], abs=1e-6)


def test_ballast_spreads_an_axle_over_three_sleepers():
    """The sleepers carry all the width, so the moment is a beam's under ¼, ½ and ¼, each over 0.45 m."""
    bridge = slab(0.0, width=2.8, ballast={"depth": 0.4})
    result = standing(bridge, SPAN / 2, {"p": {"x": SPAN / 2, "y": 0.75}})
    moment = FORCE * (SPAN / 4 - 0.5 * 0.45 / 8 - 0.5 * 0.6 / 2)
    assert result["/probes/p/moment_x"] == pytest.approx(moment / 2.8, rel=1e-3)
    assert not warnings_of(result)


def test_moments_without_a_limit_are_warned_of():
    assert "bridge.ballast" in warnings_of(standing(slab(), 6.0, {"p": {"x": 6, "y": 0.6}}))
    assert not warnings_of(standing(slab(), 6.0))
    obtuse, acute = ({"p": {"x": y + 0.1, "y": y}} for y in (5.0, -5.0))
    assert "corner" in warnings_of(standing(slab(skew="45 deg"), 6.0, obtuse))
    assert not warnings_of(standing(slab(skew="45 deg"), 6.0, acute))


def test_the_default_mesh_of_a_very_skew_slab_is_converged():
    bridge = slab(skew="50 deg", width=5)
    refined = built(bridge, Discretisation(mesh_refinement=2)).modes(3)
    default = built(bridge).modes(3)
    assert refined.structure.size > 3 * default.structure.size
    assert default.omega == pytest.approx(refined.omega, rel=2e-4)


def test_a_narrow_slab_keeps_a_beams_modes_and_has_its_peaks():
    probes = {"p": {"x": 5}}
    found = contactsim.run(passage(slab(0.0, width=2.6), probes))
    expected = contactsim.run(passage(beam(2.6), probes))
    assert found["/modes/frequency"][-1] == pytest.approx(expected["/modes/frequency"][-1], rel=1e-3)
    for name, tolerance in (("peak_displacement", 5e-3), ("peak_acceleration", 1e-2)):
        path = f"/summary/probes/p/{name}"
        assert found[path] == pytest.approx(expected[path], rel=tolerance)


@pytest.mark.parametrize("skew", ["0 deg", "30 deg"])
def test_a_wide_slab_keeps_few_modes(skew):
    model = BridgeModel(RunContext(contactsim.load(passage(slab(spans=[6], width=30, thickness=0.5, skew=skew)))))
    assert 1.499 * model.modes.omega[0] <= model.cut_off < 3 * model.modes.omega[0]
    assert model.modes.size < 12


def test_the_first_mode_of_bending_is_kept_above_others():
    """On bearings close to its centre line, a wide slab rocks and flaps before it bends along its span."""
    bridge = slab(spans=[5], width=16, supports={"bearings": [-0.75, 0.75], "stiffness": 1e11})
    model = BridgeModel(RunContext(contactsim.load(passage(bridge))))
    assert model.selection.is_bending(model.modes).any()
    assert model.shortfall is None


def test_bending_is_told_from_torsion_and_from_transverse_bending():
    bridge = built(slab(0.0))
    assert bridge.bending_shares(bridge.modes(4)) == pytest.approx([1, 0, 1, 0], abs=0.02)


@pytest.mark.parametrize("damping", [0.0, 4e6])
def test_the_direct_back_end_agrees_with_modes(damping):
    bridge = slab(skew="20 deg", supports=BEARINGS | {"damping": damping}, tracks=TWO_TRACKS)
    deck = passage(bridge, {"p": {"x": 7, "y": 5}}, track={"spread": 2.4})
    deck["damping"] = {"type": "rayleigh", "ratio": 0.02, "modes": [1, 3]}
    modal = contactsim.run(deck | {"solver": {"modes": 12, "elements": 5}})
    direct = contactsim.run(deck | {"solver": {"backend": "direct", "elements": 5}})
    for path in ("/summary/probes/p/peak_displacement", "/summary/supports/max_reaction"):
        assert direct[path] == pytest.approx(modal[path], rel=5e-3)


def test_a_skew_slab_turned_half_round_answers_alike():
    bridge = slab(skew="30 deg", tracks=TWO_TRACKS, ballast={"depth": 0.3})
    there = contactsim.run(passage(bridge, {"p": {"x": 7, "y": 3}}, {"track": "left"}))
    back = contactsim.run(passage(bridge, {"p": {"x": 5, "y": -3}}, {"track": "right", "direction": "backward"}))
    for name in ("displacement", "acceleration", "moment_x", "moment_y", "moment_xy"):
        path = f"/summary/probes/p/peak_{name}"
        assert back[path] == pytest.approx(there[path], rel=1e-3)


def test_a_one_sided_bearing_lets_go():
    """A force at one edge that tips the slab lifts it off the far bearings, and leaves the rest determinate."""
    bridge = slab(supports={"bearings": [-4, 0, 4], "stiffness": 1e8, "unilateral": True})
    weight = 9.81 * DENSITY * THICKNESS * WIDTH * SPAN
    analysis = {"type": "static", "loads": [{"x": SPAN / 2, "y": 5, "amplitude": -2 * weight}]}
    result = contactsim.run({"analysis": analysis, "bridge": bridge})
    assert result["/supports/reaction"][0] == pytest.approx(np.tile([0, 0.25, 1.25], 2) * weight, abs=1e-4 * weight)


def test_a_simplified_tracks_mass_lies_on_every_track():
    track = {"type": "simplified", "rail": {"EI": 6e6, "mass_per_length": 500}}
    bridge = slab(0.0, width=4, tracks={"a": {"y": 1, "rail_spacing": 1}, "b": {"y": -1, "rail_spacing": 1}})
    expected = frequencies(beam(4.0, mass_per_length=DENSITY * THICKNESS * 4 + 2000), 1)
    assert frequencies(bridge, 1, track=track) == pytest.approx(expected, rel=1e-4)


def test_variants_on_other_tracks_share_their_mesh():
    left, right = (built(slab(tracks=TWO_TRACKS), train={"track": name}).structure(3) for name in TWO_TRACKS)
    assert left.assembly is right.assembly
    assert left.on_track("right").track() is right.track()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, (True, True, True)),
        ({"skew": "10 deg"}, (False, False, True)),
        ({"spans": [12, 10]}, (True, False, False)),
        ({"supports": ["pinned", "clamped"]}, (True, False, False)),
        ({"supports": [BEARINGS, BEARINGS | {"unilateral": True}]}, (True, False, False)),
        ({"supports": BEARINGS | {"bearings": [-4, 3]}}, (False, True, False)),
        ({"girders": [{"y": 1, "EI": 1e9, "mass_per_length": 0}]}, (False, True, False)),
    ],
)
def test_symmetries(keys, expected):
    assert built(slab(**keys)).symmetries() == Symmetries(*expected)


def test_the_plan_and_the_cross_sections_follow_the_skew():
    bridge = built(slab(skew="45 deg", tracks=TWO_TRACKS))
    plan = bridge.plan()
    np.testing.assert_allclose(plan.outline, [[-5, -5], [7, -5], [17, 5], [5, 5]])
    np.testing.assert_allclose(plan.tracks["right"], [[-2.25, -2.25], [9.75, -2.25]])
    assert bridge.across(bridge.stations(2)[1], 4.0).x == pytest.approx(10.0)
    assert bridge.deck_offsets(bridge.modes(3))[[0, -1]].tolist() == [-5, 5]


@pytest.mark.parametrize(
    ("keys", "sections", "words"),
    [
        ({"skew": 30}, {}, "write 30 deg"),
        ({"thickness": 800}, {}, "check its unit"),
        ({"mass_per_area": 2000}, {}, "thickness is given too"),
        ({"supports": BEARINGS | {"bearings": [0]}}, {}, "mechanism"),
        ({"supports": ["pinned", "free"]}, {}, "mechanism"),
        ({"supports": ["pinned"] * 3}, {}, "3 entries for 2 support lines"),
        ({"supports": BEARINGS | {"bearings": [0, 6]}}, {}, "off the slab"),
        ({"tracks": {"a": {"y": 4.5}}}, {}, "beyond the slab's edge"),
        ({"girders": [{"y": 7, "EI": 1e9, "mass_per_length": 0}]}, {}, "off the slab"),
        ({"skew": "45 deg"}, {"probes": {"p": {"x": 1, "y": 4}}}, "give x from 4 to 16 m"),
        ({}, {"probes": {"p": {"x": 1, "direction": "y"}}}, "use z, rx or ry"),
        ({}, {"probes": {"p": {"node": "A"}}}, "given by x and y"),
        ({}, {"solver": {"backend": "analytic"}}, "is for beams"),
        ({}, {"solver": {"elements": 2000}}, "use fewer elements"),
    ],
)
def test_bad_input_is_refused_with_a_remedy(keys, sections, words):
    with pytest.raises(InputError, match=words):
        contactsim.run(passage(slab(**keys), **sections))
