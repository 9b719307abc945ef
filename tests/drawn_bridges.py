"""Realistic bridges and trains of every type, drawn at random, as decks that leave every numerical choice open."""

from itertools import pairwise

import numpy as np

STEEL = {"E": 210e9, "nu": 0.3, "density": 7850}
CONCRETE = {"E": 35e9, "nu": 0.2, "density": 2500}


def between(random, low, high):
    """A number whose logarithm is evenly distributed, to three digits."""
    return float(f"{np.exp(random.uniform(np.log(low), np.log(high))):.3g}")


def proportions(random, span):
    """EI and the mass per length of a span whose frequency lies within the band of EN 1991-2, Figure 6.10."""
    lowest = max(80 / span, 23.58 * span**-0.592)
    frequency = between(random, lowest, 94.76 * span**-0.748)
    mass = between(random, 6e3, 2e4)
    return {"EI": float(f"{mass * (2 * frequency * span**2 / np.pi) ** 2:.4g}"), "mass_per_length": mass}


def on_a_beam(bridge):
    first = bridge["spans"][0]
    probes = {"mid": {"x": first / 2}, "quarter": {"x": first / 4}, "end": {"x": 0}}
    return {"bridge": bridge, "output": {"probes": probes}}


def perhaps_spread(random, deck):
    """Where an end can move, point loads draw a warning. So that some results must agree, most axles are spread."""
    if random.random() < 0.7:
        return deck | {"track": {"spread": 2.4}}
    return deck


def single_span(random):
    span = between(random, 8, 40)
    return on_a_beam({"spans": [span], **proportions(random, span)})


def continuous(random):
    span = between(random, 12, 35)
    spans = [round(span * random.uniform(0.7, 1.0), 1) for _ in range(random.integers(2, 5))]
    return on_a_beam({"spans": spans, **proportions(random, span)})


def timoshenko(random):
    deck = single_span(random)
    bridge = deck["bridge"]
    bridge["GA"] = bridge["EI"] / bridge["spans"][0] ** 2 * between(random, 50, 400)
    bridge["rotary_inertia"] = bridge["mass_per_length"] * (bridge["spans"][0] / 35) ** 2
    return deck


def elastic_bearings(random):
    deck = (single_span, continuous)[random.integers(2)](random)
    deck["bridge"]["supports"] = {"stiffness": between(random, 1e9, 2e10)}
    return perhaps_spread(random, deck)


def damped_bearings(random):
    deck = elastic_bearings(random)
    deck["bridge"]["supports"]["damping"] = between(random, 1e6, 2e8)
    return deck


def layers(random):
    pad = {"stiffness": between(random, 6e7, 4e8), "damping": between(random, 2e4, 8e4), "mass": 145}
    return [pad, {"stiffness": between(random, 8e7, 2e8), "damping": between(random, 6e4, 1.5e5)}]


def simplified_track(random):
    deck = (single_span, continuous)[random.integers(2)](random)
    track = {"type": "simplified", "layers": [{"mass": between(random, 150, 1200)}], "spread": random.random() < 0.5}
    return deck | {"track": track}


def viscoelastic_track(random):
    deck = (single_span, damped_bearings)[random.integers(2)](random)
    return deck | {"track": {"type": "viscoelastic", "layers": layers(random)}}


def vehicles(random):
    deck = (single_span, viscoelastic_track)[random.integers(2)](random)
    coach = {
        "count": 2,
        "length": 24,
        "bogie_spacing": 17,
        "wheelbase": 2.5,
        "wheelset_mass": between(random, 1200, 2000),
        "body": {"mass": between(random, 3e4, 5e4), "inertia": 1.8e6},
        "bogie": {"mass": 2600, "inertia": 1500},
        "primary": {"stiffness": between(random, 1.2e6, 3e6), "damping": between(random, 8e3, 4e4)},
        "secondary": {"stiffness": between(random, 4e5, 1e6), "damping": 4e4},
    }
    return deck | {"train": {"model": "vehicle", "vehicles": [coach]}}


def twin_girder(random, skew=0.0):
    """Two plate girders with cross-beams. One begins `skew` metres further along the track than the other."""
    span = between(random, 10, 30)
    width = between(random, 1.5, 5)
    whole = proportions(random, span)
    nodes = {}
    members = {}
    for side, y, start in (("L", width / 2, 0.0), ("R", -width / 2, skew)):
        for index in range(5):
            nodes[f"{side}{index}"] = [start + span * index / 4, y, 0]
        for index in range(4):
            members[f"girder{side}{index}"] = {"nodes": [f"{side}{index}", f"{side}{index + 1}"], "section": "girder"}
    for index in range(5):
        members[f"cross{index}"] = {"nodes": [f"L{index}", f"R{index}"], "section": "cross"}
    girder = {
        "A": 0.06,
        "Iy": whole["EI"] / 2 / STEEL["E"],
        "Iz": between(random, 1e-3, 3e-2),
        "J": between(random, 1e-4, 1e-2),
        "added_mass": whole["mass_per_length"] / 2,
    }
    cross = {"A": 0.02, "Iy": between(random, 5e-4, 3e-3), "Iz": 1e-4, "J": 1e-5}
    bridge = {
        "type": "frame",
        "materials": {"steel": STEEL},
        "sections": {"girder": girder | {"material": "steel"}, "cross": cross | {"material": "steel"}},
        "nodes": nodes,
        "members": members,
        "supports": {"L0": ["x", "y", "z"], "R0": ["x", "y", "z"], "L4": ["y", "z"], "R4": ["y", "z"]},
        "rails": [[f"{side}{index}" for index in range(5)] for side in "LR"],
    }
    probes = {"mid": {"member": "girderL1", "position": 1}, "end": {"member": "girderL0", "position": 0}}
    return {"bridge": bridge, "output": {"probes": probes}}


def skew_frame(random):
    return twin_girder(random, skew=between(random, 0.5, 4))


def frame_on_damped_bearings(random):
    deck = (twin_girder, skew_frame)[random.integers(2)](random)
    bearing = {"stiffness": between(random, 5e8, 1e10), "damping": between(random, 5e5, 1e8)}
    supports = deck["bridge"]["supports"]
    for node, held in supports.items():
        supports[node] = bearing | {"held": held[:-1]}
    return perhaps_spread(random, deck)


def portal_frame(random):
    """A concrete slab, 5 m wide, on two walls that are pinned or clamped at their feet."""
    span = between(random, 7, 18)
    height = between(random, 4, 7)
    depth = span / between(random, 12, 18)
    slab = {"A": 5 * depth, "Iy": 5 * depth**3 / 12, "Iz": depth * 5**3 / 12, "J": 5 * depth**3 / 3.3}
    slab["material"] = "concrete"
    nodes = {"a": [0, 0, -height], "b": [0, 0, 0], "c": [span, 0, 0], "d": [span, 0, -height]}
    members = {a + b: {"nodes": [a, b], "section": "wall", "up": [1, 0, 0]} for a, b in pairwise(nodes)}
    members["bc"] = {"nodes": ["b", "c"], "section": "slab"}
    foot = ["x", "y", "z", "rx", "rz", "ry"][: random.integers(5, 7)]
    bridge = {
        "type": "frame",
        "materials": {"concrete": CONCRETE},
        "sections": {"wall": slab, "slab": slab | {"added_mass": 5000}},
        "nodes": nodes,
        "members": members,
        "supports": {"a": foot, "d": foot},
        "rails": [["b", "c"]],
    }
    probes = {"mid": {"member": "bc", "position": 0.5}, "end": {"member": "bc", "position": 0}}
    return perhaps_spread(random, {"bridge": bridge, "output": {"probes": probes}})


def portal(random):
    """The bridge of type `portal`, with clamped or pinned feet."""
    span = between(random, 6, 18)
    depth = round(span / between(random, 11, 17), 2)
    width = between(random, 5, 12)
    bridge = {
        "type": "portal",
        "span": span,
        "height": between(random, 4, 7),
        "width": width,
        "deck_thickness": depth,
        "wall_thickness": round(depth * random.uniform(0.8, 1.1), 2),
        "material": CONCRETE,
        "added_mass": round(1000 * width),
        "footings": ("clamped", "pinned")[random.integers(2)],
    }
    probes = {"mid": {"x": span / 2}, "quarter": {"x": span / 4}, "wall": {"member": "left_wall", "position": 1}}
    return perhaps_spread(random, {"bridge": bridge, "output": {"probes": probes}})


def portal_in_soil(random):
    deck = portal(random)
    vertical = {"stiffness": between(random, 1e9, 1e10), "damping": between(random, 5e6, 8e7)}
    deck["bridge"]["footings"] = {"vertical": vertical, "rotational": {"stiffness": between(random, 2e9, 3e10)}}
    deck["bridge"]["backfill"] = {"stiffness": between(random, 5e6, 5e7), "damping": between(random, 2e4, 3e5)}
    return deck


def right_slab(random):
    """A solid concrete slab under ballast, with one track or two."""
    span = between(random, 6, 18)
    width = between(random, 5, 12)
    bridge = {
        "type": "slab",
        "spans": [span],
        "width": width,
        "thickness": round(span / between(random, 11, 17), 2),
        "material": CONCRETE,
        "added_mass": between(random, 800, 1400),
        "ballast": {"depth": between(random, 0.25, 0.5)},
    }
    track_y = 0.0
    if width > 8.5:
        track_y = 2.25
        bridge["tracks"] = {"left": {"y": track_y}, "right": {"y": -track_y}}
    probes = {"track": {"x": span / 2, "y": track_y}, "edge": {"x": span / 2, "y": -0.45 * width}}
    return perhaps_spread(random, {"bridge": bridge, "output": {"probes": probes}})


def skew_slab(random):
    """Of one span or two, thin or with shear deformation. The probes stay in the middle of the first span."""
    deck = right_slab(random)
    bridge = deck["bridge"]
    bridge["skew"] = float(np.radians(round(random.uniform(-45, 45))))
    bridge["shear_deformation"] = random.random() < 0.4
    if random.random() < 0.3:
        bridge["spans"].append(round(bridge["spans"][0] * random.uniform(0.8, 1.2), 1))
    for probe in deck["output"]["probes"].values():
        probe["x"] += probe["y"] * float(np.tan(bridge["skew"]))
    return deck


def slab_on_bearings(random):
    deck = (right_slab, skew_slab)[random.integers(2)](random)
    places = np.linspace(-0.4, 0.4, random.integers(2, 6)) * deck["bridge"]["width"]
    bearing = {"stiffness": between(random, 1e9, 1e10), "damping": between(random, 2e5, 1e7)}
    deck["bridge"]["supports"] = {"bearings": places.round(2).tolist(), **bearing}
    return deck


def as_imported_modes(beam):
    """The first three modes of a simply supported beam, as another program would export them."""
    span = beam["spans"][0]
    x = np.linspace(0, span, 41)
    numbers = np.arange(1, 4)
    frequencies = numbers**2 * np.pi / 2 / span**2 * np.sqrt(beam["EI"] / beam["mass_per_length"])
    modes = [{"frequency": each, "modal_mass": beam["mass_per_length"] * span / 2} for each in frequencies.tolist()]
    shapes = np.column_stack([x, np.sin(np.pi * x[:, None] * numbers / span)])
    return {"type": "modes", "modes": modes, "shapes": shapes.tolist()}


def imported_modes(random):
    """The deck's `beam` is what the modes stand for, and has to be taken out before it is run."""
    deck = single_span(random)
    return deck | {"bridge": as_imported_modes(deck["bridge"]), "beam": deck["bridge"]}


KINDS = {
    kind.__name__: kind
    for kind in (
        single_span,
        continuous,
        timoshenko,
        elastic_bearings,
        damped_bearings,
        simplified_track,
        viscoelastic_track,
        vehicles,
        twin_girder,
        skew_frame,
        frame_on_damped_bearings,
        portal_frame,
        portal,
        portal_in_soil,
        right_slab,
        skew_slab,
        slab_on_bearings,
        imported_modes,
    )
}


def drawn(kind, seed):
    """The passage of a few coaches over a bridge of this kind, which is the same for the same seed."""
    random = np.random.default_rng([seed, *kind.encode()])
    deck = KINDS[kind](random)
    coach = between(random, 18, 27)
    load = between(random, 1.5e5, 2.25e5)
    axles = [[round(coach * bogie + offset, 2), load] for bogie in range(4) for offset in (0.0, 2.5)]
    deck["train"] = deck.get("train", {"axles": axles}) | {"speed": between(random, 35, 100)}
    deck["damping"] = {"type": "modal", "ratio": between(random, 0.005, 0.025)}
    deck["output"]["stations"] = 0
    return deck
