"""How long a time step may be: for a scheme to be accurate in the modes that matter, and stable in all of them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from contactsim.integrators import stability
from contactsim.integrators.scheme import Scheme
from contactsim.integrators.system import LinearSystem, Oscillators
from contactsim.solvers.equations import EquationsOfMotion
from contactsim.structures.modal.complex import ComplexModes
from contactsim.structures.modal.eigensolver import largest_eigenvalue
from contactsim.structures.modal.real import lowest_modes

AFFORDABLE_STEPS = 2_000_000
"""Modes above the cut-off, and a scheme of low order, shorten the default step only as far as this many steps."""
_ALLOWED_DRIFT = 2e-3
"""The relative error that the default step leaves in the vibration."""
_STABILITY_MARGIN = 0.9
_ALL_POLES_SIZE = 400
"""Up to this many degrees of freedom, stability is judged from every pole of the system."""


class VehicleSpectrum(NamedTuple):
    """What a train adds to the oscillators that a scheme must not amplify."""

    own: Oscillators
    """Those of its suspensions."""
    stiffness: float
    """The most that it adds to the highest ω², in 1/s²."""
    damping: float
    """The most that it adds to the fastest rate of damping, 2 ζ ω, in 1/s."""
    damped: bool
    """False if its stiffest motion has no damping at all."""


@dataclass(frozen=True, eq=False)
class StepSize:
    """The steps with which `scheme` can solve `equations`, whose modes that matter are the oscillators `kept`.

    `has_coupled_damping` says that the damping couples the real modes, or may do so.
    """

    scheme: Scheme
    equations: EquationsOfMotion
    kept: Oscillators
    has_coupled_damping: bool

    def drift(self, dt: float, duration: float, in_acceleration: bool = False) -> float:
        """The scheme's relative error over a run, from its errors in period and damping.

        Each kept mode's error is weighted by its likely share in the displacement, or else in the acceleration.
        """
        assert self.scheme.tableau
        errors = stability.drift(self.scheme.tableau, self.kept, dt, duration).clip(max=1.0)
        shares = self.kept.stiffness[0] / self.kept.stiffness
        if in_acceleration:
            shares = np.maximum(shares, shares**0.25 / 5)
        return float((errors * shares).max())

    def longest(self, ceiling: float, duration: float, in_acceleration: bool, train: VehicleSpectrum | None) -> float:
        """The longest step up to `ceiling`, in s, that is both accurate and stable."""
        floor = min(duration / AFFORDABLE_STEPS, ceiling)

        def is_accurate(dt: float) -> bool:
            return dt <= floor or self.drift(dt, duration, in_acceleration) <= _ALLOWED_DRIFT

        def is_stable(dt: float) -> bool:
            return self.is_stable(dt, duration, train)

        accurate = stability.longest_step(is_accurate, ceiling, 0.1)
        if is_stable(accurate / _STABILITY_MARGIN):
            return accurate
        return _STABILITY_MARGIN * stability.longest_step(is_stable, accurate / _STABILITY_MARGIN, 0.01) or accurate

    def is_stable(self, dt: float, duration: float, train: VehicleSpectrum | None) -> bool:
        if self.scheme.tableau is None or self.scheme.unconditional:
            return True
        stiffness = self.all_oscillators.stiffness
        # Negative damping is not the scheme's fault.
        damping = self.all_oscillators.damping.clip(0.0)
        if train:
            top_stiffness = stiffness.max() + train.stiffness
            top_damping = damping[stiffness.argmax()]
            least_damping = top_damping if train.damped else 0.0
            stiffness = np.r_[stiffness, train.own.stiffness, top_stiffness, top_stiffness, 0.0]
            damping = np.r_[damping, train.own.damping, least_damping, top_damping + train.damping, train.damping]
        return stability.is_stable(self.scheme.tableau, Oscillators(stiffness, damping), dt, duration)

    def stability_limit(self, dt: float, duration: float, train: VehicleSpectrum | None) -> float:
        """The longest stable step up to twice `dt`, in s, or 0 if the scheme amplifies the motion at any step."""
        limit = stability.longest_step(lambda dt: self.is_stable(dt, duration, train), 2 * dt)
        # Without damping, the "limit" of a scheme of first order is only where its growth becomes too slow to see.
        is_undamped = (self.all_oscillators.damping <= 0).any()
        if self.scheme.order == 1 and is_undamped and limit**2 * self.all_oscillators.stiffness.max() < 1e-4:
            return 0.0
        return limit

    @cached_property
    def all_oscillators(self) -> Oscillators:
        """Oscillators that stand for the whole spectrum of the equations."""
        system = self.equations.equations
        if isinstance(system, Oscillators):
            return system
        if system.size <= _ALL_POLES_SIZE:
            return self._every_pole(system)
        return self._sampled_spectrum(system)

    def _every_pole(self, system: LinearSystem) -> Oscillators:
        modes = lowest_modes(self.equations.structure, system.size)
        matrix = modes.vectors.T @ system.damping_force(modes.vectors)
        stiffness = modes.omega**2
        damping = np.diag(matrix)
        if self.has_coupled_damping:
            # A real pole s stands as the pair (s, 0).
            poles = ComplexModes.solve(modes.omega, matrix).poles
            is_pair = poles.imag != 0
            stiffness = np.r_[stiffness, np.where(is_pair, np.abs(poles) ** 2, 0.0)]
            damping = np.r_[damping, np.where(is_pair, -2.0, -1.0) * poles.real]
        return Oscillators(stiffness, damping)

    def _sampled_spectrum(self, system: LinearSystem) -> Oscillators:
        """For a system too large for all its modes. Above the kept ones, damping rises linearly in ω²."""
        kept = self.kept
        top = largest_eigenvalue(system.stiffness, system.mass)
        sign = -1.0 if (system.damping.diagonal() < 0).any() else 1.0
        fastest = sign * largest_eigenvalue(sign * system.damping, system.mass)
        squares = np.geomspace(kept.stiffness[-1], top, 200)
        damping = np.interp(squares, [kept.stiffness[-1], top], [kept.damping[-1], fastest])
        return Oscillators(np.r_[kept.stiffness, squares], np.r_[kept.damping, damping])
