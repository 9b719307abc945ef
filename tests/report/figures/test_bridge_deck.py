"""Plans, maps, surfaces, the twist of a spine beam and the bridge under the wheels show what the result holds."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import contactsim
from contactsim.errors import InputError
from contactsim.report.csv_table import CsvTable
from contactsim.report.figures import canvas, frame, registry
from contactsim.report.figures.sketch import sketch
from contactsim.report.figures.spine import spine_strip
from contactsim.report.html_page import page
from contactsim.report.text import deck_peak, method
from contactsim.results import layout
from tests.report import plates
from tests.report.samples import HOSTILE, drawn, heading, lines, panel, sample

CONCRETE = {"E": 36e9, "nu": 0.2, "density": 2500}
SPINE = {
    "type": "frame",
    "materials": {"concrete": CONCRETE},
    "sections": {"box": {"material": "concrete", "A": 8, "Iy": 9, "Iz": 80, "J": 18, "Ip": 400}},
    "nodes": {"west": [0, 0, 0], "east": [42, 0, 0]},
    "members": {"girder": {"nodes": ["west", "east"], "section": "box"}},
    "supports": {"west": ["x", "y", "z", "rx"], "east": ["y", "z", "rx"]},
    "rails": [["west", "east"]],
}


def labelled(axes, label):
    return [np.array(line.get_data(), float) for line in axes.lines if line.get_label() == label]


def test_the_plan_shows_rails_supports_bearings_and_probes_in_their_places():
    axes = drawn(plates.passage(train={"track": "right"}), "plan").axes[0]
    assert [rail[1, 0] for rail in labelled(axes, "rail of left")] == pytest.approx([1.2, 2.8])
    assert_allclose(labelled(axes, "line of support")[0], [[-2.5, 2.5], [-5, 5]])
    assert_allclose(labelled(axes, "bearings")[0], [[10, 14], [-4, 4]])
    named = {text.get_text(): text.xy for text in axes.texts if hasattr(text, "xy")}
    assert (named["edge"], named["mid"]) == ((8, 4.5), (5, 0))


@pytest.mark.parametrize(("direction", "sign"), [("forward", 1), ("backward", -1)])
def test_the_plan_has_an_arrow_for_the_train(direction, sign):
    axes = drawn(plates.passage(train={"track": "right", "direction": direction}), "plan").axes[0]
    (arrow,) = [text for text in axes.texts if not text.get_text()]
    assert arrow.xy[1] == -2
    assert np.sign(arrow.xy[0] - arrow.xyann[0]) == sign


def test_a_line_of_bearings_is_not_drawn_as_a_continuous_support():
    result = plates.passage()
    layout.plan.SUPPORT_LINE.store_count(result, 2)
    layout.plan.SUPPORT_LINES.store(result, [[[-2.5, -5], [2.5, 5]], [[9.5, -5], [14.5, 5]]])
    (line,) = labelled(drawn(result, "plan").axes[0], "line of support")
    assert line[0].tolist() == [-2.5, 2.5]


def test_a_sweep_over_the_shape_of_a_slab_is_drawn_for_the_chosen_variant():
    bridge = {"type": "slab", "spans": [10], "width": 6, "thickness": 0.7, "material": CONCRETE}
    deck = {"bridge": bridge, "damping": {"ratio": 0.02}, "train": {"axles": [[0, 2e5]]}, "solver": {"modes": 2}}
    vary = {"bridge.skew": ["0 deg", "45 deg"], "bridge.spans": [[10], [10, 8]]}
    result = contactsim.sweep(deck, [50], vary=vary, envelopes=True, jobs=1)
    skew = {"bridge.skew": ["45deg"]}
    supports = labelled(drawn(result, "plan", places=skew).axes[0], "line of support")
    assert_allclose([line[0] for line in supports], [[-3, 3], [7, 13]])
    figure = drawn(result, "map", places=skew, quantities=("displacement",))
    assert "same places as bridge.skew = 45 deg" in heading(figure)
    assert_allclose(figure.axes[0].dataLim.intervalx, [-3, 13])
    header = next(CsvTable(result, "/map/max_displacement").text())
    assert "map/surface_x [m]" in header
    assert "first variant" in page(result, "sweep.h5")


def test_a_portal_has_its_probes_on_its_members_and_its_modes_in_its_plane():
    bridge = {"type": "portal", "span": 10, "height": 5, "width": 6, "material": CONCRETE}
    bridge |= {"deck_thickness": 0.8, "wall_thickness": 0.7}
    probes = {"wall": {"member": "right_wall", "position": 0.2}, "mid": {"x": 4}}
    result = contactsim.run({"analysis": {"type": "modes", "count": 1}, "bridge": bridge, "output": {"probes": probes}})
    figure, caption = sketch(result)
    assert "on clamped footings" in caption
    assert {text.get_text(): tuple(text.xy) for text in figure.axes[0].texts} == {"wall": (10, -4), "mid": (4, 0)}
    at_rest, moved = (np.array(wires.get_segments()) for wires in drawn(result).axes[0].collections)
    sway = (moved - at_rest)[..., 0]
    assert_allclose(sway[at_rest[..., 1] == -5], 0)
    assert_allclose(np.abs(sway[at_rest[..., 1] == 0]), np.abs(sway).max(), rtol=0.02)


def test_the_summary_gives_the_peak_of_the_whole_bridge_deck_and_its_passage():
    result = plates.sweep()
    axes = ("train", "speed", "train.track")
    layout.maps.PEAK_ACCELERATION.store(result, [[[1.0, np.nan], [4.0, 2.0]]], leading=axes)
    layout.maps.PEAK_X.store(result, [[[0.0, np.nan], [8.5, 0.0]]], leading=axes)
    layout.maps.PEAK_Y.store(result, [[[0.0, np.nan], [5.0, 0.0]]], leading=axes)
    assert " ".join(deck_peak.describe(result).split()).endswith(
        "4.000 m/s2, at x = 8.5 m and y = 5 m. That is for A, 216 km/h (60 m/s), track left."
    )


def test_a_track_name_stays_text():
    with canvas.house_style():
        picture = canvas.encoded(drawn(plates.slab("passage", left=HOSTILE), "plan"), "svg")
    assert b"\x1b" not in picture
    assert b"frac" in picture


def test_a_map_gives_the_greatest_magnitude_at_its_true_place():
    titles = [axes.get_title("left") for axes in drawn(plates.passage(), "map").axes]
    assert titles == ["3 m/s² at x = 8.5 m, y = 5 m", "3 mm at x = 8.5 m, y = 5 m"]


def test_the_map_of_a_sweep_covers_every_track_unless_one_is_chosen():
    whole = drawn(plates.sweep(), "map")
    assert whole.axes[0].get_title("left").splitlines() == [
        "6 m/s² at x = 3.5 m, y = -5 m",
        "A, 216 km/h (60 m/s), track right",
    ]
    assert "in 4 passages" in heading(whole)
    part = drawn(plates.sweep(), "map", places={"train.track": ["left"], "speed": ["50"]})
    assert part.axes[0].get_title("left").startswith("2 m/s² at x = 8.5 m, y = 5 m")


def test_the_map_of_a_check_names_its_passage_and_outlines_what_exceeds_the_limit():
    figure = drawn(plates.check(), "map")
    assert "HSLM-A2 at 252 km/h (70 m/s), backward on track left" in heading(figure)
    x, y = figure.axes[0].collections[-1].get_paths()[0].vertices.T
    assert_allclose(np.sin(np.pi * (x - y / 2) / 12) * (3 + y / 5), 3.5, rtol=0.01)


def test_a_beam_is_told_why_it_has_no_map():
    with pytest.raises(InputError, match=r"Only a slab, .* have a map"):
        drawn(sample("passage"), "map")


@pytest.mark.parametrize("kind", ["modes", "complex-modes"])
def test_a_surface_has_a_cell_for_each_of_the_grid_and_twist_is_red_and_blue(kind):
    result = plates.modes()
    assert result.is_consistent()
    assert registry.suitable(result) == ["modes", "complex-modes", "plan"]
    bow, twist = (axes.collections[0].get_facecolors() for axes in drawn(result, kind).axes)
    assert len(bow) == 24 * 10
    assert (bow[:, 0] > bow[:, 2]).all()
    assert (twist[:, 0] > twist[:, 2]).sum() == 24 * 5


def test_the_edges_of_a_spine_rise_and_sink_as_a_sine_in_its_first_torsional_mode():
    result = contactsim.run({"analysis": {"type": "modes", "count": 2}, "bridge": SPINE})
    assert result[layout.modes.FREQUENCY][1] == pytest.approx(np.sqrt(15e9 * 18 / (2500 * 400)) / 84, rel=2e-3)
    bending, torsion = drawn(result).axes
    assert bending.get_title("left").endswith("mostly along z")
    assert torsion.get_title("left").endswith("mostly twist")
    starts = result[layout.geometry.COORDINATES][result[layout.geometry.ELEMENT_NODES][:, 0] - 1]
    edges = np.array(torsion.collections[-1].get_segments())[: 2 * len(starts), 0].reshape(2, -1, 2)
    half_width = np.array([0, 3, 0])
    left = (edges[0] - frame.projected(starts + half_width))[:, 1]
    right = (edges[1] - frame.projected(starts - half_width))[:, 1]
    assert_allclose(left, -right, atol=1e-9)
    assert_allclose(np.abs(left) / np.abs(left).max(), np.sin(np.pi * starts[:, 0] / 42), atol=0.01)


def test_two_girders_side_by_side_get_no_strip():
    twin = {
        "nodes": SPINE["nodes"] | {"a": [0, 4, 0], "b": [42, 4, 0]},
        "members": SPINE["members"] | {"twin": {"nodes": ["a", "b"], "section": "box"}},
        "supports": SPINE["supports"] | {"a": "clamped"},
    }
    assert spine_strip(contactsim.run({"analysis": {"type": "modes", "count": 1}, "bridge": SPINE | twin})) is None


@pytest.mark.parametrize("has_times", [True, False])
def test_the_wheel_plot_marks_when_the_train_and_an_axle_are_on_the_bridge(has_times):
    result = sample("sprung").only("/")
    if not has_times:
        del result.variables[layout.axles.ENTRY_TIME]
        del result.variables[layout.envelope.X]
    step = np.diff(result[layout.axes.TIME]).max()
    figure = drawn(result, "wheels", axles=(3,))
    label = "force of the whole axle [kN]"
    assert_allclose(lines(figure, label)["axle 3, that axle on the bridge"][0], [24 / 60, 44 / 60], atol=1.01 * step)
    (shade,) = panel(figure, label).patches
    shaded = shade.get_patch_transform().transform(shade.get_path().vertices)[:, 0]
    assert_allclose([shaded.min(), shaded.max()], [0, 80 / 60], atol=1.01 * step)


def test_the_summary_says_which_way_each_train_ran():
    other = {"name": "HSLM-A1", "speed": 50.0, "track": "right", "direction": "backward", "delay": 0.5}
    result = plates.passage(train={"acceleration": -0.8}, other_trains=[other])
    result.attrs["train"] = "HSLM-A3"
    layout.axles.TRAIN_SPEED.store(result, 60.0)
    assert " ".join(method.describe(result).split()) == (
        "The train (HSLM-A3) crosses at 216 km/h (60 m/s), forward on track left. "
        "The speed is that at time 0, and the train is braking at 0.8 m/s2. "
        "Another train (HSLM-A1) crosses at 180 km/h (50 m/s), backward on track right, with a delay of 0.5 s."
    )
