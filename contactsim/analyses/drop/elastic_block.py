"""A rigid cylinder dropped on the elastic block of the half-plane back-end."""

import math

import numpy as np

from contactsim.arrays import Array, Progress
from contactsim.contact.geometry.shapes import sagitta
from contactsim.contact.grid import Grid
from contactsim.contact.normal.hertz import Patch
from contactsim.deck.sections.contact import Elastic
from contactsim.errors import DivergenceError
from contactsim.model.context import RunContext
from contactsim.model.integrator import check_step_count, chosen_scheme, refuse_unstable
from contactsim.model.wheel_rail import ContactPair
from contactsim.outputs.contact_fields import Field, Snapshot, store_frames, store_greatest
from contactsim.outputs.drop import FRAMES, deck_fall, store_history
from contactsim.results.result import Result
from contactsim.solvers.impact.elastic_block import COLUMNS, Cylinder, ExplicitImpact, ImplicitImpact
from contactsim.solvers.impact.rigid_mass_kernel import HEIGHT, TIME
from contactsim.structures.elastic_block import ElasticBlock

_EXPLICIT = ("verlet", "leapfrog")
_IMPLICIT = ("newmark", "hht", "generalized-alpha", "backward-euler", "radau3", "radau5")
_STEPS_PER_IMPACT = 400
_IMPLICIT_COST = 100
"""Explicit steps that take as long as an implicit one."""
_IMPLICIT_UNKNOWNS = 500_000
_CELLS_PER_PATCH = 10
_FEW_NODES = 5
_DEFAULT_CELLS = 40, 240
_DRIFT = 0.01
_NODE_STEPS_PER_CALL = 20_000_000
_FIELDS = {"displacement_x": "m", "displacement_z": "m", "stress_xx": "Pa", "stress_zz": "Pa", "stress_xz": "Pa"}


class DropOnBlock:
    def __init__(self, context: RunContext) -> None:
        self.context = context
        self.fall = deck_fall(context)
        self.pair = ContactPair(context)
        fall = self.fall
        context.choices["solver.backend"] = "half-plane"
        self.cylinder = Cylinder(fall.mass, self.pair.radius, fall.gravity, fall.gravity * fall.first_touch)
        self.deepest, half_length = self._estimate()
        self.pair.refuse_crushing("analysis.mass", self.deepest)
        self.impact_time = fall.impact_time(self.deepest)
        self.block = self._block(half_length)
        self.span = max(fall.duration - fall.first_touch, 0.0)
        dt = self._time_step()
        check_step_count(context, dt, self.span)
        self.steps = math.ceil(self.span / dt - 1e-9)
        self.dt = dt if context.sections.integrator.dt or not self.steps else self.span / self.steps
        context.choices["integrator.dt"] = self.dt
        self.stride = max(int(self.impact_time / self.dt / _STEPS_PER_IMPACT), 1)
        context.check_memory("analysis.duration", 30.0 * self.steps / self.stride, "the histories", "shorten the run")
        self.frame_steps = self._frame_steps()

    def solve(self, progress: Progress) -> Result:
        assert self.scheme.tableau
        arguments = self.block, self.cylinder, self.dt
        explicit = self.scheme.name in _EXPLICIT
        impact = ExplicitImpact(*arguments) if explicit else ImplicitImpact(*arguments, self.scheme.tableau)
        chunk = max(_NODE_STEPS_PER_CALL // self.block.masses.size // (1 if explicit else _IMPLICIT_COST), 1)
        stops = np.unique(np.r_[self.frame_steps, np.arange(chunk, self.steps, chunk), self.steps])
        done = 0
        kept = [np.empty((0, len(COLUMNS) + 1))]
        snapshots = []
        for stop in stops[stops > 0].tolist():
            steps = np.arange(done + 1, stop + 1)
            rows = np.column_stack([self.fall.first_touch + steps * self.dt, impact.advance(stop - done)])
            self._check_bounded(rows)
            # Each column's greatest value is kept too, so that peaks are at full time resolution.
            keep = (steps % self.stride == 0) | (steps == stop)
            keep[np.r_[rows.argmax(axis=0)[1:], rows[:, HEIGHT].argmin()]] = True
            kept.append(rows[keep])
            if stop in self.frame_steps:
                snapshots.append((rows[-1], impact.displacement, impact.forces.copy()))
            done = stop
            progress(done / self.steps)
        result = Result("drop")
        self._store_history(result, np.vstack(kept))
        self._store_snapshots(result, snapshots)
        return result

    def _estimate(self) -> tuple[float, float]:
        """The greatest approach and the patch's half-length, roughly: line contact on a layer, as a linear spring."""
        section = self.context.sections.solver.block
        weight = self.fall.mass * self.fall.gravity
        assert section and self.pair.wheel.width
        force = weight
        for _ in range(5):
            half_length = self.pair.hertz_patch(force).half_length
            reach = min(section.depth, section.width / 2) / half_length
            stiffness = math.pi * self.pair.modulus * self.pair.wheel.width / (2 * math.log(1 + 2 * reach))
            force = weight + math.sqrt(weight**2 + 2 * weight * self.fall.height * stiffness)
        return force / stiffness, half_length

    def _block(self, half_length: float) -> ElasticBlock:
        section = self.context.sections.solver.block
        material = self.pair.surface.material
        assert section and isinstance(material, Elastic) and self.pair.wheel.width
        nx = 2 * math.ceil(np.clip(_CELLS_PER_PATCH * section.width / (2 * half_length), *_DEFAULT_CELLS) / 2)
        nx, nz = section.cells or (nx, int(np.clip(round(nx * section.depth / section.width), 10, _DEFAULT_CELLS[1])))
        self.context.choices["solver.block.cells"] = [nx, nz]
        size = section.width, section.depth, self.pair.wheel.width
        return ElasticBlock(*size, material.E, material.nu, section.density, nx, nz)

    def _time_step(self) -> float:
        """Chooses the scheme too: explicit, unless the impact is so slow that implicit steps cost less."""
        context = self.context
        given = self.context.sections.integrator.dt
        limit = 2 / self.block.highest_omega
        fine = self.impact_time / _STEPS_PER_IMPACT
        is_slow = given > limit if given else fine > _IMPLICIT_COST * limit
        scheme = self.scheme = chosen_scheme(context, "newmark" if is_slow else "verlet")
        if scheme.name in _EXPLICIT:
            if given and given > limit:
                refuse_unstable(context, scheme, given, limit)
            return given or min(0.9 * limit, fine)
        if scheme.name not in _IMPLICIT or not scheme.unconditional or not scheme.tableau:
            names = f"{' or '.join(_EXPLICIT)} (explicit), or {', '.join(_IMPLICIT)} (implicit)"
            message = f"the half-plane back-end steps by {names}. For newmark, keep 2 beta ≥ gamma ≥ 0.5"
            raise context.deck.error("integrator.scheme", message)
        if (unknowns := 2 * self.block.masses.size * scheme.tableau.stages**2) > _IMPLICIT_UNKNOWNS:
            most = self.block.masses.size * _IMPLICIT_UNKNOWNS // unknowns
            message = f"{scheme.name} is limited to about {most:,} cells: use fewer, or integrator.scheme: verlet"
            raise context.deck.error("solver.block.cells", message)
        if given and given > 20 * fine:
            found = f"a step of {given:.3g} s is too coarse for an impact of about {self.impact_time:.2g} s"
            context.warn("integrator.dt", f"{found}, so its force will be wrong: shorten dt, or leave it out")
        return given or fine

    def _frame_steps(self) -> Array:
        """Evenly from first touch until a little after the first impact should be over."""
        wanted = self.context.sections.output.pressure_frames or FRAMES
        last = min(self.steps, math.ceil(1.2 * self.impact_time / self.dt))
        count = self.steps // self.stride if wanted == "all" else min(wanted, last)
        values = 2.0 * len(_FIELDS) * count * self.block.masses.size
        self.context.check_memory("output.pressure_frames", values, "the snapshots", "ask for fewer")
        if wanted == "all":
            return self.stride * np.arange(1, count + 1)
        return np.array([math.ceil(last * (frame + 1) / (count + (count == 1))) for frame in range(count)], int)

    def _check_bounded(self, rows: Array) -> None:
        energy = self.fall.mass * self.fall.gravity * (self.fall.height + self.deepest)
        wild = ~(rows[:, 1 + COLUMNS.index("strain_energy")] < 1e6 * energy)
        if wild.any():
            time = rows[wild.argmax(), TIME]
            cause = f"dt is beyond the stability limit of {self.scheme.name}. Shorten it, or use newmark"
            raise DivergenceError(f"the solution diverged at t = {time:.6g} s: {cause}", time)

    def _store_history(self, result: Result, stepped: Array) -> None:
        fall = self.fall
        block = self.block
        flight = fall.release()
        flight = np.vstack([flight, fall.flight(flight[0])]) if fall.height else flight
        rows = np.vstack([np.pad(flight, [(0, 0), (0, stepped.shape[1] - flight.shape[1])]), stepped])
        columns = dict(zip(COLUMNS, rows.T[1:], strict=True))
        columns["gap"][: len(flight)] = flight[:, HEIGHT] + self.cylinder.shape(block).min()
        energies = fall.energies(rows) | {"block_kinetic": columns["block_kinetic"]}
        drift = store_history(result, fall, rows, energies, self.deepest)
        result.add("/body/gap", columns["gap"], "m", "time")
        result.add("/summary/body/impact_step", self.dt, "s")
        cell_area = block.dx * block.thickness
        nodes = columns["touching"].max()
        approach = -rows[:, HEIGHT].min()
        pressure = columns["peak_force"].max() / cell_area
        half_length = nodes * block.dx / 2
        patch = Patch(columns["force"].max(), max(approach, 0.0), 0.0, pressure, nodes * cell_area, half_length, 0.0)
        store_greatest(result, [patch])
        self._warn(drift, patch, int(nodes))

    def _warn(self, drift: float, patch: Patch, nodes: int) -> None:
        warn = self.context.warn
        if abs(drift) > _DRIFT:
            found = f"the energy, which should be constant, changed by {drift:.1%}"
            warn("solver.block", f"{found}: use more cells, a shorter dt, or a scheme that does not damp")
        if 0 < nodes < _FEW_NODES:
            found = f"at most {nodes} of the surface's nodes touched, so the pressure and the area are rough"
            warn("solver.block.cells", f"{found}: use more cells, or a narrower block")
        if patch.approach > sagitta(self.cylinder.radius, self.block.x[0]):
            warn("solver.block.width", "the cylinder passed through the block's held corners: widen the block")
        if patch.approach > 0.1 * self.block.depth:
            found = f"the block was pressed in by {patch.approach / self.block.depth:.0%} of its depth"
            warn("solver.block.depth", f"{found}, which is not a small strain: check the mass and the modulus")
        self.pair.check_strain(patch.half_length / self.cylinder.radius)

    def _store_snapshots(self, result: Result, snapshots: list[tuple[Array, Array, Array]]) -> None:
        block = self.block
        grid = Grid(self.block.nx + 1, 1, self.block.dx, self.block.thickness)
        fields = np.empty((len(_FIELDS), len(snapshots), block.nz + 1, block.nx + 1))
        frames = []
        for index, (row, displacement, forces) in enumerate(snapshots):
            fields[:2, index] = displacement
            fields[2:, index] = block.stresses(displacement)
            pressure = np.pad(forces, 1)[None] / grid.cell_area
            frames.append(Snapshot(row[TIME], Field(forces.sum(), -row[HEIGHT], pressure, -displacement[1, -1:])))
        store_frames(result, grid, frames)
        result.add_counter("/block/frame", len(frames))
        result.add_axis("/block/x", block.x, "m")
        result.add_axis("/block/z", block.z, "m")
        result.add("/block/time", result["/contact/time"], "s", "frame")
        for (name, units), values in zip(_FIELDS.items(), fields, strict=True):
            result.add(f"/block/{name}", values, units, "frame", "z", "x")
