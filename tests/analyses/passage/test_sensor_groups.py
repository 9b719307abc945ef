"""Long viaducts and many probes, whose sensors are read in groups."""

import numpy as np
import pytest

import contactsim
from contactsim.analyses.passage import sensor_groups as instruments
from contactsim.errors import InputError
from contactsim.solvers.modal import grouped_system as grouped_model

SPAN = 20.0
EI = 6e10
LOAD = 2e5
BRIDGE = {"spans": [20, 26, 23], "EI": EI, "mass_per_length": 15000}
BEARING = {"stiffness": 3e9}
TRAIN = {"axles": [[0, LOAD], [3, LOAD], [17, 1e5]], "speed": 70}
OUTPUT = {"stations": 6, "probes": {f"p{index}": {"x": 66.0 - 9 * index} for index in range(8)}}
DECK = {
    "bridge": BRIDGE,
    "damping": {"ratio": 0.02},
    "train": TRAIN,
    "analysis": {"type": "passage", "free_vibration": 0.1},
    "output": OUTPUT,
}
TRACK = {
    "type": "viscoelastic",
    "rail": "UIC60",
    "layers": [{"stiffness": 1e8, "damping": 6e4}],
    "approach": {"length": 12},
}
VARIANTS = {
    "modal": {},
    "no static correction": {"solver": {"static_correction": False}},
    "dashpots": {"bridge": BRIDGE | {"supports": BEARING | {"damping": 2e6}}},
    "three sleepers": {"bridge": BRIDGE | {"supports": BEARING}, "track": {"spread": True}},
    "direct": {"solver": {"backend": "direct", "elements": 8}},
    "masses": {"train": TRAIN | {"model": "mass"}},
    "lift-off": {"bridge": BRIDGE | {"supports": BEARING | {"unilateral": True}}, "solver": {"backend": "modal"}},
    "track": {"track": TRACK, "integrator": {"dt": 1e-3}},
    "filter": {"output": OUTPUT | {"lowpass": 20}},
}


def group_everything(monkeypatch):
    monkeypatch.setattr(instruments, "PLAIN_TABLE", 0)
    monkeypatch.setattr(instruments, "GROUP_SIZE", 16)
    monkeypatch.setattr(grouped_model, "GROUP_SIZE", 16)


def viaduct(spans, **sections):
    bridge = BRIDGE | {"spans": [SPAN] * spans}
    return DECK | {"bridge": bridge, "train": {"axles": [[0, LOAD]], "speed": 100}, "output": {}} | sections


def assert_same(found, expected, in_histories):
    """Extremes are less alike, since a group is not read where an axle passes the sensors of other groups."""
    assert list(found) == list(expected)
    for path in expected:
        if expected.units(path):
            share = 2e-3 if path.startswith(("/summary", "/envelope")) else in_histories
            assert np.abs(found[path] - expected[path]).max() <= share * np.abs(expected[path]).max() + 1e-15, path


@pytest.mark.parametrize("variant", VARIANTS)
def test_grouped_sensors_read_what_plain_tables_do(variant, monkeypatch):
    expected = contactsim.run(DECK | VARIANTS[variant])
    group_everything(monkeypatch)
    assert_same(contactsim.run(DECK | VARIANTS[variant]), expected, 1e-9)


def test_grouped_sensors_under_triangles_differ_only_as_their_cubics_do(monkeypatch):
    deck = DECK | {"bridge": BRIDGE | {"supports": BEARING}, "track": {"spread": 3.0}}
    expected = contactsim.run(deck)
    group_everything(monkeypatch)
    assert_same(contactsim.run(deck), expected, 1e-4)


def test_a_grouped_sweep_gives_each_speed_what_its_run_gives(monkeypatch):
    group_everything(monkeypatch)
    speeds = [20.0, 68.0, 70.0]
    swept = contactsim.sweep(DECK, speeds)
    for index, speed in enumerate(speeds):
        alone = contactsim.run(DECK | {"train": TRAIN | {"speed": speed}})
        for quantity in ("peak_acceleration", "peak_shear", "daf2"):
            path = f"/summary/probes/p3/{quantity}"
            assert swept[path][0, index] == alone[path]


def test_the_middle_of_a_viaduct_has_the_statics_of_an_endless_one():
    """By the equation of three moments, with a force P at the middle of one of endlessly many equal spans.

    The moments at that span's supports are M = −3 P L / (8 (3 + √3)). Its middle then has the moment P L / 4 + M,
    and sinks by P L³ / (48 EI) + M L² / (8 EI).
    """
    result = contactsim.run(viaduct(50))
    at_supports = -3 * LOAD * SPAN / (8 * (3 + np.sqrt(3)))
    moment = LOAD * SPAN / 4 + at_supports
    sinking = LOAD * SPAN**3 / (48 * EI) + at_supports * SPAN**2 / (8 * EI)
    middle = np.abs(result["/envelope/x"] - 25.5 * SPAN).argmin()
    assert result["/envelope/max_static_moment"][middle] == pytest.approx(moment, rel=1e-9)
    assert result["/envelope/min_static_displacement"][middle] == pytest.approx(-sinking, rel=1e-9)
    probe = result.summary["probes"]["span26"]
    assert result["/envelope/min_displacement"][middle] == pytest.approx(-probe["peak_displacement"], rel=1e-4)
    assert sum("no DAF" in warning for warning in result.warnings) == 1

    standing = contactsim.run(viaduct(50, analysis={"type": "static", "position": 25.5 * SPAN}))
    assert standing["/diagram/moment"][middle] == pytest.approx(moment, rel=1e-9)
    weight = 9.81 * BRIDGE["mass_per_length"] * 50 * SPAN
    assert standing["/supports/reaction"].sum() - weight == pytest.approx(LOAD, rel=1e-6)


def test_a_thousand_probes_have_the_static_moments_of_a_simple_span():
    x = np.random.default_rng(0).uniform(0.01 * SPAN, 0.99 * SPAN, 1000)
    probes = {f"p{index}": {"x": float(place)} for index, place in enumerate(x)}
    result = contactsim.run(viaduct(1, output={"probes": probes}))
    found = [result[f"/summary/probes/{name}/static_moment"] for name in probes]
    assert found == pytest.approx(LOAD * x * (SPAN - x) / SPAN, rel=1e-9)
    axle = 100 * result["/time"]
    moment = LOAD * np.minimum(axle * (SPAN - x[7]), x[7] * (SPAN - axle)).clip(0.0) / SPAN
    assert result["/probes/p7/static_moment"] == pytest.approx(moment, abs=1e-9 * LOAD * SPAN)


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"integrator": {"dt": 1e-6}}, "the histories would take"),
        ({"integrator": {"dt": 1e-9}}, "steps, and the limit is"),
        ({"output": {"stations": 1000}, "solver": {"backend": "direct"}}, "lower output.stations"),
    ],
)
def test_a_viaduct_is_refused_before_its_influence_lines_are_built(sections, message, monkeypatch):
    monkeypatch.setattr(instruments.SensorGroupBuilder, "model", lambda *_: pytest.fail("the lines were built"))
    with pytest.raises(InputError, match=message):
        contactsim.run(viaduct(30, **sections))
