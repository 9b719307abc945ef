"""On realistic bridges of every type, the defaults agree with a refined solution and a second back-end, or warn.

CONTACTSIM_DRAWS=20 draws that many bridges of each type, not one. A failure prints its deck.
"""

import os

import numpy as np
import pytest
import yaml

import contactsim
from contactsim.signals.filters import lowpass
from tests.drawn_bridges import KINDS, drawn

DRAWS = int(os.environ.get("CONTACTSIM_DRAWS", "1"))
REFINED = {
    "displacement": 0.01,
    "velocity": 0.02,
    "acceleration": 0.03,
    "moment": 0.01,
    "shear": 0.02,
    "moment_x": 0.02,
    "moment_y": 0.03,
}
SECOND_BACKEND = {"displacement": 0.02, "moment": 0.03, "moment_x": 0.03, "shear": 0.05, "slow acceleration": 0.1}
"""Tolerances, as shares of a quantity's greatest peak at any probe."""
SLOW = 20.0
"""Hz. `direct` has every mode in its accelerations, so only what lies well below the cut-off can be compared."""
SLOW_FLOOR = 0.15
"""m/s². Modes above the cut-off follow a slow load statically, and add up to about this much under `direct`."""
FINE_SLAB_MESH = 24
"""Elements along each span."""
BESIDE_THE_POINT = ("no DAF", "HSLM", "no stiffness matrix")
"""Warnings that cast no doubt on a peak that is compared here."""


def peaks(result, quantity):
    """By probe, for those that have the quantity."""
    found = {}
    for name, probe in result.group("/probes").items():
        if quantity == "slow acceleration":
            found[name] = np.abs(lowpass(probe["acceleration"], time_step(result), SLOW)).max()
        elif quantity in probe:
            found[name] = result[f"/summary/probes/{name}/peak_{quantity}"]
    return found


def time_step(result):
    return float(result["/time"][1] - result["/time"][0])


def disagreements(result, other, tolerances, label):
    lines = []
    for quantity, tolerance in tolerances.items():
        expected = peaks(other, quantity)
        floor = SLOW_FLOOR if quantity == "slow acceleration" else 0.0
        for name, value in peaks(result, quantity).items():
            if not abs(value - expected[name]) <= max(tolerance * max(expected.values()), floor):
                lines.append(f"{quantity} at {name} is {value:.4g}, but {expected[name]:.4g} {label}")
    return lines


def is_slab(deck):
    return deck["bridge"].get("type") == "slab"


def refined(deck, result):
    """With the same modes in the accelerations, a quarter of the step, and a finer mesh of a beam or a slab."""
    chosen = yaml.safe_load(result["/deck/resolved"])["solver"]
    solver = {"modes": chosen["modes"]}
    if "residual_modes" in chosen:
        solver["residual_modes"] = 2 * chosen["residual_modes"]
    if is_slab(deck):
        solver["elements"] = FINE_SLAB_MESH
    elif "spans" in deck["bridge"] and "elements" in chosen:
        solver["elements"] = np.minimum(2 * np.array(chosen["elements"]), 1000).tolist()
    return deck | {"solver": solver, "integrator": {"dt": time_step(result) / 4}}


def by_finite_elements(deck, result):
    solver = {"backend": "direct"}
    if "spans" in deck["bridge"] and not is_slab(deck):
        solver["elements"] = 48
    return deck | {"solver": solver, "integrator": {"dt": min(time_step(result), 1e-4)}}


def compared(kind, seed):
    """The deck, its warnings that bear on the peaks, and the peaks on which the three solutions disagree."""
    deck = drawn(kind, seed)
    beam = deck.pop("beam", deck["bridge"])
    meshed = deck | {"bridge": beam}
    result = contactsim.run(deck)
    warnings = [text for text in result.warnings if not any(words in text for words in BESIDE_THE_POINT)]
    found = disagreements(result, contactsim.run(refined(deck, result)), REFINED, "when refined")
    found += disagreements(result, contactsim.run(by_finite_elements(meshed, result)), SECOND_BACKEND, "by direct")
    return deck, warnings, found


@pytest.mark.parametrize("seed", range(DRAWS))
@pytest.mark.parametrize("kind", KINDS)
def test_the_defaults_agree_or_warn(kind, seed):
    deck, warnings, found = compared(kind, seed)
    assert warnings or not found, "\n".join([*found, yaml.safe_dump(deck, default_flow_style=None)])
