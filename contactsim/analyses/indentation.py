"""Static contact of one wheel on a surface."""

import numpy as np

from contactsim.arrays import Progress
from contactsim.contact.geometry.profiles import Seating
from contactsim.contact.laws.patch_law import PatchLaw
from contactsim.contact.laws.registry import STANDING_DEFAULT
from contactsim.deck.sections.contact_analyses import Indentation
from contactsim.model.contact_checks import check_patch
from contactsim.model.contact_law import WheelLaw
from contactsim.model.context import RunContext
from contactsim.outputs.contact_fields import Snapshot, store_frames, store_greatest
from contactsim.results import layout
from contactsim.results.result import Result


class IndentationPlan:
    """Presses the wheel on the surface, with a given force or to a given approach."""

    def __init__(self, context: RunContext) -> None:
        analysis = context.sections.analysis
        assert isinstance(analysis, Indentation)
        wheel_law = WheelLaw(context, STANDING_DEFAULT)
        assert isinstance(wheel_law.elastic, PatchLaw)
        self.context = context
        self.law = wheel_law.elastic
        self.pair = wheel_law.pair
        self.force = analysis.force
        self.approach = analysis.approach or 0.0
        if self.force is None:
            self.pair.refuse_crushing("analysis.approach", self.approach)
        else:
            self.pair.refuse_crushing("analysis.force", self.pair.rough_approach(self.force))

    def solve(self, progress: Progress) -> Result:
        """The pressure field, and the size and stiffness of the patch."""
        patch = self.law.indent(self.force, self.approach)
        check_patch(self.pair, patch.state)
        result = Result("indentation")
        result.attrs["law"] = self.law.name
        store_frames(result, patch.grid, [Snapshot(0.0, patch.field)])
        store_greatest(result, [patch.state])
        layout.contact.LENGTH.store(result, patch.length)
        layout.contact.WIDTH.store(result, patch.width)
        if self.pair.seating and patch.length:
            _store_place(result, self.pair.seating, patch.state.approach)
        layout.contact.STIFFNESS.store(result, patch.stiffness)
        if not patch.stiffness:
            self.context.warn("analysis", "the bodies do not press on each other: give more approach or force")
        return result


def _store_place(result: Result, seating: Seating, approach: float) -> None:
    """Store the rail's y and slope, averaged with the square of the undeformed overlap as weight, as CONTACT does."""
    overlap = (approach - seating.shape.across(seating.y)).clip(0.0)
    # The overlap is a parabola in x, so the integral along x adds half a power.
    weights = overlap**2.5
    layout.contact.POSITION.store(result, np.average(seating.places, weights=weights))
    layout.contact.ANGLE.store(result, np.average(seating.angles, weights=weights))
