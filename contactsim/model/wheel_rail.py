"""One wheel and the surface that it touches, as the deck describes them."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.geometry import profiles, shapes
from contactsim.contact.grid import Grid
from contactsim.contact.normal.half_space import HalfSpace, Solution
from contactsim.contact.normal.hertz import LineContact, Patch, PointContact, contact_modulus
from contactsim.deck.sections.contact import ContactSection, Elastic, GridSection
from contactsim.deck.sections.contact_files import GapFile, RailProfile, WheelProfile
from contactsim.model.context import RunContext

CELLS_IN_A_TIME_STEP = (21, 21)
_PROFILE_ROWS = 2
"""Profiles get this many times the rows, since their gap changes quickly across the track."""
_GAUGE_DEPTH = 0.014
_WIDE_SURFACE = 0.5
_LARGE_PATCH = 0.3
"""Half a patch's length over the radius, beyond which strains are not small."""
_STEEP = math.radians(10)
_FEW_CELLS = 5
_FLANGE_DEPTH = 0.01
_RIPPLES = 3
_LEAST_CREST = 0.01
"""The share of the greatest load by which a crest must stand out. Rounding in a smooth profile makes lesser ones."""


class ContactPair:
    """The deck's `wheel` on its `contact.surface`. Forces are those of one wheel, along the contact's normal."""

    def __init__(self, context: RunContext) -> None:
        wheel = context.sections.wheel
        contact = context.sections.contact or ContactSection.model_construct()
        if wheel is None or wheel.shape is None:
            example = "wheel: {shape: sphere, radius: 0.46 m}"
            raise context.deck.error("wheel.shape", f"this key is missing: elastic contact needs it, as in {example}")
        self.context = context
        self.wheel = wheel
        self.surface = contact.surface
        self.grid = contact.grid or GridSection.model_construct()
        elastic = [(m.E, m.nu) for m in (wheel.material, self.surface.material) if isinstance(m, Elastic)]
        if not elastic:
            raise context.deck.error("wheel.material", "the surface is rigid too: give one of them E and nu")
        self.modulus = contact_modulus(*elastic)
        self.table = wheel.gap.values if isinstance(wheel.gap, GapFile) else None
        self.seating = self._seat() if wheel.profile or self.surface.profile else None

    @property
    def radius(self) -> float:
        """The rolling radius."""
        if self.wheel.radius is None:
            raise self.context.deck.error("wheel.radius", "this key is missing: a wheel that rolls needs it")
        return self.wheel.radius

    @cached_property
    def hertz(self) -> PointContact | LineContact:
        if self.table is not None or self.seating:
            message = "Hertz needs constant curvatures, not a profile or a table: use halfspace"
            raise self.context.deck.error("contact.law", message)
        crown = self.surface.transverse_radius or math.inf
        if self.wheel.shape == "sphere":
            return PointContact(self.modulus, self.radius, 1 / (1 / self.radius + 1 / crown))
        if crown < math.inf:
            return PointContact(self.modulus, self.radius, crown)
        return LineContact(self.modulus, self.radius, 2 * self.shape.sides[1])

    def hertz_patch(self, force: float) -> Patch:
        return self.hertz.patch(force)

    @cached_property
    def shape(self) -> shapes.Shape:
        """The gap of any wheel but a table of heights."""
        if self.seating:
            return self.seating.shape
        crown = self.surface.transverse_radius or math.inf
        width = self.wheel.width or math.inf
        if self.wheel.shape == "sphere":
            return shapes.sphere(self.radius, crown)
        if min(crown, width) == math.inf:
            raise self.context.deck.error("wheel.width", "this key is missing: a cylinder on a flat surface needs it")
        return shapes.cylinder(self.radius, width, crown)

    def half_space(self, max_force: float, cells: tuple[int, int] = CELLS_IN_A_TIME_STEP) -> HalfSpace:
        """On the deck's grid, or else on one that fits the patch at `max_force`. `cells` serve if the deck has none."""
        return self._half_space(lambda space: space.at_force(max_force), self.rough_approach(max_force), cells)

    def half_space_for_approach(self, max_approach: float, cells: tuple[int, int]) -> HalfSpace:
        return self._half_space(lambda space: space.at_approach(max_approach), 1.001 * max_approach, cells)

    def rough_approach(self, force: float) -> float:
        """Hertz's approach where that applies, or else that of a sphere of the wheel's radius."""
        if self.table is None and not self.seating:
            return self.hertz.patch(force).approach
        return (0.75 * force / self.modulus / math.sqrt(self.wheel.radius or 1.0)) ** (2 / 3)

    def refuse_crushing(self, key: str, approach: float) -> None:
        if self.table is None and approach > self.radius:
            found = f"the wheel would be pressed in by {approach:.3g} m, which is more than its radius"
            raise self.context.deck.error(key, f"{found}: check the units of the load, the radius and the moduli")

    def check_sharp_edge(self, solution: Solution) -> None:
        """Warn if the highest pressure is at the end of a body, where it has no finite limit."""
        if self.table is not None or not solution.pressure.any():
            return
        grid = solution.space.grid
        low, high = self.shape.sides
        y = grid.y[solution.pressure.max(axis=1).argmax()]
        if grid.ny > 2 and not low + grid.dy <= y <= high - grid.dy:
            found = "the highest pressure is at the sharp end of a body, where it grows as the cells shrink"
            self.context.warn("wheel", f"{found}: read the pressure away from the ends in /contact/pressure", "sharp")

    def check_patch(self, patch: Patch) -> None:
        """Warn of what makes a Hertzian patch untrustworthy. Give it the greatest of a run."""
        crown = self.surface.transverse_radius or math.inf
        across = min(crown, self.radius) if self.wheel.shape == "sphere" else crown
        self.check_strain(max(patch.half_length / self.radius, patch.half_width / across))
        width = self.wheel.width or math.inf
        if isinstance(self.hertz, LineContact) and patch.half_length > width / 10:
            found = f"the patch is {2 * patch.half_length:.3g} m long, too long for line contact on this width"
            self.context.warn("wheel.width", f"{found}: use law: halfspace", "line contact")
        elif 2 * patch.half_width > width * (1 + 1e-9):
            found = f"Hertz's patch is {2 * patch.half_width:.3g} m wide, which is wider than the wheel"
            self.context.warn("wheel.width", f"{found}: use law: halfspace", "line contact")

    def check_solution(self, solution: Solution) -> None:
        """Warn of what makes a half-space solution untrustworthy. Give it the most heavily loaded of a run."""
        touching = solution.pressure > 0
        warn = self.context.warn
        if not touching.any():
            return
        if solution.reaches_edge:
            remedy = "give more cells or a wider spacing, or leave spacing out"
            remedy = "extend the table, or end the body by a rim of great heights" if self.wheel.gap else remedy
            warn("contact.grid", f"the patch reaches the edge of the grid, which cuts it short: {remedy}", "edge")
        row, column = np.unravel_index(solution.pressure.argmax(), touching.shape)
        length = _run_length(touching[row], column)
        width = _run_length(touching[:, column], row)
        if length < _FEW_CELLS or (width < _FEW_CELLS and not touching[:, column].all()):
            found = f"the patch with the highest pressure spans only {length} by {width} cells"
            warn("contact.grid", f"{found}, so its pressure and area are rough: use smaller cells", "few cells")
        if self.table is None:
            self._check_bodies(solution, touching)

    def _check_bodies(self, solution: Solution, touching: Array) -> None:
        grid = solution.space.grid
        warn = self.context.warn
        x = grid.x[touching.any(axis=0)]
        y = grid.y[touching.any(axis=1)]
        self.check_strain(np.abs(x).max() / self.radius)
        if self.seating:
            self._check_profiles(self.seating, solution.pressure.sum(axis=1), y)
            return
        crown = self.surface.transverse_radius or math.inf
        self.check_strain(np.abs(y).max() / (min(crown, self.radius) if self.wheel.shape == "sphere" else crown))
        width = self.wheel.width or math.inf
        covered = len(y) * grid.dy
        if y[-1] + grid.dy > width / 2 and abs(covered / width - 1) > 0.01:
            remedy = "choose a dy that fits the width, or leave spacing out"
            warn(
                "contact.grid", f"the cells make the cylinder {covered:.4g} m wide, not {width:g} m: {remedy}", "width"
            )

    def _check_profiles(self, seating: profiles.Seating, line_load: Array, y: Array) -> None:
        """`line_load` is by row of the grid, and `y` are the rows that touch."""
        angles = np.interp(y, seating.y, seating.angles)
        warn = self.context.warn
        if abs(seating.angle) > _STEEP:
            found = f"the contact is inclined at {math.degrees(seating.angle):.3g}°"
            warn("wheel.offset", f"{found}: force and approach are along its normal, not vertical", "steep")
        elif self.wheel.profile and seating.below_tread > _FLANGE_DEPTH:
            remedy = "check offset, and each profile's origin and mirror_y"
            warn("wheel.offset", f"the wheel stands on the tip of its flange: {remedy}", "flange")
        if np.abs(angles - seating.angle).max() > 2 * _STEEP:
            found = f"the surface turns through {math.degrees(np.ptp(angles)):.3g}° within the contact"
            warn("wheel.offset", f"{found}, which is taken as plane: the pressures are rough", "conformal")
        crests = _count_crests(line_load)
        if crests > _RIPPLES:
            found = f"the pressure has {crests} crests across the track, perhaps from noise in a profile's points"
            key = "wheel.profile" if self.wheel.profile else "contact.surface.profile"
            warn(key, f"{found}: see whether {{file: …, smoothing: 1 mm}} changes its peak", "ripples")

    def check_strain(self, ratio: float) -> None:
        if ratio > _LARGE_PATCH:
            found = f"the patch reaches {ratio:.0%} of the radius from its middle"
            remedy = "small-strain contact may be several per cent out or worse. Check the load and the moduli"
            self.context.warn("wheel.radius", f"{found}: {remedy}", "large patch")

    def _half_space(self, press: Callable[[HalfSpace], Solution], approach: float, cells: tuple[int, int]) -> HalfSpace:
        if self.table is not None:
            cells = self.table.shape[1], self.table.shape[0]
        elif self.grid.cells:
            cells = self.grid.cells[0], self.grid.cells[1]
        elif self.seating:
            cells = cells[0], _PROFILE_ROWS * cells[1] + 1
        self.context.choices["contact.grid.cells"] = list(cells)
        if isinstance(self.wheel.gap, GapFile) and self.wheel.gap.spacing:
            self.context.choices["contact.grid.spacing"] = list(self.wheel.gap.spacing)
            return self._on_given_grid(Grid(*cells, *self.wheel.gap.spacing))
        if self.grid.spacing:
            return self._on_given_grid(Grid(*cells, *self.grid.spacing))
        if self.table is not None:
            raise self.context.deck.error("contact.grid.spacing", "this key is missing: a table of heights needs it")
        if approach <= 0:
            # Nothing touches, so any grid will do.
            return self.shape.half_space(self.shape.overlap(1e-4 * self.radius).grid(*cells), self.modulus)
        return shapes.fitted(self.shape, self.modulus, cells, press, approach)

    def _on_given_grid(self, grid: Grid) -> HalfSpace:
        if self.table is not None:
            return HalfSpace(grid, self.table, self.modulus)
        space = self.shape.half_space(grid, self.modulus)
        if not np.isfinite(space.gap).any():
            message = "no cell has its middle under the wheel: use smaller cells, and check their unit"
            raise self.context.deck.error("contact.grid.spacing", message)
        return space

    def _seat(self) -> profiles.Seating:
        wheel = self._wheel_curve()
        place = (self.surface.wheel_spacing or 0.0) / 2 + (self.wheel.offset or 0.0)
        if isinstance(self.wheel.profile, WheelProfile) and np.abs(wheel[:, 1]).max() > self.radius / 2:
            remedy = "give the radius at the profile's z = 0, and move the tread there by shift_z"
            raise self.context.deck.error("wheel.radius", f"the profile's z reaches over half this radius: {remedy}")
        try:
            return profiles.seated(wheel + np.array([place, 0.0]), self._rail_curve(), self.radius)
        except profiles.ApartError as reason:
            raise self.context.deck.error("wheel.offset", f"{reason}: change offset, or a profile's shift_y") from None

    def _wheel_curve(self) -> Array:
        if isinstance(self.wheel.profile, WheelProfile):
            return profiles.smoothed(self.wheel.profile.values, self.wheel.profile.smoothing)
        if self.wheel.shape == "sphere":
            return profiles.arc(self.radius, _WIDE_SURFACE) * [1, -1]
        return profiles.arc(math.inf, (self.wheel.width or 2 * _WIDE_SURFACE) / 2)

    def _rail_curve(self) -> Array:
        surface = self.surface
        if not isinstance(surface.profile, RailProfile):
            return profiles.arc(surface.transverse_radius or math.inf, _WIDE_SURFACE)
        rail = profiles.smoothed(surface.profile.values, surface.profile.smoothing)
        rail = profiles.inclined(rail, surface.inclination or 0.0)
        if not surface.gauge:
            return rail
        depth = self.context.choices["contact.surface.gauge_depth"] = surface.gauge_depth or _GAUGE_DEPTH
        face = profiles.gauge_face(rail, depth)
        if face is None:
            found = f"the rail's inner side, at negative y, does not reach {1e3 * depth:g} mm below its top"
            raise self.context.deck.error("contact.surface.gauge", f"{found}: check mirror_y and gauge_depth")
        return rail + np.array([surface.gauge / 2 - face, 0.0])


def _count_crests(line_load: Array) -> int:
    """How often the load rises and then falls again, each time by more than `_LEAST_CREST` of its greatest value."""
    least = _LEAST_CREST * line_load.max()
    crests = 0
    rising = False
    extreme = line_load[0]
    for load in line_load:
        if rising:
            extreme = max(extreme, load)
            if load < extreme - least:
                crests += 1
                rising = False
                extreme = load
        else:
            extreme = min(extreme, load)
            if load > extreme + least:
                rising = True
                extreme = load
    return crests


def _run_length(touching: Array, at: np.intp) -> int:
    """How many touching cells lie in an unbroken line with this one."""
    breaks = np.cumsum(~touching)
    return int(np.count_nonzero(touching & (breaks == breaks[at])))
