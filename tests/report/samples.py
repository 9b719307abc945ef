"""Small results of every kind, each computed once, and helpers to read a figure."""

from functools import cache

import numpy as np

import contactsim
from contactsim.report.figures import canvas, registry
from contactsim.report.selection import Choice
from contactsim.report.sweep_selection import narrowed

HOSTILE = '_$\\frac{$ <img src=x onerror="alert(1)"> a/b\x1b[31m'
BEAM = {
    "bridge": {"spans": [20], "frequency": 5, "mass_per_length": 15000, "section_modulus": 0.02},
    "damping": {"ratio": 0.02},
    "train": {"axles": [[12 * n, 200e3] for n in range(6)], "speed": 60},
}
LOAD = {"x": 10, "amplitude": -1e5}
BALL = {"wheel": {"shape": "sphere", "radius": 0.1}, "contact": {"law": "hertz"}}
FRAME = {
    "type": "frame",
    "materials": {"steel": {"E": 2e11, "density": 7850}},
    "sections": {"box": {"material": "steel", "A": 0.05, "Iy": 0.01, "Iz": 0.02, "J": 0.02}},
    "nodes": {"a": [0, 0, 0], "b": [6, 0, 0], "c": [6, 3, 2]},
    "members": {"ab": {"nodes": ["a", "b"], "section": "box"}, "bc": {"nodes": ["b", "c"], "section": "box"}},
    "supports": {"a": "clamped"},
}
ROCKER = {
    "type": "matrices",
    "mass": [[1000, 0], [0, 500]],
    "stiffness": [[1e6, -1e6], [-1e6, 1e6]],
    "supports": [{"dofs": {1: 1}, "stiffness": 1e7, "damping": 1e4, "unilateral": True}],
}
_KICK = [{"dof": 1, "amplitude": -1e4}, {"dof": 2, "amplitude": 4e4, "shape": "half-sine", "duration": 0.05}]
_BLOCK = {"width": 0.06, "depth": 0.03, "density": 7900, "cells": [24, 12]}
DECKS = {
    "passage": BEAM | {"fatigue": {"category": 71e6}, "output": {"spectra": True}},
    "hostile": BEAM | {"title": HOSTILE, "output": {"probes": {HOSTILE: {"x": 10}, "=1+1": {"x": 0}}}},
    "sprung": BEAM | {"train": BEAM["train"] | {"model": "sprung", "suspension": {"stiffness": 1e6, "damping": 1e4}}},
    "static": BEAM | {"analysis": {"type": "static", "loads": [LOAD]}},
    "harmonic": BEAM | {"analysis": {"type": "harmonic", "frequencies": [6, 1, 5, 4], "loads": [LOAD]}},
    "modes": BEAM | {"analysis": {"type": "modes", "count": 3}},
    "complex": BEAM
    | {
        "analysis": {"type": "modes", "count": 2},
        "bridge": BEAM["bridge"] | {"supports": ["clamped", {"stiffness": 1e8, "damping": 1e6}]},
    },
    "imported": {
        "analysis": "modes",
        "bridge": {
            "type": "modes",
            "modes": [{"frequency": 4, "modal_mass": 1e5}],
            "shapes": [[x, np.sin(np.pi * x / 10)] for x in range(11)],
        },
    },
    "frame": {"analysis": {"type": "modes", "count": 2}, "bridge": FRAME, "solver": {"elements": 2}},
    "rocker": {
        "analysis": {"type": "transient", "duration": 0.5, "initial": "static", "loads": _KICK},
        "bridge": ROCKER,
    },
    "indentation": {
        "analysis": {"type": "indentation", "force": 1e5},
        "wheel": {"shape": "cylinder", "radius": 0.46},
        "contact": {"law": "hertz", "surface": {"transverse_radius": 0.3}},
    },
    "drop": BALL | {"analysis": {"type": "drop", "mass": 10, "height": 0.1, "duration": 0.2}},
    "block": {
        "analysis": {"type": "drop", "mass": 248, "height": 0.05, "duration": 0.1012},
        "wheel": {"shape": "cylinder", "radius": 0.1, "width": 1, "material": "rigid"},
        "solver": {"backend": "half-plane", "block": _BLOCK},
    },
}


@cache
def sample(name):
    if name == "sweep":
        return contactsim.sweep(BEAM, [92, 50, 70], ["HSLM-A1", "HSLM-A2"], envelopes=True, histories=True, jobs=1)
    return contactsim.run(DECKS[name])


def drawn(results, kind=None, places=None, **choice):
    """The figure of one result, or of several by name."""
    results = results if isinstance(results, dict) else {"result": results}
    with canvas.house_style():
        return registry.picture(
            {name: narrowed(each, places) for name, each in results.items()}, kind, Choice(**choice)
        )


def panel(figure, y_label):
    return next(axes for axes in figure.axes if axes.get_ylabel().replace("\n", " ") == y_label)


def lines(figure, y_label):
    """The (x, y) of each line in a panel, by its label."""
    return {line.get_label(): np.array(line.get_data(), float) for line in panel(figure, y_label).lines}


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def heading(figure):
    return " ".join(" ".join(text.get_text().split()) for text in figure.texts)
