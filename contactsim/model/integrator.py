"""Choosing a scheme and a time step, and refusing or warning of one that will not do."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from contactsim import limits
from contactsim.arrays import Array
from contactsim.errors import DivergenceError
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
from contactsim.solvers.step_size import AFFORDABLE_STEPS, StepSize, VehicleSpectrum
from contactsim.structures.modal.residual import ModesWithResiduals
from contactsim.structures.track.layered import TrackedBridge

STEPS_PER_PERIOD = 26
"""Of the highest mode. A sampled sine then misses its peak by at most 0.73 %."""
_COARSE_STEPS_PER_PERIOD = 8
_COARSE_DRIFT = 5e-2
"""A stated step with fewer steps to a period, or with a greater error in the vibration, is warned of."""
_HARMLESS_GROWTH = 1e3
_COUPLED_SCHEME = "generalized-alpha"
_FINER_FOR_LANDINGS = 8
"""A bridge that lands on its bearings needs this many times as many steps."""
_SAME_MODE = 1.01
"""A complex mode's frequency is at most this many times higher when it is found among fewer real modes."""


def chosen_scheme(context: RunContext, default: str) -> Scheme:
    """The deck's scheme with its parameters, or else the one named `default`."""
    section = context.sections.integrator
    name = section.scheme or default
    settings = parameters(name) | section.parameters
    context.choices |= {"integrator.scheme": name} | {f"integrator.{key}": value for key, value in settings.items()}
    return SCHEMES[name](**settings)


def check_step_count(context: RunContext, dt: float, duration: float) -> None:
    """Refuse a run of more steps than the limit."""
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
    """The deck's integrator, applied to a bridge: its scheme, the equations that it solves, and its step."""

    def __init__(self, bridge_model: BridgeModel) -> None:
        self.bridge_model = bridge_model
        self.context = bridge_model.context
        self.section = bridge_model.context.sections.integrator
        convolves = bridge_model.backend.convolves
        must_step = bridge_model.is_coupled and not convolves
        self.scheme = chosen_scheme(self.context, _COUPLED_SCHEME if must_step else bridge_model.backend.default_scheme)
        is_exact = self.scheme.tableau is None
        if convolves and not is_exact:
            raise self.context.deck.error("integrator.scheme", "convolution has no scheme to choose: remove this key")
        if must_step and is_exact:
            message = f"exact is for known loads on a bare, linear bridge: use a scheme such as {_COUPLED_SCHEME}"
            raise self.context.deck.error("integrator.scheme", message)
        self.dynamics: EquationsOfMotion = bridge_model.dynamics(uncoupled=is_exact and not bridge_model.is_coupled)
        check_dashpots(bridge_model, self.dynamics)
        if isinstance(self.dynamics, ComplexModalEquations) and self.scheme.tableau and not self.scheme.unconditional:
            self.dynamics = self._without_fast_poles(self.dynamics)
        has_coupled_damping = bridge_model.is_coupled or not bridge_model.classical
        self._step_size = StepSize(self.scheme, self.dynamics, bridge_model.oscillators, has_coupled_damping)

    def solver(self, model: ObservedSystem, releases: UnilateralSupports | None = None, opening: Any = None) -> Solver:
        """The solver for `model` under known loads. One-sided supports start from the state `opening`, or from rest."""
        if releases and self.scheme.tableau:
            from contactsim.solvers.coupled.driver import LiftingSteps

            return LiftingSteps(model, releases, self.scheme, opening)
        if releases:
            from contactsim.solvers.lift_off.convolution import Convolution

            return Convolution(model, releases, opening)
        if isinstance(model.equations, Oscillators) and not self.scheme.tableau:
            return Recurrence(model)
        return Stepping(model, self.scheme if self.scheme.tableau else SCHEMES["bdf"](2))

    def default_steps(self, durations: Array, added: VehicleSpectrum | None = None) -> Array:
        """The longest converged time step, in s, for runs of each duration. `added` is what a train brings."""
        model = self.bridge_model
        # Every mode up to the cut-off is resolved, and higher ones as far as is affordable.
        required_omega = min(self._ringing_omega, max(model.cut_off, model.modes.omega[0]))
        longest = 2 * np.pi / STEPS_PER_PERIOD / required_omega
        shortest = min(2 * np.pi / STEPS_PER_PERIOD / self._ringing_omega, longest)
        steps = np.clip(durations / AFFORDABLE_STEPS, shortest, longest)
        if model.one_sided:
            steps = steps / _FINER_FOR_LANDINGS
        elif self._rings_above_kept_modes:
            steps = steps / 2
        if self.scheme.tableau is None:
            return steps
        runs = zip(steps, durations, strict=True)
        return np.array([self._step_size.longest(dt, duration, model.is_coupled, added) for dt, duration in runs])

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
        elif self.scheme.tableau and (drift := self._step_size.drift(dt, duration)) > _COARSE_DRIFT:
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

    @property
    def _rings_above_kept_modes(self) -> bool:
        """With dashpots, higher modes move too. A point load that lands on a bearing rings them in the shear."""
        track = self.context.sections.track
        is_spread = (track and track.spread) or self.context.choices.get("track.spread")
        is_passage = self.context.sections.analysis.type == "passage"
        return is_passage and not is_spread and bool(self.dynamics.structure.dashpots) and not self.scheme.tableau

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

    def _check_stability(self, dt: float, duration: float, added: VehicleSpectrum | None) -> None:
        # A chosen step that is stable only by being absurdly short counts as unstable.
        is_affordable = self.section.dt or duration / dt <= limits.STEPS or self.scheme.unconditional
        if is_affordable and self._step_size.is_stable(dt, duration, added):
            return
        refuse_unstable(self.context, self.scheme, dt, self._step_size.stability_limit(dt, duration, added))

    def _check_growth(self, duration: float) -> None:
        """Refuse a structure with negative damping, which diverges whatever the step."""
        damping = self.bridge_model.damping
        oscillators = self.bridge_model.oscillators
        # A negative Rayleigh coefficient may show only at the top of a mesh's spectrum.
        has_negative_term = (getattr(damping, "coefficients", np.zeros(1)) < 0).any()
        if has_negative_term or not damping.classical:
            oscillators = self._step_size.all_oscillators
        rate = oscillators.poles.real.max()
        if rate * duration > math.log(_HARMLESS_GROWTH):
            time = math.log(_HARMLESS_GROWTH) / rate
            cause = "the damping is negative in a mode, and has multiplied it a thousandfold by then"
            raise DivergenceError(f"the solution diverges at t = {time:.3g} s: {cause}. Change the damping", time)
