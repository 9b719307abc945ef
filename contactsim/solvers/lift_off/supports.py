"""One-sided supports, as dislocations of a structure whose supports are all bonded (Liolios).

A support that has opened by d puts the further force λ = k (d − d₀) + c ḋ on the bonded structure, which cancels
the pull of its spring and dashpot. With R its reaction, the slack ψ = R + r + A d obeys ψ ≥ 0, d ≥ 0 and ψ d = 0.
"""

from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import SolutionError
from contactsim.solvers.equations import ObservedSystem


@dataclass(frozen=True, eq=False)
class SupportState:
    """The supports' gaps d in m, and their forces λ in N, at the start of a run."""

    gaps: Array
    forces: Array


@dataclass(frozen=True, eq=False)
class UnilateralSupports:
    """The supports of a structure that can only push. Each array has an entry for each support."""

    stiffness: Array
    """k, in N/m."""
    damping: Array
    """c, in N s/m."""
    resistance: Array
    """r: the pull that a support can take before it opens, in N."""
    interaction: Array
    """A (support, support): the further pull that each support can take for a unit gap at each, in N/m."""
    rest_gap: Array
    """d₀: the gap under self-weight, in m."""
    rest_reaction: Array
    """R₀: the reaction under self-weight, in N and positive in compression."""
    model: ObservedSystem
    """The bonded structure, with one load for each support's λ."""
    reaction_columns: Array
    """The sensors of `model` that read R − R₀."""
    gap_columns: Array
    """The sensors of `model` that read d − d₀."""
    max_gap: float
    """A gap wider than this, in m, is reported as toppling."""

    @property
    def count(self) -> int:
        """The number of supports."""
        return len(self.stiffness)

    @property
    def closed_slack(self) -> Array:
        """R₀ + r: the slack ψ, in N, with every gap closed and every reaction at its value under self-weight."""
        return self.rest_reaction + self.resistance

    def at_rest(self) -> SupportState:
        """The state under self-weight alone."""
        return SupportState(self.rest_gap, np.zeros(self.count))

    def static_problem(self) -> tuple[Array, Array]:
        """The matrix B and vector q of the static slacks ψ = B d + q + ΔR, where ΔR is the bonded change in R."""
        matrix = self.model.static[:, self.reaction_columns].T * self.stiffness
        return matrix + self.interaction, self.closed_slack - matrix @ self.rest_gap

    def static_gaps(self, reactions: Array) -> Array:
        """The static gaps (case, support), from the changes in R (case, support) if all supports stayed bonded."""
        from contactsim.numerics import lcp as complementarity

        matrix, vector = self.static_problem()
        gaps = np.zeros(reactions.shape)
        waiting = np.flatnonzero((reactions + vector < 0).any(axis=1))
        guess = self.rest_gap > 0
        while len(waiting):
            try:
                gaps[waiting[0]] = complementarity.solve(matrix, vector + reactions[waiting[0]], guess)[0]
            except complementarity.NoSolution:
                raise toppling("under the static loads") from None
            # The same supports are open in many of the other cases: settle those at once.
            guess = gaps[waiting[0]] > 0
            waiting = waiting[1:]
            slack = vector + reactions[waiting]
            trial = np.zeros((len(waiting), self.count))
            trial[:, guess] = -slack[:, guess] @ np.linalg.pinv(matrix[guess][:, guess]).T
            allowed = 1e-9 * np.abs(slack).max(axis=1, keepdims=True, initial=0.0)
            slack = slack + trial @ matrix.T
            # An open support must have no slack, and a closed one no negative slack.
            violation = np.where(guess, np.abs(slack), -slack)
            fits = (trial >= 0).all(axis=1) & (violation <= allowed).all(axis=1)
            gaps[waiting[fits]] = trial[fits]
            waiting = waiting[~fits]
        if gaps.max(initial=0.0) > self.max_gap:
            raise toppling("under the static loads")
        return gaps

    def settled(self, bonded: Array) -> Array:
        """The static readings (case, sensor) with the supports free to open, from those of the bonded structure."""
        gaps = self.static_gaps(bonded[:, self.reaction_columns])
        forces = (gaps - self.rest_gap) * self.stiffness
        readings = bonded + forces @ self.model.static[:, : bonded.shape[1]]
        slacks = readings[:, self.reaction_columns] + self.closed_slack + gaps @ self.interaction.T
        self.write(readings, gaps, slacks)
        return readings

    def starting_readings(self, readings: Array, opening: SupportState) -> Array:
        """The readings (1, sensor) at the start, from those that leave out the part that follows λ directly."""
        readings = readings + opening.forces @ self.model.correction
        slacks = readings[:, self.reaction_columns] + self.closed_slack + self.interaction @ opening.gaps
        self.write(readings, opening.gaps[None], slacks)
        return readings

    def add_openings(self, readings: Array, gaps: Array, slacks: Array, gaps_before: Array, dt: float) -> None:
        """Add to the `readings` (step, sensor) the part that follows λ directly, and write the reactions and gaps.

        `gaps` and `slacks` are (step, support), and `gaps_before` holds the gaps one step before the first of them.
        """
        rates = np.diff(gaps, axis=0, prepend=gaps_before[None]) / dt
        forces = self.stiffness * (gaps - self.rest_gap) + self.damping * rates
        readings[:, : self.model.sensors] += forces @ self.model.correction
        self.write(readings, gaps, slacks)

    def write(self, readings: Array, gaps: Array, slacks: Array) -> None:
        """Put R − R₀ and d − d₀ into their columns of `readings` (row, sensor), from d and ψ (row, support)."""
        slacks = np.where(gaps > 0, 0.0, slacks.clip(0.0))
        readings[:, self.reaction_columns] = slacks - gaps @ self.interaction.T - self.closed_slack
        readings[:, self.gap_columns] = gaps - self.rest_gap

    def check_held(self, gaps: Array, times: Array) -> None:
        """Fail if any of the `gaps` (step, support), at these `times`, is so wide that the structure has toppled."""
        if gaps.max(initial=0.0) > self.max_gap:
            time = times[(gaps > self.max_gap).any(axis=1).argmax()]
            raise toppling(f"at t = {time:.4g} s, when a support has opened by {self.max_gap:.3g} m")


def toppling(when: str) -> SolutionError:
    """The error for a structure that its supports do not hold. `when` completes the sentence."""
    remedy = "add weight, a resistance, or a support that can pull"
    return SolutionError(f"the structure topples or floats away {when}; its supports can only push: {remedy}")
