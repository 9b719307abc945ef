"""Known loads on a structure with one-sided supports, by time stepping."""

from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array, Progress, no_progress
from contactsim.integrators.scheme import Scheme
from contactsim.solvers.contact_stepping import ContactRun
from contactsim.solvers.model import Model
from contactsim.solvers.releases import Releases
from contactsim.solvers.response import Recorder, Response
from contactsim.solvers.schedule import Schedule
from contactsim.solvers.stepping import first_readings, known_forces, record_finite


@dataclass(frozen=True, eq=False)
class Opening:
    """The supports' gaps d and forces λ at the start of a run."""

    gaps: Array
    forces: Array

    @classmethod
    def at_rest(cls, releases: Releases) -> "Opening":
        return cls(releases.rest_gap, np.zeros(releases.count))


def add_openings(releases: Releases, readings: Array, gaps: Array, slacks: Array, before: Array, dt: float) -> None:
    """Add to the readings of some steps what follows λ directly. `before` holds the gaps one step earlier."""
    rates = np.diff(gaps, axis=0, prepend=before[None]) / dt
    forces = releases.stiffness * (gaps - releases.rest_gap) + releases.damping * rates
    readings[:, : releases.model.gauges] += forces @ releases.model.correction
    releases.write(readings, gaps, slacks)


def opening_readings(releases: Releases, readings: Array, opening: Opening) -> Array:
    """The readings (1, gauge) at the start, from those that leave out what follows λ directly."""
    readings = readings + opening.forces @ releases.model.correction
    slacks = readings[:, releases.reaction_columns] + releases.closed_slack + releases.interaction @ opening.gaps
    releases.write(readings, opening.gaps[None], slacks)
    return readings


class LiftingSteps:
    """Solves a `Model` with `Releases` through the step that wheels use. Its `solve` is that of `Recurrence`."""

    def __init__(self, model: Model, releases: Releases, scheme: Scheme, opening: Opening | None = None) -> None:
        self.model, self.releases, self.scheme = model, releases, scheme
        self.opening = opening or Opening.at_rest(releases)

    def solve(
        self,
        schedule: Schedule,
        step: float,
        speeds: Array,
        steps: Array,
        recorded: int = 0,
        initial: Array | None = None,
        progress: Progress = no_progress,
    ) -> Response:
        model, releases, gaps, (speed,), (total,) = self.model, self.releases, self.opening.gaps, speeds, steps
        state, readings = first_readings(model, schedule, initial, self.opening.forces @ releases.model.forces)
        recorder = Recorder(model.gauges, schedule.window, recorded, steps[0])
        recorder.add(np.zeros(1), opening_readings(releases, readings, self.opening))

        def known(block: Array, times: Array) -> Array:
            return known_forces(model, schedule, block, times, step)

        run = ContactRun(model.system, self.scheme, step / speed, model.rows, releases=releases, known=known)
        for block in run.blocks(total, state, gaps):
            positions, (readings, z, slacks) = block.steps * step, block.outputs[:3]
            readings += schedule.table(model.correction, positions, np.full(len(positions), schedule.nudge))[
                :, : model.gauges
            ]
            releases.check_held(z, positions / speed)
            add_openings(releases, readings, z, slacks, gaps, run.dt)
            record_finite(recorder, positions, readings, speed)
            gaps = z[-1]
            progress(block.steps[-1] / total)
        return recorder.response()
