"""Finding a joint along the bridge, between two bridge decks that one file of modes holds side by side."""

import numpy as np

from contactsim.arrays import Array

_SAME_FREQUENCY = 1.005
_STILL = 1e-3
"""A side with less than this share of a mode's squared motion takes no part in it."""
_NARROWEST_DECK = 1.0


def lengthwise_joint(y: Array, rises: Array, omega: Array) -> float | None:
    """The y, in m, of a line on whose two sides the nodes move independently, if there is one.

    `rises` (node, mode) are the upward displacements of the nodes at `y`, in modes of the rising frequencies `omega`.
    Modes of equal frequency may each move both sides, so mixes of those are tried.
    """
    order = np.argsort(y, kind="stable")
    y = y[order]
    rises = rises[order]
    is_cut = (np.diff(y) > 1e-3) & (y[:-1] >= y[0] + _NARROWEST_DECK) & (y[1:] <= y[-1] - _NARROWEST_DECK)
    cuts = np.flatnonzero(is_cut)
    sizes = (rises**2).sum(axis=0)
    vertical = np.flatnonzero(sizes > 0.01 * sizes.max())[:12]
    if not len(cuts) or len(vertical) < 2:
        return None
    groups = np.split(vertical, np.flatnonzero(omega[vertical[1:]] > _SAME_FREQUENCY * omega[vertical[:-1]]) + 1)
    shares = []
    for group in groups:
        basis = np.linalg.qr(rises[:, group])[0]
        on_the_right = np.cumsum(basis[:, :, None] * basis[:, None, :], axis=0)[cuts]
        shares.append(np.linalg.eigvalsh(on_the_right))
    # (cut, mode): the share of each mode's motion that lies to the right of the cut.
    right = np.hstack(shares)
    is_one_sided = (right < _STILL) | (right > 1 - _STILL)
    is_joint = is_one_sided[:, 0] & (right < _STILL).any(axis=1) & (right > 1 - _STILL).any(axis=1)
    if not is_joint.any():
        return None
    cut = cuts[is_joint.argmax()]
    return float(y[cut] + y[cut + 1]) / 2
