"""The static load models of a design check, and the dynamic effects of its trains beside them.

A static effect is Φ times the worst of the load models on one track, with α. A dynamic effect is the worst over trains
and speeds, with the allowance for track defects. Neither includes the bridge's own weight.
"""

from contactsim.results.layout.entry import TEXT, Axis, Entry, Group
from contactsim.results.layout.quantities import STATIC_UNITS

ALPHA = Entry("/check/alpha", "1", (), "The factor α on load models 71 and SW/0.")
PHI = Entry("/check/Phi", "1", (), "The dynamic factor on the load models: Φ2 or Φ3, or the case file's own.")
LOAD_MODELS = Entry("/check/load_models", TEXT, (), "The static load models that apply, parted by commas.")

_UNFACTORED = "The greatest magnitude under {} on one track, with α = 1 and without Φ."
LM71 = Entry("/check/lm71/probes/{probe}/{quantity}", STATIC_UNITS, (), _UNFACTORED.format("load model 71"))
SW0 = Entry("/check/sw0/probes/{probe}/{quantity}", STATIC_UNITS, (), _UNFACTORED.format("load model SW/0"))
SW2 = Entry("/check/sw2/probes/{probe}/{quantity}", STATIC_UNITS, (), _UNFACTORED.format("load model SW/2"))

GROUP = Group("/check/effects", "The dynamic effects of the trains beside Φ times the load models.")
CONCLUSION = Entry("/check/effects_conclusion", TEXT, (), "Where the dynamic effects govern the design, in sentences.")

X = Axis("/check/effects/x", "m", "The stations. On a bridge deck with a width, each stands for a cross-section.")
STATIC_MIN = Entry("/check/effects/static_min_{quantity}", STATIC_UNITS, ("x",), "The least static effect.")
STATIC_MAX = Entry("/check/effects/static_max_{quantity}", STATIC_UNITS, ("x",), "The greatest static effect.")
DYNAMIC_MIN = Entry("/check/effects/dynamic_min_{quantity}", STATIC_UNITS, ("x",), "The least dynamic effect.")
DYNAMIC_MAX = Entry("/check/effects/dynamic_max_{quantity}", STATIC_UNITS, ("x",), "The greatest dynamic effect.")
RATIO = Entry(
    "/check/effects/ratio_{quantity}",
    "1",
    ("x",),
    "Dynamic over static magnitude, at the worst place and track of a cross-section. NaN where both are small.",
)

SUPPORT = Axis("/check/effects/supports/support", TEXT, "The name of each support whose reaction can be told.")
STATIC_MIN_REACTION = Entry("/check/effects/supports/static_min", "N", ("support",), "The least static reaction.")
STATIC_MAX_REACTION = Entry("/check/effects/supports/static_max", "N", ("support",), "The greatest static reaction.")
DYNAMIC_MIN_REACTION = Entry("/check/effects/supports/dynamic_min", "N", ("support",), "The least dynamic reaction.")
DYNAMIC_MAX_REACTION = Entry("/check/effects/supports/dynamic_max", "N", ("support",), "The greatest dynamic reaction.")

TABLE = Group("/check/effects/table", "For each kind of effect, the place where dynamic over static is greatest.")
EFFECT = Axis(
    "/check/effects/table/effect", TEXT, "The quantity along the bridge, the reaction, or a probe's quantity."
)
TABLE_UNIT = Entry("/check/effects/table/unit", TEXT, ("effect",), "The SI unit of the two magnitudes.")
TABLE_STATIC = Entry("/check/effects/table/static", "1", ("effect",), "The static magnitude, in the effect's unit.")
TABLE_DYNAMIC = Entry("/check/effects/table/dynamic", "1", ("effect",), "The dynamic magnitude, in the effect's unit.")
TABLE_RATIO = Entry("/check/effects/table/ratio", "1", ("effect",), "Dynamic over static. Above 1, the trains govern.")
TABLE_PLACE = Entry("/check/effects/table/place", TEXT, ("effect",), "The place, in words.")
TABLE_TRAIN = Entry("/check/effects/table/train", TEXT, ("effect",), "The train that gives the dynamic magnitude.")
TABLE_SPEED = Entry("/check/effects/table/speed", "m/s", ("effect",), "The speed that gives it.")
TABLE_GOVERNS = Entry(
    "/check/effects/table/governs", TEXT, ("effect",), "Everywhere that the trains govern, in words. It may be empty."
)
