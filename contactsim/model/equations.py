"""The equations of a bridge that carries a track, vehicles, or supports that let go."""

from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from contactsim import limits
from contactsim.arrays import Array
from contactsim.integrators.system import LinearSystem, Oscillators
from contactsim.model.bridges.base import Bearing
from contactsim.solvers.equations import ComplexModalEquations, EquationsOfMotion
from contactsim.structures.base import Structure
from contactsim.structures.damping import is_diagonal, modal_damping
from contactsim.structures.modal.complex import ComplexModes
from contactsim.structures.modal.real import DiscreteModes, Modes, lowest_modes
from contactsim.structures.modal.residual import ModesWithResiduals, ModesWithTrack
from contactsim.structures.sensors import moving_with
from contactsim.structures.track.layered import TrackedBridge

if TYPE_CHECKING:
    from contactsim.model.bridge_model import BridgeModel

_MODES_PER_SPAN = 12
_REACH = 4
_MOST_MODES = 200
"""Carried modes reach this many times the cut-off frequency, but not past this number."""
_ILL_CONDITIONED = 1e7


def coupled_equations(bridge_model: "BridgeModel") -> EquationsOfMotion:
    if bridge_model.is_modal:
        modes = _carried_modes(bridge_model)
        structure: Structure = modes
        matrix = modes.damping
        if bridge_model.backend.convolves and (by_poles := _by_poles(bridge_model, modes, matrix)):
            return by_poles
        system = LinearSystem(modes.mass, sparse.csr_array(matrix), modes.stiffness)
    else:
        structure, system = bridge_model.physical_system()
    if bridge_model.track:
        structure = tracked = TrackedBridge(
            structure, bridge_model.bridge.length, bridge_model.track, bridge_model.static_correction
        )
        if tracked.size > 2 * limits.DEGREES_OF_FREEDOM:
            message = f"it has {tracked.size:,} degrees of freedom, and the limit is {2 * limits.DEGREES_OF_FREEDOM:,}"
            raise bridge_model.context.deck.error("track", f"{message}: use a shorter approach, or fewer elements")
        spread = None if system.spread is None else tracked.widened(system.spread.T).T
        damping = tracked.padded(system.damping) + tracked.track_damping
        system = LinearSystem(tracked.mass, damping, tracked.stiffness, spread, system.core)
    return EquationsOfMotion(structure, system, bridge_model.static_correction)


def modes_with_track(dynamics: EquationsOfMotion, count: int) -> tuple[Modes, Array]:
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


def _carried_modes(bridge_model: "BridgeModel") -> ModesWithResiduals:
    solver = bridge_model.solver
    bridge = bridge_model.bridge
    kept = bridge_model.modes.size
    if solver.residual_modes is not None:
        count = kept + solver.residual_modes
    elif solver.modes or solver.max_frequency or not bridge_model.static_correction:
        count = kept
    else:
        by_spans = _MODES_PER_SPAN * max(len(bridge.support_x) - 1, 1)
        count = max(kept, min(max(by_spans, bridge.count_below(_REACH * bridge_model.cut_off)), _MOST_MODES))
    modes = bridge_model.modes if count == kept else bridge.modes(min(count, limits.MODES))
    bridge_model.context.choices["solver.residual_modes"] = max(modes.size - kept, 0)
    if isinstance(modes, DiscreteModes):
        structure = modes.structure
        modes = modes.with_static_shapes(
            np.vstack([structure.dashpots.rows, bearing_rows(structure, bridge_model.one_sided)])
        )
    return ModesWithResiduals(modes, kept, modal_damping(bridge_model.damping, modes))


def _by_poles(bridge_model: "BridgeModel", modes: Modes, matrix: Array) -> EquationsOfMotion | None:
    """None where the kernel is to come from a Laplace inversion instead."""
    bridge_model.context.choices["solver.kernel"] = "laplace"
    if bridge_model.solver.kernel == "laplace":
        return None
    if is_diagonal(matrix):
        dynamics = EquationsOfMotion(
            modes, Oscillators(modes.omega**2, np.diag(matrix).copy()), bridge_model.static_correction
        )
    else:
        poles = ComplexModes.solve(modes.omega, matrix)
        if np.linalg.cond(poles.states) > _ILL_CONDITIONED:
            if bridge_model.solver.kernel == "poles":
                raise bridge_model.context.deck.error(
                    "solver.kernel", "two poles nearly coincide, which spoils them: use laplace"
                )
            return None
        dynamics = ComplexModalEquations.of(modes, poles, modes.size, bridge_model.static_correction)
    bridge_model.context.choices["solver.kernel"] = "poles"
    return dynamics
