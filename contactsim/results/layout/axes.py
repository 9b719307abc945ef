"""The axes at the root of a result that several groups share."""

from contactsim.results.layout.entry import TEXT, Axis

TIME = Axis("/time", "s", "The time of each step, negative on a run-up.")
FREQUENCY = Axis("/frequency", "Hz", "The frequencies of a harmonic analysis, or of the spectra.")
TRAIN = Axis("/train", TEXT, "The names of a sweep's trains.")
SPEED = Axis("/speed", "m/s", "The speeds of a sweep.")
