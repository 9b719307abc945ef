"""Trains that run backward, change their speed or meet, against mirrored bridges, superposition and plain ODEs."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import contactsim
from contactsim.errors import InputError
from tests.analyses.passage.test_sensor_groups import group_everything
from tests.references import distance
from tests.result_layout import assert_follows_layout

EI = 2e10
MASS = 8000.0
LOAD = 2e5
AXLES = [[0, LOAD], [3, LOAD], [11, 1e5]]
BEARING = {"stiffness": 3e9}
RAIL = {"type": "viscoelastic", "rail": "UIC60", "layers": [{"stiffness": 1e8, "damping": 6e4}]}
SPRUNG = {"model": "sprung", "suspension": {"stiffness": 2e6, "damping": 3e4, "unsprung_mass": 1500}}
HERTZ = {"wheel": {"shape": "sphere", "radius": 0.46}, "contact": {"law": "hertz"}}
OF_FORCES = {
    "modal": {},
    "dashpots": {"bridge": {"supports": BEARING | {"damping": 2e6}}},
    "three sleepers": {"bridge": {"supports": BEARING}, "track": {"spread": True}},
    "direct": {"bridge": {"supports": BEARING}, "solver": {"backend": "direct", "elements": 8}},
    "one-sided": {"bridge": {"supports": BEARING | {"unilateral": True}}, "solver": {"backend": "modal"}},
    "convolution": {"bridge": {"supports": BEARING | {"unilateral": True}}, "solver": {"backend": "convolution"}},
    "rail": {"track": RAIL | {"approach": {"length": 6}}},
}
ONE_SPAN = {
    "analytic": {"solver": {"backend": "analytic"}},
    "differences": {"solver": {"backend": "finite-difference", "elements": 12}, "integrator": {"dt": 2e-4}},
}


def case(spans=(12, 18), x=7.0, *changes, **sections):
    deck = {
        "bridge": {"spans": list(spans), "EI": EI, "mass_per_length": MASS},
        "damping": {"type": "rayleigh", "ratio": 0.02, "frequencies": [8, 40]},
        "train": {"axles": AXLES, "speed": 60},
        "analysis": {"type": "passage", "free_vibration": 0.1},
        "integrator": {"dt": 5e-4},
        "output": {"stations": 6, "probes": {"p": {"x": x}}},
    }
    for change in (*changes, sections):
        for name, keys in change.items():
            deck[name] = deck.get(name, {}) | keys if isinstance(keys, dict) else keys
    return deck


def assert_mirrored(backward, forward):
    assert backward["/time"] == pytest.approx(forward["/time"])
    for quantity in ("displacement", "acceleration", "moment", "static_displacement"):
        assert distance(backward[f"/probes/p/{quantity}"], forward[f"/probes/p/{quantity}"]) < 1e-5
    for factor in ("daf", "daf2"):
        assert backward[f"/summary/probes/p/{factor}"] == pytest.approx(forward[f"/summary/probes/p/{factor}"])
    assert distance(backward["/envelope/min_displacement"], forward["/envelope/min_displacement"][::-1]) < 1e-5


BACKWARD = {"train": {"direction": "backward"}}


@pytest.mark.parametrize("name", [*OF_FORCES, *ONE_SPAN])
def test_a_backward_train_is_a_forward_one_on_the_mirrored_bridge(name):
    spans = [30] if name in ONE_SPAN else [12, 18]
    change = (OF_FORCES | ONE_SPAN)[name]
    backward = contactsim.run(case(spans, 7.0, change, BACKWARD))
    assert_mirrored(backward, contactsim.run(case(spans[::-1], 23.0, change)))


@pytest.mark.parametrize("track", [{}, RAIL], ids=["bare", "rail"])
def test_backward_wheels_meet_the_rail_from_the_far_end(track):
    def over_a_dip(spans, x, dip, direction):
        uneven = track | {"irregularity": {"type": "dip", "x": dip, "length": 1.0, "depth": 0.004}}
        train = SPRUNG | {"direction": direction}
        return contactsim.run(case(spans, x, HERTZ, train=train, track=uneven, integrator={"dt": 2e-4}))

    backward = over_a_dip([12, 18], 7.0, 9.0, "backward")
    forward = over_a_dip([18, 12], 23.0, 21.0, "forward")
    assert_mirrored(backward, forward)
    assert distance(backward["/axles/force"], forward["/axles/force"]) < 1e-5
    assert backward["/axles/lift_off/start_x"] == pytest.approx(30 - forward["/axles/lift_off/start_x"])
    rails = [each["/contact/global_displacement"][each["/contact/force"].argmax()] for each in (backward, forward)]
    assert rails[0] == pytest.approx(rails[1][::-1], rel=1e-5)


def test_a_standing_backward_train_has_its_other_axles_at_greater_x():
    deck = case([30], 15.0, BACKWARD) | {"analysis": {"type": "static", "position": 12}}
    moment = contactsim.run(deck)["/probes/p/moment"][0]
    assert moment == pytest.approx(LOAD * 12 / 2 + LOAD * 15 / 2 + 1e5 * 7 / 2)


def first_mode(time, speed, acceleration, carried):
    """The midspan displacement of a 20 m span in one sine mode, under a force or a mass that follows the beam."""
    k = np.pi / 20
    omega = k**2 * np.sqrt(EI / MASS)
    modal_mass = MASS * 10

    def rates(t, state):
        q, rate = state
        x = speed * t + acceleration * t**2 / 2
        v = speed + acceleration * t
        on = x < 20
        shape = on * np.sin(k * x)
        slope = on * k * np.cos(k * x)
        along_path = 2 * v * slope * rate + (acceleration * slope - v**2 * k**2 * shape) * q
        force = -shape * (LOAD + carried * along_path) - modal_mass * (0.04 * omega * rate + omega**2 * q)
        return rate, force / (modal_mass + carried * shape**2)

    return solve_ivp(rates, time[[0, -1]], [0, 0], t_eval=time, rtol=1e-9, atol=1e-13, max_step=0.01).y[0]


@pytest.mark.parametrize(("speed", "acceleration"), [(90, -150), (30, 400)])
@pytest.mark.parametrize("model", ["force", "mass"])
def test_a_load_that_changes_speed_follows_its_equation(model, speed, acceleration):
    train = {"axles": [[0, LOAD]], "speed": speed, "acceleration": acceleration, "model": model}
    deck = case([20], 10.0, train=train, solver={"modes": 1, "static_correction": False}, integrator={"dt": 5e-5})
    result = contactsim.run(deck | {"damping": {"ratio": 0.02}})
    expected = first_mode(result["/time"], speed, acceleration, LOAD / 9.81 * (model == "mass"))
    assert distance(result["/probes/p/displacement"], expected) < 1e-4


def test_the_window_of_daf2_follows_a_braking_train():
    train = {"axles": [[0, LOAD]], "speed": 20, "acceleration": -9.0}
    result = contactsim.run(case([20], 4.0, train=train, analysis={"free_vibration": 4}))
    time = result["/time"].clip(max=20 / 9)
    x = 20 * time - 4.5 * time**2
    late = (x >= 10) & (x <= 20)
    dynamic = np.abs(result["/probes/p/displacement"])
    static = np.abs(result["/probes/p/static_displacement"])
    assert not static[x > 20].any()
    assert result["/summary/probes/p/daf2"] == pytest.approx(dynamic[late].max() / static[late].max(), rel=1e-3)
    assert result["/summary/probes/p/static_moment"] == pytest.approx(LOAD * 4 * 16 / 20)


def test_wheels_that_stop_beyond_the_bridge_come_to_rest_on_their_loads():
    train = SPRUNG | {"axles": [[0, LOAD]], "speed": 20, "acceleration": -14.0}
    result = contactsim.run(case([12], 6.0, HERTZ, train=train, track=RAIL, analysis={"free_vibration": 1.5}))
    assert result["/axles/force"][-1] == pytest.approx(LOAD, rel=5e-3)


def test_bodies_swing_alike_under_a_slight_acceleration_and_under_none():
    track = {"irregularity": {"type": "sine", "amplitude": 0.002, "wavelength": 35}}
    steady = contactsim.run(case([12], 6.0, train=SPRUNG, track=track))
    gaining = contactsim.run(case([12], 6.0, train=SPRUNG | {"acceleration": 1e-6}, track=track))
    assert distance(gaining["/vehicles/acceleration"], steady["/vehicles/acceleration"]) < 2e-3


OTHER = {"axles": [[0, 1.5e5], [2.5, 1.5e5]], "speed": 45, "direction": "backward", "acceleration": -3.0}


@pytest.mark.parametrize(("name", "lag"), [*((name, 0.2) for name in OF_FORCES), ("modal", -0.1)])
def test_trains_that_meet_add_up(name, lag):
    change = OF_FORCES[name]
    long = {"free_vibration": 0.6}
    first = contactsim.run(case((12, 18), 7.0, change, analysis=long))
    second = contactsim.run(case((12, 18), 7.0, change, train=OTHER, analysis=long))
    # With this delay, the steps of all three runs fall together.
    delay = lag + first["/time"][0] - second["/time"][0]
    together = contactsim.run(case((12, 18), 7.0, change, other_trains=[OTHER | {"delay": delay}]))
    time = together["/time"]
    for path in ("/probes/p/displacement", "/probes/p/static_displacement"):
        expected = np.interp(time, first["/time"], first[path], left=0)
        expected += np.interp(time - delay + 1e-12, second["/time"], second[path], left=0)
        assert distance(together[path], expected) < 1e-3


def test_static_peaks_are_those_of_the_trains_together_even_at_a_kink():
    """Both axles pass x = 7 m at t = 7/60 s, which is no whole step."""
    other = {"axles": [[0, 1e5]], "speed": 41, "direction": "backward", "delay": 7 / 60 - 13 / 41}
    result = contactsim.run(case([20], 7.0, train={"axles": [[0, LOAD]]}, other_trains=[other]))
    assert result["/summary/probes/p/static_moment"] == pytest.approx(3e5 * 7 * 13 / 20, rel=1e-8)
    assert result["/other_trains/1/speed"] == 41
    assert result["/other_trains/1/load"].tolist() == [1e5]
    assert_follows_layout(result)


@pytest.mark.parametrize("name", ["modal", "dashpots", "direct"])
def test_sensors_in_groups_see_the_same_traffic(name, monkeypatch):
    deck = case((12, 18), 7.0, OF_FORCES[name], BACKWARD, other_trains=[OTHER | {"direction": "forward"}])
    plain = contactsim.run(deck)
    group_everything(monkeypatch)
    grouped = contactsim.run(deck)
    for path in ("/envelope/max_moment", "/envelope/min_displacement", "/envelope/max_static_moment"):
        assert distance(grouped[path], plain[path]) < 2e-3


def test_in_a_sweep_the_other_trains_keep_their_speeds():
    deck = case(other_trains=[OTHER])
    swept = contactsim.sweep(deck, [40, 60], jobs=1)
    single = contactsim.run(deck)
    for peak in ("peak_acceleration", "static_displacement"):
        assert swept[f"/summary/probes/p/{peak}"][0, 1] == pytest.approx(single[f"/summary/probes/p/{peak}"])
    assert swept["/other_trains/1/speed"] == 45
    assert_follows_layout(swept)


def test_directions_are_an_axis_that_a_result_repeats(tmp_path):
    deck = case()
    del deck["train"]
    swept = contactsim.sweep(deck, [50], "HSLM-A1", tmp_path / "sweep.h5", tracks="all", directions="both", jobs=1)
    assert list(swept["/train.track"]) == ["main"]
    assert list(swept["/train.direction"]) == ["forward", "backward"]
    path = "/summary/probes/p/peak_displacement"
    mirrored = contactsim.run(case((18, 12), 23.0) | {"train": {"name": "HSLM-A1", "speed": 50}})
    assert swept[path][0, 0, 0, 1] == pytest.approx(mirrored[path])
    assert np.array_equal(contactsim.run(tmp_path / "sweep.h5")[path], swept[path])


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"train": {"acceleration": -50}}, "train.acceleration.*stops after 36 m, but it needs 41 m"),
        ({"other_trains": [OTHER | {"acceleration": -50}]}, r"other_trains\[0\].acceleration.*stops after"),
        ({"train": {"speed": 2, "acceleration": 1}, "track": RAIL}, "sets out only 2 m before"),
        ({"train": {"model": "mass"}, "other_trains": [OTHER]}, "constant forces"),
        ({"other_trains": [OTHER | {"model": "mass"}]}, "constant forces"),
        ({"other_trains": [{"name": "HSLM-A1"}]}, "speed.*missing"),
        ({"other_trains": [{"speed": 50}]}, "no train is given"),
        ({"other_trains": [OTHER | {"track": "left"}]}, "no track of this name"),
        ({"train": {"acceleration": 1}, "solver": {"backend": "analytic"}}, "one train at constant speed"),
        ({"other_trains": [OTHER], "fatigue": {"category": "71 MPa", "traffic": "standard"}}, "cross alone"),
    ],
)
def test_what_cannot_be_solved_is_refused(sections, message):
    with pytest.raises(InputError, match=message):
        contactsim.run(case([30], **sections))


@pytest.mark.parametrize("axis", [{"tracks": "left"}, {"directions": "up"}, {"tracks": ""}])
def test_an_unknown_track_or_direction_names_its_option(axis):
    with pytest.raises(InputError, match=f"--{next(iter(axis))}"):
        contactsim.sweep(case(), [50], **axis)
