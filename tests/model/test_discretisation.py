"""A refined discretisation changes the step, the mesh and the residual modes, and nothing else."""

import numpy as np
import pytest

import contactsim
from contactsim.analyses.registry import prepare
from contactsim.arrays import no_progress
from contactsim.model.context import RunContext
from contactsim.model.discretisation import Discretisation
from tests.frames import beam, girder, passage

SPRUNG = {"model": "sprung", "axles": [[0, 1e5]], "speed": 60, "suspension": {"stiffness": 2e6}}


def solved(deck, **refinement):
    deck = contactsim.load(deck)
    discretisation = Discretisation.of(deck.sections)
    context = RunContext(deck, discretisation.refined(**refinement) if refinement else discretisation)
    return prepare(context).solve(no_progress), context.choices


@pytest.mark.parametrize("solver", [{}, {"modes": 6}, {"modes": 4, "residual_modes": 3}])
def test_refining_keeps_the_kept_modes_and_doubles_those_that_move(solver):
    deck = passage(beam(spans=[20, 24]), train=SPRUNG, solver=solver)
    (first, before), (second, after) = solved(deck), solved(deck, step=True)
    assert after["solver.modes"] == before["solver.modes"]
    moving = [each["solver.modes"] + each["solver.residual_modes"] for each in (before, after)]
    assert moving[1] == 2 * moving[0]
    assert np.diff(second["/time"])[0] == pytest.approx(np.diff(first["/time"])[0] / 2, rel=0.05)


@pytest.mark.parametrize("bridge", [beam(), girder()], ids=["beam", "frame"])
def test_a_refined_mesh_converges_with_the_fourth_power(bridge):
    deck = {"analysis": {"type": "modes", "count": 1}, "bridge": bridge, "solver": {"elements": 2}}
    exact = np.pi / 2 / 20**2 * np.sqrt(beam()["EI"] / beam()["mass_per_length"])
    coarse, fine = (solved(deck, **each)[0]["/modes/frequency"][0] / exact - 1 for each in ({}, {"mesh": True}))
    assert np.log2(coarse / fine) == pytest.approx(4, abs=0.1)
