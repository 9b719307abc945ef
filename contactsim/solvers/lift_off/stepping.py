"""Known loads on a structure with one-sided supports, by time stepping."""

from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array, Progress, no_progress
from contactsim.integrators.scheme import Scheme
from contactsim.solvers.coupled.driver import ContactRun
from contactsim.solvers.direct.driver import first_readings, known_forces, record_finite
from contactsim.solvers.equations import ObservedSystem
from contactsim.solvers.lift_off.supports import UnilateralSupports
from contactsim.solvers.loads import LoadHistory
from contactsim.solvers.response import Recorder, Response


@dataclass(frozen=True, eq=False)
class SupportState:
    """The supports' gaps d and forces λ at the start of a run."""

    gaps: Array
    forces: Array

    @classmethod
    def at_rest(cls, releases: UnilateralSupports) -> "SupportState":
        return cls(releases.rest_gap, np.zeros(releases.count))


def add_openings(
    releases: UnilateralSupports, readings: Array, gaps: Array, slacks: Array, before: Array, dt: float
) -> None:
    """Add to the readings of some steps what follows λ directly. `before` holds the gaps one step earlier."""
    rates = np.diff(gaps, axis=0, prepend=before[None]) / dt
    forces = releases.stiffness * (gaps - releases.rest_gap) + releases.damping * rates
    readings[:, : releases.model.sensors] += forces @ releases.model.correction
    releases.write(readings, gaps, slacks)


def opening_readings(releases: UnilateralSupports, readings: Array, opening: SupportState) -> Array:
    """The readings (1, sensor) at the start, from those that leave out what follows λ directly."""
    readings = readings + opening.forces @ releases.model.correction
    slacks = readings[:, releases.reaction_columns] + releases.closed_slack + releases.interaction @ opening.gaps
    releases.write(readings, opening.gaps[None], slacks)
    return readings


class LiftingSteps:
    """Solves a `ObservedSystem` with `UnilateralSupports` through the step that wheels use. Its `solve` is that of
    `Recurrence`.
    """

    def __init__(
        self, model: ObservedSystem, releases: UnilateralSupports, scheme: Scheme, opening: SupportState | None = None
    ) -> None:
        self.model = model
        self.releases = releases
        self.scheme = scheme
        self.opening = opening or SupportState.at_rest(releases)

    def solve(
        self,
        schedule: LoadHistory,
        step: float,
        speeds: Array,
        steps: Array,
        recorded: int = 0,
        initial: Array | None = None,
        progress: Progress = no_progress,
    ) -> Response:
        model = self.model
        releases = self.releases
        gaps = self.opening.gaps
        (speed,) = speeds
        (total,) = steps
        state, readings = first_readings(model, schedule, initial, self.opening.forces @ releases.model.forces)
        recorder = Recorder(model.sensors, schedule.window, recorded, steps[0])
        recorder.add(np.zeros(1), opening_readings(releases, readings, self.opening))

        def known(block: Array, times: Array) -> Array:
            return known_forces(model, schedule, block, times, step)

        run = ContactRun(model.system, self.scheme, step / speed, model.rows, releases=releases, known=known)
        for block in run.blocks(total, state, gaps):
            positions = block.steps * step
            readings, z, slacks = block.outputs[:3]
            readings += schedule.table(model.correction, positions, np.full(len(positions), schedule.nudge))[
                :, : model.sensors
            ]
            releases.check_held(z, positions / speed)
            add_openings(releases, readings, z, slacks, gaps, run.dt)
            record_finite(recorder, positions, readings, speed)
            gaps = z[-1]
            progress(block.steps[-1] / total)
        return recorder.response()
