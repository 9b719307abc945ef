"""Made-up results of a skew slab, whose fields are formulas, for the pictures that need a bridge with a width."""

from types import SimpleNamespace

import numpy as np
import yaml

from contactsim.model.bridges.base import DeckPlan, ModeShapes
from contactsim.outputs.modes import store_complex_shapes, store_shapes
from contactsim.outputs.plan import store_plan
from contactsim.results import layout
from contactsim.results.result import Result

X = np.linspace(0, 12, 25)
Y = np.linspace(-5, 5, 11)
SURFACE_X = X[:, None] + 0.5 * Y
BOW = np.sin(np.pi * X / 12)[:, None] * np.ones(len(Y))
TWIST = BOW * Y / 5


def slab(analysis, left="left", **sections):
    """A result with the plan of a slab of 12 m by 10 m, whose lines of support run through x + y / 2."""
    tracks = {left: 2.0, "right": -2.0}
    deck = {
        "analysis": {"type": analysis},
        "bridge": {"type": "slab", "tracks": {name: {"y": y, "rail_spacing": 1.6} for name, y in tracks.items()}},
        "output": {"probes": {"edge": {"x": 8.0, "y": 4.5}, "mid": {"x": 5.0}}},
    }
    plan = DeckPlan(
        outline=np.array([[-2.5, -5], [9.5, -5], [14.5, 5], [2.5, 5]]),
        support_lines=np.array([[[-2.5, -5], [2.5, 5]]]),
        bearings=np.array([[10, -4], [14, 4]]),
        tracks={name: np.array([[y / 2, y], [12 + y / 2, y]]) for name, y in tracks.items()},
    )
    result = Result(analysis)
    layout.deck.RESOLVED.store(result, yaml.safe_dump(deck | sections, sort_keys=False))
    store_plan(SimpleNamespace(plan=lambda: plan), result)
    return result


def modes():
    result = slab("modes")
    layout.modes.MODE.store_count(result, 2)
    for entry in (layout.modes.FREQUENCY, layout.modes.COMPLEX_FREQUENCY):
        entry.store(result, [8.0, 13.0])
    for entry in (layout.modes.DAMPING_RATIO, layout.modes.COMPLEX_DAMPING_RATIO):
        entry.store(result, [0.02, 0.02])
    shapes = ModeShapes(np.stack([-BOW, TWIST], axis=-1), x=X, y=Y, surface_x=SURFACE_X)
    store_shapes(shapes, result)
    store_complex_shapes(shapes, np.array([[1, 0.2j], [0.2j, 1]]), result)
    return result


def with_map(result, low, high, leading=()):
    layout.maps.X.store(result, X)
    layout.maps.Y.store(result, Y)
    layout.maps.SURFACE_X.store(result, SURFACE_X)
    for quantity, units, factor in (("acceleration", "m/s^2", 1), ("displacement", "m", 1e-3)):
        layout.maps.MIN(quantity=quantity).store(result, factor * low, leading=leading, units=units)
        layout.maps.MAX(quantity=quantity).store(result, factor * high, leading=leading, units=units)
    return result


def passage(**sections):
    """The greatest magnitude is that of the least value, 3 at the middle of the left edge."""
    return with_map(slab("passage", **sections), -2 * BOW - TWIST, BOW)


def sweep():
    """Over two speeds and two tracks. The greatest value is 6, at 60 m/s on the right track and at the right edge."""
    result = slab("sweep")
    for entry in (layout.axes.TRAIN, layout.sweep.TRAIN):
        entry.store(result, ["A"])
    for entry in (layout.axes.SPEED, layout.sweep.SPEED):
        entry.store(result, [50.0, 60.0])
    layout.sweep.VARIED.store(result, ["train.track"])
    layout.sweep.KEY_TEXTS(key="train.track").store(result, ["left", "right"])
    by_track = np.array([BOW + TWIST, 2 * BOW - TWIST])
    high = np.array([[by_track, 2 * by_track]])
    return with_map(result, -high / 2, high, ("train", "speed", "train.track"))


def check():
    result = slab("check")
    values = {
        layout.check.MAP_X: X,
        layout.check.MAP_Y: Y,
        layout.check.MAP_SURFACE_X: SURFACE_X,
        layout.check.MAP_ACCELERATION: 3 * BOW + TWIST,
        layout.check.MAP_TRAIN: "HSLM-A2",
        layout.check.MAP_SPEED: 70.0,
        layout.check.MAP_TRACK: "left",
        layout.check.MAP_DIRECTION: "backward",
        layout.check.ACCELERATION_LIMIT: 3.5,
    }
    for entry, value in values.items():
        entry.store(result, value)
    return result
