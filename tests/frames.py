"""Small frames for the tests, as decks."""

from itertools import pairwise

import contactsim

E = 210e9
NU = 0.3
DENSITY = 7850.0
G = E / (2 + 2 * NU)
A = 0.3
IY = 0.2
IZ = 0.5
J = 0.3
MASS = DENSITY * A
SPAN = 20.0
AXLES = [[0, 2e5], [3, 1.5e5], [11, 1.8e5]]
STRAIGHT = {"a": [0, 0, 0], "b": [SPAN, 0, 0]}


def frame(nodes, supports, members=None, section=None, member=None, **keys):
    """By default, members named by their two nodes join the nodes in order."""
    members = members or {a + b: {"nodes": [a, b]} for a, b in pairwise(nodes)}
    return {
        "type": "frame",
        "materials": {"steel": {"E": E, "nu": NU, "density": DENSITY}},
        "sections": {"s": {"material": "steel", "A": A, "Iy": IY, "Iz": IZ, "J": J, **(section or {})}},
        "nodes": nodes,
        "members": {name: {"section": "s", **(member or {}), **entry} for name, entry in members.items()},
        "supports": supports,
        **keys,
    }


def girder(**keys):
    """One simply supported member, which carries the track."""
    return frame(STRAIGHT, {"a": ["x", "y", "z", "rx"], "b": ["y", "z", "rx"]}, **({"rails": [["a", "b"]]} | keys))


def beam(**keys):
    """The `girder` as a bridge of type beam."""
    return {"spans": [SPAN], "EI": E * IY, "mass_per_length": MASS, **keys}


def passage(bridge, probes=None, **sections):
    deck = {"bridge": bridge, "damping": {"type": "modal", "ratio": 0.02}, "train": {"axles": AXLES, "speed": 70}}
    return deck | ({"output": {"probes": probes}} if probes else {}) | sections


def static(bridge, probes, **analysis):
    """Each probe's readings, by quantity."""
    deck = {"analysis": {"type": "static", **analysis}, "bridge": bridge, "output": {"probes": probes}}
    result = contactsim.run(deck | {"train": {"axles": [[0, 1e5]]}})
    return {name: {key: value[0] for key, value in group.items()} for name, group in result.group("/probes").items()}


def modes(bridge, count, **sections):
    return contactsim.run({"analysis": {"type": "modes", "count": count}, "bridge": bridge, **sections})
