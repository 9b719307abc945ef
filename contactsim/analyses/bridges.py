"""From a deck's `bridge` section to structures, modes and points."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np

from contactsim import limits
from contactsim.analyses.study import Study
from contactsim.arrays import Array
from contactsim.deck.fields import listed
from contactsim.deck.sections.beam import BeamSection
from contactsim.deck.sections.matrices import MatricesSection
from contactsim.deck.sections.output import Location, Probe
from contactsim.structures.beam import CLAMPED, FREE, PINNED, Beam, Profile, Support
from contactsim.structures.beam_differences import BeamDifferences
from contactsim.structures.beam_elements import BeamElements, converged_elements
from contactsim.structures.beam_modes import ClosedFormModes
from contactsim.structures.matrices import MatrixStructure, indefinite_at
from contactsim.structures.modes import Modes, count_below, lowest_modes
from contactsim.structures.structure import Point, Structure

_DIFFERENCE_INTERVALS = 100
_ROUND_OFF_ELEMENTS = 1500
_LEAST_DIRECT_ELEMENTS = 20
_SMALL_MATRICES = 100


class Bridge(ABC):
    """A deck's structure, discretised as finely as the modes that are asked of it require."""

    keeps_every_mode = False
    """Whether it is so small, and so plainly the user's own model, that no mode is left out by default."""

    def __init__(self, study: Study) -> None:
        self.study = study

    @abstractmethod
    def structure(self, resolved_modes: int) -> Structure:
        """Matrices in which this many modes are accurate, unless the deck fixes the mesh."""

    @abstractmethod
    def point(self, location: Location) -> Point: ...

    @abstractmethod
    def default_probes(self) -> dict[str, Probe]: ...

    @property
    @abstractmethod
    def total_mass(self) -> float: ...

    @property
    @abstractmethod
    def has_dashpots(self) -> bool: ...

    def modes(self, count: int) -> Modes:
        """The lowest `count` modes, or all if there are fewer."""
        return lowest_modes(self.structure(count), count)

    def count_below(self, omega: float) -> int:
        return count_below(self.structure(1), omega)


class MatrixBridge(Bridge):
    def __init__(self, study: Study, section: MatricesSection) -> None:
        super().__init__(study)
        rows = np.zeros((len(section.supports), section.size))
        for row, support in zip(rows, section.supports, strict=True):
            row[[int(dof) - 1 for dof in support.dofs]] = list(support.dofs.values())
        springs, dashpots = (np.array([getattr(s, key) for s in section.supports]) for key in ("stiffness", "damping"))
        vertical = np.array(section.vertical or np.ones(section.size))
        self._structure = MatrixStructure(
            section.mass.matrix, section.stiffness.matrix, rows, springs, dashpots, vertical
        )
        self.keeps_every_mode = section.size <= _SMALL_MATRICES
        if (dof := indefinite_at(self._structure.stiffness)) is not None:
            message = f"the structure is a mechanism: a motion of degree of freedom {dof + 1} meets no stiffness"
            raise study.deck.error("bridge.stiffness", f"{message}. Add a support, or remove fixed degrees of freedom")

    def structure(self, resolved_modes: int) -> Structure:
        return self._structure

    def point(self, location: Location) -> Point:
        return Point(dof=(location.dof or 1) - 1)

    def default_probes(self) -> dict[str, Probe]:
        return {f"dof{dof}": Probe.model_construct(dof=dof) for dof in range(1, min(self._structure.size, 20) + 1)}

    @property
    def total_mass(self) -> float:
        return float(self._structure.vertical @ self._structure.vertical_inertia())

    @property
    def has_dashpots(self) -> bool:
        return bool(self._structure.dashpots)


class BeamBridge(Bridge):
    def __init__(self, study: Study, section: BeamSection) -> None:
        super().__init__(study)
        self.section, self._solver = section, study.sections.solver
        self.beam = _beam(section)
        if section.frequency:
            self.beam = _with_frequency(study, self.beam, 2 * np.pi * section.frequency)
            study.choices |= {"bridge.frequency": None, "bridge.EI": float(self.beam.bending_stiffness.values[0])}
        self._check_backend()
        on_mesh = self._solver.elements or self._solver.backend in ("direct", "finite-difference")
        self._closed_form = self.beam.is_plain_span and not on_mesh

    def structure(self, resolved_modes: int) -> Structure:
        structure = self._mesh(_omega_above(self.beam, resolved_modes))
        self.study.choices["solver.elements"] = structure.elements.tolist()
        if structure.elements.max() > _ROUND_OFF_ELEMENTS and self._solver.elements:
            message = "round-off grows with the fourth power of this number, and may here spoil the third digit"
            self.study.warn("solver.elements", f"{message}. A few hundred elements are converged")
        return structure

    def modes(self, count: int) -> Modes:
        return ClosedFormModes(self.beam, count) if self._closed_form else super().modes(count)

    def count_below(self, omega: float) -> int:
        half_waves = int(self.beam.wavenumbers(omega) @ self.beam.spans / np.pi)
        if half_waves > 2 * limits.MODES and not self._solver.elements:
            return half_waves
        if self._closed_form:
            return int((ClosedFormModes(self.beam, half_waves + 2).omega < omega).sum())
        return count_below(self._mesh(omega), omega)

    def point(self, location: Location) -> Point:
        return self.beam.point(location.x or 0.0, location.direction, getattr(location, "side", None))

    def default_probes(self) -> dict[str, Probe]:
        middles = self.beam.support_x[:-1] + self.beam.spans / 2
        return {f"span{number}": Probe.model_construct(x=float(x)) for number, x in enumerate(middles, 1)}

    def section_modulus(self, point: Point) -> float | None:
        profile = _profile(self.section.section_modulus, self.beam.support_x)
        return profile.beside(point) if profile else None

    @property
    def total_mass(self) -> float:
        return self.beam.total_mass

    @property
    def has_dashpots(self) -> bool:
        return any(support.damping for support in self.beam.supports)

    def _mesh(self, omega: float) -> BeamElements | BeamDifferences:
        solver, beam = self._solver, self.beam
        if solver.backend == "finite-difference":
            return BeamDifferences(beam, listed(solver.elements or _DIFFERENCE_INTERVALS)[0])
        if solver.elements:
            elements = np.broadcast_to(solver.elements, len(beam.spans))
        else:
            elements = converged_elements(beam, omega).clip(_LEAST_DIRECT_ELEMENTS * (solver.backend == "direct"))
        fixed = sum(np.isinf([s.stiffness, s.rotational_stiffness]).sum() for s in beam.supports)
        size = 2 * (elements.sum() + 1) - fixed
        if not 0 < size <= limits.DEGREES_OF_FREEDOM:
            message = f"the mesh has {size:,} degrees of freedom: it needs from 1 to {limits.DEGREES_OF_FREEDOM:,}"
            raise self.study.deck.error("solver.elements", message)
        return BeamElements(beam, elements, lumped=solver.loads == "lumped")

    def _check_backend(self) -> None:
        backend, plain, ends = self._solver.backend, self.beam.is_plain_span, set(self.beam.supports)
        if backend == "analytic" and not (plain and ends == {PINNED}):
            message = "the analytic series is for one uniform slender span, pinned at both ends: use modal or direct"
            raise self.study.deck.error("solver.backend", message)
        if backend == "finite-difference" and not (plain and FREE not in ends):
            message = "finite differences are for one uniform slender span, pinned or clamped: use modal or direct"
            raise self.study.deck.error("solver.backend", message)
        if backend == "finite-difference" and listed(self._solver.elements or _DIFFERENCE_INTERVALS)[0] < 2:
            raise self.study.deck.error("solver.elements", "finite differences need at least 2 intervals")


def build_bridge(study: Study) -> Bridge:
    section = study.sections.bridge
    assert section is not None
    return BeamBridge(study, section) if isinstance(section, BeamSection) else MatrixBridge(study, section)


def _profile(value: Any, support_x: Array) -> Profile | None:
    if value is None:
        return None
    if not isinstance(value, list):
        return Profile.constant(value)
    table = np.array(value)
    return Profile.per_span(support_x, table) if table.ndim == 1 else Profile(table[:, 0], table[:, 1])


def _support(entry: Any) -> Support:
    if isinstance(entry, str):
        return {"pinned": PINNED, "clamped": CLAMPED, "free": FREE}[entry]
    stiffness, rotational = (np.inf if k == "rigid" else k for k in (entry.stiffness, entry.rotational_stiffness))
    return Support(stiffness, rotational, entry.damping)


def _beam(section: BeamSection) -> Beam:
    """Where the deck gives a frequency instead, EI is left at 1."""
    spans = np.array(listed(section.spans))
    support_x = np.concatenate([[0.0], np.cumsum(spans)])
    bending, modulus, second_moment, mass, shear, rotary = (
        _profile(getattr(section, key), support_x)
        for key in ("EI", "E", "I", "mass_per_length", "GA", "rotary_inertia")
    )
    assert mass is not None
    bending = modulus.times(second_moment) if modulus and second_moment else bending or Profile.constant(1.0)
    supports = tuple(_support(entry) for entry in listed(section.supports))
    supports = supports * (len(spans) + 1) if len(supports) == 1 else supports
    return Beam(spans, supports, bending, mass, shear, rotary if rotary and rotary.values.any() else None)


def _omega_above(beam: Beam, count: int) -> float:
    """A circular frequency near or above that of mode `count`: where the beam holds that many half waves, and one."""
    omega, wanted = 1.0, count + (len(beam.spans) + 1) / 2
    for _ in range(8):
        ratio = wanted * np.pi / (beam.wavenumbers(omega) @ beam.spans)
        if abs(ratio - 1) < 1e-6:
            break
        omega *= ratio ** (1.5 if beam.shear_stiffness or beam.rotary_inertia else 2)
    return omega


def _with_frequency(study: Study, beam: Beam, omega: float) -> Beam:
    """The beam with the uniform EI that gives it this first circular frequency."""

    def stiffened(log_stiffness: float) -> Beam:
        return replace(beam, bending_stiffness=Profile.constant(np.exp(log_stiffness)))

    def first_omega(trial: Beam) -> float:
        if trial.is_plain_span:
            return float(ClosedFormModes(trial, 1).omega[0])
        return float(lowest_modes(BeamElements(trial, converged_elements(trial, _omega_above(trial, 1))), 1).omega[0])

    # 1/ω² is nearly linear in 1/EI (Dunkerley), and exactly so without springs or shear.
    guess = np.log(omega**2 * beam.total_mass / beam.length * (beam.spans.max() / np.pi) ** 4)
    trials = [(0.0, 0.0)]
    log_stiffness = guess
    while abs(log_stiffness - guess) < 14 and len(trials) < 60:
        found = first_omega(stiffened(log_stiffness))
        if abs(found / omega - 1) < 1e-9:
            return stiffened(log_stiffness)
        trials.append((np.exp(guess - log_stiffness), (omega / found) ** 2))
        (x0, y0), (x1, y1) = trials[-2:]
        following = x1 + (1 - y1) * (x1 - x0) / (y1 - y0) if y1 != y0 else 0.0
        log_stiffness = guess - np.log(max(following, x1 / 10))
    message = (
        f"even a rigid beam would reach only {found / 2 / np.pi:.4g} Hz with these supports and this shear stiffness"
    )
    raise study.deck.error("bridge.frequency", f"{message}: lower the frequency, or stiffen them")
