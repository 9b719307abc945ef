"""Central differences on the elastic block, with the contact forces that leave no penetration after each step.

Fields are (component, row, column), with a spare row above the surface and spare columns on the right.
"""

import math
from typing import Any

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import WIDTH, broadcast, fma, load, splat, store
from contactsim.compiled.shuffles import total


@helper
def _accelerate(u: Array, v: Array, stencils: Array, inverse_mass: Array, dt: float) -> tuple[float, float]:
    """v += dt M⁻¹ (−K u). Returns the strain energy, and Σ v² midway, with the surface nodes at half weight."""
    rows = u.shape[1]
    columns = u.shape[2]
    plane = rows * columns
    work = splat(0.0)
    squares = 0.0
    for row in range(1, rows - 1):
        surface = row == rows - 2
        # The 36 entries of the stencil within the block are followed by those of the stencil at its surface.
        stencil = 36 if surface else 0
        row_squares = splat(0.0)
        for at in range(row * columns + 1, (row + 1) * columns - WIDTH, WIDTH):
            along = splat(0.0)
            up = splat(0.0)
            for j in range(3):
                for i in range(3):
                    neighbour = at + (j - 1) * columns + i - 1
                    entry = stencil + 12 * j + 4 * i
                    x = load(u, neighbour)
                    z = load(u, plane + neighbour)
                    along = along + fma(broadcast(stencils, entry), x, broadcast(stencils, entry + 1) * z)
                    up = up + fma(broadcast(stencils, entry + 2), x, broadcast(stencils, entry + 3) * z)
            work = work + fma(along, load(u, at), up * load(u, plane + at))
            half = splat(dt / 2) * load(inverse_mass, at)
            x = load(v, at) - half * along
            z = load(v, plane + at) - half * up
            row_squares = row_squares + fma(x, x, z * z)
            store(v, at, x - half * along)
            store(v, plane + at, z - half * up)
        squares += total(row_squares) * (0.5 if surface else 1.0)
    return total(work) / 2, squares


@helper
def _push(forces: Array, node: float, body: float) -> float:
    """Turn the overlaps in `forces` into forces. `node` and `body` are how far each yields to a unit force."""
    resultant = 0.0
    touching = -1
    for _ in range(len(forces) + 1):
        overlap = 0.0
        count = 0
        for each in forces:
            if each > body * resultant:
                overlap = overlap + each
                count = count + 1
        if count == touching:
            break
        resultant = overlap / (node + count * body)
        touching = count
    for i in range(len(forces)):
        forces[i] = max(forces[i] - body * resultant, 0.0) / node
    return resultant


@kernel("void(f8[:, :, ::1], f8[:, :, ::1], f8[::1], f8[:, ::1], f8[:, ::1], f8[::1], UniTuple(f8, 4), f8[:, ::1])")
def advance(
    u: Array,
    v: Array,
    stencils: Array,
    inverse_mass: Array,
    surface: Array,
    body: Array,
    constants: Any,
    rows: Array,
) -> None:
    """One step for each of `rows`, which get the columns of `elastic_block.COLUMNS`.

    `v` and the second of `body`, its height and velocity, are half a step ahead. `surface` has, by free surface
    node, the cylinder's shape, the contact forces and a row of scratch.
    `constants` are the body's mass, gravity, dt and the mass of a cell.
    """
    mass, gravity, dt, cell_mass = constants
    top = u.shape[1] - 2
    shape = surface[0]
    forces = surface[1]
    earlier = surface[2]
    for row in rows:
        for k in range(0, u.size, WIDTH):
            store(u, k, fma(splat(dt), load(v, k), load(u, k)))
        body[0] += dt * body[1]
        gap = math.inf
        before = body[1]
        for i in range(len(shape)):
            gap = min(gap, body[0] + shape[i] - u[1, top, i + 1])
            earlier[i] = v[1, top, i + 1]
        strain, squares = _accelerate(u, v, stencils, inverse_mass, dt)
        body[1] -= dt * gravity
        for i in range(len(shape)):
            forces[i] = u[1, top, i + 1] + dt * v[1, top, i + 1] - (body[0] + dt * body[1] + shape[i])
        resultant = _push(forces, 2 * dt * dt / cell_mass, dt * dt / mass)
        body[1] += dt * resultant / mass
        peak = 0.0
        touching = 0
        for i in range(len(shape)):
            if forces[i] > 0:
                midway = (earlier[i] + v[1, top, i + 1]) / 2
                kick = 2 * dt * forces[i] / cell_mass
                squares += ((midway - kick / 2) ** 2 - midway**2) / 2
                v[1, top, i + 1] -= kick
                peak = max(peak, forces[i])
                touching = touching + 1
        row[0] = body[0]
        row[1] = (before + body[1]) / 2
        row[2] = resultant
        row[3] = strain
        row[4] = cell_mass * squares / 2
        row[5] = gap
        row[6] = peak
        row[7] = touching
