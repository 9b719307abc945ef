import numpy as np
import pytest
import yaml

import contactsim
from contactsim.errors import InputError
from contactsim.results import layout
from tests.validation import CASES

SOFT = {"contact.surface.material": {"E": 70e9, "nu": 0.33}}
COARSE = {"contact.grid": {"cells": [31, 31]}}


def run(changes=None, case="creep-curve"):
    return contactsim.run(contactsim.load(CASES / f"{case}.yaml", changes))


def summary(result, *names):
    return [float(result[f"/summary/contact/{name}"]) for name in names]


def warnings_of(result):
    return " ".join(result[layout.warnings.MESSAGE]) if layout.warnings.MESSAGE in result else ""


def test_the_fields_sum_to_the_forces_and_the_power_is_their_work():
    result = run({"analysis.creepage": {"longitudinal": "0.1 %", "lateral": -0.001, "spin": "0.4 1/m"}})
    area = result["/contact/cell_area"][0]
    along = result["/contact/traction_x"][0] * area
    across = result["/contact/traction_y"][0] * area
    moment = (across * result["/contact/x"] - along * result["/contact/y"][:, None]).sum()
    assert summary(result, "force_x", "force_y", "spin_moment") == pytest.approx([along.sum(), across.sum(), moment])
    work = -(1e-3 * along.sum() - 1e-3 * across.sum() + 0.4 * moment)
    assert summary(result, "wear_number", "power") == pytest.approx([work, 30 * work])
    assert warnings_of(result) == ""


def test_a_braked_wheel_sticks_at_the_front_and_slips_at_the_rear():
    result = run()
    middle = len(result["/contact/y"]) // 2
    slip = result["/contact/slip"][0, middle][result["/contact/pressure"][0, middle] > 0]
    assert result["/summary/contact/force_x"] < 0
    assert slip[0] > 0
    assert slip[-1] == 0


def test_hertzs_law_an_approach_and_a_table_of_heights_give_the_same_forces(tmp_path):
    creepage = {"analysis.creepage": {"lateral": 5e-4, "spin": 0.3}}
    usual = run(creepage)
    x = np.arange(-25, 26) * 3e-4
    # The table's lowest point is off its middle, and the creepages refer to the centre of the patch.
    np.savetxt(tmp_path / "gap.csv", ((x - 4e-4) ** 2 + (x[:, None] + 3e-4) ** 2) / 0.92, delimiter=",")
    table = {
        "wheel": {"shape": "grid", "gap": "gap.csv"},
        "contact": {"friction": 0.3, "grid": {"spacing": [3e-4] * 2}},
    }
    analysis = {"type": "rolling", "speed": 30, "creepage": creepage["analysis.creepage"]}
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(table | {"analysis": analysis | {"force": 1e5}}))
    others = [
        run(creepage | {"contact.law": "hertz"}),
        run({"analysis": analysis | {"approach": summary(usual, "approach")[0]}}),
        contactsim.run(tmp_path / "case.yaml"),
    ]
    for other in others:
        assert summary(other, "force_y", "spin_moment") == pytest.approx(summary(usual, "force_y", "spin_moment"), 0.01)


def test_sliding_on_a_softer_surface_moves_the_patch_within_its_grid():
    changes = {"wheel.material": "rigid", "contact.surface.material": {"E": 70e9, "nu": 0}}
    result = run(changes | {"analysis.creepage.longitudinal": 0.05})
    pressure = result["/contact/pressure"][0]
    assert not pressure[:, [0, -1]].any()
    assert abs(pressure.sum(axis=0) @ result["/contact/x"]) / pressure.sum() > 0.02 * summary(result, "length")[0]
    assert summary(result, "peak_pressure", "force") == pytest.approx([pressure.max(), 1e5])
    assert warnings_of(result) == ""


def test_rolling_from_rest_stores_its_history_and_the_frames_asked_for():
    result = run(COARSE | {"analysis.distance": "6 mm", "output.pressure_frames": 3})
    assert result["/time"][[0, -1]] == pytest.approx([0, 2e-4])
    assert result["/contact/time"] == pytest.approx([0, 1e-4, 2e-4], abs=np.diff(result["/time"]).max())
    assert (np.diff(result["/rolling/force_x"]) < 0).all()
    assert result["/rolling/force_x"][-1] == result["/summary/contact/force_x"]


def test_a_force_in_place_of_a_shift_gives_mindlins_shift():
    result = run({"analysis": {"type": "indentation", "force": 1e5, "force_y": 2e4}})
    a = (1.5e5 * 0.46 * 0.91 / 210e9) ** (1 / 3)
    shift = 3 * 3e4 * 1.7 * 2.6 / (8 * 210e9 * a) * (1 - (1 / 3) ** (2 / 3))
    assert summary(result, "shift_y", "force_y") == pytest.approx([-shift, 2e4], rel=2e-3)
    assert result.units("/contact/slip") == "m"


def test_friction_alone_leaves_an_indentation_of_like_materials_as_it_was():
    analysis = {"analysis": {"type": "indentation", "force": 1e5}}
    rough = run(analysis)
    smooth = run(analysis | {"contact": {"surface": {"transverse_radius": 0.46}}})
    np.testing.assert_array_equal(rough["/contact/pressure"], smooth["/contact/pressure"])
    assert not rough["/contact/traction_x"].any()


@pytest.mark.parametrize("case", ["creep-curve", "shift-before-sliding", "unlike-materials"])
def test_a_result_repeats(command, case):
    assert command("run", CASES / f"{case}.yaml", "-o", "first.h5").status == 0
    assert command("run", "first.h5", "-o", "second.h5").status == 0
    first, second = (contactsim.open_result(name) for name in ("first.h5", "second.h5"))
    np.testing.assert_allclose(second["/contact/traction_x"], first["/contact/traction_x"], atol=1.0)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"contact.grid": {"cells": [15, 15]}}, "may be over 1 % out"),
        ({"contact.tangential": "linear", "analysis.creepage.longitudinal": 0.01}, "contact.tangential"),
        ({"contact.tangential": "fastsim"} | SOFT, "ignores that unlike materials slide"),
        ({"analysis.creepage.longitudinal": 0.5}, "the theory is for small creepage"),
    ],
)
def test_warnings(changes, words):
    assert words in warnings_of(run(changes))


@pytest.mark.parametrize(("ripple", "words"), [(0, "sharp front or rear edge"), (1e-4, "length without a break")])
def test_a_punch_and_a_rippled_surface_are_warned_of(tmp_path, ripple, words):
    gap = np.tile(ripple * (1 + np.cos(np.arange(40))), (40, 1))
    np.savetxt(tmp_path / "gap.csv", np.pad(gap, 1, constant_values=1.0), delimiter=",")
    changes = {"wheel": {"shape": "grid", "gap": str(tmp_path / "gap.csv")}}
    assert words in warnings_of(run(changes | {"contact": {"friction": 0.3, "grid": {"spacing": [3e-4, 3e-4]}}}))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"contact": {"surface": {"transverse_radius": 0.46}}}, "rolling needs Coulomb's coefficient"),
        ({"contact.friction": 30}, "above the limit"),
        ({"contact.law": "rigid"}, "rolling needs an elastic patch"),
        (SOFT | {"contact.law": "hertz"}, "use halfspace"),
        ({"contact.creep_coefficients": {"longitudinal": 1e7, "lateral": 1e7}}, "belongs to tangential: linear"),
        ({"contact.grid": {"cells": [2000, 2000]}}, "with friction: use fewer"),
        ({"analysis.force_x": 1e3}, "takes the place of creepage.longitudinal"),
        ({"analysis.force_y": 3e4}, "would make the wheel slide away"),
        ({"analysis.distance": "1 km"}, "give less, or remove this key"),
        ({"analysis": {"type": "rolling", "speed": 1, "approach": -1e-5}}, "do not press on each other"),
        ({"analysis": {"type": "drop", "mass": 1, "height": 1, "duration": 1}}, "solved without friction"),
        ({"analysis": {"type": "indentation", "force": 1, "shift": {"x": 0}, "force_x": 0}}, "place of shift.x"),
        ({"analysis": {"type": "indentation", "force": 1, "shift": {"x": 1}}, "contact": {}}, "needs friction"),
        ({"contact.tangential": "fastsim", "analysis.distance": 0.01}, "is for steady rolling only"),
        ({"output.pressure_frames": 5}, "plays no part"),
    ],
)
def test_what_cannot_work_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        run(changes)


def test_the_default_grid_gives_the_force_of_unlike_materials_within_one_per_cent():
    grids = [{"contact.grid": {"cells": [cells, cells]}} for cells in (63, 127)]
    coarse, fine, default = (summary(run(grid, "unlike-materials"), "force_x")[0] for grid in (*grids, None))
    assert default == pytest.approx(2 * fine - coarse, rel=0.01)


def test_the_command_prints_the_forces(command):
    printed = command("run", CASES / "shift-before-sliding.yaml", "-o", "shift.h5").out
    assert "-21.4" in printed


@pytest.mark.parametrize(("creepage", "is_short"), [(1e-4, True), (2e-3, False)])
def test_a_slip_zone_of_few_cells_is_warned_of(creepage, is_short):
    assert ("peak_power_density" in warnings_of(run({"analysis.creepage": {"longitudinal": creepage}}))) == is_short
