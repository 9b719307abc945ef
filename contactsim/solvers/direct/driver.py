"""Any model under known loads, by any scheme that has a tableau."""

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Progress, no_progress
from contactsim.errors import DivergenceError
from contactsim.integrators.scheme import Scheme
from contactsim.integrators.stepper import TableauStepper, phases
from contactsim.solvers.equations import Influence, ObservedSystem
from contactsim.solvers.loads import LoadHistory
from contactsim.solvers.response import Recorder, Response

DIVERGED = 1e100
"""No reading of a structure is this large, and there is still room to square it."""
_BLOCK_VALUES = 2**17


class Stepping:
    """Solves a `ObservedSystem` one speed at a time. Its `solve` is that of `Recurrence`."""

    def __init__(self, model: ObservedSystem, scheme: Scheme) -> None:
        self.model = model
        self.scheme = scheme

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
        from contactsim.numerics.block_sparse import factor_in_strips, strips_of
        from contactsim.numerics.sparse_kernel import compressed
        from contactsim.solvers.direct.step_kernel import march

        model = self.model
        system = self.model.system
        (speed,) = speeds
        (total,) = steps
        dt = step / speed
        state, readings = first_readings(model, schedule, initial)
        recorder = Recorder(model.sensors, schedule.window, recorded, total)
        recorder.add(np.zeros(1), readings)
        scaled_rows = [sparse.csr_array(model.rows[order] / dt**order) for order in range(3)]
        sensors = compressed(sparse.csr_array(sparse.hstack(scaled_rows, format="csr")))

        done = 0
        memory = None
        for stepper, count in phases(self.scheme, system, dt, total):
            assert isinstance(stepper, TableauStepper)
            memory = stepper.start(state) if memory is None else memory
            constants = stepper.predictor.copy(), stepper.tableau.update, strips_of(-stepper.restoring)
            factor = factor_in_strips(stepper.factor)
            last = done + count
            while done < last:
                block = np.arange(done, min(done + max(_BLOCK_VALUES // (system.size + model.sensors), 32), last))
                positions = (block + 1) * step
                forces = known_forces(model, schedule, block, stepper.times, step)
                readings = table_at(schedule, model.correction, positions)
                march(*constants, factor, factor.work(), sensors, float(dt), forces, memory, readings)
                record_finite(recorder, positions, readings[:, : model.sensors], speed)
                done += len(block)
                progress(done / total)
        return recorder.response()


def table_at(schedule: LoadHistory, influence: Influence, positions: Array) -> Array:
    return schedule.table(influence, positions, np.full(len(positions), schedule.nudge))


def known_forces(model: ObservedSystem, schedule: LoadHistory, block: Array, times: Array, step: float) -> Array:
    """(step × stage, dof), for the steps that start at the indices `block`."""
    if len(times) == 1:
        return schedule.stepped_table(model.forces, (block + 1) * step, step)
    return table_at(schedule, model.forces, (block[:, None] + times).ravel() * step)


def first_readings(
    model: ObservedSystem, schedule: LoadHistory, initial: Array | None, force: Array | float = 0.0
) -> tuple[Array, Array]:
    """The rows u, u̇ and ü at the start, with any further `force` acting, and the readings (1, sensor) then."""
    system = model.system
    zero = np.zeros(1)
    displacement, velocity = np.zeros((2, system.size)) if initial is None else initial
    state = system.equilibrium_state(
        displacement, velocity, table_at(schedule, model.forces, zero)[0, : system.size] + force
    )
    return state, np.einsum("rgd,rd->g", model.rows, state) + table_at(schedule, model.correction, zero)[
        :, : model.sensors
    ]


def record_finite(recorder: Recorder, positions: Array, readings: Array, speed: float) -> None:
    """Record the readings, or as many as there are before the solution diverges."""
    if readings.min() > -DIVERGED and readings.max() < DIVERGED:
        recorder.add(positions, readings)
        return
    first = int((np.abs(readings) < DIVERGED).all(axis=1).argmin())
    recorder.add(positions[:first], readings[:first])
    time = positions[first] / speed
    raise DivergenceError(f"the solution diverged at t = {time:.4g} s", time, recorder.response())
