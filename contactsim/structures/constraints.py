"""Supports, rigid links and ties, met exactly by eliminating degrees of freedom."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix
from contactsim.structures.frame.definition import Frame

Constraint: TypeAlias = dict[int, float]
"""Σ coefficient × degree of freedom = 0."""
_NEGLIGIBLE = 1e-11


def constraints(frame: Frame) -> Iterator[Constraint]:
    yield from ({int(dof): 1.0} for dof in np.flatnonzero(frame.held))
    for leader, follower, directions, rigid in frame.links:
        # Row i gives component i of θ × arm.
        levers = np.cross(np.eye(3), frame.coordinates[follower] - frame.coordinates[leader]).T
        for direction in directions:
            terms = {6 * follower + direction: 1.0, 6 * leader + direction: -1.0}
            if rigid and direction < 3:
                terms |= {6 * leader + 3 + axis: -lever for axis, lever in enumerate(levers[direction]) if lever}
            yield terms


def eliminate(size: int, conditions: Iterable[Constraint]) -> tuple[Matrix, Array]:
    """T, such that T u meets all `conditions` for any u, and the degrees of freedom that stay as u.

    Chains, loops and conditions that repeat one another are all allowed.
    """
    solved: dict[int, Constraint] = {}
    users: dict[int, set[int]] = defaultdict(set)
    for condition in conditions:
        terms = _substituted(condition, solved)
        if not terms:
            continue
        # Translations go first, so that a rigid body keeps its rotations as coordinates.
        largest = max(map(abs, terms.values()))
        pivot = max(terms, key=lambda dof: (dof % 6 < 3 and abs(terms[dof]) > 1e-3 * largest, abs(terms[dof])))
        solved[pivot] = {dof: -value / terms[pivot] for dof, value in terms.items() if dof != pivot}
        for user in (pivot, *users.pop(pivot, ())):
            solved[user] = _substituted(solved[user], {pivot: solved[pivot]})
            for dof in solved[user]:
                users[dof].add(user)
    kept = np.setdiff1d(np.arange(size), np.fromiter(solved, int))
    entries = np.array([(row, *term) for row, terms in solved.items() for term in terms.items()]).reshape(-1, 3)
    rows = np.r_[kept, entries[:, 0]].astype(int)
    columns = np.searchsorted(kept, np.r_[kept, entries[:, 1]])
    return sparse.csr_array((np.r_[np.ones(len(kept)), entries[:, 2]], (rows, columns)), (size, len(kept))), kept


def idle_rotations(stiffness: Matrix, mass: Matrix, kept: Array, nodes: int) -> list[Constraint]:
    """The axes about which a node turns without moving anything, as where only truss members or hinges meet."""
    numbers = np.full(6 * nodes, -1)
    numbers[kept[kept < 6 * nodes]] = np.flatnonzero(kept < 6 * nodes)
    numbers = numbers.reshape(nodes, 6)[:, 3:]
    free = numbers >= 0
    rows, columns = np.broadcast_arrays(numbers.clip(0)[:, :, None], numbers.clip(0)[:, None, :])
    resistance = ~free[:, :, None] * np.eye(3)
    for matrix in (stiffness, mass) if free.any() else ():
        blocks = matrix[rows.ravel(), columns.ravel()].reshape(nodes, 3, 3) * free[:, :, None] * free[:, None, :]
        resistance += blocks / np.trace(blocks, axis1=1, axis2=2).clip(1e-300)[:, None, None]
    values, axes = np.linalg.eigh(resistance)
    return [
        {6 * int(node) + 3 + k: float(share) for k, share in enumerate(axes[node, :, axis]) if abs(share) > _NEGLIGIBLE}
        for node, axis in np.argwhere(values < 1e-13)
    ]


def _substituted(terms: Constraint, solved: dict[int, Constraint]) -> Constraint:
    total: Constraint = defaultdict(float)
    for dof, value in terms.items():
        for other, share in solved.get(dof, {dof: 1.0}).items():
            total[other] += value * share
    return {dof: value for dof, value in total.items() if abs(value) > _NEGLIGIBLE}
