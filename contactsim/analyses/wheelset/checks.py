"""The warnings about a position of a wheelset that the theory or the grid does not describe well."""

import math

import numpy as np

from contactsim.analyses.wheelset.equilibrium import Rest
from contactsim.analyses.wheelset.patch import WheelPatch
from contactsim.model.contact_checks import check_strain, count_crests
from contactsim.model.wheelset import WheelsetPair

_UNSETTLED = 0.01
"""A patch's force that is uncertain by this share of the wheel's load is warned of."""
_MINOR_PATCH = 0.05
"""A patch that carries less than this share of its wheel's normal forces is not checked."""
_CONFORMAL = math.radians(20)
_STEEP = math.radians(10)
_ON_FLANGE = math.radians(25)
_FLANGE_DEPTH = 0.01
_FEW_CELLS = 8
_RIPPLES = 3
_LARGE_CREEPAGE = 0.2
_NEARLY_WEDGED = 4.0
"""A ratio of the lateral force to the vertical one that only a flange which is nearly wedged can reach."""


def check_rest(pair: WheelsetPair, rest: Rest, place: str) -> None:
    """Warn of whatever makes one position untrustworthy. `place` names it, and each fault is warned of once."""
    if rest.error > _UNSETTLED:
        found = f"{place}, the forces of the patches settle only to {rest.error:.0%} of the wheel's load"
        pair.context.warn(
            "analysis.shift", f"{found}: compare them with those at nearby positions", f"unsettled {place}"
        )
    creepage = rest.turning * pair.radius - 1
    if rest.turning and abs(creepage) > _LARGE_CREEPAGE:
        found = f"{place}, the treads move at {1 + creepage:.3g} times the speed, so the wheels slide"
        rolling = "a wheelset rolls at about its speed over its radius, in rad/s"
        pair.context.warn("analysis.spin_rate", f"{found}: {rolling}", "sliding")
    if all(any(patch.plane.angle > _ON_FLANGE for patch in patches) for patches in rest.patches):
        found = f"{place}, both flanges touch their rails, so the wheelset has no play in the track"
        pair.context.warn("contact.surface.gauge", f"{found}: check this key and wheel_spacing", "no play")
    for patches in rest.patches:
        _, lateral, vertical = np.sum([patch.force for patch in patches], axis=0)
        if abs(lateral) > _NEARLY_WEDGED * vertical:
            found = f"{place}, a nearly wedged flange takes {abs(lateral) / vertical:.3g} times the wheel's load"
            meaning = "real track would give way, and a small change of friction changes this force greatly"
            pair.context.warn("analysis.shift", f"{found} sideways: {meaning}", "nearly wedged")
        total = sum(patch.normal_force for patch in patches)
        for patch in patches:
            if patch.normal_force > _MINOR_PATCH * total:
                _check_place(pair, patch, place)
                _check_pressure(pair, patch, place)


def _check_place(pair: WheelsetPair, patch: WheelPatch, place: str) -> None:
    warn = pair.context.warn
    plane = patch.plane
    if plane.angle < _STEEP and plane.radius - np.median(pair.geometry.radii) > _FLANGE_DEPTH:
        remedy = "check the shift, the gauge, wheel_spacing, and each profile's origin and mirror_y"
        warn("analysis.shift", f"{place}, a wheel stands on the tip of its flange: {remedy}", "flange")
    rows = np.flatnonzero(patch.pressure.any(axis=1))
    angles = plane.rail_angles[rows]
    if np.abs(angles - plane.angle).max() > _CONFORMAL:
        found = f"{place}, the surface turns through {math.degrees(np.ptp(angles)):.3g}° within one patch"
        warn("analysis.shift", f"{found}, which is taken as plane: its pressures and forces are rough", "conformal")
    if np.isinf(plane.gap[[rows[0] - 1, rows[-1] + 1]]).any():
        found = f"{place}, a patch reaches the end of a profile, where its pressure has no finite limit"
        warn("analysis.shift", f"{found}: give the whole profile, or use a smaller shift", "edge")


def _check_pressure(pair: WheelsetPair, patch: WheelPatch, place: str) -> None:
    warn = pair.context.warn
    touching = patch.pressure > 0
    row, column = np.unravel_index(patch.pressure.argmax(), touching.shape)
    length = np.count_nonzero(touching[row])
    width = np.count_nonzero(touching[:, column])
    check_strain(pair, length * patch.plane.grid.dx / 2 / pair.radius)
    if min(length, width) < _FEW_CELLS:
        found = f"{place}, a patch spans only {length} by {width} cells"
        warn("contact.grid", f"{found}, so its pressure and forces are rough: use more cells", "few cells")
    crests = count_crests(patch.pressure.sum(axis=1))
    if crests > _RIPPLES:
        found = f"{place}, the pressure has {crests} crests across the track, perhaps from noise in a profile's points"
        warn("wheel.profile", f"{found}: see whether {{file: …, smoothing: 1 mm}} changes its peak", "ripples")
