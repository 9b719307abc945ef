"""The state of a patch in Kalker's exact theory, and one step of its history.

Over a step the wheel rolls on by θ cells, and the surfaces flow back through the grid. With the rigid slip w and the
displacement u, and with primes for the step before, a particle slides by

    s(x) = w + u(x) − u′(x + θ dx).

In steady rolling θ = 1 and u′ = u. In a shift θ = 0. The slip belongs to the middle of the particle's path, which lies
θ/2 cells ahead of the traction. Three things remove the errors of first order that would follow: w is taken at that
point, the direction of sliding is carried back to the cell's centre, and the leading edge is placed within its cell.
"""

from functools import cached_property

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.normal.half_space import HalfSpace
from contactsim.contact.patch import PressureField
from contactsim.contact.tangential.base import NO_GIVEN_FORCES, CreepForces, GivenForces, RollingContact, TractionField
from contactsim.contact.tangential.exact_coulomb import CoulombSolver, StickAndSlip
from contactsim.contact.tangential.exact_influence import SurfaceCompliance
from contactsim.errors import SolutionError

TOLERANCE = 1e-4
"""The relative error of the tractions at which an iteration stops."""
_ROUGH_TOLERANCE = 1e-3
"""That of the passes before the last, which only serve to find corrections and the pressure."""
_PRESSURE_TOLERANCE = 1e-3
"""The relative change of the pressure at which the passes between unlike materials stop."""
_NOISE = 1e-5
"""The share of ∫|q| dA below which a force is only the error of the iteration."""
_PASSES = 100
_CORRECTED_PASSES = 4
"""Later passes keep the corrections as they are, since a cell that joins and leaves by turns would make them cycle."""


class FrictionalPatch:
    """A contact that is free of traction at first, and remembers each `step`. Its own fields are in units of G and dx.

    `pressure` (ny, nx) and `traction` (2, ny, nx) are those after the last step. `added_slip` (2,) is the rigid slip
    that was added in that step to reach the given forces.
    """

    def __init__(self, contact: RollingContact, is_steady: bool) -> None:
        self.contact = contact
        self.is_steady = is_steady
        self.is_coupled = bool(contact.materials.difference) and contact.gap is not None
        self.compliance = SurfaceCompliance(contact.grid, contact.materials)
        self.solver = CoulombSolver(self.compliance, is_steady)
        self.pressure = contact.pressure / contact.materials.shear_modulus
        self.traction = np.zeros((2, *contact.pressure.shape))
        self.added_slip = np.zeros(2)
        self._slip = np.zeros_like(self.traction)
        self._normal: PressureField | None = None
        self._displacement = np.zeros((2, *self.compliance.shape))
        self._by_pressure = np.zeros_like(self._displacement)
        self._energy = 0.0
        self._other_heat = 0.0

    def step(
        self, rigid_slip: Array, travel: float, given: GivenForces = NO_GIVEN_FORCES, load_share: float = 1.0
    ) -> None:
        """Roll on by `travel` cells, from 0 to 1, with the rigid slip (2, ny, nx) over the step at the cells' centres.

        `load_share` is the part of the full normal force that acts. Only a patch that `is_coupled` can take less.
        """
        rigid_slip = rigid_slip + travel / 2 * _change_over_cell(rigid_slip)
        sums = self._sums(given)
        last_traction = self.traction
        if self.is_coupled:
            self._press(load_share)
        turning = np.zeros_like(rigid_slip)
        edge = np.zeros(self.pressure.shape)
        is_settled = not self.is_coupled
        for count in range(_PASSES):
            if travel and count < _CORRECTED_PASSES and (count == 0 or self.is_coupled):
                edge = travel * self.compliance.leading_edge(self.pressure)
            by_pressure = self.compliance.displacement_by_pressure(self.pressure)
            free_slip = rigid_slip + self._slip_without_traction(by_pressure, travel)
            is_last = is_settled and (count > 0 or not travel)
            tolerance = TOLERANCE if is_last else _ROUGH_TOLERANCE
            solution = self.solver.solve(free_slip + turning, self._bound(), edge, sums, tolerance)
            self.traction = solution.traction
            if is_last:
                self._commit(solution, by_pressure, travel, rigid_slip, last_traction)
                return
            if travel and count < _CORRECTED_PASSES:
                turning = travel * self._turning(solution, rigid_slip, by_pressure, travel)
            if self.is_coupled:
                is_settled = self._press(load_share) < _PRESSURE_TOLERANCE
        raise SolutionError(
            f"the pressure and the traction between the unlike materials did not settle in {_PASSES} passes: "
            "check contact.friction, and Poisson's ratios"
        )

    def forces(self, slip_unit: float) -> CreepForces:
        """The forces and fields in SI. A slip of one cell over the last step is given as `slip_unit`."""
        G = self.contact.materials.shear_modulus
        field = TractionField(G * self.pressure, G * self.traction, slip_unit * self._slip)
        slip_share = np.count_nonzero(self._slip.any(axis=0)) / np.count_nonzero(self.pressure)
        other_heat = self._other_heat * G * self.contact.grid.cell_area
        force_x, force_y, moment = self._resultants(field.traction)
        return CreepForces(force_x, force_y, moment, slip_share, field, self._normal, other_heat)

    def _resultants(self, traction: Array) -> list[float]:
        """The forces and the moment of a traction in Pa. One that is lost in the iteration's error is given as zero."""
        grid = self.contact.grid
        noise = _NOISE * float(np.hypot(*traction).sum()) * grid.cell_area
        floors = (noise, noise, noise * min(grid.nx * grid.dx, grid.ny * grid.dy) / 2)
        resultants = list(self.contact.resultants(traction))
        for index, floor in enumerate(floors):
            if abs(resultants[index]) <= floor:
                resultants[index] = 0.0
        return resultants

    def _sums(self, given: GivenForces) -> tuple[float | None, float | None]:
        """The sums of the cells' tractions that make the given forces."""
        unit = self.contact.materials.shear_modulus * self.contact.grid.cell_area
        along, across = (None if force is None else force / unit for force in given)
        return along, across

    def _bound(self) -> Array:
        """μ p, which is zero outside the patch even if μ is infinite."""
        touching = self.pressure > 0
        bound = np.zeros(self.pressure.shape)
        bound[touching] = self.contact.friction * self.pressure[touching]
        return bound

    def _slip_over_step(self, displacement: Array, before: Array, travel: float) -> Array:
        """u(x) − u′(x + θ dx) on the periodic grid. In steady rolling `before` is not used."""
        if self.is_steady:
            before = displacement
        return displacement - (1 - travel) * before - travel * np.roll(before, -1, axis=-1)

    def _slip_without_traction(self, by_pressure: Array, travel: float) -> Array:
        """The elastic part (2, ny, nx) of the slip, if the traction were to vanish."""
        return self.compliance.on_patch(self._slip_over_step(by_pressure, self._displacement, travel))

    def _turning(self, solution: StickAndSlip, rigid_slip: Array, by_pressure: Array, travel: float) -> Array:
        """The change (2, ny, nx) of the slip over half a cell backward, across the traction, in the cells that slip."""
        on_patch = self.compliance.on_patch
        displacement = self.compliance.displacement(solution.traction) + by_pressure
        elastic = self._slip_over_step(displacement, self._displacement, travel)
        change = on_patch(np.roll(elastic, 1, axis=-1) - elastic) / 2
        change -= _change_over_cell(rigid_slip) / 2
        slips = solution.slip.any(axis=0)
        across = np.array([-solution.traction[1], solution.traction[0]])
        share = np.zeros(slips.shape)
        np.divide((change * across).sum(axis=0), (across**2).sum(axis=0), out=share, where=slips)
        return share * across

    @cached_property
    def _half_space(self) -> HalfSpace:
        assert self.contact.gap is not None
        return HalfSpace(self.contact.grid, self.contact.gap, self.contact.materials.contact_modulus, tolerance=1e-6)

    def _press(self, load_share: float) -> float:
        """Find the pressure in the gap that the traction has changed. Returns the pressure's relative change."""
        contact = self.contact
        opening = contact.grid.dx * self.compliance.opening_by_traction(self.traction)
        if contact.approach is None:
            solution = self._half_space.at_force(load_share * contact.normal_force, opening)
        else:
            onset = float(self._half_space.gap.min())
            approach = onset + load_share ** (2 / 3) * (contact.approach - onset)
            solution = self._half_space.at_approach(approach, opening)
        self._normal = solution.field._replace(displacement=solution.displacement + opening)
        pressure = solution.pressure / contact.materials.shear_modulus
        change = np.linalg.norm(pressure - self.pressure) / np.linalg.norm(pressure)
        self.pressure = pressure
        return float(change)

    def _commit(
        self, solution: StickAndSlip, by_pressure: Array, travel: float, rigid_slip: Array, last_traction: Array
    ) -> None:
        """Keep the state for the next step, and find the heat per distance that the creep forces do not account for."""
        on_patch = self.compliance.on_patch
        self._slip = solution.slip
        self.added_slip = solution.added_slip
        ahead = self._slip_over_step(by_pressure, self._by_pressure, travel)
        drawn_in = on_patch(ahead + travel / 2 * (np.roll(ahead, 1, axis=-1) - ahead))
        heat = -float((self.traction * drawn_in).sum())
        if not self.is_steady:
            by_traction = self.compliance.displacement(self.traction)
            energy = float((self.traction * on_patch(by_traction)).sum()) / 2
            # Over the step the rigid slip works against the mean traction, and not against the last.
            whole_slip = rigid_slip + solution.added_slip[:, None, None]
            heat += float(((self.traction - last_traction) * whole_slip).sum()) / 2
            heat -= energy - self._energy
            self._energy = energy
            self._displacement = by_traction + by_pressure
            self._by_pressure = by_pressure
        if travel:
            self._other_heat = heat / travel


def _change_over_cell(rigid_slip: Array) -> Array:
    """The rigid slip's change (2, ny, nx) over one cell along x."""
    if rigid_slip.shape[-1] == 1:
        return np.zeros_like(rigid_slip)
    return np.gradient(rigid_slip, axis=-1)
