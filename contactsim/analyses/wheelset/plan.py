"""A rigid wheelset on rigid track, at each of the positions that the deck lists."""

import numpy as np

from contactsim.analyses.wheelset.checks import check_rest
from contactsim.analyses.wheelset.equilibrium import Friction, LoadedWheelset, NoRestError, Rest
from contactsim.analyses.wheelset.storage import store_positions, store_profiles
from contactsim.arrays import Progress
from contactsim.contact.geometry.profiles import ApartError
from contactsim.contact.geometry.wheelset import Pose
from contactsim.contact.geometry.wheelset_conicity import LEAST_AMPLITUDE, equivalent_conicity, table_shifts
from contactsim.contact.laws.registry import STANDING_DEFAULT
from contactsim.contact.tangential.registry import ONE_WHEEL_DEFAULT, tangential_law
from contactsim.deck.sections.wheelset import Wheelset
from contactsim.errors import SolutionError
from contactsim.model.context import RunContext
from contactsim.model.creep_checks import check_creep_forces
from contactsim.model.wheelset import WheelsetPair
from contactsim.results import layout
from contactsim.results.result import Result

_CELLS = (48, 64)
"""The cells over each overlap of the undeformed bodies. The patch covers about 70 % of them each way."""
_STANDARD_AMPLITUDE = 0.003
"""The amplitude in m at which an equivalent conicity is usually quoted."""
_NO_DIFFERENCE = 1e-9
"""Rolling radii that differ by less than this, in m, are those of cylindrical wheels."""


class WheelsetPlan:
    """Finds the roll, the patches and the forces at each position, and the equivalent conicity."""

    def __init__(self, context: RunContext) -> None:
        analysis = context.sections.analysis
        assert isinstance(analysis, Wheelset)
        self.context = context
        self.analysis = analysis
        self.pair = WheelsetPair(context)
        self.pair.refuse_crushing("analysis.force", self.pair.rough_approach(analysis.force))
        context.choices["contact.law"] = STANDING_DEFAULT.name
        self.wheelset = LoadedWheelset(
            self.pair.geometry, self.pair.materials, analysis.force, self._cells(), self._friction()
        )
        self.poses = [Pose(*pair) for pair in zip(analysis.values("shift"), analysis.values("yaw"), strict=True)]
        widest = max(self.poses, key=lambda pose: abs(pose.shift))
        try:
            self.pair.geometry.rigid_contacts(np.array([widest.shift]), widest.yaw)
        except ApartError as reason:
            raise self._off_the_rails(widest, reason) from None

    def solve(self, progress: Progress) -> Result:
        """The wheelset at each position, and every patch."""
        rests = []
        for pose, spin_rate in zip(self.poses, self.analysis.values("spin_rate"), strict=True):
            rests.append(self._rest(pose, spin_rate))
            check_rest(self.pair, rests[-1], _place(pose))
            self._check_theory(rests[-1])
            progress(len(rests) / len(self.poses))
        result = Result("wheelset")
        friction = self.wheelset.friction
        store_positions(result, rests, self.analysis.speed if friction else None)
        store_profiles(result, self.pair.geometry)
        self._store_conicity(result)
        if friction:
            result.attrs["tangential"] = friction.law.name
        return result

    def _cells(self) -> tuple[int, int]:
        nx, ny = self.pair.grid.cells or _CELLS
        refinement = self.context.discretisation.grid_refinement
        self.context.choices["contact.grid.cells"] = [nx * refinement, ny * refinement]
        return nx * refinement, ny * refinement

    def _friction(self) -> Friction | None:
        contact = self.context.sections.contact
        if contact is None or contact.friction is None:
            return None
        name = self.context.choices["contact.tangential"] = contact.tangential or ONE_WHEEL_DEFAULT
        coefficients = None
        if contact.creep_coefficients:
            coefficients = (contact.creep_coefficients.longitudinal, contact.creep_coefficients.lateral)
        return Friction(tangential_law(name), contact.friction, coefficients)

    def _rest(self, pose: Pose, spin_rate: float | None) -> Rest:
        turning = None
        if spin_rate and self.analysis.speed:
            turning = spin_rate / self.analysis.speed
        try:
            return self.wheelset.rest(pose.shift, pose.yaw, turning)
        except ApartError as reason:
            raise self._off_the_rails(pose, reason) from None
        except NoRestError as reason:
            remedy = "leave this position out, or check analysis.force and contact.friction"
            raise SolutionError(f"the wheelset finds no rest {_place(pose)}, because {reason}: {remedy}") from None

    def _check_theory(self, rest: Rest) -> None:
        """Warn where a simplified theory of the creep forces is beyond its range."""
        friction = self.wheelset.friction
        for patch in [*rest.patches[0], *rest.patches[1]]:
            if friction and patch.rolling:
                check_creep_forces(self.context, friction.law, patch.rolling, patch.creep)

    def _off_the_rails(self, pose: Pose, reason: ApartError) -> Exception:
        return self.context.deck.error("analysis.shift", f"{_place(pose)}, {reason}: use a smaller shift")

    def _store_conicity(self, result: Result) -> None:
        """From rigid profiles without yaw, for a sway whose amplitude is each position's shift."""
        amplitudes = [max(abs(pose.shift), LEAST_AMPLITUDE) for pose in self.poses]
        amplitudes.append(_STANDARD_AMPLITUDE)
        try:
            table = self.pair.geometry.rigid_contacts(table_shifts(max(amplitudes)))
        except ApartError as reason:
            found = f"in the sway of {1e3 * max(amplitudes):g} mm that gives the equivalent conicity, {reason}"
            raise self.context.deck.error("wheel.profile", f"{found}: give wider profiles") from None
        conicities = []
        for amplitude in amplitudes:
            conicity = equivalent_conicity(table.shift, table.radius_difference, amplitude)
            if conicity is None:
                difference = float(np.interp(amplitude, table.shift, table.radius_difference))
                conicity = difference / (2 * amplitude)
                if abs(difference) > _NO_DIFFERENCE:
                    self._warn_of_no_sway(amplitude)
            conicities.append(conicity)
        layout.wheelset.EQUIVALENT_CONICITY.store(result, conicities[:-1])
        layout.wheelset.STANDARD_CONICITY.store(result, conicities[-1])

    def _warn_of_no_sway(self, amplitude: float) -> None:
        found = f"from a shift of {1e3 * amplitude:.3g} mm these profiles do not steer the wheelset through the middle"
        meaning = "wherever that is so, the equivalent conicity is the radius difference over twice the shift"
        self.context.warn("wheel.profile", f"{found} of the track: {meaning}", "no sway")


def _place(pose: Pose) -> str:
    """A position in words."""
    words = f"at a shift of {1e3 * pose.shift:.4g} mm"
    if pose.yaw:
        words += f" and a yaw of {1e3 * pose.yaw:.4g} mrad"
    return words
