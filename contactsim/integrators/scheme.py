"""One form for every stepping scheme, so that a scheme is a table of coefficients and one stepper runs them all."""

from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array


@dataclass(frozen=True)
class Tableau:
    """A step of length h, as linear combinations of its memory X and its stage accelerations A.

    X has r rows, the first three being u, h u̇ and h² ü. A has s rows of h² ü. With Z = [X; A], stage i has

        U = displacement[i] @ Z,   V = velocity[i] @ Z,   M A[i] + h C V + h² K U = h² f(t + times[i] h).

    The last stage is the end of the step. The next memory is `update @ Z`, and the first `start @ [u, h u̇, h² ü]`.
    """

    times: Array
    displacement: Array
    velocity: Array
    update: Array
    start: Array

    @classmethod
    def one_step(cls, times: Array, displacement: Array, velocity: Array) -> "Tableau":
        """A scheme that remembers only u, u̇ and ü."""
        displacement, velocity = np.atleast_2d(displacement, velocity)
        acceleration = np.eye(displacement.shape[1])[-1]
        return cls(times, displacement, velocity, np.stack([displacement[-1], velocity[-1], acceleration]), np.eye(3))

    @property
    def stages(self) -> int:
        """The number s of stages in a step."""
        return len(self.times)

    @property
    def memory(self) -> int:
        """The number r of rows that the scheme remembers from one step to the next."""
        return len(self.update)

    def amplification(self, stiffness: Array, damping: Array) -> Array:
        """The matrices (oscillator, r, r) of one step of free vibration, given k h² and c h for each oscillator."""
        restoring = stiffness[:, None, None] * self.displacement + damping[:, None, None] * self.velocity
        r = self.memory
        accelerations = -np.linalg.solve(np.eye(self.stages) + restoring[:, :, r:], restoring[:, :, :r])
        return self.update[:, :r] + self.update[:, r:] @ accelerations


@dataclass(frozen=True)
class Scheme:
    """A named integrator. Without a tableau it is the exact recurrence.

    `unconditional` says that no step is too long to be stable. A multistep scheme takes its first `starter_steps`
    steps by `starter`, which has the same memory.
    """

    name: str
    order: int
    tableau: Tableau | None
    unconditional: bool
    starter: Tableau | None = None
    starter_steps: int = 0
