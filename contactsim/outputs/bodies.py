"""The vertical acceleration of car bodies in a passage, on the bridge and over the whole run."""

from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array, smooth_step
from contactsim.outputs.axes import SPEED
from contactsim.results.result import Result
from contactsim.solvers.time_grid import TimeGrid
from contactsim.structures.track.irregularity import Level
from contactsim.structures.track.layered import LEAD_IN
from contactsim.trains.train import Train
from contactsim.trains.vehicles.planar import RigidAxle, Vehicle, body_response, poles_on_held_wheels

_SETTLED = 5.0
"""A body has forgotten how it started once its swing has decayed by e⁻⁵."""
_LONGEST_MEMORY = 60.0
"""Seconds, for a suspension with little or no damping."""
_SAMPLES_PER_WAVE = 12
_MOST_SAMPLES = 2**20


def swing_from_beyond(
    endless: Sequence[Level], modelled: tuple[float, float], vehicles: Sequence[Vehicle], train: Train, grid: TimeGrid
) -> Array | float:
    """The bodies' accelerations (step, body), in m/s², that are due to the uneven rail beyond the modelled track.

    A spectrum or a sine is `endless`, but the model's rail fades to level at the two x in `modelled`. A body needs
    some hundreds of metres to reach its full swing. Vehicles are linear, so their response to the part that was left
    out is added, with the wheels following it. Its slight effect on the wheel forces is neglected.
    """
    sprung = {vehicle for vehicle in vehicles if not isinstance(vehicle, RigidAxle)}
    if not endless or not sprung:
        return 0.0
    speed = grid.speeds[0]
    positions = grid.positions()
    decay = min(-poles_on_held_wheels(vehicle).real.max() for vehicle in sprung)
    memory = speed * _SETTLED / max(decay, _SETTLED / _LONGEST_MEMORY)
    first = positions[0] - train.length - memory
    last = positions[-1] + memory / 2
    spacing = min(min(each.wavelength for each in endless) / _SAMPLES_PER_WAVE, speed / 200)
    x = np.linspace(first, last, min(int((last - first) / spacing) + 2, _MOST_SAMPLES))
    # The ends are eased, since the transform joins them.
    eased = np.sin(np.pi / 2 * (np.minimum(x - first, last - x) / (memory / 4)).clip(max=1.0)) ** 2
    modelled_share = smooth_step(np.minimum(x - modelled[0], modelled[1] - x) / LEAD_IN)[0]
    left_out = sum(level.at(x)[0] for level in endless) * (1 - modelled_share)
    transform = np.fft.rfft(left_out * eased, 2 * len(x))
    wavenumbers = 2 * np.pi * np.fft.rfftfreq(2 * len(x), x[1] - x[0])

    columns = []
    responses: dict[tuple[Vehicle, bytes], Array] = {}
    axle = 0
    for vehicle in vehicles:
        behind = train.positions[axle : axle + vehicle.axles]
        axle += vehicle.axles
        if vehicle not in sprung:
            continue
        lags = (behind - behind[0]).round(9)
        key = (vehicle, lags.tobytes())
        if key not in responses:
            by_wheel = body_response(vehicle, wavenumbers * speed) * np.exp(-1j * wavenumbers[:, None] * lags)
            responses[key] = np.fft.irfft(by_wheel.sum(axis=1) * transform)[: len(x)]
        columns.append(np.interp(positions - behind[0], x, responses[key]))
    return np.column_stack(columns)


def store_bodies(
    result: Result,
    bodies: Array,
    vehicles: Sequence[Vehicle],
    train: Train,
    grid: TimeGrid,
    length: float,
    history: bool,
) -> None:
    """Store accelerations (step, body). A body is on the bridge, of this `length`, while any of its axles is."""
    last_axles = np.cumsum([vehicle.axles for vehicle in vehicles]) - 1
    positions = grid.positions()
    on_bridge = []
    sprung = [(each, last) for each, last in zip(vehicles, last_axles, strict=True) if not isinstance(each, RigidAxle)]
    for accelerations, (vehicle, last) in zip(bodies.T, sprung, strict=True):
        enters = train.positions[last - vehicle.axles + 1]
        leaves = train.positions[last] + length
        on_bridge.append(np.abs(accelerations[(positions >= enters) & (positions <= leaves)]).max(initial=0.0))
    result.add("/summary/vehicles/peak_acceleration", [np.abs(bodies).max()], "m/s^2", *SPEED)
    result.add("/summary/vehicles/peak_acceleration_on_bridge", [max(on_bridge)], "m/s^2", *SPEED)
    if history:
        result.add_counter("/vehicles/body", bodies.shape[1])
        result.add("/vehicles/acceleration", bodies, "m/s^2", "time", "body")
