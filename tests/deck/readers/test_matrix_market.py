import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import mmwrite

import contactsim
from contactsim.deck.readers.matrix_market import read_matrix_market

BANNER = "%%MatrixMarket matrix coordinate real symmetric\n"


@pytest.mark.parametrize("field", ["real", "integer"])
@pytest.mark.parametrize("number", ["2.5e+06", "2.5+6", "2.5+006", "+2.5e6", "2.5D+06", ".25d7", "250000000.-2"])
def test_every_spelling_of_a_number(field, number):
    text = BANNER.replace("real", field) + f"% K\n\n2 2 3\n1 1 {number}\n2 1 -{number.lstrip('+')}\n2 2 7 % last\n"
    assert read_matrix_market("k.mtx", text).toarray().tolist() == [[2.5e6, -2.5e6], [-2.5e6, 7]]


@given(st.integers(1, 6), st.integers(0, 999), st.booleans(), st.sampled_from(["general", "symmetric"]))
def test_what_scipy_writes_is_read_back(size, seed, dense, symmetry):
    random = np.random.default_rng(seed)
    matrix = random.standard_normal((size, size)) * (random.random((size, size)) < 0.6)
    if symmetry == "symmetric":
        matrix = matrix + matrix.T
    file = io.BytesIO()
    mmwrite(file, matrix if dense else sparse.coo_array(matrix), symmetry=symmetry)
    np.testing.assert_allclose(read_matrix_market("k.mtx", file.getvalue().decode()).toarray(), matrix, rtol=1e-15)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BANNER + "2 2 1\n1 1 1,5\n", "k.mtx:3: .*decimal commas"),
        (BANNER + "2 2 1\n1 1 1.5 6\n", "k.mtx:3: expected row, column, value"),
        (BANNER + "2 2 1\n1 1 1.5.6\n", "k.mtx:3: expected"),
        (BANNER + "2 2 1\n1 1 2e\n", "k.mtx:3: expected"),
        (BANNER + "2 2 1\n1 1 nan\n", "k.mtx:3: expected"),
        (BANNER + "2 2 2\n1 1 1\n0 0 1\n", "k.mtx:4: .*count from 1 to 2"),
        (BANNER + "2 2 1\n1.5 1 1\n", "k.mtx:3: .*count from 1 to 2"),
        (BANNER + "2 2 2\n1 1 1\n", "k.mtx:2: .*cut short"),
        (BANNER + "2 2 1\n1 1 1\n2 2 1\n", "k.mtx:2: .*but 2 follow"),
        (BANNER + "2 2 2\n1 2 1\n2 1 1\n", "k.mtx:4: .*twice"),
        (BANNER + "2 3 1\n1 1 1\n", "square"),
        (BANNER + "999999999 999999999 1\n1 1 1\n", "limit"),
        (BANNER, "ends before"),
        (BANNER.replace("real", "pattern") + "1 1 1\n1 1\n", "k.mtx:1: .*real matrix"),
    ],
)
def test_a_faulty_file_is_explained(text, words):
    with pytest.raises(ValueError, match=words):
        read_matrix_market("k.mtx", text)


def chain(folder, size, penalty, analysis, stiffness="k.mtx"):
    """Masses of 1 t joined by springs of 1 MN/m. A penalty holds the first one."""
    diagonal = [penalty, *[2e6] * (size - 2), 1e6]
    entries = [f"{dof} {dof} {value}" for dof, value in enumerate(diagonal, 1)]
    entries += [f"{dof + 1} {dof} -1e6" for dof in range(1, size)]
    (folder / "k.mtx").write_text(BANNER + f"{size} {size} {len(entries)}\n" + "\n".join(entries))
    masses = "\n".join(f"{dof} {dof} 1000" for dof in range(1, size + 1))
    (folder / "m.mtx").write_text(BANNER + f"{size} {size} {size}\n{masses}")
    deck = folder / "deck.yaml"
    deck.write_text(f"analysis: {analysis}\nbridge: {{type: matrices, mass: m.mtx, stiffness: {stiffness}}}\n")
    return deck


def chain_frequencies(masses, count):
    """Of a chain that is fixed at one end and free at the other."""
    return np.sqrt(1e3) / np.pi * np.sin((2 * np.arange(1, count + 1) - 1) * np.pi / (4 * masses + 2))


@pytest.mark.parametrize("size", [4, 300])
@pytest.mark.parametrize("penalty", [1e20, 1e36, 1e100])
def test_a_penalty_holds_a_support(tmp_path, size, penalty):
    result = contactsim.run(chain(tmp_path, size, penalty, "{type: modes, count: 3}"))
    np.testing.assert_allclose(result["/modes/frequency"], chain_frequencies(size - 1, 3), rtol=1e-9)
    shape = np.asarray(result["/modes/shape"])[0]
    np.testing.assert_allclose(
        shape / shape[1], np.sin(np.arange(size) * np.pi / (2 * size - 1)) / np.sin(np.pi / (2 * size - 1)), atol=1e-7
    )


def test_a_penalty_adds_no_mode_to_a_transient(tmp_path):
    analysis = "{type: transient, duration: 0.3, loads: [{dof: 2, amplitude: 1000}]}"
    result = contactsim.run(chain(tmp_path, 2, 1e36, analysis))
    expected = 1e-3 * (1 - np.cos(np.sqrt(1e3) * np.asarray(result["/time"])))
    np.testing.assert_allclose(result["/probes/dof2/displacement"], expected, atol=1e-7)
    assert not np.any(result["/probes/dof1/displacement"])
    assert not [warning for warning in result.warnings if "too coarse" in warning]


def test_the_unit_of_a_matrix_file_is_applied(tmp_path):
    result = contactsim.run(chain(tmp_path, 4, 1e36, "modes", "{file: k.mtx, units: [kN/m]}"))
    np.testing.assert_allclose(result["/modes/frequency"], np.sqrt(1e3) * chain_frequencies(3, 3), rtol=1e-9)
