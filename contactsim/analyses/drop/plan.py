"""A wheel dropped on a surface that has no inertia of its own. The drop on a block is in `elastic_block`."""

import math

import numpy as np

from contactsim.analyses.registry import Plan
from contactsim.arrays import Array, Progress
from contactsim.contact.laws.patch_law import PatchLaw
from contactsim.contact.laws.registry import STANDING_DEFAULT
from contactsim.integrators import stability
from contactsim.integrators.system import Oscillators
from contactsim.model.contact_checks import check_patch
from contactsim.model.contact_law import WheelLaw
from contactsim.model.context import RunContext
from contactsim.model.integrator import check_step_count, chosen_scheme, refuse_unstable
from contactsim.outputs.contact_fields import Snapshot, store_frames, store_greatest
from contactsim.outputs.drop import FRAMES, deck_fall, first_impact, store_history
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.solvers.impact.rigid_mass import (
    AFFORDABLE_STEPS,
    ENERGY_TOLERANCE,
    ROWS_PER_IMPACT,
    Bouncing,
    tableau_of,
)
from contactsim.solvers.impact.rigid_mass_kernel import FORCE, HEIGHT, TIME

_MOST_IMPACTS = 50_000
_SPARE_REACH = 1.05
"""The force is tabulated up to this multiple of the deepest approach that is expected."""
_FIRST_GUESS = 1e-4
"""The approach in m from which the deepest one is sought, for a law that has no bodies to tell more."""
_COARSE_DRIFT = 1e-3
_STEPS_PER_IMPACT = 20
_VALUES_PER_ROW = 20


class DropPlan:
    """A drop on a contact law or, with the half-plane back-end, on an elastic block."""

    def __init__(self, context: RunContext) -> None:
        if context.sections.solver.asked_backend.is_for_drops:
            from contactsim.analyses.drop.elastic_block import DropOnBlock

            self._plan: Plan = DropOnBlock(context)
        else:
            self._plan = _QuasiStaticDrop(context)

    def solve(self, progress: Progress) -> Result:
        """The body's motion, its energies and its contact with the surface."""
        return self._plan.solve(progress)


class _QuasiStaticDrop:
    """A rigid mass on a contact whose force depends on the approach alone."""

    def __init__(self, context: RunContext) -> None:
        self.context = context
        self.fall = deck_fall(context)
        self.wheel_law = WheelLaw(context, STANDING_DEFAULT)
        self.law = self.wheel_law.elastic
        self.scheme = chosen_scheme(context, "radau5")
        self.dt = context.sections.integrator.dt
        self.deepest, stiffness = self._deepest_approach()
        self.impact_time = self.fall.impact_time(self.deepest)
        self.refinement = context.discretisation.step_refinement
        if self.dt:
            self.dt /= self.refinement
            self._check_step(self.dt, stiffness)
        elif (impacts := self.fall.impacts(self.deepest)) > _MOST_IMPACTS:
            found = f"this is about {impacts:.3g} impacts, and the limit is {_MOST_IMPACTS:,}"
            raise context.deck.error("analysis.duration", f"{found}: shorten the run")

    def solve(self, progress: Progress) -> Result:
        """The body's motion, its energies and its contact with the surface."""
        reach = _SPARE_REACH * self.deepest
        # A scheme that gains energy goes deeper than the force was traced.
        for _ in range(4):
            table = self.law.drop_table(reach)
            bouncing = Bouncing(self.fall, table, self.scheme)
            if self.dt:
                dt = self.dt
                rows = bouncing.at_fixed_step(dt)
            else:
                rows, dt = bouncing.adaptively(self.deepest, progress, self.refinement)
            if -rows[:, HEIGHT].min() <= table.reach:
                break
            reach = -2 * rows[:, HEIGHT].min()
        else:
            self.context.warn("integrator.dt", "the body went so deep that the contact force was extrapolated")
        result = Result("drop")
        result.attrs["law"] = self.law.name
        drift = store_history(result, self.fall, rows, self.fall.energies(rows), self.deepest)
        self._check_drift(drift, dt)
        layout.drop.IMPACT_STEP.store(result, dt)
        self._store_contact(result, rows)
        return result

    def _deepest_approach(self) -> tuple[float, float]:
        """The approach in m at which the contact has taken up the energy of the fall, and its stiffness there."""
        fall = self.fall
        if not self.law.has_patch:
            return fall.energy_balance(self.law.stored, _FIRST_GUESS)
        pair = self.wheel_law.pair
        # The search starts from Hertz's sphere, F = spring δ^1.5, after a high fall or after none.
        weight = fall.mass * fall.gravity
        spring = 4 / 3 * pair.modulus * math.sqrt(pair.wheel.radius or 1.0)
        guess = max((2.5 * weight * fall.height / spring) ** 0.4, (2.5 * weight / spring) ** (2 / 3))
        limit = pair.radius if pair.table is None else math.inf
        approach, stiffness = fall.energy_balance(self.law.stored, guess, limit)
        pair.refuse_crushing("analysis.mass", approach)
        return approach, stiffness

    def _check_step(self, dt: float, stiffness: float) -> None:
        """Refuse a given step (s) that is unstable on a contact of this stiffness (N/m), and warn of a coarse one."""
        context = self.context
        duration = self.fall.duration
        spring = Oscillators(np.array([stiffness / self.fall.mass]), np.zeros(1))

        def is_stable(step: float) -> bool:
            return stability.is_stable(tableau_of(self.scheme), spring, step, self.impact_time)

        if not (self.scheme.unconditional and self.scheme.tableau) and not is_stable(dt):
            refuse_unstable(context, self.scheme, dt, stability.longest_step(is_stable, dt))
        check_step_count(context, dt, duration)
        context.check_memory("integrator.dt", _VALUES_PER_ROW * duration / dt, "the histories", "leave dt out")
        if dt * _STEPS_PER_IMPACT > self.impact_time:
            found = f"a step of {dt:.3g} s is too coarse for an impact of about {self.impact_time:.2g} s"
            remedy = f"leave dt out, or set it to {self.impact_time / ROWS_PER_IMPACT:.1g} s"
            context.warn("integrator.dt", f"{found}, so its force and depth will be wrong: {remedy}")

    def _check_drift(self, drift: float, dt: float) -> None:
        """Warn if the relative change of the total energy is more than the step should allow."""
        found = f"{self.scheme.name} {'gained' if drift > 0 else 'lost'} {abs(drift):.2g} of the energy"
        if self.dt and abs(drift) > _COARSE_DRIFT:
            self.context.warn("integrator.dt", f"{found}, which should be constant: shorten dt, or leave it out")
        elif not self.dt and abs(drift) > ENERGY_TOLERANCE:
            limit = f"even with about {AFFORDABLE_STEPS:,} steps of {dt:.2g} s"
            self.context.warn("integrator.scheme", f"{found}, {limit}: use a scheme of higher order, or a shorter run")

    def _store_contact(self, result: Result, rows: Array) -> None:
        lowest = rows[rows[:, HEIGHT].argmin()]
        deepest = -min(lowest[HEIGHT], 0.0)
        if not isinstance(self.law, PatchLaw):
            layout.contact.PEAK_FORCE.store(result, lowest[FORCE])
            layout.contact.PEAK_APPROACH.store(result, deepest)
            return
        chosen = self._frame_rows(rows, self.law.drop_cells())
        patches = self.law.drop_patches(-chosen[:, HEIGHT], chosen[:, FORCE], deepest, lowest[FORCE])
        check_patch(self.wheel_law.pair, patches.states[0])
        frames = [Snapshot(time, field) for time, field in zip(chosen[:, TIME], patches.fields, strict=True)]
        store_frames(result, patches.grid, frames)
        store_greatest(result, patches.states)

    def _frame_rows(self, rows: Array, cells: int) -> Array:
        """The rows at which to store a field of this many cells, always with the deepest among them.

        They are spread over the first impact, or over all impacts if the first has too few rows.
        """
        wanted = self.context.sections.output.pressure_frames or FRAMES
        indices = first_impact(rows)
        if wanted == "all" or (self.context.sections.output.pressure_frames and wanted > len(indices)):
            indices = np.flatnonzero(rows[:, HEIGHT] < 0)
        if wanted != "all" and wanted < len(indices):
            deepest = indices[rows[indices, HEIGHT].argmin()]
            indices = indices[((np.arange(wanted) + 0.5) * len(indices) / wanted).astype(int)]
            indices[np.abs(indices - deepest).argmin()] = deepest
        self.context.check_memory("output.pressure_frames", 4.0 * len(indices) * cells, "the frames", "ask for fewer")
        return rows[indices]
