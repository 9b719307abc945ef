"""A rigid cylinder dropped on the elastic block of the half-plane back-end."""

import math

import numpy as np

from contactsim.arrays import Array, Progress
from contactsim.contact.geometry.shapes import sagitta
from contactsim.contact.grid import Grid
from contactsim.contact.normal.hertz import Patch
from contactsim.contact.patch import PressureField
from contactsim.deck.sections.contact import Elastic
from contactsim.model.contact_checks import check_strain
from contactsim.model.context import RunContext
from contactsim.model.integrator import check_step_count, chosen_scheme, refuse_unstable
from contactsim.model.wheel_rail import ContactPair
from contactsim.outputs.contact_fields import Snapshot, store_frames, store_greatest
from contactsim.outputs.drop import FRAMES, deck_fall, store_history
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.solvers.impact.elastic_block import (
    COLUMNS,
    IMPLICIT_COST,
    BlockSnapshot,
    Cylinder,
    ExplicitImpact,
    ImpactSteps,
    ImplicitImpact,
    follow_impact,
)
from contactsim.solvers.impact.rigid_mass_kernel import HEIGHT, TIME
from contactsim.structures.elastic_block import ElasticBlock

_EXPLICIT = ("verlet", "leapfrog")
_IMPLICIT = ("newmark", "hht", "generalized-alpha", "backward-euler", "radau3", "radau5")
_STEPS_PER_IMPACT = 400
_IMPLICIT_UNKNOWNS = 500_000
_CELLS_PER_PATCH = 10
_FEW_NODES = 5
_FEWEST_COLUMNS = 40
_FEWEST_ROWS = 10
_MOST_CELLS_PER_SIDE = 240
"""These three bound the mesh of a block whose cells the case file does not give."""
_DRIFT = 0.01
_FIELDS = (
    layout.drop.BLOCK_DISPLACEMENT_X,
    layout.drop.BLOCK_DISPLACEMENT_Z,
    layout.drop.BLOCK_STRESS_XX,
    layout.drop.BLOCK_STRESS_ZZ,
    layout.drop.BLOCK_STRESS_XZ,
)


class DropOnBlock:
    """The cylinder falls freely until it touches, and the block and the cylinder are then stepped together."""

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
        dt = self._time_step() / context.discretisation.step_refinement
        check_step_count(context, dt, self.span)
        self.steps = math.ceil(self.span / dt - 1e-9)
        self.dt = dt
        if self.steps and not context.sections.integrator.dt:
            self.dt = self.span / self.steps
        context.choices["integrator.dt"] = self.dt
        self.stride = max(int(self.impact_time / self.dt / _STEPS_PER_IMPACT), 1)
        context.check_memory("analysis.duration", 30.0 * self.steps / self.stride, "the histories", "shorten the run")
        self.frame_steps = self._frame_steps()

    def solve(self, progress: Progress) -> Result:
        """The cylinder's motion, the energies, and snapshots of the block and of the pressure on it."""
        fall = self.fall
        impact: ExplicitImpact | ImplicitImpact
        if self.scheme.name in _EXPLICIT:
            impact = ExplicitImpact(self.block, self.cylinder, self.dt)
        else:
            assert self.scheme.tableau
            impact = ImplicitImpact(self.block, self.cylinder, self.dt, self.scheme.tableau)
        steps = ImpactSteps(fall.first_touch, self.dt, self.steps, self.stride, self.frame_steps)
        energy = fall.mass * fall.gravity * (fall.height + self.deepest)
        rows, snapshots = follow_impact(impact, steps, energy, self.scheme.name, progress)
        result = Result("drop")
        self._store_history(result, rows)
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
        """The meshed block. By default some ten cells lie under a patch of this half-length in m."""
        section = self.context.sections.solver.block
        material = self.pair.surface.material
        assert section and isinstance(material, Elastic) and self.pair.wheel.width
        if section.cells:
            nx, nz = section.cells
        else:
            wanted = _CELLS_PER_PATCH * section.width / (2 * half_length)
            nx = 2 * math.ceil(np.clip(wanted, _FEWEST_COLUMNS, _MOST_CELLS_PER_SIDE) / 2)
            nz = int(np.clip(round(nx * section.depth / section.width), _FEWEST_ROWS, _MOST_CELLS_PER_SIDE))
        nx *= self.context.discretisation.mesh_refinement
        nz *= self.context.discretisation.mesh_refinement
        self.context.choices["solver.block.cells"] = [nx, nz]
        thickness = self.pair.wheel.width
        return ElasticBlock(section.width, section.depth, thickness, material.E, material.nu, section.density, nx, nz)

    def _time_step(self) -> float:
        """Choose the scheme, and return its step in s. It is explicit, unless implicit steps would cost less."""
        context = self.context
        given = self.context.sections.integrator.dt
        limit = 2 / self.block.highest_omega
        fine = self.impact_time / _STEPS_PER_IMPACT
        # A verification that refines the mesh must keep the scheme of the mesh that it started from.
        first_limit = limit * context.discretisation.mesh_refinement
        is_slow = given > first_limit if given else fine > IMPLICIT_COST * first_limit
        scheme = self.scheme = chosen_scheme(context, "newmark" if is_slow else "verlet")
        if scheme.name in _EXPLICIT:
            if given and given / context.discretisation.step_refinement > limit:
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
        """The steps of the snapshots: evenly from first touch until a little after the first impact should be over."""
        wanted = self.context.sections.output.pressure_frames or FRAMES
        last = min(self.steps, math.ceil(1.2 * self.impact_time / self.dt))
        count = self.steps // self.stride if wanted == "all" else min(wanted, last)
        values = 2.0 * len(_FIELDS) * count * self.block.masses.size
        self.context.check_memory("output.pressure_frames", values, "the snapshots", "ask for fewer")
        if wanted == "all":
            return self.stride * np.arange(1, count + 1)
        # A single frame is taken halfway, near the peak.
        parts = max(count, 2)
        return np.array([math.ceil(last * (frame + 1) / parts) for frame in range(count)], int)

    def _store_history(self, result: Result, stepped: Array) -> None:
        fall = self.fall
        block = self.block
        flight = fall.release()
        if fall.height:
            flight = np.vstack([flight, fall.flight(flight[0])])
        rows = np.vstack([np.pad(flight, [(0, 0), (0, stepped.shape[1] - flight.shape[1])]), stepped])
        columns = dict(zip(COLUMNS, rows.T[1:], strict=True))
        columns["gap"][: len(flight)] = flight[:, HEIGHT] + self.cylinder.shape(block).min()
        energies = fall.energies(rows) | {"block_kinetic": columns["block_kinetic"]}
        drift = store_history(result, fall, rows, energies, self.deepest)
        layout.drop.GAP.store(result, columns["gap"])
        layout.drop.IMPACT_STEP.store(result, self.dt)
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
        check_strain(self.pair, patch.half_length / self.cylinder.radius)

    def _store_snapshots(self, result: Result, snapshots: list[BlockSnapshot]) -> None:
        block = self.block
        grid = Grid(self.block.nx + 1, 1, self.block.dx, self.block.thickness)
        fields = np.empty((len(_FIELDS), len(snapshots), block.nz + 1, block.nx + 1))
        frames = []
        for index, (row, displacement, forces) in enumerate(snapshots):
            fields[:2, index] = displacement
            fields[2:, index] = block.stresses(displacement)
            pressure = np.pad(forces, 1)[None] / grid.cell_area
            field = PressureField(forces.sum(), -row[HEIGHT], pressure, -displacement[1, -1:])
            frames.append(Snapshot(row[TIME], field))
        store_frames(result, grid, frames)
        layout.drop.BLOCK_FRAME.store_count(result, len(frames))
        layout.drop.BLOCK_X.store(result, block.x)
        layout.drop.BLOCK_Z.store(result, block.z)
        layout.drop.BLOCK_TIME.store(result, result[layout.contact.TIME])
        for entry, values in zip(_FIELDS, fields, strict=True):
            entry.store(result, values)
