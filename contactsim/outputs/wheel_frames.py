"""Stores the frames of a train's wheels: the pressure, any traction, and any stresses below the surface."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from contactsim.contact.grid import Grid
from contactsim.contact.laws.patch_law import PatchLaw
from contactsim.model.contact_law import WheelLaw, WheelState
from contactsim.outputs.contact_fields import store_wheel_frames
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.results.spool import Spool

if TYPE_CHECKING:
    from contactsim.model.train_traction import TrainTraction


def store_patches(
    result: Result,
    law: WheelLaw,
    wheels: Sequence[WheelState],
    worst: WheelState,
    traction: "TrainTraction | None" = None,
    leading: tuple[str, ...] = (),
) -> None:
    """Store a frame for each of `wheels`, on a grid that holds the patch of `worst`.

    Each value of the summary gets an axis of length one for each name in `leading`.
    """
    assert isinstance(law.elastic, PatchLaw)
    store_wheel_frames(result, law, wheels, worst)
    has_stresses = law.context.sections.output.subsurface
    if traction is None and not has_stresses:
        return
    grid, _ = law.elastic.wheel_fields(worst.force / law.per_axle or 1.0)
    if traction is not None:
        _store_tractions(result, grid, wheels, traction)
    if has_stresses:
        from contactsim.outputs.subsurface import store_subsurface

        store_subsurface(result, law.pair, grid, leading)


def _store_tractions(result: Result, grid: Grid, wheels: Sequence[WheelState], traction: "TrainTraction") -> None:
    """Solve each frame as steady rolling under its own pressure."""
    # A passage can have more frames than fit in memory, so they wait on disk.
    tractions_x = Spool()
    tractions_y = Spool()
    slips = Spool()
    power_densities = Spool()
    rows = []
    for wheel, pressure in zip(wheels, result[layout.contact.PRESSURE], strict=True):
        speed = max(float(traction.motion.speed_at(wheel.time)), 0.0)
        creepage, forces = traction.solve(grid, pressure, float(traction.at(wheel.time)[wheel.axle]))
        assert forces.field is not None
        slip = speed * np.hypot(*forces.field.slip)
        tractions_x.append(forces.field.traction[0])
        tractions_y.append(forces.field.traction[1])
        slips.append(slip)
        power_densities.append(slip * np.hypot(*forces.field.traction))
        heat = max(forces.other_heat - forces.force_x * creepage, 0.0)
        rows.append([forces.force_x, creepage, forces.slip_share, speed * heat])
    layout.contact.TRACTION_X.store(result, tractions_x.array())
    layout.contact.TRACTION_Y.store(result, tractions_y.array())
    layout.contact.SLIP.store(result, slips.array(), units="m/s")
    layout.contact.POWER_DENSITY.store(result, power_densities.array())
    force_x, creepages, slip_shares, powers = np.array(rows, dtype=float).T
    layout.traction.FORCE_X.store(result, force_x)
    layout.traction.CREEPAGE.store(result, creepages)
    layout.traction.SLIP_SHARE.store(result, slip_shares)
    layout.traction.POWER.store(result, powers)
