import numpy as np
import pytest
from scipy import sparse
from scipy.signal import welch

import contactsim
from contactsim.integrators.catalogue import SCHEMES
from contactsim.integrators.stepper import TableauStepper
from contactsim.integrators.system import LinearSystem
from contactsim.numerics.block_sparse import factor_in_strips
from contactsim.solvers.coupled.compliance import step_inverse
from contactsim.structures.beam.definition import PINNED, Beam, PropertyTable
from contactsim.structures.beam.modes import ClosedFormModes
from contactsim.structures.track import irregularity
from contactsim.structures.track.definition import Layer, Track
from contactsim.structures.track.layered import TrackedBridge
from tests.references import distance, passage

RAIL_EI = 210e9 * 3038.3e-8
BRIDGE = {"spans": [18], "EI": 1.2e10, "mass_per_length": 9e3}
LAYERS = [{"stiffness": 1e8, "damping": 5e4, "mass": 120}, {"stiffness": 1e8, "damping": 6e4, "mass": 200}]
TRACK = {"type": "viscoelastic", "layers": LAYERS, "approach": {"length": 10}}


def standing(position, probes, track=TRACK, **sections):
    analysis = {"type": "static", "position": position}
    return contactsim.run(
        passage([(0, 2e5)], bridge=BRIDGE, track=track, analysis=analysis, output={"probes": probes}, **sections)
    )


def test_a_rail_on_close_sleepers_is_winklers_beam():
    track = TRACK | {"sleeper_spacing": 0.1, "elements": 1, "layers": [{"stiffness": 5e6}]}
    result = standing(0.0, {"rail": {"x": -5.03, "on": "rail"}}, track, train={"axles": [(0, 1e-3), (5.03, 2e5)]})
    k = (5e7 / (4 * RAIL_EI)) ** 0.25
    assert result["/probes/rail/displacement"] == pytest.approx(-1e5 * k / (2 * 5e7), rel=1e-3)
    assert result["/probes/rail/moment"] == pytest.approx(1e5 / (4 * k), rel=3e-3)


@pytest.mark.parametrize("backend", ["modal", "direct"])
def test_the_bridge_carries_the_axle_and_the_track(backend):
    probes = {"deck": {"x": 9}, "rail": {"x": 9, "on": "rail"}, "sleeper": {"x": 9, "on": "sleeper"}}
    result = standing(9.0, probes, solver={"backend": backend})
    weight = 9.81 * 18 * (9e3 + 2 * (60.21 + 320 / 0.6))
    # Where the deck's end turns, the rail bends over the abutment and adds a few kN.
    assert result["/supports/reaction"][0] == pytest.approx([(2e5 + weight) / 2] * 2, abs=4e3)
    deck, rail, sleeper = (result[f"/probes/{name}/displacement"][0] for name in probes)
    assert sleeper == pytest.approx((deck + rail) / 2, rel=1e-4)
    assert result["/probes/deck/moment"] + 2 * result["/probes/rail/moment"] == pytest.approx(2e5 * 18 / 4, abs=4e3)


def test_modal_and_direct_agree_under_a_track():
    def solve(backend):
        damping = {"type": "rayleigh", "ratio": 0.01, "modes": [1, 3]}
        output = {"probes": {"a": {"x": 6.1}, "b": {"x": 6.1, "on": "rail"}}}
        return contactsim.run(
            passage(
                [(0, 2e5), (3, 2e5)],
                70.0,
                BRIDGE,
                damping,
                track=TRACK,
                solver={"backend": backend},
                integrator={"dt": 2e-4},
                output=output,
            )
        )

    modal = solve("modal")
    direct = solve("direct")
    assert modal["/time"][0] < -10 / 70
    for path, tolerance in (("a/displacement", 1e-4), ("a/moment", 1e-3), ("a/shear", 0.01), ("b/moment", 1e-3)):
        assert distance(modal[f"/probes/{path}"], direct[f"/probes/{path}"]) < tolerance


@pytest.mark.parametrize("backend", ["modal", "direct"])
def test_modes_include_the_track_with_its_mass_and_its_damping(backend):
    deck = {"bridge": BRIDGE, "track": TRACK, "analysis": {"type": "modes", "count": 3}, "solver": {"backend": backend}}
    # The estimate leaves out the rail's slight restraint of the deck's ends.
    result = contactsim.run(deck)
    mass = 9e3 + 2 * (60.21 + 320 / 0.6)
    assert result["/modes/frequency"][0] == pytest.approx(
        np.pi / 2 / 18**2 * np.sqrt((1.2e10 + 2 * RAIL_EI) / mass), rel=5e-3
    )
    assert result["/modes/effective_mass"][0] == pytest.approx(8 / np.pi**2 * mass * 18, rel=0.01)
    assert result["/modes/total_mass"] == pytest.approx(mass * 18)
    assert (np.diff(result["/modes/complex/damping_ratio"], prepend=0) > 0).all()


@pytest.mark.parametrize("scheme", ["newmark", "radau3"])
def test_the_banded_inverse_is_the_inverse(scheme):
    beam = Beam(np.array([9.0]), (PINNED,) * 2, PropertyTable.constant(5e9), PropertyTable.constant(5e3))
    layers = (Layer(3e8, 1e5, 250.0), Layer(2e8, 1e5, 0.0))
    structure = TrackedBridge(ClosedFormModes(beam, 4), 9.0, Track(2, 1.2e7, 120.0, 0.6, 1, layers, layers, 90.0), True)
    system = LinearSystem(structure.mass, sparse.csr_array(structure.track_damping), structure.stiffness)
    stepper = TableauStepper(system, SCHEMES[scheme]().tableau, 1e-3)
    rail = structure.track()
    apart = np.abs(rail.breaks[:-1] - 4.2) > 5
    stages = len(stepper.times)
    slots, columns, inverse, _ = step_inverse(
        stepper, factor_in_strips(stepper.factor), rail.dofs, apart, np.ones(rail.dofs.shape)
    )
    dofs = np.zeros(slots.max() + 1, int)
    dofs[slots] = rail.dofs
    rows = (dofs[:, None] * stages + np.arange(stages)).ravel()
    expected = stepper.factor.solve(np.eye(stepper.factor.shape[0])[:, rows])[rows] * 1e-6
    found = np.zeros((len(rows),) * 2)
    for column, (low, high, offset) in enumerate(columns):
        found[low:high, column] = inverse[offset + low : offset + high]
    assert distance(found, expected) < 1e-7
    assert len(inverse) < found.size / 4


@pytest.mark.parametrize(
    ("name", "density"),
    [
        ("FRA4", lambda n: 2.75e-8 * 0.131**2 * (n**2 + 0.0233**2) / (n**4 * (n**2 + 0.131**2))),
        (
            "german-high",
            lambda n: 2 * np.pi * 1.08e-6 * 0.68 / (((2 * np.pi * n) ** 2 + 0.000424) * ((2 * np.pi * n) ** 2 + 0.68)),
        ),
    ],
)
def test_a_samples_spectrum_is_the_standards(name, density):
    x = np.arange(0, 20_000, 0.25)
    level, slope = irregularity.sample(irregularity.SPECTRA[name], 3, (2.0, 60.0)).at(x)
    cycles, found = welch(level, 4.0, nperseg=8192)
    for low, high in ((0.02, 0.04), (0.04, 0.1), (0.1, 0.2), (0.2, 0.45)):
        band = (cycles > low) & (cycles < high)
        assert found[band].sum() == pytest.approx(density(cycles[band]).sum(), rel=0.1)
    assert found[cycles > 0.6].sum() < 1e-6 * found.sum()
    assert distance(np.gradient(level, x)[1:-1], slope[1:-1]) < 0.1


def test_a_seed_fixes_the_rail_wherever_it_is_sampled():
    def sample(seed, x):
        return irregularity.sample(irregularity.SPECTRA["FRA6"], seed, (2.0, 60.0)).at(x)[0]

    x = np.arange(0, 50.0, 0.5)
    assert sample(1, x)[40:] == pytest.approx(sample(1, x[40:]), abs=1e-12)
    assert distance(sample(1, x), sample(2, x)) > 0.3


def test_a_wheel_feels_a_sine_and_its_measured_copy_alike(tmp_path):
    x = np.arange(-60, 80, 0.125)
    rows = "\n".join(f"{place:.3f};{0.4 * np.sin(2 * np.pi * place / 5):.6f}".replace(".", ",") for place in x)
    (tmp_path / "rail.csv").write_text("x [m];Level [mm]\n" + rows)
    for level in (
        {"type": "sine", "amplitude": 4e-4, "wavelength": 5},
        {"type": "file", "file": str(tmp_path / "rail.csv")},
    ):
        deck = passage(
            [(0, 9810)],
            40.0,
            {"EI": 1e13, "mass_per_length": 1e5},
            train={"model": "mass"},
            track={"irregularity": level},
        )
        assert contactsim.run(deck)["/summary/axles/max_force"] - 9810 == pytest.approx(
            1e3 * 4e-4 * (16 * np.pi) ** 2, rel=0.01
        )
