"""One-sided supports, as dislocations of a structure whose supports are all bonded (Liolios).

A support that has opened by d puts the further force λ = k (d − d₀) + c ḋ on the bonded structure, which cancels
the pull of its spring and dashpot. With R its reaction, ψ = R + r + A d obeys ψ ≥ 0, d ≥ 0 and ψ d = 0.
"""

from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import SolutionError
from contactsim.solvers.equations import ObservedSystem


@dataclass(frozen=True, eq=False)
class UnilateralSupports:
    """`model` has a load for each support's λ. Sensors `reaction_columns` and `gap_columns` read R − R₀ and d − d₀.

    `rest_gap` d₀ and `rest_reaction` R₀ hold under self-weight. A gap beyond `farthest` means that all is lost.
    """

    stiffness: Array
    damping: Array
    resistance: Array
    interaction: Array
    rest_gap: Array
    rest_reaction: Array
    model: ObservedSystem
    reaction_columns: Array
    gap_columns: Array
    farthest: float

    @property
    def count(self) -> int:
        return len(self.stiffness)

    @property
    def closed_slack(self) -> Array:
        """ψ, less the changes in R, if every support were closed."""
        return self.rest_reaction + self.resistance

    def static_problem(self) -> tuple[Array, Array]:
        """A and q of the static problem in d, to which the bonded structure's changes in R are still to be added."""
        matrix = self.model.static[:, self.reaction_columns].T * self.stiffness
        return matrix + self.interaction, self.closed_slack - matrix @ self.rest_gap

    def static_gaps(self, reactions: Array) -> Array:
        """d (case, support) at rest, from the changes in R (case, support) if all stayed bonded."""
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
            slack, allowed = slack + trial @ matrix.T, 1e-9 * np.abs(slack).max(axis=1, keepdims=True, initial=0.0)
            fits = (trial >= 0).all(axis=1) & (np.where(guess, np.abs(slack), -slack) <= allowed).all(axis=1)
            gaps[waiting[fits]] = trial[fits]
            waiting = waiting[~fits]
        if gaps.max(initial=0.0) > self.farthest:
            raise toppling("under the static loads")
        return gaps

    def settled(self, bonded: Array) -> Array:
        """Static readings (case, sensor), from those of the bonded structure."""
        gaps = self.static_gaps(bonded[:, self.reaction_columns])
        readings = bonded + (gaps - self.rest_gap) * self.stiffness @ self.model.static[:, : bonded.shape[1]]
        self.write(readings, gaps, readings[:, self.reaction_columns] + self.closed_slack + gaps @ self.interaction.T)
        return readings

    def write(self, readings: Array, gaps: Array, slacks: Array) -> None:
        """Put the reactions and gaps that d and ψ stand for into their columns."""
        slacks = np.where(gaps > 0, 0.0, slacks.clip(0.0))
        readings[:, self.reaction_columns] = slacks - gaps @ self.interaction.T - self.closed_slack
        readings[:, self.gap_columns] = gaps - self.rest_gap

    def check_held(self, gaps: Array, times: Array) -> None:
        if gaps.max(initial=0.0) > self.farthest:
            time = times[(gaps > self.farthest).any(axis=1).argmax()]
            raise toppling(f"at t = {time:.4g} s, when a support has opened by {self.farthest:.3g} m")


def toppling(when: str) -> SolutionError:
    remedy = "add weight, a resistance, or a support that can pull"
    return SolutionError(f"the structure topples or floats away {when}; its supports can only push: {remedy}")
