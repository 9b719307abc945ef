"""The equations of a bridge that carries a track, vehicles, or supports that let go."""

from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from contactsim import limits
from contactsim.analyses.bridge import Bearing
from contactsim.arrays import Array
from contactsim.integrators.system import LinearSystem, Oscillators
from contactsim.solvers.model import ComplexDynamics, Dynamics
from contactsim.structures.carrying import CarryingModes, ModesWithTrack
from contactsim.structures.complex_modes import ComplexModes
from contactsim.structures.damping import is_diagonal, modal_damping
from contactsim.structures.modes import DiscreteModes, Modes, lowest_modes
from contactsim.structures.structure import Structure, moving_with
from contactsim.structures.track import TrackedBridge

if TYPE_CHECKING:
    from contactsim.analyses.setup import Setup

_MODES_PER_SPAN = 12
_REACH, _MOST_MODES = 4, 200
"""Carried modes reach this many times the cut-off frequency, but not past this number."""
_ILL_CONDITIONED = 1e7


def carrier_dynamics(setup: "Setup") -> Dynamics:
    if setup.is_modal:
        modes = _carried_modes(setup)
        structure: Structure = modes
        matrix = modes.damping
        if setup.backend == "convolution" and (by_poles := _by_poles(setup, modes, matrix)):
            return by_poles
        system = LinearSystem(modes.mass, sparse.csr_array(matrix), modes.stiffness)
    else:
        structure, system = setup.physical_system()
    if setup.track:
        structure = tracked = TrackedBridge(structure, setup.bridge.length, setup.track, setup.static_correction)
        if tracked.size > 2 * limits.DEGREES_OF_FREEDOM:
            message = f"it has {tracked.size:,} degrees of freedom, and the limit is {2 * limits.DEGREES_OF_FREEDOM:,}"
            raise setup.study.deck.error("track", f"{message}: use a shorter approach, or fewer elements")
        spread = None if system.spread is None else tracked.widened(system.spread.T).T
        damping = tracked.padded(system.damping) + tracked.track_damping
        system = LinearSystem(tracked.mass, damping, tracked.stiffness, spread, system.core)
    return Dynamics(structure, system, setup.static_correction)


def modes_with_track(dynamics: Dynamics, count: int) -> tuple[Modes, Array]:
    """The lowest modes of bridge and track together, and the damping matrix in them."""
    assert isinstance(dynamics.equations, LinearSystem)
    whole = lowest_modes(dynamics.structure, count)
    return ModesWithTrack(whole), whole.vectors.T @ dynamics.equations.damping_force(whole.vectors)


def bearing_rows(structure: Structure, bearings: list[Bearing]) -> Array:
    """(bearing, dof): the upward movement above each."""
    rows = np.zeros((len(bearings), structure.size))
    for row, bearing in zip(rows, bearings, strict=True):
        points, factors = zip(*bearing.points, strict=True)
        row[:] = np.array(factors) @ structure.rows(moving_with(points))[0]
    return rows


def _carried_modes(setup: "Setup") -> CarryingModes:
    solver, bridge, kept = setup.solver, setup.bridge, setup.modes.size
    if solver.residual_modes is not None:
        count = kept + solver.residual_modes
    elif solver.modes or solver.max_frequency or not setup.static_correction:
        count = kept
    else:
        by_spans = _MODES_PER_SPAN * max(len(bridge.support_x) - 1, 1)
        count = max(kept, min(max(by_spans, bridge.count_below(_REACH * setup.cut_off)), _MOST_MODES))
    modes = setup.modes if count == kept else bridge.modes(min(count, limits.MODES))
    setup.study.choices["solver.residual_modes"] = max(modes.size - kept, 0)
    if isinstance(modes, DiscreteModes):
        structure = modes.structure
        modes = modes.with_static_shapes(np.vstack([structure.dashpots.rows, bearing_rows(structure, setup.one_sided)]))
    return CarryingModes(modes, kept, modal_damping(setup.damping, modes))


def _by_poles(setup: "Setup", modes: Modes, matrix: Array) -> Dynamics | None:
    """None where the kernel is to come from a Laplace inversion instead."""
    setup.study.choices["solver.kernel"] = "laplace"
    if setup.solver.kernel == "laplace":
        return None
    if is_diagonal(matrix):
        dynamics = Dynamics(modes, Oscillators(modes.omega**2, np.diag(matrix).copy()), setup.static_correction)
    else:
        poles = ComplexModes.solve(modes.omega, matrix)
        if np.linalg.cond(poles.states) > _ILL_CONDITIONED:
            if setup.solver.kernel == "poles":
                raise setup.study.deck.error(
                    "solver.kernel", "two poles nearly coincide, which spoils them: use laplace"
                )
            return None
        dynamics = ComplexDynamics.of(modes, poles, modes.size, setup.static_correction)
    setup.study.choices["solver.kernel"] = "poles"
    return dynamics
