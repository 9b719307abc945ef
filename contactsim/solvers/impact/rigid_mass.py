"""A rigid mass that falls on a quasi-static contact (de Looij ch. 6)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array, Progress, no_progress
from contactsim.contact.laws.table import ForceTable
from contactsim.errors import DivergenceError, SolutionError
from contactsim.integrators.newmark import newmark
from contactsim.integrators.scheme import Scheme, Tableau
from contactsim.solvers.impact import rigid_mass_kernel
from contactsim.solvers.impact.rigid_mass_kernel import COLUMNS, ELASTIC, HEIGHT, TIME, VELOCITY

ENERGY_TOLERANCE = 1e-6
AFFORDABLE_STEPS = 20_000_000
ROWS_PER_IMPACT = 100
_ROWS_PER_FLIGHT = 50
_FIRST_STEPS = 400
"""The steps per impact that are tried first. A sampled peak force is then within 0.01 %."""


def tableau_of(scheme: Scheme) -> Tableau:
    """For a free mass, the exact recurrence under a load that is linear over the step is Newmark's with β = 1/6."""
    tableau = scheme.tableau or newmark(beta=1 / 6).tableau
    assert tableau
    return tableau


@dataclass(frozen=True)
class Fall:
    """A mass (kg) that is let go from rest, `height` (m) above first touch, and followed for `duration` (s).

    Its histories are arrays (row, column), with the columns of `rigid_mass_kernel`. Heights are positive upward.
    """

    mass: float
    gravity: float
    height: float
    duration: float

    @property
    def first_touch(self) -> float:
        """The time in s at which the mass lands: √(2 h / g)."""
        return math.sqrt(2 * self.height / self.gravity)

    def energy_balance(
        self, stored: Callable[[float], tuple[float, float, float]], guess: float, limit: float = math.inf
    ) -> tuple[float, float]:
        """The approach δ in m at which the contact stores m g (h + δ), and its stiffness there in N/m.

        `stored(δ)` gives the contact's energy, force and stiffness, and is never asked beyond the approach `limit`.
        Newton's method starts from the approach `guess`, and works on logarithms, in which a power law is straight.
        """
        weight = self.mass * self.gravity
        approach = guess
        for _ in range(60):
            approach = min(approach, limit)
            energy, force, stiffness = stored(approach)
            if energy <= 0:
                approach *= 2
                continue
            shortfall = math.log(weight * (self.height + approach) / energy)
            slope = force * approach / energy - approach / (self.height + approach)
            approach *= math.exp(min(shortfall / slope, 2.0))
            if abs(shortfall) < 1e-3:
                break
        return approach, stiffness

    def impact_time(self, deepest: float) -> float:
        """About how long an impact lasts that goes this deep; exact for a linear spring, from high up or from 0."""
        return math.pi * deepest / math.sqrt(2 * self.gravity * (self.height + deepest / 4))

    def impacts(self, deepest: float) -> float:
        """About how many impacts of the depth `deepest` (m) fit into the duration."""
        return 1 + self.duration / (2 * self.first_touch + self.impact_time(deepest))

    def energies(self, rows: Array) -> dict[str, Array]:
        """The kinetic, gravitational and elastic energies in J, for each row of a history."""
        kinetic = self.mass * rows[:, VELOCITY] ** 2 / 2
        potential = self.mass * self.gravity * rows[:, HEIGHT]
        return {"kinetic": kinetic, "gravity": potential, "elastic": rows[:, ELASTIC]}

    def drift(self, total: Array, deepest: float) -> float:
        """The greatest change of energy, with its sign, over m g h; from a lesser height, over m g `deepest`."""
        change = total - self.mass * self.gravity * self.height
        return float(change[np.abs(change).argmax()]) / (self.mass * self.gravity * max(self.height, deepest))

    def flight(self, start: Array) -> Array:
        """The exact parabola after the row `start`, until the next touch or the end of the run."""
        time, height, velocity = start[[TIME, HEIGHT, VELOCITY]]
        landing = (velocity + math.sqrt(velocity**2 + 2 * self.gravity * height)) / self.gravity
        elapsed = np.linspace(0, min(landing, self.duration - time), _ROWS_PER_FLIGHT + 1)[1:]
        rows = np.zeros((len(elapsed), COLUMNS))
        rows[:, TIME] = time + elapsed
        rows[:, VELOCITY] = velocity - self.gravity * elapsed
        rows[:, HEIGHT] = height + elapsed * (velocity - self.gravity * elapsed / 2)
        if landing < self.duration - time:
            rows[-1, HEIGHT] = 0.0
        return rows

    def release(self) -> Array:
        """A history of one row: the mass at rest, at time 0."""
        rows = np.zeros((1, COLUMNS))
        rows[0, HEIGHT] = self.height
        return rows


class Bouncing:
    """Integrates m z̈ = F(−z) − m g for a `Fall`, where z is the height and F the force of a `ForceTable`."""

    def __init__(self, fall: Fall, table: ForceTable, scheme: Scheme) -> None:
        self.fall = fall
        self.table = table
        self.scheme = scheme
        self.tableau = tableau_of(scheme)
        self._curve = (table.coefficient, table.exponent, np.stack([table.approaches, table.roots, table.energies]))

    def at_fixed_step(self, dt: float) -> Array:
        """The history with a row for every step of `dt` (s), in flight as well as in contact."""
        start = self.fall.release()
        steps = max(math.ceil(self.fall.duration / dt - 1e-9), 1)
        return np.vstack([start, self._stepped(start[0], dt, steps, 1, until_free=False)])

    def adaptively(self, deepest: float, progress: Progress = no_progress, refinement: int = 1) -> tuple[Array, float]:
        """The history, and the step within impacts, which shortens until the energy is kept or it costs too much.

        The step that is found is then divided by `refinement`, and so is the time between the history's rows.
        """
        fall = self.fall
        steps = _FIRST_STEPS
        most = max(int(AFFORDABLE_STEPS / fall.impacts(deepest)), _FIRST_STEPS)
        while True:
            dt = fall.impact_time(deepest) / steps
            rows = self._impact_by_impact(dt, steps, progress)
            total_energy = sum(fall.energies(rows).values(), np.zeros(1))
            excess = abs(fall.drift(total_energy, deepest)) / ENERGY_TOLERANCE
            if excess <= 0.5 or steps >= most:
                break
            # The force is not smooth at first touch, which holds every scheme to about second order.
            steps = min(int(steps * (4 * excess) ** (1 / min(self.scheme.order, 2))), most)
        if refinement > 1:
            dt /= refinement
            rows = self._impact_by_impact(dt, steps * refinement, progress, refinement)
        return rows, dt

    def _impact_by_impact(self, dt: float, steps: int, progress: Progress, refinement: int = 1) -> Array:
        """The history with exact flights between the impacts, each of which takes about `steps` steps of `dt`."""
        parts = [self.fall.release()]
        duration = self.fall.duration
        while True:
            last = parts[-1][-1]
            left = duration - last[TIME]
            if not left > 1e-13 * duration:
                break
            if last[HEIGHT] > 0:
                parts.append(self.fall.flight(last))
                continue
            count = min(math.ceil(left / dt), 4 * steps)
            stride = steps // (ROWS_PER_IMPACT * refinement)
            parts.append(self._stepped(last, min(dt, left / count), count, stride, until_free=True))
            progress(last[TIME] / duration)
        rows = np.vstack(parts)
        # A flight of no height can be shorter than the clock's round-off.
        return rows[np.r_[True, np.diff(rows[:, TIME]) > 0]]

    def _stepped(self, start: Array, dt: float, steps: int, stride: int, until_free: bool) -> Array:
        """The history after the row `start`, for `steps` steps or, if `until_free`, until the mass has left."""
        fall = self.fall
        scheme = self.scheme
        acceleration = start[rigid_mass_kernel.FORCE] / fall.mass - fall.gravity
        known = np.zeros(32)
        scratch = np.zeros((8, 32))
        known[: self.tableau.memory] = self.tableau.start @ [start[HEIGHT], dt * start[VELOCITY], dt**2 * acceleration]
        constants = (fall.mass, fall.gravity, dt)
        rows = np.empty((steps // stride + 16, COLUMNS))
        step = 0
        filled = 0
        for tableau, last in ((scheme.starter, min(scheme.starter_steps, steps)), (self.tableau, steps)):
            has_left = until_free and step > 0 and known[0] > 0
            if tableau is None or step == last or has_left:
                continue
            stages = np.ascontiguousarray(tableau.displacement)
            update = np.ascontiguousarray(tableau.update)
            step, more, status = rigid_mass_kernel.advance(
                stages, update, known, scratch, self._curve, constants, (step, last, stride), until_free, rows[filled:]
            )
            filled += more
            _check(status, start[TIME] + step * dt, scheme)
        rows[:filled, TIME] += start[TIME]
        return rows[:filled]


def _check(status: int, time: float, scheme: Scheme) -> None:
    if status == rigid_mass_kernel.DIVERGED:
        cause = f"{scheme.name} gains energy at this step. Shorten integrator.dt, or leave it out"
        raise DivergenceError(f"the solution diverged at t = {time:.4g} s: {cause}", time)
    if status == rigid_mass_kernel.STALLED:
        raise SolutionError(
            f"Newton's method did not converge at t = {time:.6g} s: the step is far longer than the impact. "
            "Shorten integrator.dt, or leave it out"
        )
