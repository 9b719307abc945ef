"""Stores the pressure fields of a contact, and their greatest values. Both are those of one wheel."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.grid import Grid
from contactsim.contact.laws.patch_law import PatchLaw
from contactsim.contact.patch import PatchState, PressureField
from contactsim.contact.tangential.base import CreepForces, TractionField
from contactsim.model.contact_law import WheelLaw, WheelState
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.results.spool import Spool


class Snapshot(NamedTuple):
    """The field under one wheel at one time (s). `axle` counts from 1."""

    time: float
    field: PressureField
    axle: int = 1


def store_frames(result: Result, grid: Grid, frames: Sequence[Snapshot]) -> None:
    """Store a field for each frame.

    The stored displacement is that of both bodies together and has z up, so it is negative under the wheel.
    """
    pressures = np.empty((len(frames), grid.ny, grid.nx))
    displacements = np.empty_like(pressures)
    rows = []
    for index, frame in enumerate(frames):
        pressures[index] = frame.field.pressure
        displacements[index] = -frame.field.displacement
        rows.append([frame.time, frame.axle, frame.field.force, frame.field.approach])
    _store_fields(result, grid, rows, pressures, displacements)


def _store_fields(result: Result, grid: Grid, rows: list[list[float]], pressures: Array, displacements: Array) -> None:
    """The fields are (frame, y, x). Each of `rows` holds a frame's time, axle number, force and approach."""
    times, axles, forces, approaches = np.array(rows, dtype=float).reshape(-1, 4).T
    layout.contact.FRAME.store_count(result, len(rows))
    layout.contact.X.store(result, grid.x)
    layout.contact.Y.store(result, grid.y)
    layout.contact.PRESSURE.store(result, pressures)
    layout.contact.DISPLACEMENT.store(result, displacements)
    layout.contact.TIME.store(result, times)
    layout.contact.AXLE.store(result, axles.astype(int))
    layout.contact.FORCE.store(result, forces)
    layout.contact.APPROACH.store(result, approaches)
    layout.contact.CELL_AREA.store(result, np.full(len(rows), grid.cell_area))


def store_tractions(result: Result, fields: Sequence[TractionField], speeds: Sequence[float] | None) -> None:
    """Store the traction and the slip of each frame, beside the pressures of `store_frames`.

    `speeds` holds each frame's rolling speed in m/s. It is None for a shift, whose slip is a distance and has no power.
    """
    tractions = np.array([field.traction for field in fields])
    slips = np.array([np.hypot(*field.slip) for field in fields])
    layout.contact.TRACTION_X.store(result, tractions[:, 0])
    layout.contact.TRACTION_Y.store(result, tractions[:, 1])
    if speeds is None:
        layout.contact.SLIP.store(result, slips, units="m")
        return
    slips *= np.array(speeds)[:, None, None]
    layout.contact.SLIP.store(result, slips, units="m/s")
    layout.contact.POWER_DENSITY.store(result, slips * np.hypot(tractions[:, 0], tractions[:, 1]))


def store_creep_forces(result: Result, forces: CreepForces, friction: float) -> None:
    """Store the forces and the moment of one patch, with the share of it that slips if the law gives that."""
    layout.contact.FRICTION.store(result, friction)
    layout.contact.FORCE_X.store(result, forces.force_x)
    layout.contact.FORCE_Y.store(result, forces.force_y)
    layout.contact.SPIN_MOMENT.store(result, forces.spin_moment)
    if forces.slip_share is not None:
        layout.contact.SLIP_SHARE.store(result, forces.slip_share)


def store_greatest(result: Result, states: Sequence[PatchState]) -> None:
    """Store the greatest force, approach, pressure and area among `states`."""
    layout.contact.PEAK_FORCE.store(result, float(max(state.force for state in states)))
    layout.contact.PEAK_APPROACH.store(result, float(max(state.approach for state in states)))
    layout.contact.PEAK_PRESSURE.store(result, float(max(state.peak_pressure for state in states)))
    layout.contact.PEAK_AREA.store(result, float(max(state.area for state in states)))


def store_worst_wheel(
    result: Result, law: WheelLaw, worst: WheelState, loads: Array, leading: tuple[str, ...] = ()
) -> None:
    """Store the contact of the wheel that was pressed hardest, and warn if its patch cannot be trusted.

    `loads` are the static axle loads in N. Each value gets an axis of length one for each name in `leading`.
    """
    force = worst.force / law.per_axle
    values = {
        layout.contact.PEAK_FORCE: force,
        layout.contact.PEAK_APPROACH: float(law.approach(loads, np.array(worst.force))),
    }
    if isinstance(law.elastic, PatchLaw):
        from contactsim.model.contact_checks import check_patch

        patch = law.elastic.patch(force, curvature=worst.rail[2])
        check_patch(law.pair, patch)
        values[layout.contact.PEAK_APPROACH] = patch.approach
        values[layout.contact.PEAK_PRESSURE] = patch.peak_pressure
        values[layout.contact.PEAK_AREA] = patch.area
    for entry, value in values.items():
        entry.store(result, np.full((1,) * len(leading), value), leading=leading)


def store_wheel_frames(result: Result, law: WheelLaw, wheels: Iterable[WheelState], worst: WheelState) -> None:
    """Store the field under each of `wheels` and the rail's shape there, on a grid that holds the patch of `worst`."""
    assert isinstance(law.elastic, PatchLaw)
    wheels = list(wheels)
    grid, field_under = law.elastic.wheel_fields(worst.force / law.per_axle or 1.0)
    # A passage can have more frames than fit in memory, so they wait on disk.
    pressures = Spool()
    displacements = Spool()
    rows = []
    for wheel in wheels:
        field = field_under(wheel.force / law.per_axle, wheel.rail[2])
        pressures.append(field.pressure)
        displacements.append(-field.displacement)
        rows.append([wheel.time, wheel.axle + 1, field.force, field.approach])
    _store_fields(result, grid, rows, pressures.array(), displacements.array())
    height, slope, curvature = np.array([wheel.rail for wheel in wheels]).T[:, :, None]
    layout.contact.GLOBAL_DISPLACEMENT.store(result, height + slope * grid.x + curvature / 2 * grid.x**2)
