"""Static contact of one wheel on a surface."""

import numpy as np

from contactsim.arrays import Progress
from contactsim.contact.normal.half_space import Solution
from contactsim.deck.sections.contact_analyses import Indentation
from contactsim.model.context import RunContext
from contactsim.model.wheel_rail import ContactPair
from contactsim.outputs.contact_fields import HertzFields, Snapshot, store_frames, store_greatest
from contactsim.results.result import Result

_CELLS = 127
"""Odd, so that a cell lies on the middle of the patch."""


class IndentationPlan:
    def __init__(self, context: RunContext) -> None:
        analysis = context.sections.analysis
        contact = context.sections.contact
        assert isinstance(analysis, Indentation)
        self.context = context
        self.pair = ContactPair(context)
        self.force = analysis.force
        self.approach = analysis.approach or 0.0
        self.law = context.choices["contact.law"] = (contact and contact.law) or "halfspace"
        key = "analysis.approach" if self.force is None else "analysis.force"
        self.pair.refuse_crushing(key, self.approach if self.force is None else self.pair.rough_approach(self.force))

    def solve(self, progress: Progress) -> Result:
        result = Result("indentation")
        result.attrs["law"] = self.law
        stiffness = self._hertz(result) if self.law == "hertz" else self._half_space(result)
        result.add("/summary/contact/stiffness", stiffness, "N/m")
        if not stiffness:
            self.context.warn("analysis", "the bodies do not press on each other: give more approach or force")
        return result

    def _hertz(self, result: Result) -> float:
        force = float(self.pair.hertz.force(self.approach)) if self.force is None else self.force
        patch = self.pair.hertz_patch(force)
        patch = patch._replace(approach=self.approach) if self.force is None else patch
        self.pair.check_patch(patch)
        fields = HertzFields(self.pair.hertz, force, _CELLS)
        store_frames(result, fields.grid, [Snapshot(0.0, fields.at(force, patch.approach))])
        store_greatest(result, [patch])
        _store_size(result, 2 * patch.half_length, 2 * patch.half_width)
        return patch.stiffness

    def _half_space(self, result: Result) -> float:
        if self.force is None:
            solution = self.pair.half_space_for_approach(self.approach, (_CELLS, _CELLS)).at_approach(self.approach)
        else:
            solution = self.pair.half_space(self.force, (_CELLS, _CELLS)).at_force(self.force)
        self.pair.check_solution(solution)
        self.pair.check_sharp_edge(solution)
        grid = solution.space.grid
        touching = solution.pressure > 0
        store_frames(result, grid, [Snapshot(0.0, solution)])
        store_greatest(result, [solution])
        x = grid.x[touching.any(axis=0)]
        y = grid.y[touching.any(axis=1)]
        _store_size(result, *((np.ptp(x) + grid.dx, np.ptp(y) + grid.dy) if len(x) else (0.0, 0.0)))
        if len(x):
            self._store_place(result, solution)
        return solution.stiffness

    def _store_place(self, result: Result, solution: Solution) -> None:
        """The rail's y and slope, averaged with the square of the undeformed overlap as weight, as CONTACT does."""
        if seating := self.pair.seating:
            # The overlap is a parabola in x, so the integral along x adds half a power.
            weights = (solution.approach - seating.shape.across(seating.y)).clip(0.0) ** 2.5
            result.add("/summary/contact/position", np.average(seating.places, weights=weights), "m")
            result.add("/summary/contact/angle", np.average(seating.angles, weights=weights), "rad")


def _store_size(result: Result, length: float, width: float) -> None:
    result.add("/summary/contact/length", length, "m")
    result.add("/summary/contact/width", width, "m")
