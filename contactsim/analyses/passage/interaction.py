"""Passages in which the train is part of the model: masses, sprung masses and vehicles on their wheels."""

import numpy as np
from scipy import sparse

from contactsim.analyses.passage.base import PassageSolver
from contactsim.arrays import Array, Progress
from contactsim.deck.fields import listed
from contactsim.errors import DivergenceError, SolutionError
from contactsim.integrators.system import LinearSystem, Oscillators
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.contact_law import WheelLaw
from contactsim.model.integrator import TimeIntegration, VehicleSpectrum
from contactsim.model.irregularity import RailLevel, rail_levels
from contactsim.model.track import approach_length
from contactsim.model.vehicles import vehicles_of
from contactsim.numerics.piecewise import PiecewiseCubic
from contactsim.outputs.axles import AxleLog
from contactsim.outputs.bodies import store_bodies, swing_from_beyond
from contactsim.outputs.probes import Envelopes
from contactsim.results.result import Result
from contactsim.signals.filters import lowpass
from contactsim.solvers.axle_sum_kernel import sum_over_axles
from contactsim.solvers.coupled.driver import Axles, ContactRun, NotConverged
from contactsim.solvers.coupled.state import StepOutputs
from contactsim.solvers.direct.driver import first_readings, record_finite
from contactsim.solvers.lift_off.stepping import add_openings
from contactsim.solvers.lift_off.supports import UnilateralSupports
from contactsim.solvers.response import Recorder, Response
from contactsim.solvers.time_grid import TimeGrid
from contactsim.trains.train import Train
from contactsim.trains.vehicles.assembly import RollingStock
from contactsim.trains.vehicles.planar import RigidAxle, Vehicle, highest_frequencies, poles_on_held_wheels

_STEPS_PER_CYCLE = 40
"""Of a suspension, of a wheel on its contact, and of the shortest wave in the rail."""
_STEPS_PER_FLAT = 24
_FULL_SOLVES = 5000
"""Up to this many steps × axles, the half-space is solved in every step by default."""
_HEADROOM = 2.0
_MOST_AXLES = 2000


class Interaction(PassageSolver):
    holds_interpreter = True

    def __init__(self, bridge_model: BridgeModel, envelopes: Envelopes, in_check: bool = False) -> None:
        super().__init__(bridge_model, envelopes, in_check)
        sections = self.context.sections
        assert sections.train is not None
        self.integration = TimeIntegration(bridge_model)
        self.law = WheelLaw(self.context)
        self._height = sections.train.height
        self.model = self.read(self.sensors)
        self.releases = self.supports.releases(self.sensors)
        self.instruments = [self.instrument(self.sensors, self.model, self.releases)]
        self.rail = self.model.forces.nodal()
        self.approach = approach_length(self.context)
        rail_ends = self.rail.breaks[[0, -1]] if bridge_model.track else None
        self.level = RailLevel(self.context, self.bridge.length, self.approach, rail_ends)
        self._flat = sections.wheel.flat if sections.wheel else None
        self.start = min(self.level.start, float(self.rail.breaks[0]))
        self.context.choices["solver.coupling"] = self.law.coupling if self.law.is_elastic else None
        self.context.choices["train.model"] = sections.train.model
        self._check_ends()

    def history_width(self, train: Train) -> int:
        return super().history_width(train) + len(train.loads) * (1 + self.law.is_elastic)

    def grid(self, train: Train, speeds: Array) -> TimeGrid:
        if len(train.loads) > _MOST_AXLES:
            raise self.context.deck.error("train", f"the limit is {_MOST_AXLES:,} axles with a mass: use model force")
        vehicles = self.vehicles(train)
        flats = self._flats(train)
        durations = (self.bridge.length + train.length - self.start) / speeds + self.free_vibration
        omega = max(*highest_frequencies(vehicles, self.law.stiffness(train.loads)), 1e-9)
        finest = min(self.half_wave / 40, self.shortest_span / 400, self.level.wavelength / _STEPS_PER_CYCLE)
        finest = min(finest, flats.max() / _STEPS_PER_FLAT) if flats.any() else finest
        stiffest = self._stiffest(train, vehicles)
        if dt := self.context.discretisation.dt:
            step = speeds * dt
            self._check_given_step(step.max(), finest, dt, vehicles)
        else:
            longest = np.minimum(finest / speeds, 2 * np.pi / (_STEPS_PER_CYCLE * omega))
            step = speeds * np.minimum(longest, self.integration.default_steps(durations, stiffest))
        step = step / self.context.discretisation.step_refinement
        return self.checked_grid(train, speeds, step, durations, self.integration, self.start, stiffest)

    def _respond(
        self, train: Train, grid: TimeGrid, recorded: int, history: bool, result: Result, progress: Progress
    ) -> Response:
        patch = self.context.sections.solver.patch
        in_full = self.law.name == "halfspace" and (patch or grid.steps[0] * len(train.loads) <= _FULL_SOLVES) in (
            "full",
            True,
        )
        capacity = _HEADROOM * train.loads.max() if in_full else 0.0
        while True:
            log = AxleLog(self.law, train, grid, self.bridge.length, self.approach, history)
            response, bodies = self._cross(train, grid, recorded, self.releases, capacity, log, progress)
            if not in_full or log.greatest <= capacity:
                break
            # The patch outgrew its grid, so those forces were too low: once more, on a grid that holds it.
            capacity = _HEADROOM * log.greatest
        log.store(result)
        self._store_bodies(result, bodies, train, grid, history)
        self._warn(log, train, grid)
        return response

    def _bonded(self, train: Train, grid: TimeGrid, recorded: int, progress: Progress) -> Response:
        log = AxleLog(self.law, train, grid, self.bridge.length, self.approach, False)
        return self._cross(train, grid, recorded, None, 0.0, log, progress)[0]

    def _cross(
        self,
        train: Train,
        grid: TimeGrid,
        recorded: int,
        releases: UnilateralSupports | None,
        capacity: float,
        log: AxleLog,
        progress: Progress,
    ) -> tuple[Response, Array]:
        """The sensors' response, and the bodies' accelerations (step, body)."""
        model = self.model
        stock = RollingStock.of(self.vehicles(train))
        count = len(train.loads)
        schedule = self.instruments[0].schedule(train, self.start)
        sensors = model.sensors
        run = self.contact_run(train, grid, stock, releases, capacity)
        state, readings = first_readings(model, schedule, None)
        recorder = Recorder(sensors, schedule.window, recorded, grid.steps[0])
        gaps = releases.rest_gap if releases else np.zeros(0)
        recorder.add(np.zeros(1), readings)
        rest = np.atleast_2d(train.loads, run.axles.rest_approach)
        log.add(np.zeros(1, int), StepOutputs(readings, *rest, np.zeros((1, count, 3)), np.zeros(1, int)))
        bodies = np.zeros((grid.steps[0] + 1, len(stock.bodies)))
        try:
            state = np.pad(state, ((0, 0), (0, run.system.size - model.system.size)))
            for steps, outputs in run.blocks(grid.steps[0], state, gaps, grid.time()[0]):
                positions = steps * grid.step[0]
                readings = outputs.readings[:, :sensors]
                nudges = np.full(len(steps), schedule.nudge)
                readings += sum_over_axles(model.correction, schedule.behind, -outputs.z[:, :count], positions, nudges)[
                    :, :sensors
                ]
                if releases:
                    releases.check_held(outputs.z[:, count:], log.time[steps])
                    add_openings(releases, readings, outputs.z[:, count:], outputs.state[:, count:], gaps, grid.dt)
                    gaps = outputs.z[-1, count:]
                record_finite(recorder, positions, readings, grid.speeds[0])
                log.add(steps, outputs)
                bodies[steps] = outputs.readings[:, sensors:]
                progress(steps[-1] / grid.steps[0])
        except NotConverged as error:
            raise SolutionError(f"the {self.law.coupling} iteration {error}. {self._advice()}") from None
        except DivergenceError as error:
            raise DivergenceError(self.integration.divergence(error), error.time, error.partial) from None
        return recorder.response(), bodies

    def contact_run(
        self, train: Train, grid: TimeGrid, stock: RollingStock, releases: UnilateralSupports | None, capacity: float
    ) -> ContactRun:
        """It reads the sensors, then the bodies' accelerations. A `capacity` has half-spaces solved in full."""
        own = self.model.system
        size = self.model.system.size
        loads = train.loads
        M, C, K = (
            sparse.block_diag([getattr(own, name), getattr(stock, name)], format="csr")
            for name in ("mass", "damping", "stiffness")
        )
        spread = None if own.spread is None else np.pad(own.spread, ((0, M.shape[0] - size), (0, 0)))
        rows = np.pad(self.model.rows, ((0, 0), (0, len(stock.bodies)), (0, M.shape[0] - size)))
        rows[2, self.model.sensors + np.arange(len(stock.bodies)), size + stock.bodies] = 1.0
        law = self.law.law(loads)
        rest = self.law.approach(loads, loads)
        evaluate = None
        if capacity:
            law = law._replace(external=True)
            rest, evaluate = self.law.solved_in_full(loads, capacity)
        track = self.bridge_model.track
        middles = (self.rail.breaks[:-1] + self.rail.breaks[1:]) / 2
        held = self._height is not None
        sag = track.sag(train.positions[:, None] - train.positions) @ loads if track and not held else 0 * loads
        axles = Axles(
            rail=self.rail,
            apart=(np.abs(middles - self.bridge.length / 2) > self.bridge.length / 2) & bool(track),
            levels=self.level.lines - self._height_lines() if held else self.level.lines,
            behind=train.positions,
            loads=loads,
            dofs=size + stock.wheels,
            rest_approach=rest,
            sag=sag,
            lowered=rest if held else -sag,
            flats=self._flats(train),
            patch_variance=self.law.patch_variance(loads),
            radius=(self.context.sections.wheel and self.context.sections.wheel.radius) or 1.0,
            freedom=float(not held),
            start=self.start,
            speed=grid.speeds[0],
            law=law,
            evaluate=evaluate,
        )
        return ContactRun(
            LinearSystem(M, C, K, spread, own.core), self.integration.scheme, grid.dt, rows, axles, releases
        )

    def vehicles(self, train: Train) -> list[Vehicle]:
        """A wheel whose height is prescribed is given a mass, which then plays no part."""
        return vehicles_of(self.context, train) if self._height is None else [RigidAxle(1e30)] * len(train.loads)

    def _height_lines(self) -> PiecewiseCubic:
        x, heights = np.array(self._height if isinstance(self._height, list) else [[0.0, self._height]]).T
        breaks = np.unique(np.r_[x, self.level.lines.breaks[[0, -1]]].clip(*self.level.lines.breaks[[0, -1]]))
        values = np.interp(breaks, x, heights)[:, None] * [1.0, 0.0]
        slopes = np.diff(values, axis=0) / np.diff(breaks)[:, None]
        return PiecewiseCubic.hermite(breaks, (values[:-1], slopes), (values[1:], slopes))

    def _flats(self, train: Train) -> Array:
        lengths = np.zeros(len(train.loads))
        if self._flat:
            axles = np.array(listed(self._flat.axles)) - 1 if self._flat.axles else np.arange(len(lengths))
            if axles.max() >= len(lengths):
                raise self.context.deck.error(
                    "wheel.flat.axles", f"the train has {len(lengths)} axles: name one of them"
                )
            lengths[axles] = self._flat.length
        return lengths

    def _stiffest(self, train: Train, vehicles: list[Vehicle]) -> VehicleSpectrum | None:
        """For schemes with a stability limit."""
        if self.integration.scheme.unconditional:
            return None
        from scipy.sparse.linalg import splu

        stock = RollingStock.of(list(set(vehicles)))
        masses = stock.mass.diagonal()
        if not masses.all():
            message = "an axle without unsprung mass needs an implicit scheme: use generalized-alpha, or give it a mass"
            raise self.context.deck.error("integrator.scheme", message)
        rows = self.rail.matrix_at(np.linspace(self.rail.breaks[0], self.rail.breaks[-1], 401)).toarray()
        mobility = (rows * splu(sparse.csc_array(self.model.system.mass)).solve(rows.T).T).sum(axis=1).max()
        # Modes feel every axle on the bridge at once; a mesh feels each by itself.
        together = np.searchsorted(train.positions, train.positions + self.bridge.length, "right") - np.arange(
            len(train.loads)
        )
        mobility *= together.max() if self.bridge_model.is_modal and not self.bridge_model.track else 1
        # A wheel that follows the rail is no oscillator of its own, but passes its suspension on to the structure.
        mobility += self.law.is_elastic / masses[stock.wheels].min()
        spring, dashpot = (2 * matrix.diagonal()[stock.wheels].max() for matrix in (stock.stiffness, stock.damping))
        poles = np.concatenate([poles_on_held_wheels(vehicle) for vehicle in set(vehicles)])
        own = Oscillators(np.abs(poles) ** 2 * (poles.imag != 0), (-poles.real * (1 + (poles.imag != 0))).clip(0.0))
        spring += self.law.stiffness(train.loads, 3.0)
        return VehicleSpectrum(own, spring * mobility, dashpot * mobility, not self.law.is_elastic)

    def _store_bodies(self, result: Result, bodies: Array, train: Train, grid: TimeGrid, history: bool) -> None:
        if not bodies.shape[1]:
            return
        vehicles = self.vehicles(train)
        endless = [level for level in rail_levels(self.context) if level.extent is None and self.level.start]
        bodies = bodies + swing_from_beyond(endless, (self.level.start, self.level.end), vehicles, train, grid)
        if self.lowpass:
            bodies = lowpass(bodies, grid.dt, self.lowpass)
        store_bodies(result, bodies, vehicles, train, grid, self.bridge.length, history)

    def _advice(self) -> str:
        if self.law.coupling == "picard":
            return "It cannot converge on a contact this stiff: use solver.coupling: newton, or a far shorter dt"
        return "Shorten integrator.dt" + (", or use solver.coupling: newton" if self.law.coupling != "newton" else "")

    def _warn(self, log: AxleLog, train: Train, grid: TimeGrid) -> None:
        case = f"{train.name + ' ' if train.name not in ('axles', 'vehicles') else ''}at {grid.speeds[0]:.4g} m/s"
        if log.pull[0] < 0:
            force, x, axle = log.pull
            found = f"a bonded wheel pulls on the rail: axle {axle + 1} with {-force / 1e3:.4g} kN at x = {x:.4g} m"
            self.context.warn("contact.law", f"{found} ({case}). A real one would lift off: use law: hertz", "pull")
        if len(spells := log.spells):
            axle, step, _ = spells[0]
            x = log.positions[step] - train.positions[axle]
            first = f"axle {axle + 1} at t = {log.time[step]:.4g} s and x = {x:.4g} m"
            self.context.warn(
                "train", f"wheels leave the rail, first {first} ({case}): see /axles/lift_off", "lift-off"
            )
        if self.law.name == "rigid" and (len(spells) or log.high.max() > 3 * train.loads.max()):
            message = "a rigid impact has no finite force, so the peak depends on dt: use law: hertz for forces"
            self.context.warn("contact.law", message)
        if self._flat and self.law.has_patch:
            self.context.warn(
                "wheel.flat", "pressures are those of a round wheel: at the edges of the flat they are higher"
            )

    def _check_given_step(self, step: float, finest: float, dt: float, vehicles: list[Vehicle]) -> None:
        if step > 5 * finest:
            moved = f"the train moves {step:.3g} m in a step, too far to follow the rail, the flat or the modes"
            self.context.warn("integrator.dt", f"{moved}: shorten dt, or leave it out", "coarse")
        elif dt * highest_frequencies(vehicles, 0.0)[0] > 2 * np.pi / 8:
            self.context.warn("integrator.dt", "the step is too coarse for the suspension: shorten it", "coarse")

    def _check_ends(self) -> None:
        """Without a rail to bridge it, a deck's end that gives is a step in the road."""
        ends = self.rail.matrix_at(self.rail.breaks[[0, -1]]).toarray()
        if not self.bridge_model.track and np.abs(ends).max() > 1e-6 * np.abs(self.rail.coefficients[:, 0]).max():
            found = "the deck's end can move, so wheels meet a step there, and their forces depend on dt"
            self.context.warn("train.model", f"{found}: add a viscoelastic track, or track.spread: 2.4 m")
