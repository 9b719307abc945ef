"""Stores the positions of a wheelset, with the right wheel turned back from its mirror image."""

from collections.abc import Sequence

import numpy as np

from contactsim.analyses.wheelset.equilibrium import Rest
from contactsim.analyses.wheelset.patch import WheelPatch
from contactsim.contact.geometry.wheelset import WheelsetGeometry
from contactsim.results.layout import wheelset as paths
from contactsim.results.layout.entry import Entry
from contactsim.results.result import Result

_SIDES = ("left", "right")
_SIGNS = (1.0, -1.0)
"""The factor, for each side, on whatever a mirror reverses: lateral forces and creepages, and spin."""
_DRAWN_POINTS = 600


def store_positions(result: Result, rests: Sequence[Rest], speed: float | None) -> None:
    """Store the wheelset, its wheels and its patches. `speed` in m/s is None if there is no friction."""
    paths.SHIFT.store(result, [rest.pose.shift for rest in rests])
    paths.SIDE.store(result, _SIDES)
    paths.YAW.store(result, [rest.pose.yaw for rest in rests])
    paths.ROLL.store(result, [rest.pose.roll for rest in rests])
    paths.HEIGHT.store(result, [rest.height for rest in rests])
    wheels = [
        [_wheel(patches, sign, speed) for patches, sign in zip(rest.patches, _SIGNS, strict=True)] for rest in rests
    ]
    for entry in wheels[0][0]:
        entry.store(result, [[wheel[entry] for wheel in position] for position in wheels])
    radii = result[paths.ROLLING_RADIUS]
    paths.RADIUS_DIFFERENCE.store(result, radii[:, 0] - radii[:, 1])
    _store_patches(result, rests, has_friction=speed is not None)

    paths.GREATEST_PRESSURE.store(result, result[paths.PEAK_PRESSURE].max())
    paths.GREATEST_ANGLE.store(result, np.abs(result[paths.PATCH_ANGLE]).max())
    paths.GREATEST_LATERAL_RATIO.store(result, np.abs(result[paths.FORCE_Y] / result[paths.FORCE_Z]).max())
    if speed is not None:
        paths.SPIN_RATE.store(result, [rest.turning * speed for rest in rests])
        paths.GREATEST_WEAR_NUMBER.store(result, result[paths.WEAR_NUMBER].max())


def store_profiles(result: Result, geometry: WheelsetGeometry) -> None:
    """Store the outer surfaces of the left wheel and rail."""
    wheel_y = np.linspace(geometry.along_axle.min(), geometry.along_axle.max(), _DRAWN_POINTS)
    rail_y = np.linspace(geometry.rail_y[0], geometry.rail_y[-1], _DRAWN_POINTS)
    paths.WHEEL_Y.store(result, wheel_y)
    paths.WHEEL_RADIUS.store(result, geometry.tread(wheel_y)[0])
    paths.RAIL_Y.store(result, rail_y)
    paths.RAIL_Z.store(result, geometry.rail_height(rail_y))


def _wheel(patches: list[WheelPatch], sign: float, speed: float | None) -> dict[Entry, float]:
    main = max(patches, key=lambda patch: patch.normal_force).plane
    force = np.sum([patch.force for patch in patches], axis=0)
    values = {
        paths.CONTACT_POSITION: main.on_rail,
        paths.CONTACT_ANGLE: main.angle,
        paths.ROLLING_RADIUS: main.radius,
        paths.PATCH_COUNT: len(patches),
        paths.PEAK_PRESSURE: max(patch.pressure.max() for patch in patches),
        paths.FORCE_X: force[0],
        paths.FORCE_Y: sign * force[1],
        paths.FORCE_Z: force[2],
    }
    if speed is not None:
        values[paths.WEAR_NUMBER] = sum(patch.wear_number for patch in patches)
        values[paths.POWER] = speed * values[paths.WEAR_NUMBER]
    return values


def _store_patches(result: Result, rests: Sequence[Rest], has_friction: bool) -> None:
    rows = []
    for number, rest in enumerate(rests, start=1):
        for side, sign, patches in zip(_SIDES, _SIGNS, rest.patches, strict=True):
            for patch in patches:
                row = {paths.PATCH_POSITION: number, paths.PATCH_SHIFT: rest.pose.shift, paths.PATCH_SIDE: side}
                row |= _pressure_figures(patch)
                if has_friction:
                    row |= _friction_figures(patch, sign)
                rows.append(row)
    paths.PATCH.store_count(result, len(rows))
    for entry in rows[0]:
        entry.store(result, [row[entry] for row in rows])


def _pressure_figures(patch: WheelPatch) -> dict[Entry, float]:
    plane = patch.plane
    return {
        paths.PATCH_ON_RAIL: plane.on_rail,
        paths.PATCH_ON_WHEEL: plane.on_wheel,
        paths.PATCH_LEAD: patch.centre[0],
        paths.PATCH_ANGLE: plane.angle,
        paths.PATCH_RADIUS: plane.radius,
        paths.PATCH_NORMAL_FORCE: patch.normal_force,
        paths.PATCH_APPROACH: patch.approach,
        paths.PATCH_PEAK_PRESSURE: patch.pressure.max(),
        paths.PATCH_AREA: np.count_nonzero(patch.pressure) * plane.grid.cell_area,
    }


def _friction_figures(patch: WheelPatch, sign: float) -> dict[Entry, float]:
    values = {
        paths.PATCH_LONGITUDINAL_CREEPAGE: patch.creepage.longitudinal,
        paths.PATCH_LATERAL_CREEPAGE: sign * patch.creepage.lateral,
        paths.PATCH_SPIN_CREEPAGE: sign * patch.creepage.spin,
        paths.PATCH_FORCE_X: patch.creep.force_x,
        paths.PATCH_FORCE_Y: sign * patch.creep.force_y,
        paths.PATCH_SPIN_MOMENT: sign * patch.creep.spin_moment,
        paths.PATCH_WEAR_NUMBER: patch.wear_number,
    }
    if patch.creep.slip_share is not None:
        values[paths.PATCH_SLIP_SHARE] = patch.creep.slip_share
    return values
