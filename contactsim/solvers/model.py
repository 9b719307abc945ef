"""A structure, its damping and its gauges, reduced to what a solver needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.system import LinearSystem, Oscillators
from contactsim.structures.carrying import modes_for_damping
from contactsim.structures.complex_modes import ComplexModes
from contactsim.structures.modes import Modes
from contactsim.structures.structure import RATES, Gauge, Point, Structure, Sum, moving_with

Influence: TypeAlias = Any
"""What a unit load does to several quantities: `Lines` if it may be anywhere on the track, else (load, quantity)."""


@dataclass(frozen=True, eq=False)
class Model:
    """Equations in coordinates u, driven by `forces`, and the gauges that read them.

    The gauges read rows[0] @ u + rows[1] @ u̇ + rows[2] @ ü + `correction`, the static part that u cannot hold.
    `static` is what they read if the load is applied infinitely slowly.
    """

    equations: LinearSystem | Oscillators
    forces: Influence
    rows: Array
    correction: Influence
    static: Influence

    @property
    def gauges(self) -> int:
        return int(self.rows.shape[1])

    def read_as(self, factors: Array) -> "Model":
        """With new gauges that are sums of these, by `factors` (old, new)."""
        return Model(
            self.equations, self.forces, factors.T @ self.rows, self.correction @ factors, self.static @ factors
        )

    @cached_property
    def system(self) -> LinearSystem:
        return self.equations if isinstance(self.equations, LinearSystem) else self.equations.as_system()


def plain_gauges(gauges: Sequence[Gauge | Sum]) -> tuple[list[Gauge], Array | None]:
    """The gauges that these are made of, and the factors (plain, given) if any is a sum."""
    terms = [gauge.terms if isinstance(gauge, Sum) else ((gauge, 1.0),) for gauge in gauges]
    if not any(isinstance(gauge, Sum) for gauge in gauges):
        return [each[0][0] for each in terms], None
    plain = {gauge: row for row, gauge in enumerate(dict.fromkeys(gauge for each in terms for gauge, _ in each))}
    factors = np.zeros((len(plain), len(gauges)))
    for column, each in enumerate(terms):
        for gauge, factor in each:
            factors[plain[gauge], column] += factor
    return list(plain), factors


@dataclass(frozen=True, eq=False)
class Dynamics:
    """A structure with the equations of motion of its own coordinates."""

    structure: Structure
    equations: LinearSystem | Oscillators
    static_correction: bool

    def model(self, gauges: Sequence[Gauge | Sum], load_points: Sequence[Point] | None = None) -> Model:
        """For loads at `load_points`, or by default anywhere along the track."""
        plain, factors = plain_gauges(gauges)
        model = self._model(plain, load_points)
        return model if factors is None else model.read_as(factors)

    def _model(self, gauges: Sequence[Gauge], load_points: Sequence[Point] | None) -> Model:
        structure = self.structure
        elastic, viscous, inertial = structure.full_rows(gauges)
        order = np.array([RATES.get(gauge.quantity, 0) for gauge in gauges])
        rows = elastic * (order == np.arange(3)[:, None])[:, :, None]
        rows[1] += viscous
        rows[2] += inertial
        forces = structure.track() if load_points is None else structure.rows(moving_with(load_points))[0]
        rows, forces, flexibility = self._in_coordinates(rows, forces)
        own: Influence = forces @ flexibility
        statics = structure.statics(gauges) if self.static_correction else None
        static = own if statics is None else statics.lines() if load_points is None else statics.at(load_points)
        return Model(self.equations, forces, rows, static - own, static)

    def initial_state(self, displacement: Array, velocity: Array) -> Array:
        """Rows u and u̇ in the coordinates of the equations, from those of the structure."""
        return np.stack([displacement, velocity])

    def _in_coordinates(self, rows: Array, forces: Influence) -> tuple[Array, Influence, Array]:
        """Rows and forces for the equations' coordinates, and each gauge's static reading (coordinate, gauge)."""
        return rows, forces, self.structure.deflect(rows[0].T)


@dataclass(frozen=True, eq=False)
class ComplexDynamics(Dynamics):
    """A structure's complex modes, written as ordinary oscillators.

    A complex coordinate obeys ż = s z + g. Then z = ẏ − s̄ y, where ÿ − 2 Re(s) ẏ + |s|² y = g: two real oscillators,
    one for the real and one for the imaginary part of g. So every kernel and scheme for real modes serves.
    """

    poles: Array
    shapes: Array
    projector: Array

    @classmethod
    def of(cls, basis: Modes, modes: ComplexModes, count: int, static_correction: bool) -> "ComplexDynamics":
        """From the complex `modes` of the real modes `basis`. The lowest `count` modes make up accelerations.

        A sum over only some complex modes can be far from the whole motion, because they are not orthogonal.
        So it is the real modes that are cut short, and all the complex modes of those that remain are solved.
        """
        if count < basis.size:
            basis = modes_for_damping(basis, modes.damping, count)
            modes = ComplexModes.solve(basis.omega, basis.damping)
        kept = modes.poles.imag >= 0
        poles = modes.poles[kept]
        # A conjugate pair counts twice. The imaginary part's oscillator has i times the shape.
        paired = poles.imag > 0
        shapes, projector = modes.shapes[:, kept] * (1 + paired), modes.projector[kept]
        poles = np.r_[poles, poles[paired]]
        shapes = np.hstack([shapes, 1j * shapes[:, paired]])
        projector = np.vstack([projector.real, projector[paired].imag])
        return cls(basis, Oscillators(np.abs(poles) ** 2, -2 * poles.real), static_correction, poles, shapes, projector)

    def below(self, omega: float) -> "ComplexDynamics":
        """With only the poles of |s| up to `omega` (rad/s). The static correction stands in for the others."""
        slow = np.abs(self.poles) <= omega
        poles = self.poles[slow]
        equations = Oscillators(np.abs(poles) ** 2, -2 * poles.real)
        return replace(
            self, equations=equations, poles=poles, shapes=self.shapes[:, slow], projector=self.projector[slow]
        )

    def initial_state(self, displacement: Array, velocity: Array) -> Array:
        return np.stack([np.zeros(len(self.poles)), self.projector @ np.r_[displacement, velocity]])

    def _in_coordinates(self, rows: Array, forces: Influence) -> tuple[Array, Influence, Array]:
        # A gauge reads on_z z + on_rate ż, with z̈ taken as s ż: the loads' rate cancels over a full set of modes.
        on_z = rows[0] @ self.shapes
        on_rate = rows[1] @ self.shapes + rows[2] @ self.shapes * self.poles
        conjugates = self.poles.conj()
        rows = np.stack([-on_z * conjugates, on_z - on_rate * conjugates, on_rate]).real
        loading = self.projector[:, self.structure.size :].T
        return rows, forces @ loading, (rows[0] / np.abs(self.poles) ** 2).T
