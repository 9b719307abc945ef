import pytest

import contactsim
from tests.validation import CASES

SPHERE = "sphere-on-rubber"
PROFILES = "wheel-on-rail-profiles"
BLOCK = "cylinder-on-block"


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        (SPHERE, {"wheel": None}, "wheel.shape: this key is missing"),
        (SPHERE, {"wheel.radius": None}, "wheel.radius: this key is missing"),
        (SPHERE, {"wheel.width": 1}, "belongs to shape: cylinder"),
        (SPHERE, {"wheel.shape": "cylinder"}, "wheel.width: this key is missing"),
        (SPHERE, {"wheel.offset": 0.01}, "there is none"),
        (SPHERE, {"wheel.material": "steel"}, "Steel is the default"),
        (SPHERE, {"analysis.force": 1}, "keep only one"),
        (SPHERE, {"contact.surface.material": "rigid"}, "rigid too"),
        (SPHERE, {"contact.surface.material.E": 210}, "210 GPa"),
        (SPHERE, {"contact.surface.material.nu": 0.51}, "Poisson"),
        (SPHERE, {"contact.surface.inclination": "1:40"}, "give profile too"),
        (SPHERE, {"contact.law": "rigid"}, "use hertz or halfspace"),
        (SPHERE, {"contact.law": "linear"}, "contact.stiffness: this key is missing"),
        (SPHERE, {"contact.law": "hertz", "contact.grid.cells": [9, 9]}, "belongs to law: halfspace"),
        (SPHERE, {"contact.grid.spacing": [1e-3, 1e-3]}, "cells: this key is missing"),
        (SPHERE, {"contact.grid.cells": [4000, 4000]}, "more than the limit"),
        (SPHERE, {"contact.grid.cells": [9, 0]}, r"cells\[1\]"),
        (SPHERE, {"damping": {"type": "modal", "ratio": 0.01}}, "damping: plays no part"),
        (SPHERE, {"integrator.dt": 1}, "integrator.dt: plays no part"),
        (SPHERE, {"solver.modes": 3}, "solver.modes: plays no part"),
        (SPHERE, {"solver.backend": "half-plane"}, "is for analysis: drop"),
        (PROFILES, {"contact.law": "hertz"}, "constant curvatures"),
        (PROFILES, {"contact.surface.inclination": 40}, "too steep"),
        (PROFILES, {"contact.surface.gauge": 1.435}, "wheel_spacing: this key is missing"),
        (PROFILES, {"wheel.profile": "none.prw"}, "was not found"),
        (BLOCK, {"solver.block": None}, "solver.block: this key is missing"),
        (BLOCK, {"solver.backend": None}, "belongs to backend: half-plane"),
        (BLOCK, {"wheel.material": None}, "material: rigid"),
        (BLOCK, {"contact.law": "hertz"}, "own mesh"),
        (BLOCK, {"contact.surface.material.nu": 0.5}, "infinitely fast"),
    ],
)
def test_a_faulty_deck_is_refused_with_a_remedy(case, changes, words):
    with pytest.raises(ValueError, match=words):
        contactsim.load(CASES / f"{case}.yaml", changes)
