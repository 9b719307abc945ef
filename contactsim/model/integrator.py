"""Choosing a scheme and a time step, and refusing or warning of one that will not do."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from contactsim import limits
from contactsim.arrays import Array
from contactsim.errors import DivergenceError
from contactsim.integrators import stability
from contactsim.integrators.catalogue import SCHEMES, parameters
from contactsim.integrators.scheme import Scheme
from contactsim.integrators.system import Oscillators
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.context import RunContext
from contactsim.model.dashpots import check_dashpots
from contactsim.solvers.direct.driver import Stepping
from contactsim.solvers.equations import ComplexModalEquations, EquationsOfMotion, ObservedSystem
from contactsim.solvers.lift_off.supports import UnilateralSupports
from contactsim.solvers.modal.recurrence import Recurrence
from contactsim.solvers.response import Solver
from contactsim.structures.modal.complex import ComplexModes
from contactsim.structures.modal.real import largest_eigenvalue, lowest_modes
from contactsim.structures.modal.residual import ModesWithResiduals
from contactsim.structures.track.layered import TrackedBridge

STEPS_PER_PERIOD = 26
"""Of the highest mode. A sampled sine then misses its peak by at most 0.73 %."""
_COARSE_STEPS_PER_PERIOD = 8
_DRIFT = 2e-3
_COARSE_DRIFT = 5e-2
_AFFORDABLE_STEPS = 2_000_000
"""Modes above the cut-off, and a scheme of low order, shorten the default step only as far as this many steps."""
_ALL_POLES_SIZE = 400
_HARMLESS_GROWTH = 1e3
_FINER_FOR_LANDINGS = 8
_SAME_MODE = 1.01
"""A complex mode's frequency is at most this many times higher when it is found among fewer real modes."""


class VehicleSpectrum(NamedTuple):
    """What a train brings to the spectrum: its `own` oscillators, and at most this much to the highest ω² and to the
    fastest rate of damping. Unless it is `damped`, its stiffest motion has no damping at all."""

    own: Oscillators
    stiffness: float
    damping: float
    damped: bool


def chosen_scheme(context: RunContext, default: str) -> Scheme:
    section = context.sections.integrator
    name = section.scheme or default
    settings = parameters(name) | section.parameters
    context.choices |= {"integrator.scheme": name} | {f"integrator.{key}": value for key, value in settings.items()}
    return SCHEMES[name](**settings)


def check_step_count(context: RunContext, dt: float, duration: float) -> None:
    if duration / dt > limits.STEPS:
        found = (
            f"{duration:.4g} s at a dt of {dt:.3g} s is {duration / dt:.3g} steps, and the limit is {limits.STEPS:,}"
        )
        given = context.sections.integrator.dt
        remedy = "lengthen dt, or leave it out" if given else "check the speed, the duration and the bridge's units"
        raise context.deck.error("integrator.dt" if given else "analysis", f"{found}: {remedy}")


def refuse_unstable(context: RunContext, scheme: Scheme, dt: float, limit: float) -> None:
    """Refuse a step beyond the stability `limit` (0 if no step is stable), unless the deck allows it."""
    if limit:
        # Rounded down, so that the figure shown is itself stable.
        unit = 10 ** (math.floor(math.log10(limit)) - 3)
        verdict = f"the largest stable dt for {scheme.name} is {math.floor(limit / unit) * unit:.4g} s"
    else:
        verdict = f"without damping, {scheme.name} is unstable at any dt"
    section = context.sections.integrator
    if section.allow_unstable and section.dt:
        context.warn("integrator.dt", f"{dt:.4g} s is unstable, so the result is not physical: {verdict}")
        return
    remedy = "shorten dt or use an implicit scheme such as newmark. To see the blow-up, add allow_unstable: true"
    if not section.dt:
        raise context.deck.error(
            "integrator.scheme", f"{verdict}, which is of no use: choose newmark, or keep fewer modes"
        )
    raise context.deck.error("integrator.dt", f"{dt:.4g} s is unstable: {verdict}; {remedy}")


class TimeIntegration:
    """The deck's integrator on the equations of `bridge_model`."""

    def __init__(self, bridge_model: BridgeModel) -> None:
        self.bridge_model = bridge_model
        self.context = bridge_model.context
        self.section = bridge_model.context.sections.integrator
        default = bridge_model.backend.default_scheme
        convolves = bridge_model.backend.convolves
        self.scheme = chosen_scheme(
            self.context, "generalized-alpha" if bridge_model.is_coupled and not convolves else default
        )
        if convolves and self.scheme.tableau:
            raise self.context.deck.error("integrator.scheme", "convolution has no scheme to choose: remove this key")
        if bridge_model.is_coupled and not convolves and self.scheme.tableau is None:
            message = "exact is for known loads on a bare, linear bridge: use a scheme such as generalized-alpha"
            raise self.context.deck.error("integrator.scheme", message)
        self.dynamics: EquationsOfMotion = bridge_model.dynamics(
            uncoupled=self.scheme.tableau is None and not bridge_model.is_coupled
        )
        check_dashpots(bridge_model, self.dynamics)
        if isinstance(self.dynamics, ComplexModalEquations) and self.scheme.tableau and not self.scheme.unconditional:
            self.dynamics = self._without_fast_poles(self.dynamics)

    def solver(self, model: ObservedSystem, releases: UnilateralSupports | None = None, opening: Any = None) -> Solver:
        """With `releases`, for supports that start from an `SupportState`, or from rest."""
        if releases and self.scheme.tableau:
            from contactsim.solvers.lift_off.stepping import LiftingSteps

            return LiftingSteps(model, releases, self.scheme, opening)
        if releases:
            from contactsim.solvers.lift_off.convolution import Convolution

            return Convolution(model, releases, opening)
        if isinstance(model.equations, Oscillators) and not self.scheme.tableau:
            return Recurrence(model)
        return Stepping(model, self.scheme if self.scheme.tableau else SCHEMES["bdf"](2))

    def default_steps(self, durations: Array, added: VehicleSpectrum | None = None) -> Array:
        """The longest time step that is converged, for runs of each duration."""
        ringing = self._ringing_omega
        longest = (
            2
            * np.pi
            / STEPS_PER_PERIOD
            / min(ringing, max(self.bridge_model.cut_off, self.bridge_model.modes.omega[0]))
        )
        steps = np.clip(durations / _AFFORDABLE_STEPS, min(2 * np.pi / STEPS_PER_PERIOD / ringing, longest), longest)
        steps = steps / _FINER_FOR_LANDINGS if self.bridge_model.one_sided else steps
        if self.scheme.tableau is None:
            return steps
        return np.array([self._scheme_step(dt, duration, added) for dt, duration in zip(steps, durations, strict=True)])

    def check(self, dt: float, duration: float, added: VehicleSpectrum | None = None) -> None:
        """Refuse a step that is unstable or too short, and warn of one that is too coarse."""
        self._check_stability(dt, duration, added)
        check_step_count(self.context, dt, duration)
        self._check_growth(duration)
        period = 2 * np.pi / self._ringing_omega
        if dt * _COARSE_STEPS_PER_PERIOD > period:
            coarse = f"a step of {dt:.3g} s is too coarse for the highest mode kept, at {1 / period:.4g} Hz"
            remedy = f"set dt to {period / STEPS_PER_PERIOD:.2g} or less, or keep fewer modes"
            self.context.warn("integrator.dt", f"{coarse}, so peaks of acceleration will be wrong: {remedy}", "coarse")
        elif self.scheme.tableau and (drift := self._drift(dt, duration)) > _COARSE_DRIFT:
            coarse = f"a step of {dt:.3g} s is too coarse for {self.scheme.name}"
            error = f"its error in damping and period may change the vibration by {min(drift, 1):.0%}"
            self.context.warn(
                "integrator.dt", f"{coarse}: {error}. Shorten it, or use a scheme of higher order", "coarse"
            )

    def divergence(self, error: DivergenceError) -> str:
        """The message for a run that blew up, with its likely cause."""
        if self.section.allow_unstable:
            return f"{error}: dt is beyond the stability limit of {self.scheme.name}, which allow_unstable permits"
        return f"{error}: the damping is negative, or dt is too long for {self.scheme.name}. Check both"

    def _without_fast_poles(self, dynamics: ComplexModalEquations) -> ComplexModalEquations:
        """The modes above those kept would hold a conditionally stable scheme to a uselessly short step."""
        slow = dynamics.below(_SAME_MODE * np.sqrt(self.bridge_model.oscillators.stiffness.max()))
        if dynamics.structure.dashpots and len(slow.poles) < len(dynamics.poles):
            found = f"{self.scheme.name} cannot follow the fast motion at the dashpots"
            effect = "so velocities, accelerations and forces near them may be far out"
            self.context.warn("integrator.scheme", f"{found}, {effect}: leave this key out, or choose newmark")
        return slow

    @cached_property
    def _ringing_omega(self) -> float:
        """The highest circular frequency at which a mode that matters can swing."""
        omega = max(self.bridge_model.oscillators.poles.imag.max(), self.bridge_model.modes.omega[0])
        bridge = self.dynamics.structure
        if isinstance(bridge, TrackedBridge):
            bridge = bridge.bridge
        if isinstance(bridge, ModesWithResiduals) and bridge.kept_motion:
            omega = max(omega, bridge.kept_motion.highest_omega)
        return float(omega)

    def _drift(self, dt: float, duration: float, in_acceleration: bool = False) -> float:
        """The scheme's error in the modes that matter, weighted by their share in displacement, or in acceleration."""
        assert self.scheme.tableau
        oscillators = self.bridge_model.oscillators
        errors = stability.drift(self.scheme.tableau, oscillators, dt, duration).clip(max=1.0)
        shares = oscillators.stiffness[0] / oscillators.stiffness
        return float((errors * (np.maximum(shares, shares**0.25 / 5) if in_acceleration else shares)).max())

    def _scheme_step(self, ceiling: float, duration: float, added: VehicleSpectrum | None) -> float:
        floor = min(duration / _AFFORDABLE_STEPS, ceiling)
        dt = stability.longest_step(
            lambda dt: dt <= floor or self._drift(dt, duration, self.bridge_model.is_coupled) <= _DRIFT, ceiling, 0.1
        )
        if self._is_stable(dt / 0.9, duration, added):
            return dt
        return 0.9 * stability.longest_step(lambda dt: self._is_stable(dt, duration, added), dt / 0.9, 0.01) or dt

    def _is_stable(self, dt: float, duration: float, added: VehicleSpectrum | None) -> bool:
        if self.scheme.tableau is None or self.scheme.unconditional:
            return True
        stiffness = self._spectrum.stiffness
        damping = self._spectrum.damping
        if added:
            top = stiffness.max() + added.stiffness
            at_top = damping[stiffness.argmax()]
            stiffness = np.r_[stiffness, added.own.stiffness, top, top, 0.0]
            damping = np.r_[damping, added.own.damping, at_top * added.damped, at_top + added.damping, added.damping]
        return stability.is_stable(self.scheme.tableau, Oscillators(stiffness, damping), dt, duration)

    def _check_stability(self, dt: float, duration: float, added: VehicleSpectrum | None) -> None:
        if self._is_stable(dt, duration, added) and (
            self.section.dt or duration / dt <= limits.STEPS or self.scheme.unconditional
        ):
            return
        limit = stability.longest_step(lambda dt: self._is_stable(dt, duration, added), 2 * dt)
        # Such a scheme's "limit" is only where its growth becomes too slow to see.
        always_grows = self.scheme.order == 1 and not self._spectrum.damping.all()
        always_grows = always_grows and limit**2 * self._spectrum.stiffness.max() < 1e-4
        refuse_unstable(self.context, self.scheme, dt, 0.0 if always_grows else limit)

    def _check_growth(self, duration: float) -> None:
        """A structure with negative damping diverges whatever the step."""
        # A negative Rayleigh coefficient may show only at the top of a mesh's spectrum.
        suspect = (
            getattr(self.bridge_model.damping, "coefficients", np.zeros(1)) < 0
        ).any() or not self.bridge_model.damping.classical
        rate = (self._all_oscillators if suspect else self.bridge_model.oscillators).poles.real.max()
        if rate * duration > math.log(_HARMLESS_GROWTH):
            time = math.log(_HARMLESS_GROWTH) / rate
            cause = "the damping is negative in a mode, and has multiplied it a thousandfold by then"
            raise DivergenceError(f"the solution diverges at t = {time:.3g} s: {cause}. Change the damping", time)

    @cached_property
    def _spectrum(self) -> Oscillators:
        """Oscillators that the scheme must not amplify. Negative damping is not the scheme's fault."""
        return Oscillators(self._all_oscillators.stiffness, self._all_oscillators.damping.clip(0.0))

    @cached_property
    def _all_oscillators(self) -> Oscillators:
        system = self.dynamics.equations
        structure = self.dynamics.structure
        if isinstance(system, Oscillators):
            return system
        if system.size <= _ALL_POLES_SIZE:
            modes = lowest_modes(structure, system.size)
            matrix = modes.vectors.T @ system.damping_force(modes.vectors)
            stiffness = modes.omega**2
            damping = np.diag(matrix)
            if self.bridge_model.is_coupled or not self.bridge_model.classical:
                # A real pole s stands as the pair (s, 0).
                poles = ComplexModes.solve(modes.omega, matrix).poles
                stiffness = np.r_[stiffness, np.abs(poles) ** 2 * (poles.imag != 0)]
                damping = np.r_[damping, -poles.real * (1 + (poles.imag != 0))]
            return Oscillators(stiffness, damping)
        # Too large for all its modes: sample the range, with damping that runs linearly in ω² up to its greatest.
        known = self.bridge_model.oscillators
        top = largest_eigenvalue(system.stiffness, system.mass)
        sign = -1.0 if (system.damping.diagonal() < 0).any() else 1.0
        fastest = sign * largest_eigenvalue(sign * system.damping, system.mass)
        squares = np.geomspace(known.stiffness[-1], top, 200)
        damping = np.interp(squares, [known.stiffness[-1], top], [known.damping[-1], fastest])
        return Oscillators(np.r_[known.stiffness, squares], np.r_[known.damping, damping])
