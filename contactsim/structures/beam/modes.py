"""The natural frequencies of a beam, and the modes of a plain span in closed form (de Looij 8.4; Frøseth 4.5).

Each such mode is a cos βx + b sin βx + c e^(−βx) + d e^(−β(L−x)). No term exceeds one, so unlike the textbook's
cosh − sinh it does not cancel to noise in high modes.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.piecewise import PiecewiseCubic
from contactsim.structures.base import Dashpots, Statics
from contactsim.structures.beam.definition import CLAMPED, FREE, PINNED, Beam, PropertyTable, reading_of
from contactsim.structures.beam.elements import BeamElements, converged_elements
from contactsim.structures.beam.statics import BeamStatics
from contactsim.structures.modal.real import Modes, lowest_modes
from contactsim.structures.sensors import Sensor

# The derivatives of w that vanish at each kind of end.
_VANISHING = {PINNED: (0, 2), CLAMPED: (0, 1), FREE: (2, 3)}


class ClosedFormModes(Modes):
    """The lowest `count` modes of a beam for which `is_plain_span` holds."""

    def __init__(self, beam: Beam, count: int) -> None:
        self.beam = beam
        self._bending = beam.bending_stiffness.values[0]
        self._mass = beam.mass_per_length.values[0]
        self.wavenumbers = _roots(beam, count) / beam.length
        self.omega = self.wavenumbers**2 * np.sqrt(self._bending / self._mass)
        self.dashpots = Dashpots.none(count)

    def first(self, count: int) -> "ClosedFormModes":
        return ClosedFormModes(self.beam, count)

    def derivative(self, x: Array, order: int) -> Array:
        """The shapes' derivative of this order, as (x, mode). Order −1 is an antiderivative."""
        values = np.einsum("txm,tm->xm", self._terms(x, order), self._amplitudes)
        # A node's round-off becomes a true zero, which the kernels then skip.
        is_round_off = np.abs(values) < 1e-13 * np.abs(self._amplitudes).max()
        return np.where(is_round_off, 0.0, values) * self.wavenumbers**order

    def values(self, sensors: Sequence[Sensor]) -> Array:
        # Each reading is a factor times a derivative of w: (order, factor).
        readings = {"z": (0, 1.0), "ry": (1, -1.0), "moment": (2, self._bending), "shear": (3, self._bending)}
        kinds = np.array([reading_of(sensor) for sensor in sensors])
        x = np.array([sensor.point.x for sensor in sensors])
        values = np.zeros((len(sensors), self.size))
        for kind, (order, factor) in readings.items():
            chosen = kinds == kind
            if chosen.any():
                values[chosen] = factor * self.derivative(x[chosen], order)
        return values

    def track(self) -> PiecewiseCubic:
        breaks = np.linspace(0, self.beam.length, 2 * max(48, 4 * self.size) + 1)
        w = self.derivative(breaks, 0)
        slope = self.derivative(breaks, 1)
        return PiecewiseCubic.hermite(breaks, (w[:-1], slope[:-1]), (w[1:], slope[1:]))

    def vertical_inertia(self) -> Array:
        return self._mass * np.diff(self.derivative(self.beam.support_x, -1), axis=0)[0]

    def statics(self, sensors: Sequence[Sensor]) -> Statics:
        return BeamStatics(self.beam, sensors)

    def _terms(self, x: Array, order: int) -> Array:
        """The four terms' derivatives with respect to βx, as (term, x, mode)."""
        phase = x[:, None] * self.wavenumbers
        wave = 1j**order * np.exp(1j * phase)
        rising = np.exp(phase - self.wavenumbers * self.beam.length)
        return np.array([wave.real, wave.imag, (-1.0) ** order * np.exp(-phase), rising])

    @cached_property
    def _amplitudes(self) -> Array:
        """a, b, c and d as (term, mode), mass-normalised, and signed so that each mode starts upward."""
        ends = zip(self.beam.support_x, self.beam.supports, strict=True)
        conditions = [self._terms(np.array([x]), order)[:, 0] for x, end in ends for order in _VANISHING[end]]
        # The amplitudes are the null vector of each mode's four end conditions.
        _, _, right_vectors = np.linalg.svd(np.array(conditions).transpose(2, 0, 1))
        amplitudes = right_vectors[:, -1].T
        a, b, c, d = amplitudes
        mean_square = (a**2 + b**2) / 2 + 2 * c * d * np.exp(-self.wavenumbers * self.beam.length)
        leading_order = {FREE: 0, PINNED: 1, CLAMPED: 2}[self.beam.supports[0]]
        signs = np.sign((self._terms(np.zeros(1), leading_order)[:, 0] * amplitudes).sum(axis=0))
        return amplitudes * signs / np.sqrt(self._mass * self.beam.length * mean_square)


class UnreachableFrequencyError(ValueError):
    """No bending stiffness gives a beam the first frequency asked for. `reached` is the highest it can have, in Hz."""

    def __init__(self, reached: float) -> None:
        super().__init__(
            f"even a rigid beam would reach only {reached:.4g} Hz with these supports and this shear stiffness"
        )
        self.reached = reached


def omega_above(beam: Beam, count: int) -> float:
    """A circular frequency in rad/s near or above that of mode number `count`, found without solving for modes.

    At this frequency the beam holds `count` half waves, and half of one more for each support.
    """
    half_waves = count + (len(beam.spans) + 1) / 2
    # In a slender beam ω grows with the square of the wavenumber. Shear and rotary inertia slow that down.
    exponent = 1.5 if beam.shear_stiffness or beam.rotary_inertia else 2
    omega = 1.0
    for _ in range(8):
        ratio = half_waves * np.pi / (beam.wavenumbers(omega) @ beam.spans)
        if abs(ratio - 1) < 1e-6:
            break
        omega *= ratio**exponent
    return omega


def with_first_frequency(beam: Beam, omega: float) -> Beam:
    """The beam with the uniform EI that makes `omega` (rad/s) its first circular frequency.

    Raises `UnreachableFrequencyError` if soft supports or shear keep the frequency lower, whatever EI is.
    """
    # 1/ω² is nearly linear in 1/EI (Dunkerley), and exactly so without springs or shear. So the secant method is
    # applied to x = (guessed EI) / EI and y = (omega / ω)², starting from the origin and seeking y = 1.
    log_guess = np.log(omega**2 * beam.total_mass / beam.length * (beam.spans.max() / np.pi) ** 4)
    trials = [(0.0, 0.0)]
    log_stiffness = log_guess
    while abs(log_stiffness - log_guess) < 14 and len(trials) < 60:
        trial_beam = replace(beam, bending_stiffness=PropertyTable.constant(np.exp(log_stiffness)))
        found = _first_omega(trial_beam)
        if abs(found / omega - 1) < 1e-9:
            return trial_beam
        trials.append((np.exp(log_guess - log_stiffness), (omega / found) ** 2))
        x0, y0 = trials[-2]
        x1, y1 = trials[-1]
        next_x = 0.0
        if y1 != y0:
            next_x = x1 + (1 - y1) * (x1 - x0) / (y1 - y0)
        log_stiffness = log_guess - np.log(max(next_x, x1 / 10))
    raise UnreachableFrequencyError(found / 2 / np.pi)


def _first_omega(beam: Beam) -> float:
    """The first circular frequency in rad/s: in closed form if there is one, and otherwise from a converged mesh."""
    if beam.is_plain_span:
        return float(ClosedFormModes(beam, 1).omega[0])
    elements = converged_elements(beam, omega_above(beam, 1))
    return float(lowest_modes(BeamElements(beam, elements), 1).omega[0])


def _roots(beam: Beam, count: int) -> Array:
    """The lowest `count` roots βL of the span's frequency equation, by fixed-point iteration."""
    ends = set(beam.supports)
    n = np.arange(1, count + 1)
    if ends == {PINNED}:
        return n * np.pi
    if ends == {PINNED, CLAMPED}:
        roots = (n + 0.25) * np.pi
        for _ in range(8):
            roots = n * np.pi + np.arctan(np.tanh(roots))
        return roots
    # cos βL cosh βL is 1 if both ends are clamped, and −1 for a cantilever.
    offset = 0.5 if ends == {CLAMPED} else -0.5
    middles = (n + offset) * np.pi
    roots = middles
    for _ in range(40):
        roots = middles - (-1.0) ** n * np.arcsin(2 * np.exp(-roots) / (1 + np.exp(-2 * roots)))
    return roots
