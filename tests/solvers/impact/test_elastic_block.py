import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import contactsim
from contactsim.integrators.catalogue import SCHEMES
from contactsim.solvers.impact.elastic_block import COLUMNS, Cylinder, ExplicitImpact, ImplicitImpact
from contactsim.structures.elastic_block import ElasticBlock
from tests.validation import CASES

E = 200e9
NU = 0.285
DENSITY = 7900.0
P_MODULUS = E * (1 - NU) / ((1 + NU) * (1 - 2 * NU))


def run(changes=None):
    return contactsim.run(contactsim.load(CASES / "cylinder-on-block.yaml", changes))


def block(nx, nz, width=0.06, nu=NU):
    return ElasticBlock(width, 0.03, 1.0, E, nu, DENSITY, nx, nz)


def test_a_uniform_strain_gives_hookes_stress():
    mesh = block(5, 4)
    x, z = np.meshgrid(mesh.x, mesh.z)
    stresses = mesh.stresses(np.stack([2e-4 * z, 1e-3 * z + 0 * x]))
    expected = [1e-3 * P_MODULUS * NU / (1 - NU), 1e-3 * P_MODULUS, 2e-4 * E / (2 + 2 * NU)]
    np.testing.assert_allclose(stresses, np.broadcast_to(np.reshape(expected, (3, 1, 1)), stresses.shape))


@pytest.mark.parametrize("nu", [0.0, NU, 0.499])
def test_the_stability_limit_bounds_the_mesh(nu):
    """One element can swell in both directions at once and the mesh cannot, which costs up to a factor √2."""
    mass, stiffness = block(12, 9, nu=nu).matrices()
    scale = mass.diagonal() ** -0.5
    highest = np.sqrt(np.linalg.eigvalsh(scale[:, None] * stiffness.toarray() * scale)[-1])
    assert 0.5**0.5 < highest / block(12, 9, nu=nu).highest_omega <= 1


def test_the_mesh_converges_at_second_order():
    """By the work of a smooth pressure, on three meshes."""
    works = []
    for nx in (32, 64, 128):
        mesh = block(nx, nx // 2)
        stiffness = mesh.matrices()[1]
        load = np.zeros(stiffness.shape[0])
        load[1 - nx :] = np.cos(np.pi * mesh.x[1:-1] / 0.06) ** 4 * mesh.dx
        works.append(load @ spsolve(stiffness.tocsc(), load))
    assert np.log2((works[1] - works[0]) / (works[2] - works[1])) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("scheme", ["verlet", "newmark"])
def test_a_plane_pressure_wave_arrives_on_time_with_its_impedance(scheme):
    """A heavy, flat punch starts a step of stress ρ c v, which travels at c = √((λ + 2G) / ρ)."""
    mesh = block(30, 120, width=0.3)
    speed = np.sqrt(P_MODULUS / DENSITY)
    punch = Cylinder(1e9, 1e9, 0.0, 1.0)
    dt = 0.02 / speed / 160
    impact = ExplicitImpact(mesh, punch, dt) if scheme == "verlet" else None
    impact = impact or ImplicitImpact(mesh, punch, dt, SCHEMES[scheme]().tableau)
    impact.advance(160)
    stress = -mesh.stresses(impact.displacement)[1, :, 15] / (DENSITY * speed)
    assert -mesh.z[np.argmax(stress > 0.5)] == pytest.approx(0.02, abs=1.5 * mesh.dz)
    assert stress[mesh.z > -0.015].mean() == pytest.approx(1, rel=0.02)
    assert np.abs(stress[mesh.z < -0.024]).max() < 1e-3


def test_explicit_and_implicit_steps_agree():
    mesh = block(21, 10)
    cylinder = Cylinder(20.0, 2.0, 9.81, 2.0)
    dt = 0.05 / mesh.highest_omega
    steps = round(4e-5 / dt)
    explicit = ExplicitImpact(mesh, cylinder, dt)
    implicit = ImplicitImpact(mesh, cylinder, dt, SCHEMES["newmark"]().tableau)
    one = explicit.advance(steps)
    other = implicit.advance(steps)
    assert one[:, COLUMNS.index("touching")].max() > 4
    for column in map(COLUMNS.index, ("height", "velocity", "strain_energy")):
        np.testing.assert_allclose(one[:, column], other[:, column], atol=0.02 * np.abs(one[:, column]).max())
    # A node's velocity jumps as it lands, so the kinetic energies can agree only on average.
    kinetic = COLUMNS.index("block_kinetic")
    assert one[:, kinetic].mean() == pytest.approx(other[:, kinetic].mean(), rel=0.02)


@pytest.mark.parametrize("scheme", ["verlet", "leapfrog", "newmark", "hht", "generalized-alpha", "radau3"])
def test_steel_bounces_without_penetration_or_a_gap(scheme):
    result = run({"integrator.scheme": scheme, "solver.block.cells": [24, 12], "wheel.radius": 2})
    time, gap, force, velocity = (result[path] for path in ("/time", "/body/gap", "/body/force", "/body/velocity"))
    assert result.warnings == []
    assert np.abs(result["/energy/total"] / (248 * 9.81 * 0.05) - 1).max() < 0.01
    assert min(force.min(), gap.min() + 1e-15) >= 0
    assert np.abs(gap[force > 0.1 * force.max()]).max() < 1e-15
    pressed = time[force > 0.1 * force.max()]
    assert (force[(pressed[0] <= time) & (time <= pressed[-1])] > 0).all()
    assert 0.97 < velocity.max() / np.sqrt(2 * 9.81 * 0.05) <= 1
    carried = result["/contact/pressure"].sum(axis=(1, 2)) * result["/contact/cell_area"]
    np.testing.assert_allclose(carried, np.interp(result["/contact/time"], time, force), atol=1e-6 * force.max())


def test_the_impact_converges_with_the_mesh():
    depths = [
        run({"solver.block.cells": [nx, nx // 2], "wheel.radius": 1})["/summary/contact/approach"]
        for nx in (20, 40, 80, 160)
    ]
    errors = np.abs(np.array(depths[:-1]) / depths[-1] - 1)
    assert errors[2] < min(errors[0] / 6, 2e-3)


def test_a_slow_impact_has_the_pressure_of_line_contact():
    changes = {"analysis": {"type": "drop", "mass": 5e6, "height": 0, "duration": 0.03}, "wheel.radius": 0.012}
    result = run({**changes, "solver.block.cells": [120, 60]})
    assert result.attrs["scheme"] == "newmark"
    frame = result["/contact/force"].argmax()
    force = result["/contact/force"][frame]
    pressure = result["/contact/pressure"][frame, 0]
    half_length = np.sqrt(4 * force * 0.012 * (1 - NU**2) / (np.pi * E))
    expected = 2 * force / (np.pi * half_length) * np.sqrt((1 - (result["/contact/x"] / half_length) ** 2).clip(0))
    assert pressure.max() == pytest.approx(expected.max(), rel=0.02)
    assert np.abs(pressure - expected).sum() < 0.05 * expected.sum()


@pytest.mark.parametrize(
    ("integrator", "error", "words"),
    [
        ({"scheme": "verlet", "dt": 1e-6}, ValueError, "largest stable dt"),
        ({"scheme": "verlet", "dt": 1e-6, "allow_unstable": True}, RuntimeError, "diverged at t = 0.10"),
        ({"scheme": "forward-euler"}, ValueError, "steps by verlet"),
    ],
)
def test_a_step_that_will_not_do_is_explained(integrator, error, words):
    with pytest.raises(error, match=words):
        run({"integrator": integrator})
