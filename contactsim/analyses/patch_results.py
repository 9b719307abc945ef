"""What an indentation and a rolling analysis share: the pressed wheel, and the result of its patch."""

from collections.abc import Sequence

import numpy as np

from contactsim.contact.geometry.profiles import Seating
from contactsim.contact.laws.patch_law import IndentedPatch, PatchLaw
from contactsim.contact.laws.registry import STANDING_DEFAULT
from contactsim.contact.patch import PressureField
from contactsim.contact.tangential.base import CreepForces
from contactsim.deck.sections.contact_analyses import Indentation, Rolling
from contactsim.model.contact_checks import check_patch
from contactsim.model.contact_law import WheelLaw
from contactsim.model.context import RunContext
from contactsim.model.wheel_rail import ContactPair
from contactsim.outputs.contact_fields import Snapshot, store_frames, store_greatest
from contactsim.results import layout
from contactsim.results.result import Result


class PressedWheel:
    """The wheel on the surface, under the analysis's force or at its approach."""

    def __init__(self, context: RunContext, analysis: Indentation | Rolling) -> None:
        wheel_law = WheelLaw(context, STANDING_DEFAULT)
        assert isinstance(wheel_law.elastic, PatchLaw)
        self.law = wheel_law.elastic
        self.pair = wheel_law.pair
        self.force = analysis.force
        self.approach = analysis.approach or 0.0
        if self.force is None:
            self.pair.refuse_crushing("analysis.approach", self.approach)
        else:
            self.pair.refuse_crushing("analysis.force", self.pair.rough_approach(self.force))

    def press(self, cells: int) -> IndentedPatch:
        """The frictionless patch, on `cells` a side unless the case file gives a grid. It warns of what is doubtful."""
        # A looser grid gets more cells, so that as many lie on the patch. Their number stays odd.
        cells = 2 * int(cells * self.pair.room / 2) + 1
        patch = self.law.indent(self.force, self.approach, cells)
        check_patch(self.pair, patch.state)
        return patch


def store_patch(
    result: Result, pair: ContactPair, patch: IndentedPatch, frames: Sequence[tuple[float, CreepForces | None]]
) -> None:
    """Store the pressure of each frame, and the size and stiffness of the patch in the last.

    A frame is a time in s and the tangential solution then, which is None without friction.
    """
    snapshots = [Snapshot(time, _normal_field(patch, forces)) for time, forces in frames]
    store_frames(result, patch.grid, snapshots)
    last_field = snapshots[-1].field
    if last_field is not patch.field:
        patch = patch.with_field(last_field)
    store_greatest(result, [patch.state])
    layout.contact.LENGTH.store(result, patch.length)
    layout.contact.WIDTH.store(result, patch.width)
    if pair.seating and patch.length:
        _store_place(result, pair.seating, patch.state.approach)
    layout.contact.STIFFNESS.store(result, patch.stiffness)
    if pair.context.sections.output.subsurface:
        from contactsim.outputs.subsurface import store_subsurface

        store_subsurface(result, pair, patch.grid)


def _normal_field(patch: IndentedPatch, forces: CreepForces | None) -> PressureField:
    """The frictionless field, unless the traction has changed it."""
    if forces is None or forces.normal is None:
        return patch.field
    return forces.normal


def _store_place(result: Result, seating: Seating, approach: float) -> None:
    """Store the rail's y and slope, averaged with the square of the undeformed overlap as weight, as CONTACT does."""
    overlap = (approach - seating.shape.across(seating.y)).clip(0.0)
    # The overlap is a parabola in x, so the integral along x adds half a power.
    weights = overlap**2.5
    layout.contact.POSITION.store(result, np.average(seating.places, weights=weights))
    layout.contact.ANGLE.store(result, np.average(seating.angles, weights=weights))
