import numpy as np
import pytest

import contactsim
from tests.references import passage

DECK = passage([(6.0 * k, 1e4) for k in range(12)], bridge={"section_modulus": 0.02})


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"integrator": {"dt": 2e-3}},
        {"solver": {"backend": "direct", "elements": 10}},
        {"solver": {"backend": "analytic"}},
    ],
)
def test_each_point_is_the_run_at_that_speed(changes):
    speeds = [90.0, 11.3, 47.0]
    swept = contactsim.sweep(DECK | changes, speeds, envelopes=True)
    for index, speed in enumerate(speeds):
        run = contactsim.run(contactsim.load(DECK | changes, {"train.speed": speed}))
        for path in (path for path in run if path.startswith(("/summary", "/envelope/m"))):
            assert swept[path][0, index] == pytest.approx(run[path], rel=1e-9, abs=1e-9), path


def test_results_do_not_depend_on_the_cores_or_on_the_other_speeds():
    path = "/summary/probes/span1/peak_acceleration"
    many = contactsim.sweep(DECK, "10:110:0.25", "HSLM-A1,froseth-1", jobs=2)[path]
    assert np.array_equal(many, contactsim.sweep(DECK, "10:110:0.25", ["HSLM-A1", "froseth-1"], jobs=1)[path])
    assert contactsim.sweep(DECK, "10:110:25", "froseth-1")[path][0] == pytest.approx(many[1, ::100], rel=1e-10)


def test_resonance_comes_where_it_is_predicted():
    result = contactsim.sweep(DECK, "8:14:0.05")
    worst = result["/sweep/speed"][result["/summary/probes/span1/peak_acceleration"].argmax()]
    assert result["/resonance/predicted_speed"][0, 0, 0] == pytest.approx(6 * 1.87626, rel=1e-5)
    assert worst == pytest.approx(6 * 1.87626, rel=0.02)


def test_histories_are_stored_on_request_only():
    assert not any("histories" in path for path in contactsim.sweep(DECK, [25]))
    stored = contactsim.sweep(DECK, [25, 40.5], histories=True)
    run = contactsim.run(DECK)
    for path in ("/time", "/probes/span1/stress", "/probes/span1/static_displacement"):
        assert np.array_equal(stored[f"/histories/axles/25{path}"], run[path])
