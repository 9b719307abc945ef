"""More or less mass, stiffness and damping on each kind of bridge, against the laws of scaling."""

import numpy as np
import pytest

import contactsim
from contactsim.errors import InputError
from tests.frames import frame

SPAN = 20.0
MASS = 10e3
X = np.linspace(0, SPAN, 81)
CONCRETE = {"E": 35e9, "nu": 0.2, "density": 2500}
PORTAL = {"type": "portal", "span": 10, "height": 5, "width": 5, "deck_thickness": 0.8, "wall_thickness": 0.8}
BRIDGES = {
    "beam by its frequency": {"spans": [SPAN], "frequency": 5, "mass_per_length": MASS},
    "continuous beam with shear": {"spans": [SPAN, 15], "EI": 2e10, "GA": 5e9, "mass_per_length": MASS},
    "slab": {"type": "slab", "spans": [SPAN], "width": 4, "thickness": 1, "material": CONCRETE},
    "frame": frame(
        {"A": [0, 0, 0], "B": [SPAN, 0, 0]},
        {"A": ["x", "y", "z", "rx"], "B": ["y", "z", "rx"]},
        {"AB": {"nodes": ["A", "B"], "section": "s"}},
        {"A": MASS / 7850, "Iy": 0.1, "Iz": 5.0, "J": 1.0},
        rails=[["A", "B"]],
    ),
    "modes": {
        "type": "modes",
        "modes": [{"frequency": 5 * n**2, "modal_mass": MASS * SPAN / 2} for n in (1, 2, 3)],
        "shapes": np.column_stack([X, *(np.sin(n * np.pi * X / SPAN) for n in (1, 2, 3))]).tolist(),
    },
}


def modes(bridge, **sections):
    return contactsim.run({"bridge": bridge, "analysis": "modes", **sections})


@pytest.mark.parametrize("added", [-3000, 6000])
@pytest.mark.parametrize("kind", BRIDGES)
def test_the_frequency_follows_the_root_of_stiffness_over_mass(kind, added):
    plain = modes(BRIDGES[kind])["/modes/frequency"][0]
    changed = modes(BRIDGES[kind], modification={"added_mass": added, "stiffness_factor": 1.5})
    assert changed["/modes/frequency"][0] == pytest.approx(plain * np.sqrt(1.5 * MASS / (MASS + added)), rel=5e-4)


@pytest.mark.parametrize("kind", BRIDGES)
def test_more_mass_than_the_bridge_has_cannot_be_taken_away(kind):
    with pytest.raises(InputError, match=r"modification\.added_mass.*no mass"):
        modes(BRIDGES[kind], modification={"added_mass": -1.01 * MASS})


def test_a_modified_portal_is_the_one_that_its_own_keys_describe():
    passage = {"train": {"axles": [[0, 2e5]], "speed": 60}, "damping": {"type": "modal", "ratio": 0.02}}
    change = {"added_mass": -2000, "stiffness_factor": 1.2}
    bridge = PORTAL | {"material": CONCRETE, "added_mass": 5000}
    changed = contactsim.run({"bridge": bridge, "modification": change, **passage})
    bridge = PORTAL | {"material": CONCRETE | {"E": 42e9}, "added_mass": 3000}
    described = contactsim.run({"bridge": bridge, **passage})
    for probe, peaks in described.summary["probes"].items():
        assert changed.summary["probes"][probe] == pytest.approx(peaks, rel=1e-6)


@pytest.mark.parametrize(
    "damping",
    [
        {"type": "modal", "ratio": [0.01, 0.03]},
        {"type": "rayleigh", "ratio": 0.02, "modes": [1, 3]},
        {"type": "eurocode", "construction": "steel"},
    ],
)
def test_added_damping_raises_every_ratio_alike(damping):
    bridge = BRIDGES["beam by its frequency"]
    plain = modes(bridge, damping=damping)["/modes/damping_ratio"]
    changed = modes(bridge, damping=damping, modification={"added_damping": "1.5 %"})["/modes/damping_ratio"]
    assert changed == pytest.approx(plain + 0.015)
