"""The steady response to loads that vary as e^(iΩt)."""

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Progress, no_progress
from contactsim.errors import SolutionError
from contactsim.integrators.system import LinearSystem, Oscillators
from contactsim.solvers.equations import ObservedSystem


def steady_response(model: ObservedSystem, amplitudes: Array, omega: Array, progress: Progress = no_progress) -> Array:
    """The complex readings (frequency, sensor) under the loads `amplitudes` × e^(iΩt).

    For each Ω in `omega` (rad/s) this solves (K + iΩ C − Ω² M) u = f. The amplitudes are complex, one for each load.
    """
    force = amplitudes @ model.forces
    readings = np.empty((len(omega), model.sensors), dtype=complex)
    for index, s in enumerate(1j * omega):
        motion = _solve(model.equations, force, s)
        if motion is None:
            raise SolutionError(
                f"there is no steady response at {s.imag / 2 / np.pi:.6g} Hz, the frequency of an undamped mode: "
                "add damping, or leave that frequency out"
            )
        readings[index] = s ** np.arange(3) @ (model.rows @ motion)
        progress((index + 1) / len(omega))
    return readings + amplitudes @ model.correction


def _solve(equations: LinearSystem | Oscillators, force: Array, s: complex) -> Array | None:
    """(K + s C + s² M)⁻¹ f, or None if that is singular to working precision."""
    if isinstance(equations, Oscillators):
        dynamic = equations.stiffness + s * equations.damping + s**2
        if (np.abs(dynamic) > 1e-11 * equations.stiffness).all():
            return force / dynamic
        return None
    from scipy.sparse.linalg import splu

    try:
        factor = splu(sparse.csc_array(equations.stiffness + s * equations.damping + s**2 * equations.mass))
    except RuntimeError:
        return None
    motion = factor.solve(force.astype(complex))
    if equations.damping_basis is not None and equations.damping_core is not None:
        # Woodbury's identity for the low-rank part of the damping.
        basis = equations.damping_basis
        basis_motion = factor.solve(s * basis @ equations.damping_core)
        capacitance = np.eye(basis.shape[1]) + basis.T @ basis_motion
        motion = motion - basis_motion @ np.linalg.solve(capacitance, basis.T @ motion)
    inertia = np.abs(s**2 * (equations.mass @ motion)).max()
    if inertia <= 1e11 * np.abs(force).max():
        return motion
    return None
