"""Records of free decays, made from closed forms."""

import numpy as np

from contactsim.signals.record import Record, RecordChannel

TIME_STEP = 0.005


def ringing(frequency, ratio, shape=(1.0,), seconds=12.0):
    """The response (time, channel) of one mode to a knock."""
    time = np.arange(0, seconds, TIME_STEP)
    omega = 2 * np.pi * frequency
    return np.outer(np.exp(-ratio * omega * time) * np.sin(omega * np.sqrt(1 - ratio**2) * time), shape)


def after_rest(values, samples=600):
    return np.vstack([np.zeros((samples, values.shape[1])), values])


def with_noise(values, level=0.01, seed=0):
    """With white noise whose standard deviation is `level` times the peak."""
    return values + level * np.abs(values).max() * np.random.default_rng(seed).standard_normal(values.shape)


def as_record(values, time_step=TIME_STEP):
    channels = {f"c{n}": RecordChannel(f"c{n}", each, "acceleration", "m/s^2") for n, each in enumerate(values.T)}
    return Record("record.csv", time_step * np.arange(len(values)), channels)


def write_record(path, values, names=("mid",), kept=slice(None)):
    """Write the `kept` samples as a CSV file."""
    table = np.column_stack([TIME_STEP * np.arange(len(values)), values])
    headings = ",".join(["time [s]", *(f"{name} [m/s2]" for name in names)])
    np.savetxt(path, table[kept], fmt="%.7g", delimiter=",", header=headings, comments="")
