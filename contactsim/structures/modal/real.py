"""Real modes, as a structure in their own right, and the eigensolvers that find them."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix, dense
from contactsim.errors import SolutionError
from contactsim.numerics.piecewise import PiecewiseCubic
from contactsim.structures.base import Dashpots, Statics, Structure, symmetric_factor
from contactsim.structures.sensors import Point, Sensor, moving_with

_DENSE_SIZE = 250
_SLICE = 60
"""Lanczos costs the square of the number of modes, so many are sought in slices of the spectrum of at most this."""


class Modes(Structure):
    """Mass-normalised modes with circular frequencies `omega`, rising. u holds the modal coordinates."""

    omega: Array

    @property
    def size(self) -> int:
        return len(self.omega)

    @cached_property
    def mass(self) -> Matrix:
        return sparse.eye_array(self.size, format="csr")

    @cached_property
    def stiffness(self) -> Matrix:
        return sparse.diags_array(self.omega**2, format="csr")

    def deflect(self, forces: Array) -> Array:
        return (forces.T / self.omega**2).T

    def rows(self, sensors: Sequence[Sensor]) -> tuple[Array, Array]:
        values = self.values(sensors)
        return values, np.zeros_like(values)

    @abstractmethod
    def values(self, sensors: Sequence[Sensor]) -> Array:
        """What each sensor reads in each mode, as (sensor, mode)."""

    @abstractmethod
    def track(self) -> PiecewiseCubic: ...

    @abstractmethod
    def first(self, count: int) -> "Modes":
        """The lowest `count` of these modes."""


class DiscreteModes(Modes):
    """Modes that are the columns `vectors` in the coordinates of `structure`."""

    def __init__(self, structure: Structure, omega: Array, vectors: Array) -> None:
        self.structure = structure
        self.omega = omega
        self.vectors = vectors
        self.dashpots = Dashpots(structure.dashpots.rows @ vectors, structure.dashpots.coefficients)

    def first(self, count: int) -> "DiscreteModes":
        return DiscreteModes(self.structure, self.omega[:count], self.vectors[:, :count])

    def values(self, sensors: Sequence[Sensor]) -> Array:
        elastic, inertial = self.structure.rows(sensors)
        return elastic @ self.vectors - (inertial @ self.vectors) * self.omega**2

    def full_rows(self, sensors: Sequence[Sensor]) -> Array:
        """A section force holds inertia, of which `values` has the part −ω² q. The dashpots add −C q̇ to that q̈."""
        rows = super().full_rows(sensors)
        if self.dashpots:
            inertial = self.structure.rows(sensors)[1] @ self.vectors
            rows[1] = -(inertial @ self.dashpots.rows.T * self.dashpots.coefficients) @ self.dashpots.rows
        return rows

    def track(self) -> PiecewiseCubic:
        return self.structure.track() @ self.vectors

    def vertical_inertia(self) -> Array:
        return self.structure.vertical_inertia() @ self.vectors

    def statics(self, sensors: Sequence[Sensor]) -> Statics:
        return self.structure.statics(sensors) or _OwnStatics(self.structure, sensors)

    def with_static_shapes(self, rows: Array) -> "DiscreteModes":
        """These modes, and as further modes what they leave out of the static shapes under forces at `rows @ u`.

        Without those, a stiff dashpot or a support that lets go would find the structure far stiffer than it is.
        """
        structure = self.structure
        forces = rows.T
        if not forces.size or self.size == structure.size:
            return self
        whole = structure.deflect(forces)
        shapes = whole / np.sqrt(np.einsum("ij,ij->j", whole, structure.mass @ whole))
        for _ in range(2):
            shapes = shapes - self.vectors @ (self.vectors.T @ (structure.mass @ shapes))
        masses, mixes = np.linalg.eigh(shapes.T @ (structure.mass @ shapes))
        independent = masses > max(1e-12 * masses[-1], 1e-26)
        shapes = shapes @ (mixes[:, independent] / np.sqrt(masses[independent]))
        squares, mixes = np.linalg.eigh(shapes.T @ (structure.stiffness @ shapes))
        return DiscreteModes(structure, np.r_[self.omega, np.sqrt(squares)], np.hstack([self.vectors, shapes @ mixes]))


class _OwnStatics:
    """The `Statics` of a structure in all of its own coordinates."""

    def __init__(self, structure: Structure, sensors: Sequence[Sensor]) -> None:
        self._structure = structure
        static = np.array([sensor.quantity not in ("velocity", "acceleration") for sensor in sensors])
        self._shapes = structure.deflect(structure.rows(sensors)[0].T * static)

    def lines(self) -> PiecewiseCubic:
        return self._structure.track() @ self._shapes

    def at(self, points: Sequence[Point]) -> Array:
        return self._structure.rows(moving_with(points))[0] @ self._shapes


def lowest_modes(structure: Structure, count: int) -> DiscreteModes:
    """The `count` lowest modes, each signed so that its first sizeable coordinate is positive."""
    count = min(count, structure.size)
    small = structure.size <= _DENSE_SIZE or 3 * count > structure.size
    vectors = _dense_vectors(structure, count) if small else _sliced_vectors(structure, count)
    omega, vectors = _normalised(structure, vectors)
    sizeable = np.abs(vectors) > 1e-3 * np.abs(vectors).max(axis=0)
    signs = np.sign(vectors[sizeable.argmax(axis=0), np.arange(vectors.shape[1])])
    return DiscreteModes(structure, omega, vectors * signs).first(count)


def count_below(structure: Structure, omega: float) -> int:
    """How many modes lie below a circular frequency, by Sylvester's law of inertia."""
    # The odd factor keeps a round frequency from meeting a pivot of exactly zero.
    shifted = structure.stiffness - (omega * (1 + 1.234e-12)) ** 2 * structure.mass
    return int((symmetric_factor(shifted).U.diagonal() < 0).sum())


def largest_eigenvalue(matrix: Matrix, mass: Matrix) -> float:
    """The largest λ of matrix x = λ M x, for a positive semi-definite matrix, at most a millionth too high."""
    low = float((matrix.diagonal() / mass.diagonal()).max())
    if low <= 0:
        return 0.0

    def is_above(value: float) -> bool:
        return bool((symmetric_factor(value * (1 + 1.234e-12) * mass - matrix).U.diagonal() > 0).all())

    # Bisection, because the highest eigenvalues of a mesh lie too close together for Lanczos.
    high = 2 * low
    while not is_above(high):
        low = high
        high = 4 * high
    while high > low * (1 + 1e-6):
        middle = (low + high) / 2
        low, high = (low, middle) if is_above(middle) else (middle, high)
    return high


def _normalised(structure: Structure, vectors: Array) -> tuple[Array, Array]:
    vectors = vectors / np.sqrt(np.einsum("ij,ij->j", vectors, structure.mass @ vectors))
    omega = np.sqrt(structure.strain_energy(vectors))
    order = np.argsort(omega, kind="stable")
    return omega[order], vectors[:, order]


def _dense_vectors(structure: Structure, count: int) -> Array:
    from scipy.linalg import eigh

    M = dense(structure.mass)
    K = dense(structure.stiffness)
    n = structure.size
    # Posed for 1/ω², so that round-off falls on the highest modes and not on the lowest.
    inverse_squares, vectors = eigh(M, K, subset_by_index=[n - count, n - 1] if count < n else None)
    drowned = int((inverse_squares < 1e-8 * inverse_squares[-1]).sum())
    if drowned > 1:
        # Those highest modes span the right space, but are mixed: part them within it.
        top = vectors[:, :drowned] / np.sqrt(np.einsum("ij,ij->j", vectors[:, :drowned], M @ vectors[:, :drowned]))
        vectors[:, :drowned] = top @ eigh(top.T @ M @ top, top.T @ K @ top)[1]
    return vectors


def _sliced_vectors(structure: Structure, count: int) -> Array:
    """At least `count` vectors. Sylvester's law says how many each slice holds, so none is missed or found twice."""
    if count <= 2 * _SLICE:
        return _sparse_vectors(structure, count)
    parts = []
    for low, high, number in _slices(structure, count):
        vectors = _vectors_between(structure, low, high, number) if low else _sparse_vectors(structure, number)
        if vectors is None:
            return _sparse_vectors(structure, count)
        parts.append(vectors)
    return np.hstack(parts)


def _slices(structure: Structure, count: int) -> Iterator[tuple[float, float, int]]:
    """Ranges of circular frequency that hold the lowest `count` modes, each with the number of modes in it."""
    shape = structure.deflect(structure.mass @ np.random.default_rng(0).standard_normal((structure.size, 1)))
    low = 0.0
    below = 0
    above = [(float(_normalised(structure, shape)[0][0]), -1)]
    while below < count:
        high, number = above.pop() if above else (2 * low, -1)
        number = count_below(structure, high) if number < 0 else number
        if number - below > _SLICE and high > 1.001 * low:
            above += [(high, number), ((low + high) / 2, -1)]
        elif number - below < _SLICE / 3 and number < count and not above:
            above.append((2 * high, -1))
        else:
            if number > below:
                yield low * (below > 0), high, number - below
            low = high
            below = max(number, below)


def _vectors_between(structure: Structure, low: float, high: float, number: int) -> Array | None:
    """The `number` modes of a slice, which are those nearest to its middle. None if they are not all found."""
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, splu

    n = structure.size
    shift = (low**2 + high**2) / 2
    shifted = sparse.csc_array(structure.stiffness - shift * structure.mass)
    factor = splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=1e-4, options={"SymmetricMode": True})
    inverse = LinearOperator((n, n), factor.solve, dtype=float)
    for attempt, wanted in enumerate((number, 2 * number + 10)):
        start = np.random.default_rng(attempt).standard_normal(n)
        wanted = min(wanted, n - 1)
        try:
            squares, vectors = eigsh(structure.stiffness, wanted, structure.mass, sigma=shift, OPinv=inverse, v0=start)
        except ArpackError:
            continue
        inside = (squares >= low**2) & (squares < high**2)
        if inside.sum() == number:
            return vectors[:, inside]
    return None


def _sparse_vectors(structure: Structure, count: int) -> Array:
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

    n = structure.size
    inverse = LinearOperator((n, n), structure.deflect, dtype=float)
    wanted = count
    for attempt in range(4):
        start = np.random.default_rng(attempt).standard_normal(n)
        try:
            _, vectors = eigsh(structure.stiffness, wanted, structure.mass, sigma=0, OPinv=inverse, v0=start)
        except ArpackError:
            continue
        # Lanczos can miss one of several equal frequencies, as like spans have: count them independently.
        omega, vectors = _normalised(structure, vectors)
        just_below = omega[count - 1] * 0.99
        missing = count_below(structure, just_below) - int((omega < just_below).sum())
        if missing <= 0:
            return vectors
        wanted = min(2 * wanted + missing, n - 1)
    raise SolutionError(f"the eigensolver did not find the {count} lowest modes: ask for fewer, or use a coarser mesh")
