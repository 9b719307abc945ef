"""From a case file's friction to a tangential law, and to the contact that such a law takes."""

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.laws.patch_law import IndentedPatch
from contactsim.contact.normal.half_space import Solution
from contactsim.contact.normal.hertz import PointContact
from contactsim.contact.tangential.base import Creepage, CreepForces, GivenForces, RollingContact
from contactsim.contact.tangential.registry import ONE_WHEEL_DEFAULT, tangential_law
from contactsim.deck.sections.contact_analyses import Indentation, Rolling
from contactsim.model.wheel_rail import ContactPair

_MOST_CELLS = 1024**2
_MOST_ROOM = 2.0
_FEW_ALONG = 22
_FEW_ACROSS = 16
"""A patch that spans fewer cells than these may have its creep forces more than 1 % out."""
_SLIGHT_DIFFERENCE = 0.01
"""Materials whose K is below this need no finer grid, and no warning if the law ignores the difference."""


class WheelFriction:
    """The friction of one wheel, in an analysis that presses it with a given force or to a given approach."""

    def __init__(self, pair: ContactPair, analysis: Indentation | Rolling) -> None:
        section = pair.context.sections.contact
        assert section is not None and section.friction is not None
        self.pair = pair
        self.context = pair.context
        self.analysis = analysis
        self.coefficient = section.friction
        self.creep_coefficients = section.creep_coefficients
        self.law = tangential_law(section.tangential or ONE_WHEEL_DEFAULT)
        self.given = GivenForces(analysis.force_x, analysis.force_y)
        self.context.choices["contact.tangential"] = self.law.name
        self._refuse_large_grid()
        if analysis.force is not None:
            self._refuse_sliding(analysis.force)
        difference = abs(pair.materials.difference)
        self.is_coupled = self.law.couples_materials and difference > _SLIGHT_DIFFERENCE
        if self.law.couples_materials:
            # The traction moves the patch by up to about μ K of its half-length.
            pair.room = min(1 + 1.2 * self.coefficient * difference, _MOST_ROOM)
        elif difference > _SLIGHT_DIFFERENCE:
            found = f"{self.law.title} ignores that unlike materials slide on each other under pressure alone"
            self.context.warn("contact.tangential", f"{found}: use exact, or take the creep forces as rough")

    def contact(self, patch: IndentedPatch, creepage: Creepage) -> RollingContact:
        """The input of a tangential law, from the frictionless patch."""
        grid = patch.grid
        pressure = patch.field.pressure
        if not pressure.any():
            key = "analysis.approach" if self.analysis.force is None else "analysis.force"
            raise self.context.deck.error(key, "the bodies do not press on each other, so no friction acts: give more")
        self._refuse_sliding(patch.field.force)
        gap = None
        if isinstance(patch.state, Solution):
            gap = patch.state.space.gap
        coefficients = None
        if self.creep_coefficients:
            coefficients = (self.creep_coefficients.longitudinal, self.creep_coefficients.lateral)
        return RollingContact(
            grid,
            pressure,
            self.pair.materials,
            self.coefficient,
            creepage,
            gap=gap,
            semi_axes=self._semi_axes(patch),
            creep_coefficients=coefficients,
            approach=self.analysis.approach,
        )

    def check(self, patch: IndentedPatch, forces: CreepForces) -> None:
        """Warn if the grid is too coarse for the tractions, or if they have pushed the patch to its edge."""
        if forces.field is None:
            return
        touching = forces.field.pressure > 0
        along = _mean_run(forces.field.pressure)
        across = int(touching.any(axis=1).sum())
        fewest_along = _FEW_ALONG
        enough = 32
        if self.is_coupled:
            fewest_along *= 2
            enough *= 2
        if along < fewest_along or across < _FEW_ACROSS:
            found = f"the patch spans {along:.0f} by {across} cells, counting its mean length without a break"
            remedy = f"the forces of friction may be over 1 % out. Use cells small enough for {enough} each way"
            self.context.warn("contact.grid", f"{found}: {remedy}", "few cells for friction")
        elif _peaks_at_front_or_rear(forces.field.pressure):
            found = "the highest pressure is at a sharp front or rear edge, where friction converges slowly"
            self.context.warn("contact.grid", f"{found}: compare the forces with those on a finer grid", "sharp front")
        if isinstance(patch.state, Solution) and touching[patch.state.space.open_edge].any():
            found = "the patch reaches the edge of the grid, which cuts it short"
            self.context.warn("contact.grid", f"{found}: give cells and a spacing that leave more room", "edge")

    def _semi_axes(self, patch: IndentedPatch) -> tuple[float, float] | None:
        """Those of Hertz's ellipse in m, if the bodies make one that the wheel's width does not cut short."""
        pair = self.pair
        if pair.table is not None or pair.seating or not isinstance(pair.hertz, PointContact):
            return None
        ellipse = pair.hertz.patch(patch.field.force)
        if pair.wheel.width and 2 * ellipse.half_width > pair.wheel.width:
            return None
        return ellipse.half_length, ellipse.half_width

    def _refuse_sliding(self, normal_force: float) -> None:
        """Raise an error if the given forces are more than friction can carry under this normal force in N."""
        keys = self.analysis.given("force_x", "force_y")
        wanted = float(np.hypot(self.given.force_x or 0.0, self.given.force_y or 0.0))
        limit = self.coefficient * normal_force
        if keys and wanted >= limit:
            found = f"a tangential force of {wanted:.5g} N would make the wheel slide away"
            remedy = f"give less than friction times the normal force, which is {limit:.5g} N"
            raise self.context.deck.error(f"analysis.{keys[0]}", f"{found}: {remedy}")

    def _refuse_large_grid(self) -> None:
        key = "contact.grid.cells"
        cells = int(np.prod(self.pair.grid.cells or 1))
        if self.pair.table is not None:
            key = "wheel.gap"
            cells = self.pair.table.size
        if cells > _MOST_CELLS:
            message = f"{cells:,} cells are more than the limit of {_MOST_CELLS:,} with friction: use fewer"
            raise self.context.deck.error(key, message)


def _mean_run(pressure: Array) -> float:
    """The length in cells of the unbroken runs of pressure (ny, nx) along x, averaged with their loads as weights."""
    loads = np.pad(pressure, [(0, 0), (1, 0)]).ravel()
    touching = loads > 0
    runs = np.cumsum(~touching)[touching]
    return float(np.average(np.bincount(runs)[runs], weights=loads[touching]))


def _peaks_at_front_or_rear(pressure: Array) -> bool:
    """Whether the cell with the highest pressure (ny, nx) is the first or the last of its run along x."""
    padded = np.pad(pressure, [(0, 0), (1, 1)])
    row, column = np.unravel_index(padded.argmax(), padded.shape)
    return not (padded[row, column - 1] and padded[row, column + 1])
