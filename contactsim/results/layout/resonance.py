"""The speeds at which a sweep's trains excite the modes. Varied keys add their axes after the train."""

from contactsim.results.layout.entry import Axis, Counter, Entry, Group

GROUP = Group("/resonance", "The predicted resonances.")

MODE = Counter("/resonance/mode", "The number of each mode.")
CYCLES = Axis("/resonance/cycles", "1", "The number of cycles i that the bridge makes while one repeat length passes.")
REPEAT_LENGTH = Entry(
    "/resonance/repeat_length", "m", ("train",), "The length d at which the train's axles repeat, or 0 if they do not."
)
PREDICTED_SPEED = Entry(
    "/resonance/predicted_speed",
    "m/s",
    ("train", "mode", "cycles"),
    "The resonant speed f d / i of a mode with the frequency f.",
)
LEADING_MODE = Entry(
    "/resonance/probes/{probe}/leading_mode", "1", (), "The number of the mode that moves the probe most."
)
