"""From a deck's `contact` and `wheel` to the law that the coupled step closes, and to pressure fields."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.model.context import RunContext
from contactsim.results.result import Result
from contactsim.results.spool import Spool
from contactsim.solvers.coupled import state as data

if TYPE_CHECKING:
    from contactsim.contact.normal.half_space import Solution
    from contactsim.model.wheel_rail import ContactPair

_ITERATIONS = {"newton": (data.NEWTON, 50), "quasi-newton": (data.QUASI_NEWTON, 50), "picard": (data.PICARD, 1000)}
_TOLERANCE = 1e-6
"""Of the approach. Newton's error after the last iteration is about the square of this."""
_LIGHTEST = 1e-3
_HEAVIEST = 40.0
_RATIO = 1.4
"""A table runs between these multiples of the static load, by this ratio."""
_HERTZ_CELLS = 33


class WheelState(NamedTuple):
    """One axle at one time. `rail` has the height, slope and curvature of what it rolls on."""

    time: float
    axle: int
    force: float
    rail: Array


class WheelLaw:
    """Forces are those of a whole axle; pressures are under one of its wheels."""

    def __init__(self, context: RunContext, default: str = "bonded") -> None:
        self.context = context
        sections = context.sections
        self.name = context.choices["contact.law"] = (sections.contact and sections.contact.law) or default
        self.per_axle = sections.wheel.per_axle if sections.wheel else 2
        self.has_patch = self.name in ("hertz", "halfspace")
        self.is_elastic = self.name not in ("bonded", "rigid")
        self.coupling = sections.solver.coupling or "newton"
        self._tables: dict[tuple[float, float], data.LawArrays] = {}

    @cached_property
    def pair(self) -> "ContactPair":
        from contactsim.model.wheel_rail import ContactPair

        return ContactPair(self.context)

    def law(self, loads: Array) -> data.LawArrays:
        """For axles with these static loads."""
        key = float(loads.min()), float(loads.max())
        if key not in self._tables:
            kind = data.ELASTIC if self.is_elastic else data.RIGID if self.name == "rigid" else data.BONDED
            approaches, forces, exponent = self._table(*key)
            roots = forces ** (1 / exponent)
            iteration, most = _ITERATIONS[self.coupling]
            difference = 0.01 * float(np.interp(key[0] ** (1 / exponent), roots, approaches))
            relaxation = self.context.sections.solver.relaxation or 1.0
            settings = iteration, difference, relaxation, _TOLERANCE, most
            self._tables[key] = data.LawArrays(kind, approaches, roots, exponent, False, *settings)
        return self._tables[key]

    def approach(self, loads: Array, forces: Array) -> Array:
        """Under `forces`, by the table for axles with these static `loads`, whose last piece goes on for ever."""
        law = self.law(loads)
        if not self.is_elastic:
            return 0.0 * forces
        roots = forces ** (1 / law.exponent)
        slope = np.ptp(law.approaches[-2:]) / np.ptp(law.roots[-2:])
        return np.interp(roots, law.roots, law.approaches) + slope * np.maximum(roots - law.roots[-1], 0.0)

    def stiffness(self, loads: Array, times: float = 1.0) -> float:
        """Of the heaviest axle's contact at `times` its load; 0 for a law that is not elastic."""
        forces = loads.max() * times * np.array([0.9, 1.1])
        return float(np.ptp(forces) / np.ptp(self.approach(loads, forces))) if self.is_elastic else 0.0

    def solved_in_full(self, loads: Array, capacity: float) -> tuple[Array, Callable[[data.WorkArrays], None]]:
        """The static approaches, and an external law that solves the half-space on a grid for up to this force."""
        law = self.law(loads)
        spaces = [self.pair.half_space(capacity / self.per_axle) for _ in loads]
        rest = np.array(
            [space.at_force(load / self.per_axle).approach for space, load in zip(spaces, loads, strict=True)]
        )
        squares = spaces[0].x ** 2

        def evaluate(work: data.WorkArrays) -> None:
            stages = len(work.approach) // len(loads)
            for point, approach in enumerate(work.approach.tolist()):
                space = spaces[point // stages]
                bent = -work.curvature[point] / 2 * squares
                solution = space.at_approach(approach, bent)
                tangent = solution.stiffness if law.iteration == data.NEWTON else 0.0
                if law.iteration == data.QUASI_NEWTON:
                    tangent = (
                        space.at_approach(approach + law.difference, bent).force - solution.force
                    ) / law.difference
                work.force[point] = self.per_axle * solution.force
                work.tangent[point] = self.per_axle * tangent
                if solution.force and stages == 1:
                    work.next_variance[point] = solution.pressure.sum(axis=0) @ squares / solution.pressure.sum()

        return rest, evaluate

    def patch_variance(self, loads: Array) -> Array:
        """The second moment along x of each static patch, about its middle."""
        if self.name != "halfspace":
            return np.zeros(len(loads))
        space = self.pair.half_space(loads.max() / self.per_axle)
        rows = {load: space.at_force(load / self.per_axle).pressure.sum(axis=0) for load in set(loads.tolist())}
        return np.array([rows[load] @ space.x**2 / rows[load].sum() for load in loads.tolist()])

    def store_greatest(self, result: Result, worst: WheelState, loads: Array, axes: tuple[str, ...] = ()) -> None:
        """/summary/contact, for the wheel that was pressed hardest."""
        force = worst.force / self.per_axle
        values = {"force": (force, "N"), "approach": (float(self.approach(loads, np.array(worst.force))), "m")}
        if self.has_patch:
            patch = self._checked_patch(worst)
            values |= {
                "approach": (patch.approach, "m"),
                "peak_pressure": (patch.peak_pressure, "Pa"),
                "area": (patch.area, "m^2"),
            }
        for name, (value, units) in values.items():
            result.add(f"/summary/contact/{name}", np.full((1,) * len(axes), value), units, *axes)

    def store_frames(self, result: Result, touches: Iterable[WheelState], worst: WheelState) -> None:
        """A pressure field for each touch. Large sets wait on disk, not in memory."""
        from contactsim.outputs.contact_fields import HertzFields

        greatest = worst.force / self.per_axle or 1.0
        hertz = HertzFields(self.pair.hertz, greatest, _HERTZ_CELLS) if self.name == "hertz" else None
        space: Any = None if hertz else self.pair.half_space(greatest)
        grid = hertz.grid if hertz else space.grid
        pressures = Spool()
        displacements = Spool()
        rows = []
        for touch in touches:
            force = touch.force / self.per_axle
            field = hertz.at(force, self.pair.hertz_patch(force).approach) if hertz else self._solve(space, touch)
            pressures.append(field.pressure)
            displacements.append(-field.displacement)
            rows.append([touch.time, touch.axle + 1, field.force, field.approach, *touch.rail])
        time, axle, forces, approach, height, slope, curvature = np.array(rows).T
        result.add_counter("/contact/frame", len(rows))
        result.add_axis("/contact/x", grid.x, "m")
        result.add_axis("/contact/y", grid.y, "m")
        result.add("/contact/pressure", pressures.array(), "Pa", "frame", "y", "x")
        result.add("/contact/displacement", displacements.array(), "m", "frame", "y", "x")
        bent = height[:, None] + slope[:, None] * grid.x + curvature[:, None] / 2 * grid.x**2
        result.add("/contact/global_displacement", bent, "m", "frame", "x")
        columns = {
            "time": (time, "s"),
            "axle": (axle.astype(int), "1"),
            "force": (forces, "N"),
            "approach": (approach, "m"),
        }
        for name, (values, units) in (columns | {"cell_area": (np.full(len(rows), grid.cell_area), "m^2")}).items():
            result.add(f"/contact/{name}", values, units, "frame")

    def _checked_patch(self, touch: WheelState) -> Any:
        pair = self.pair
        force = touch.force / self.per_axle
        if self.name == "hertz":
            pair.check_patch(patch := pair.hertz_patch(force))
            return patch
        pair.check_solution(solution := self._solve(pair.half_space(force or 1.0), touch))
        pair.check_sharp_edge(solution)
        return solution

    def _solve(self, space: Any, touch: WheelState) -> "Solution":
        return space.at_force(touch.force / self.per_axle, -touch.rail[2] / 2 * space.x**2)

    def _table(self, lightest: float, heaviest: float) -> tuple[Array, Array, float]:
        """Approaches, an axle's forces, and the power of the approach that the force nearly follows."""
        contact = self.context.sections.contact
        if not self.has_patch:
            stiffness = self.per_axle * ((contact and contact.stiffness) or 1.0)
            return np.array([0.0, _HEAVIEST * heaviest / stiffness]), np.array([0.0, _HEAVIEST * heaviest]), 1.0
        pair = self.pair
        low = _LIGHTEST * lightest
        high = _HEAVIEST * heaviest
        pair.refuse_crushing("train", pair.rough_approach(heaviest / self.per_axle))
        ratio = _RATIO if self.name == "halfspace" else 1.05
        wheel = np.geomspace(low, high, int(np.log(high / low) / np.log(ratio)) + 2) / self.per_axle
        if self.name == "hertz":
            approaches = np.array([pair.hertz_patch(force).approach for force in wheel])
        else:
            approaches = np.array([pair.half_space(force).at_force(force).approach for force in wheel])
        rising = approaches > np.maximum.accumulate(np.r_[0.0, approaches[:-1]])
        approaches = approaches[rising]
        forces = self.per_axle * wheel[rising]
        exponent = 1.5 if np.log(forces[-1] / forces[0]) / np.log(approaches[-1] / approaches[0]) > 1.3 else 1.0
        return np.r_[0.0, approaches], np.r_[0.0, forces], exponent
