"""Supports, rigid links and ties, met exactly by eliminating degrees of freedom.

A node has six degrees of freedom, numbered 6 × node + direction: three translations and then three rotations.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix

Constraint: TypeAlias = dict[int, float]
"""Σ coefficient × degree of freedom = 0."""
_NEGLIGIBLE = 1e-11


def eliminate(size: int, conditions: Iterable[Constraint]) -> tuple[Matrix, Array]:
    """The sparse matrix T (size, kept) such that T u meets all `conditions`, and the degrees of freedom kept as u.

    Chains, loops and conditions that repeat one another are all allowed.
    """
    # Each eliminated degree of freedom in terms of kept ones, and for each kept one the expressions that use it.
    solved: dict[int, Constraint] = {}
    users: dict[int, set[int]] = defaultdict(set)
    for condition in conditions:
        terms = _substituted(condition, solved)
        if not terms:
            continue
        pivot = _pivot(terms)
        solved[pivot] = {dof: -value / terms[pivot] for dof, value in terms.items() if dof != pivot}
        for user in (pivot, *users.pop(pivot, ())):
            solved[user] = _substituted(solved[user], {pivot: solved[pivot]})
            for dof in solved[user]:
                users[dof].add(user)
    kept = np.setdiff1d(np.arange(size), np.fromiter(solved, int))
    entries = np.array([(row, *term) for row, terms in solved.items() for term in terms.items()]).reshape(-1, 3)
    rows = np.r_[kept, entries[:, 0]].astype(int)
    columns = np.searchsorted(kept, np.r_[kept, entries[:, 1]])
    values = np.r_[np.ones(len(kept)), entries[:, 2]]
    expansion = sparse.csr_array((values, (rows, columns)), (size, len(kept)))
    return expansion, kept


def idle_rotations(stiffness: Matrix, mass: Matrix, kept: Array, nodes: int) -> list[Constraint]:
    """Conditions that fix each axis about which a node can turn without straining or moving anything.

    That happens where only truss members or hinges meet. K and M are in the degrees of freedom `kept`, and only the
    first `nodes` nodes are examined.
    """
    # The coordinate number of each node's three rotations, or −1 for one that was eliminated.
    is_nodal = kept < 6 * nodes
    numbers = np.full(6 * nodes, -1)
    numbers[kept[is_nodal]] = np.flatnonzero(is_nodal)
    numbers = numbers.reshape(nodes, 6)[:, 3:]
    free = numbers >= 0
    rows, columns = np.broadcast_arrays(numbers.clip(0)[:, :, None], numbers.clip(0)[:, None, :])

    # Each node's 3 × 3 blocks of K and M, scaled to a unit trace. An eliminated rotation counts as resisted.
    resistance = ~free[:, :, None] * np.eye(3)
    if free.any():
        for matrix in (stiffness, mass):
            blocks = matrix[rows.ravel(), columns.ravel()].reshape(nodes, 3, 3) * free[:, :, None] * free[:, None, :]
            traces = np.trace(blocks, axis1=1, axis2=2).clip(1e-300)
            resistance += blocks / traces[:, None, None]

    values, axes = np.linalg.eigh(resistance)
    conditions = []
    for node, axis in np.argwhere(values < 1e-13):
        first_rotation = 6 * int(node) + 3
        shares = enumerate(axes[node, :, axis], first_rotation)
        conditions.append({dof: float(share) for dof, share in shares if abs(share) > _NEGLIGIBLE})
    return conditions


def _pivot(terms: Constraint) -> int:
    """The degree of freedom to eliminate. Translations go first, so that a rigid body keeps its rotations."""
    largest = max(abs(value) for value in terms.values())
    translations = [dof for dof in terms if dof % 6 < 3 and abs(terms[dof]) > 1e-3 * largest]
    candidates = translations or list(terms)
    return max(candidates, key=lambda dof: abs(terms[dof]))


def _substituted(terms: Constraint, solved: dict[int, Constraint]) -> Constraint:
    """`terms`, with each degree of freedom that is `solved` replaced by its expression in the others."""
    total: Constraint = defaultdict(float)
    for dof, value in terms.items():
        for other, share in solved.get(dof, {dof: 1.0}).items():
            total[other] += value * share
    return {dof: value for dof, value in total.items() if abs(value) > _NEGLIGIBLE}
