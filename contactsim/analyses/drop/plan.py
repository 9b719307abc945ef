"""A wheel dropped on a surface that has no inertia of its own. The half-plane back-end is in `drop_on_block`."""

import math

import numpy as np

from contactsim.analyses.registry import Plan
from contactsim.arrays import Array, Progress
from contactsim.contact.laws.table import ForceCurve
from contactsim.contact.normal.half_space import HalfSpace
from contactsim.contact.normal.hertz import PointContact
from contactsim.integrators import stability
from contactsim.integrators.system import Oscillators
from contactsim.model.context import RunContext
from contactsim.model.integrator import check_step_count, chosen_scheme, refuse_unstable
from contactsim.model.wheel_rail import ContactPair
from contactsim.outputs.contact_fields import HertzFields, Snapshot, store_frames, store_greatest
from contactsim.outputs.drop import FRAMES, deck_fall, first_impact, store_history
from contactsim.results.result import Result
from contactsim.solvers.impact.rigid_mass import (
    AFFORDABLE_STEPS,
    ENERGY_TOLERANCE,
    ROWS_PER_IMPACT,
    Bouncing,
    tableau_of,
)
from contactsim.solvers.impact.rigid_mass_kernel import FORCE, HEIGHT, TIME

_CELLS = 63
_MOST_IMPACTS = 50_000
_SPARE_REACH = 1.05
_HALF_SPACE_TOLERANCE = 2e-5
_LINE_TOLERANCE = 1e-7
"""Of the traced force, relative to the greatest."""
_COARSE_DRIFT = 1e-3
_STEPS_PER_IMPACT = 20
_VALUES_PER_ROW = 20


class DropPlan:
    def __init__(self, context: RunContext) -> None:
        if context.sections.solver.asked_backend.is_for_drops:
            from contactsim.analyses.drop.elastic_block import DropOnBlock

            self._plan: Plan = DropOnBlock(context)
        else:
            self._plan = _QuasiStaticDrop(context)

    def solve(self, progress: Progress) -> Result:
        return self._plan.solve(progress)


class _QuasiStaticDrop:
    def __init__(self, context: RunContext) -> None:
        self.context = context
        self.fall = deck_fall(context)
        self.pair = ContactPair(context)
        contact = context.sections.contact
        self.law = context.choices["contact.law"] = (contact and contact.law) or "halfspace"
        self.scheme = chosen_scheme(context, "radau5")
        self.dt = context.sections.integrator.dt
        self.space: HalfSpace | None = None
        self.onset = 0.0 if self.pair.table is None else float(self.pair.table.min())
        """The approach at first touch."""
        self.deepest, stiffness = self._energy_balance()
        self.impact_time = self.fall.impact_time(self.deepest)
        if self.dt:
            self._check_step(self.dt, stiffness)
        elif (impacts := self.fall.impacts(self.deepest)) > _MOST_IMPACTS:
            found = f"this is about {impacts:.3g} impacts, and the limit is {_MOST_IMPACTS:,}"
            raise context.deck.error("analysis.duration", f"{found}: shorten the run")

    def solve(self, progress: Progress) -> Result:
        reach = _SPARE_REACH * self.deepest
        # A scheme that gains energy goes deeper than the force was traced.
        for _ in range(4):
            curve = self._curve(reach)
            bouncing = Bouncing(self.fall, curve, self.scheme)
            rows, dt = (
                (bouncing.at_fixed_step(self.dt), self.dt) if self.dt else bouncing.adaptively(self.deepest, progress)
            )
            if -rows[:, HEIGHT].min() <= curve.reach:
                break
            reach = -2 * rows[:, HEIGHT].min()
        else:
            self.context.warn("integrator.dt", "the body went so deep that the contact force was extrapolated")
        result = Result("drop")
        result.attrs["law"] = self.law
        self._check_drift(store_history(result, self.fall, rows, self.fall.energies(rows), self.deepest), dt)
        result.add("/summary/body/impact_step", dt, "s")
        self._store_contact(result, rows)
        return result

    def _energy_balance(self) -> tuple[float, float]:
        """The approach δ at which the contact stores m g (h + δ), and its stiffness there, by Newton on logarithms."""
        weight = self.fall.mass * self.fall.gravity
        height = self.fall.height
        spring = 4 / 3 * self.pair.modulus * math.sqrt(self.pair.wheel.radius or 1.0)
        approach = max((2.5 * weight * height / spring) ** 0.4, (2.5 * weight / spring) ** (2 / 3))
        for _ in range(60):
            approach = min(approach, self.pair.radius) if self.pair.table is None else approach
            energy, force, stiffness = self._stored(approach)
            if energy <= 0:
                approach *= 2
                continue
            shortfall = math.log(weight * (height + approach) / energy)
            slope = force * approach / energy - approach / (height + approach)
            approach *= math.exp(min(shortfall / slope, 2.0))
            if abs(shortfall) < 1e-3:
                break
        self.pair.refuse_crushing("analysis.mass", approach)
        return approach, stiffness

    def _stored(self, approach: float) -> tuple[float, float, float]:
        """The contact's energy, force and stiffness."""
        if self.law == "hertz":
            patch = self.pair.hertz_patch(float(self.pair.hertz.force(approach)))
            return self.pair.hertz.energy(patch.force), patch.force, patch.stiffness
        space = self.pair.half_space_for_approach(self.onset + approach, (_CELLS, _CELLS))
        solution = space.at_approach(self.onset + approach)
        energy = float((solution.pressure * solution.displacement).sum()) * space.cell_area / 2
        return energy, solution.force, solution.stiffness

    def _curve(self, reach: float) -> ForceCurve:
        if self.law == "halfspace":
            space = self.space = self.pair.half_space_for_approach(self.onset + reach, (_CELLS, _CELLS))
            return ForceCurve.traced(lambda at: space.at_approach(self.onset + at).force, reach, _HALF_SPACE_TOLERANCE)
        hertz = self.pair.hertz
        if isinstance(hertz, PointContact):
            return ForceCurve(hertz.coefficient)
        return ForceCurve.traced(lambda at: float(hertz.force(at)), reach, _LINE_TOLERANCE)

    def _check_step(self, dt: float, stiffness: float) -> None:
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
        found = f"{self.scheme.name} {'gained' if drift > 0 else 'lost'} {abs(drift):.2g} of the energy"
        if self.dt and abs(drift) > _COARSE_DRIFT:
            self.context.warn("integrator.dt", f"{found}, which should be constant: shorten dt, or leave it out")
        elif not self.dt and abs(drift) > ENERGY_TOLERANCE:
            limit = f"even with about {AFFORDABLE_STEPS:,} steps of {dt:.2g} s"
            self.context.warn("integrator.scheme", f"{found}, {limit}: use a scheme of higher order, or a shorter run")

    def _store_contact(self, result: Result, rows: Array) -> None:
        lowest = rows[rows[:, HEIGHT].argmin()]
        if self.space is None:
            patch = self.pair.hertz_patch(lowest[FORCE])
            self.pair.check_patch(patch)
            fields = HertzFields(self.pair.hertz, patch.force, _CELLS)
            chosen = self._frame_rows(rows, _CELLS**2)
            frames = [Snapshot(row[TIME], fields.at(row[FORCE], -row[HEIGHT])) for row in chosen]
            store_frames(result, fields.grid, frames)
            store_greatest(result, [patch])
            return
        chosen = self._frame_rows(rows, self.space.gap.size)
        solutions = [self.space.at_approach(self.onset - row[HEIGHT]) for row in chosen]
        deepest = self.space.at_approach(self.onset - min(lowest[HEIGHT], 0.0))
        self.pair.check_solution(deepest)
        self.pair.check_sharp_edge(deepest)
        store_frames(
            result, self.space.grid, [Snapshot(*pair) for pair in zip(chosen[:, TIME], solutions, strict=True)]
        )
        store_greatest(result, [deepest, *solutions])

    def _frame_rows(self, rows: Array, cells: int) -> Array:
        """Spread over the first impact, or over all if it has too few rows. The deepest of those is always one."""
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
