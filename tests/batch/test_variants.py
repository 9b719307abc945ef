import json

import numpy as np
import pytest

import contactsim
from contactsim.batch.variants import axes_from
from tests.batch.decks import BEAM, assert_identical, write_decks


@pytest.fixture(autouse=True)
def decks(tmp_path):
    write_decks(tmp_path)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,2,3", [1, 2, 3]),
        ("1:2:0.5", [1, 1.5, 2]),
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("0,1/40,1/20", [0, "1/40", "1/20"]),
        ("1,2%", ["1 %", "2%"]),
        ("10:20:5 t/m", ["10 t/m", "15 t/m", "20 t/m"]),
        ("[10,20],[15,15]", [[10, 20], [15, 15]]),
        ("modal,direct,modal", ["modal", "direct"]),
        ("2e11,null", [2e11, None]),
    ],
)
def test_values_are_read_as_a_deck_would_read_them(text, values):
    assert axes_from([("a.b", text)])[0].values == values


def test_each_point_is_the_run_of_its_deck(command):
    vary = "--vary", "bridge.spans=12:20:4", "--vary", "damping.ratio=1,3%"
    done = command("sweep", "beam.yaml", "--speeds", "50,90", "--trains", "HSLM-A1,HSLM-A7", *vary, "--envelopes")
    assert done.status == 0
    result = contactsim.open_result("beam-sweep.h5")
    assert result.variables["/summary/probes/span1/daf"].axes == ("train", "speed", "bridge.spans", "damping.ratio")
    assert (result["/bridge.spans"].tolist(), result.units("/bridge.spans")) == ([12, 16, 20], "m")
    assert result["/damping.ratio"].tolist() == [0.01, 0.03]
    changes = {"bridge.spans": 16, "damping.ratio": 0.03, "train.name": "HSLM-A7", "train.speed": 50}
    single = contactsim.run(contactsim.load("beam.yaml", changes))
    for name in ("daf", "peak_acceleration"):
        path = f"/summary/probes/span1/{name}"
        assert result[path][1, 0, 1, 1] == pytest.approx(single[path], rel=1e-9)
    assert result["/envelope/x"][1, 1] == pytest.approx(single["/envelope/x"])
    assert result["/envelope/min_displacement"][1, 0, 1, 1] == pytest.approx(single["/envelope/min_displacement"])
    assert result["/resonance/predicted_speed"][1, 1, 1, 0, 0] == pytest.approx(5 * 24)


def test_xarray_sees_the_varied_key_as_an_axis(command):
    xarray = pytest.importorskip("xarray")
    command("sweep", "beam.yaml", "--speeds", "50,90", "--vary", "solver.backend=modal,direct")
    with xarray.open_datatree("beam-sweep.h5", engine="h5netcdf") as tree:
        daf = tree["/summary/probes/span1"]["daf"].sel(speed=90.0)
        assert daf.sel({"solver.backend": "direct"}).item() == pytest.approx(
            daf.sel({"solver.backend": "modal"}).item(), 0.01
        )


def test_variants_with_different_probes_and_modes_leave_gaps(command):
    done = command(
        "sweep",
        "beam.yaml",
        "--speeds",
        "60",
        "--set",
        "bridge.frequency=null",
        "--set",
        "bridge.EI=2e10",
        "--vary",
        "bridge.spans=[20],[20,20]",
        "--json",
        "--histories",
    )
    data = json.loads(done.out)
    assert data["probes"]["span2"]["daf"][0][0][0] is None
    assert data["governing"]["span2"]["daf"]["varied"] == {"bridge.spans": "[20, 20]"}
    assert "/histories/HSLM-A1/60/bridge.spans=[20, 20]/probes/span2/displacement" in contactsim.open_result(
        data["result"]
    )


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("bridge.spans", "key.path=a,b,c"),
        ("train.speed=1,2", "--speeds"),
        ("bridge.spans=10,-5", "(with bridge.spans=-5)"),
        ("bridge.span=10,20", "(--vary): bridge.span: unknown key"),
        ("bridge.spans=10,5:20:2,5", "ambiguous"),
        ("bridge.spans=10m:20:5mm", "one unit"),
        ("bridge.spans=1:20000:1", "limit"),
    ],
)
def test_a_bad_variation_is_refused_before_any_solve(command, tmp_path, vary, words):
    done = command("sweep", "beam.yaml", "--speeds", "60", "--vary", vary)
    assert (done.status, done.out) == (2, "")
    assert words in done.err
    assert not list(tmp_path.glob("*.h5*"))


def test_a_failed_point_is_recorded_and_the_rest_are_kept(command):
    done = command(
        "sweep",
        "coupled.yaml",
        "--speeds",
        "60,80",
        "--vary",
        "solver.coupling=newton,picard",
        "--set",
        "contact.stiffness=1e12",
        "--set",
        "integrator.dt=1ms",
    )
    assert done.status == 3
    assert "2 of 4 points FAILED" in done.out
    result = contactsim.open_result("coupled-sweep.h5")
    assert result["/sweep/failed"].tolist() == [[[0, 1], [0, 1]]]
    assert "picard" in result["/sweep/failure"][0, 0, 1]
    assert (np.isnan(result["/summary/axles/max_force"]) == result["/sweep/failed"]).all()
    assert "solver.coupling=picard" in done.err


def test_if_every_point_fails_the_earlier_result_stays(command, tmp_path):
    (tmp_path / "coupled-sweep.h5").write_text("earlier")
    settings = "solver.coupling=picard", "contact.stiffness=1e12", "integrator.dt=1ms"
    done = command("sweep", "coupled.yaml", "--speeds", "60,80", *(f"--set={setting}" for setting in settings))
    assert done.status == 3
    assert [path.read_text() for path in tmp_path.glob("*.h5*")] == ["earlier"]


@pytest.mark.parametrize(
    "arguments",
    [
        ("run", "coupled.yaml", "--set", "train.speed=70"),
        ("sweep", "beam.yaml", "--speeds", "50,60", "--trains", "axles.csv,deck", "--vary", "damping.ratio=1,2%"),
        ("check", "beam.yaml", "--line-speed", "130km/h", "--trains", "axles.csv"),
    ],
)
def test_a_result_is_made_again_from_itself_alone(command, tmp_path, arguments):
    first = command(*arguments, "-o", "first.h5")
    (tmp_path / "axles.csv").write_text("0,1\n")
    for deck in tmp_path.glob("*.yaml"):
        deck.unlink()
    assert command("run", "first.h5").status == first.status == 0
    assert_identical("first.h5", "first-repeat.h5")
    assert command("run", "first.h5", "-o", "first.h5").status == 2


def test_several_decks_go_on_after_a_bad_one(command, tmp_path):
    (tmp_path / "bad.yaml").write_text("bridge: {spans: 0}")
    (tmp_path / "last.yaml").write_text(BEAM)
    done = command("run", "beam.yaml", "bad.yaml", "last.yaml", "-o", "out", "--json")
    assert done.status == 2
    assert [entry["exit_status"] for entry in json.loads(done.out)] == [0, 2, 0]
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["beam.h5", "last.h5"]
    assert "1 of 3 decks failed: bad.yaml" in done.err


def test_decks_of_one_name_are_refused(command, tmp_path):
    (tmp_path / "other").mkdir()
    (tmp_path / "other/beam.yaml").write_text(BEAM)
    done = command("run", "beam.yaml", "other/beam.yaml")
    assert (done.status, "would both be written" in done.err) == (2, True)
