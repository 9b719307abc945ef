"""The static load models of EN 1991-2, each placed where it does most on an influence line.

A load counts only where it adds to the effect that is sought. With η⁺ = max(η, 0) for the effect η(x) of 1 N downwards,
the greatest effect of a model whose reference point stands at p is

    E(p) = Σ P η⁺(p + a) + Σ q ∫ η⁺ dx,

summed over its axles and its lengths of uniform load. The least effect is the same for −η.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.piecewise import PiecewiseCubic
from contactsim.numerics.positive_part import PositivePart

_BESIDE = 1e-9
"""In m. An axle is tried this far to each side of a break, where a line may jump."""
_ZOOMS = 4
_ZOOM_POINTS = np.linspace(-1.0, 1.0, 9)[:, None]
_VALUES_AT_ONCE = 200_000
"""Lines are placed in batches with this many positions × lines, to bound the memory."""


class UniformLoad(NamedTuple):
    """`intensity` in N/m, from `start` to `end` in m beyond a model's reference point. Either may be infinite."""

    start: float
    end: float
    intensity: float


class LoadModel(NamedTuple):
    """Axles of `axle_load` in N, at `axles` in m beyond a reference point, and lengths of uniform load."""

    name: str
    uniform_loads: tuple[UniformLoad, ...]
    axles: tuple[float, ...] = ()
    axle_load: float = 0.0
    takes_alpha: bool = True
    """Whether the factor α multiplies it."""

    @property
    def length(self) -> float:
        """In m, from the reference point to the last place at which the load changes."""
        edges = [edge for load in self.uniform_loads for edge in (load.start, load.end)]
        return max(edge for edge in edges if np.isfinite(edge))


LM71 = LoadModel(
    "LM71",
    (UniformLoad(-np.inf, 0.0, 80e3), UniformLoad(6.4, np.inf, 80e3)),
    axles=(0.8, 2.4, 4.0, 5.6),
    axle_load=250e3,
)
SW0 = LoadModel("SW/0", (UniformLoad(0.0, 15.0, 133e3), UniformLoad(20.3, 35.3, 133e3)))
SW2 = LoadModel("SW/2", (UniformLoad(0.0, 25.0, 150e3), UniformLoad(32.0, 57.0, 150e3)), takes_alpha=False)

WHEEL_LOAD_RATIO = 1.25
"""One wheel of an axle of load models 71 and SW/0 may carry this many times the load of the other."""
SHARE_ON_MANY_TRACKS = 0.75
"""The factor on the loads when three or more tracks carry them."""


def extreme_effects(model: LoadModel, lines: PiecewiseCubic, step: float) -> Array:
    """The least and the greatest effect (2, line) of a load model. The least is ≤ 0, and the greatest ≥ 0.

    `lines` give the effects of 1 N *upwards*, as every structure does, and the model presses down. `step` (m) is the
    spacing of the first positions that are tried, and must be short beside the lines' waves. Every position with an
    axle at a corner or a jump is tried too, and the best is then refined.
    """
    ends = lines.breaks[[0, -1]]
    even = np.arange(ends[0] - model.length, ends[1] + step, step)
    at_breaks = np.subtract.outer(lines.breaks, model.axles).ravel()
    positions = np.r_[even, at_breaks - _BESIDE, at_breaks + _BESIDE]
    fine_breaks = np.union1d(lines.breaks, even[(even > ends[0]) & (even < ends[1])])
    batch_size = max(_VALUES_AT_ONCE // len(positions), 1)
    effects = np.zeros((2, lines.count))
    for first in range(0, lines.count, batch_size):
        columns = slice(first, first + batch_size)
        batch = PiecewiseCubic(lines.breaks, lines.coefficients[:, :, columns]).on(fine_breaks)
        effects[0, columns] = -_greatest_effect(model, PositivePart(batch), positions, step)
        effects[1, columns] = _greatest_effect(model, PositivePart(batch * -1.0), positions, step)
    return effects + 0.0


def on_loaded_tracks(ordinary: Array, heavy: Array | None = None) -> Array:
    """The greatest effect (…) with any one or two tracks loaded, or with three or more at 75 %.

    `ordinary` (track, …) is the greatest effect, which is ≥ 0, of load model 71 or SW/0 on each track by itself.
    `heavy` is that of SW/2, which stands on one track only, and is not reduced.
    """
    rising = np.sort(ordinary, axis=0)
    choices = [rising[-2:].sum(axis=0), SHARE_ON_MANY_TRACKS * rising.sum(axis=0)]
    if heavy is not None:
        for track, effect in enumerate(heavy):
            others = np.delete(ordinary, track, axis=0)
            choices.append(effect + others.max(axis=0, initial=0.0))
            choices.append(effect + SHARE_ON_MANY_TRACKS * others.sum(axis=0))
    return np.max(choices, axis=0)


def names_of(models: Sequence[LoadModel]) -> str:
    """The models' names, parted by commas."""
    return ", ".join(model.name for model in models)


def _greatest_effect(model: LoadModel, adverse: PositivePart, positions: Array, step: float) -> Array:
    """The greatest E(p) for each line: the best of the `positions`, and then of ever closer ones around it."""
    effects = _effect(model, adverse, positions)
    best = positions[effects.argmax(axis=0)]
    reach = step
    for _ in range(_ZOOMS):
        tried = best + reach * _ZOOM_POINTS
        effects = _effect(model, adverse, tried)
        best = np.take_along_axis(tried, effects.argmax(axis=0)[None], axis=0)[0]
        reach /= 4
    return effects.max(axis=0)


def _effect(model: LoadModel, adverse: PositivePart, positions: Array) -> Array:
    """E(p) as (position, line), for positions that all lines share (position), or that each has (position, line)."""
    effect = np.zeros((len(positions), adverse.count))
    for offset in model.axles:
        effect += model.axle_load * adverse.at(positions + offset)
    for load in model.uniform_loads:
        area = adverse.area_before(positions + load.end) - adverse.area_before(positions + load.start)
        effect += load.intensity * area
    return effect
