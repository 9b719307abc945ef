"""One wheel that rolls with creepage: steadily, or from rest."""

import numpy as np

from contactsim.analyses.patch_results import PressedWheel, store_patch
from contactsim.arrays import Array, Progress
from contactsim.contact.laws.patch_law import IndentedPatch
from contactsim.contact.tangential.base import Creepage, CreepForces, RollingContact
from contactsim.contact.tangential.exact import ExactTheory
from contactsim.contact.tangential.given_force import steady_with_forces
from contactsim.deck.sections.contact_analyses import Rolling
from contactsim.model.context import RunContext
from contactsim.model.creep_checks import check_creep_forces
from contactsim.model.friction import WheelFriction
from contactsim.outputs.contact_fields import store_creep_forces, store_tractions
from contactsim.results import layout
from contactsim.results.result import Result

STEADY_CELLS = 47
FROM_REST_CELLS = 63
"""The cells along each side of the grid. The numbers are odd, so that a cell lies on the middle of the patch."""
UNLIKE_CELLS = 69
"""The force that the pressure causes between unlike materials converges only at the first order."""
HERTZ_CELLS = 79
"""Hertz's pressure is sampled on a grid that is half as large again as the patch."""
_MOST_STEPS = 100_000
_FIELDS_PER_FRAME = 12
"""How many fields of the grid's size a frame holds, while it is solved and stored."""
_FEW_SLIPPING_CELLS = 4
_LARGE_SLIP = 0.2
"""A rigid slip above this share of the speed is sliding, for which the theory of small creepage does not hold."""


class RollingPlan:
    """Presses the wheel on the surface, and rolls it with the given creepages or forces."""

    def __init__(self, context: RunContext) -> None:
        analysis = context.sections.analysis
        assert isinstance(analysis, Rolling)
        self.context = context
        self.analysis = analysis
        self.wheel = PressedWheel(context, analysis)
        self.friction = WheelFriction(self.wheel.pair, analysis)

    def solve(self, progress: Progress) -> Result:
        """The fields in the patch, the creep forces and the heat. From rest, these are the values at the end."""
        distance = self.analysis.distance
        patch = self.wheel.press(self._cells())
        stated = self.analysis.creepage
        contact = self.friction.contact(patch, Creepage(stated.longitudinal or 0.0, stated.lateral or 0.0, stated.spin))
        result = Result("rolling")
        result.attrs["law"] = self.wheel.law.name
        result.attrs["tangential"] = self.friction.law.name
        if distance is None:
            contact, forces = steady_with_forces(self.friction.law, contact, self.friction.given)
            frames = [(0.0, forces)]
        else:
            contact, frames = self._roll_from_rest(result, contact, distance, progress)
        self._check(patch, contact, frames[-1][1])
        self._store_friction(result, contact, [forces for _, forces in frames])
        store_patch(result, self.wheel.pair, patch, frames)
        return result

    def _cells(self) -> int:
        """The cells along each side of the grid, if the case file gives none."""
        if not self.wheel.law.uses_grid:
            return HERTZ_CELLS
        if self.friction.is_coupled:
            return UNLIKE_CELLS
        if self.analysis.distance is None:
            return STEADY_CELLS
        return FROM_REST_CELLS

    def _roll_from_rest(
        self, result: Result, contact: RollingContact, distance: float, progress: Progress
    ) -> tuple[RollingContact, list[tuple[float, CreepForces]]]:
        """Store the histories. Returns the contact with its last creepages, and each frame's time and solution."""
        law = self.friction.law
        assert isinstance(law, ExactTheory)
        if distance > _MOST_STEPS * contact.grid.dx:
            found = f"this takes over {_MOST_STEPS:,} steps, and rolling is steady after a few lengths of the patch"
            raise self.context.deck.error("analysis.distance", f"{found}: give less, or remove this key")
        steps = law.steps_from_rest(contact, distance)
        kept = self._frame_steps(steps, contact.pressure.size)
        frames = []
        rows = []
        for step, state in enumerate(law.from_rest(contact, distance, self.friction.given)):
            rows.append([state.distance, *state.forces[:3], *state.creepage[:2]])
            if step in kept:
                frames.append((state.distance / self.analysis.speed, state.forces))
            progress(step / steps)
        distances, force_x, force_y, moment, longitudinal, lateral = np.transpose(rows)
        layout.axes.TIME.store(result, distances / self.analysis.speed)
        layout.contact.ROLLED_DISTANCE.store(result, distances)
        layout.contact.ROLLING_FORCE_X.store(result, force_x)
        layout.contact.ROLLING_FORCE_Y.store(result, force_y)
        layout.contact.ROLLING_SPIN_MOMENT.store(result, moment)
        layout.contact.ROLLING_LONGITUDINAL.store(result, longitudinal)
        layout.contact.ROLLING_LATERAL.store(result, lateral)
        return contact.with_creepage(state.creepage), frames

    def _frame_steps(self, steps: int, cells: int) -> set[int]:
        """The steps whose fields are stored: evenly spread, and ending with the last. Step 0 is the wheel at rest."""
        asked = self.context.sections.output.pressure_frames or 1
        count = steps + 1
        if asked != "all":
            count = min(asked, count)
        values = count * cells * _FIELDS_PER_FRAME
        self.context.check_memory("output.pressure_frames", values, f"{count:,} frames", "ask for fewer")
        return set(np.linspace(steps, 0, count).round().astype(int).tolist())

    def _check(self, patch: IndentedPatch, contact: RollingContact, forces: CreepForces) -> None:
        self.friction.check(patch, forces)
        check_creep_forces(self.context, self.friction.law, contact, forces)
        slip = np.hypot(*contact.rigid_slip())[contact.pressure > 0].max()
        if slip > _LARGE_SLIP:
            found = f"the surfaces slide at up to {slip:.0%} of the speed, and the theory is for small creepage"
            self.context.warn("analysis.creepage", f"{found}: check the units, as in 0.002 or 0.2 %")

    def _store_friction(self, result: Result, contact: RollingContact, frames: list[CreepForces]) -> None:
        """Store the tractions of every frame, and the forces, creepages and heat of the last."""
        speed = self.analysis.speed
        last = frames[-1]
        store_creep_forces(result, last, self.friction.coefficient)
        layout.contact.LONGITUDINAL_CREEPAGE.store(result, contact.creepage.longitudinal)
        layout.contact.LATERAL_CREEPAGE.store(result, contact.creepage.lateral)
        layout.contact.SPIN_CREEPAGE.store(result, contact.creepage.spin)
        layout.contact.WEAR_NUMBER.store(result, last.wear_number(contact))
        layout.contact.POWER.store(result, speed * last.heat(contact))
        fields = [forces.field for forces in frames if forces.field is not None]
        if fields:
            store_tractions(result, fields, [speed] * len(fields))
            power_density = result[layout.contact.POWER_DENSITY][-1]
            layout.contact.PEAK_POWER_DENSITY.store(result, float(power_density.max()))
            self._check_slip_zone(power_density)

    def _check_slip_zone(self, power_density: Array) -> None:
        """Warn if the hottest row of the field (ny, nx) slips over too few cells to show its peak."""
        cells = np.count_nonzero(power_density[power_density.max(axis=1).argmax()])
        if 0 < cells < _FEW_SLIPPING_CELLS:
            found = f"the zone that slips is under {_FEW_SLIPPING_CELLS} cells long"
            effect = "so peak_power_density may be 40 % low, although the forces hold"
            self.context.warn("contact.grid", f"{found}, {effect}: use more cells for that peak", "short slip zone")
