"""The complementarity problem of the supports' gaps, step by step, from equations 26 and 27 of Liolios.

At step n, the slacks are ψ[n] = ψ_bonded[n] + Σ w[n − m] λ[m] + A d[n], summed over the steps m up to n.
`supports.py` defines ψ, λ, A and d.
"""

from typing import NamedTuple

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.numerics.lcp_kernel import LCP, pivot


class Memory(NamedTuple):
    """What earlier forces λ add to the reactions: by oscillators, or else by `weights` (lag, support, support).

    An oscillator's q and q̇ advance by `factors` (8, oscillator) on (q, q̇, p, p⁺), with p = λ @ `loading`, and
    add `reading` (2, support, oscillator) @ (q, q̇) to the reactions. `state` (3, oscillator) holds q, q̇ and p.
    p⁺ is the load at the end of the step.
    """

    factors: Array
    loading: Array
    reading: Array
    state: Array
    weights: Array


class GapHistory(NamedTuple):
    """The supports' `gaps` d in m and `forces` λ in N, both (step, support).

    λ = scale d − lagging d⁻ − offset, where d⁻ is the gap one step earlier. `instant` (support, support) is the
    change in the reactions under a unit λ within its own step.

    `slacks` (step, support) comes in as ψ of the bonded structure, and goes out as ψ. `loaded` lists the steps
    with a λ; its last entry counts them.
    """

    scale: Array
    lagging: Array
    offset: Array
    instant: Array
    slacks: Array
    gaps: Array
    forces: Array
    loaded: Array


@helper
def _pose(memory: Memory, openings: GapHistory, problem: LCP, step: int) -> None:
    """Advance the oscillators with no new force, and find the slacks that the supports would have if all closed."""
    f = memory.factors
    state = memory.state
    q = problem.vector
    for i in range(state.shape[1]):
        y = state[0, i]
        v = state[1, i]
        p = state[2, i]
        state[0, i] = f[0, i] * y + f[1, i] * v + f[2, i] * p
        state[1, i] = f[4, i] * y + f[5, i] * v + f[6, i] * p
    for a in range(len(q)):
        total = openings.slacks[step, a]
        for i in range(state.shape[1]):
            total += memory.reading[0, a, i] * state[0, i] + memory.reading[1, a, i] * state[1, i]
        for b in range(len(q)):
            total -= openings.instant[a, b] * (openings.lagging[b] * openings.gaps[step - 1, b] + openings.offset[b])
        q[a] = total
    if len(memory.weights) == 0:
        return
    for index in range(openings.loaded[-1]):
        past = openings.loaded[index]
        for a in range(len(q)):
            for b in range(len(q)):
                q[a] += memory.weights[step - past, a, b] * openings.forces[past, b]


@helper
def _commit(memory: Memory, openings: GapHistory, problem: LCP, step: int) -> None:
    """Record the solved step, and add the effect of its forces to the oscillators."""
    state = memory.state
    loaded = False
    for i in range(state.shape[1]):
        state[2, i] = 0.0
    for a in range(len(problem.z)):
        force = openings.scale[a] * problem.z[a] - openings.lagging[a] * openings.gaps[step - 1, a] - openings.offset[a]
        openings.gaps[step, a] = problem.z[a]
        openings.slacks[step, a] = problem.w[a]
        openings.forces[step, a] = force
        loaded |= force != 0.0
        for i in range(state.shape[1]):
            state[2, i] += force * memory.loading[a, i]
    if loaded:
        openings.loaded[openings.loaded[-1]] = step
        openings.loaded[-1] += 1
        for i in range(state.shape[1]):
            state[0, i] += memory.factors[3, i] * state[2, i]
            state[1, i] += memory.factors[7, i] * state[2, i]


@kernel()
def convolve(memory: Memory, openings: GapHistory, problem: LCP, first: int, last: int, solved: bool) -> int:
    """Take steps `first` to `last` − 1. Returns `last`, or the step whose problem pivoting gave up.

    `solved` says that the first step's problem has been solved since.
    """
    for step in range(first, last):
        if not (solved and step == first):
            _pose(memory, openings, problem, step)
            if not pivot(problem):
                return step
        _commit(memory, openings, problem, step)
    return last
