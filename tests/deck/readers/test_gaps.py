import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import contactsim
from contactsim.deck.readers.gaps import read_gap

RADIUS = 300.0


def points(nx=21, ny=27, dx=0.5, dy=0.4):
    """Rows x, y, z of a sphere's gap, in mm."""
    x, y = np.meshgrid(dx * (np.arange(nx) - (nx - 1) / 2), dy * (np.arange(ny) - (ny - 1) / 2))
    return np.column_stack([x.ravel(), y.ravel(), (x**2 + y**2).ravel() / (2 * RADIUS)])


def table(rows):
    return "".join(" ".join(f"{value:.7f}" for value in row) + "\n" for row in rows)


def deck(folder, text, grid="{spacing: [0.5 mm, 0.4 mm]}", gap="{file: gap.txt, units: mm}"):
    (folder / "gap.txt").write_text(text)
    path = folder / "deck.yaml"
    wheel = f"{{shape: grid, gap: {gap}}}"
    path.write_text(f"analysis: {{type: indentation, force: 10 kN}}\nwheel: {wheel}\ncontact: {{grid: {grid}}}")
    return path


@given(st.integers(2, 7), st.integers(2, 7), st.integers(0, 999), st.booleans())
def test_points_in_any_order_fill_the_same_grid(nx, ny, seed, headed):
    random = np.random.default_rng(seed)
    rows = points(nx, ny, dx=1 / 3)
    rows[:, 2] = random.random(len(rows))
    text = table(random.permutation(rows))
    if headed:
        text = "gap y x\n" + table(random.permutation(rows)[:, ::-1])
    gap = read_gap("gap.txt", text, "mm", None, [])
    np.testing.assert_allclose(1e3 * gap.heights, rows[:, 2].reshape(ny, nx), atol=1e-7)
    assert gap.spacing == pytest.approx((1e-3 / 3, 4e-4))


@pytest.mark.parametrize("grid", ["{}", "{spacing: [0.5 mm, 0.4 mm]}"])
def test_the_points_of_a_sphere_give_the_pressure_of_hertz(tmp_path, grid):
    modulus = 210e9 / (2 * (1 - 0.3**2))
    peak = (6 * 1e4 * modulus**2 / (np.pi**3 * 0.3**2)) ** (1 / 3)
    result = contactsim.run(deck(tmp_path, table(points()), grid))
    assert result["/summary/contact/peak_pressure"] == pytest.approx(peak, rel=0.01)


HEIGHTS = points()[:, 2].reshape(27, 21)
SCATTERED = np.random.default_rng(0).uniform(-5, 5, (50, 3)) * [1, 1, 0.01]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (table(points()[:-1]), {}, "566 points .* no grid"),
        (table(points()[[0, *range(567)]]), {}, "568 points .* no grid"),
        (table(points()[points()[:, 0] != 1]), {}, "not evenly spaced in x"),
        (table(points(dx=0.25)), {}, "0.25 by 0.4 mm apart"),
        (table(points()), {"gap": "gap.txt", "grid": "{}"}, "units: mm"),
        ("x y z\n" + table(SCATTERED), {}, "no grid"),
        (table(SCATTERED), {}, "seems to hold coordinates"),
        (table(points()[np.hypot(*points()[:, :2].T) < 4]), {}, "no grid|seems to hold coordinates"),
        (table(points().T), {}, "seems to hold coordinates"),
        (table(points()[:, :2]), {}, "seems to hold coordinates"),
        (table(np.column_stack([np.arange(567), points()])), {}, "seems to hold coordinates"),
        (table(np.column_stack([0.4 * np.arange(27), HEIGHTS])), {}, "seems to hold coordinates"),
        (table(np.vstack([0.5 * np.arange(21), HEIGHTS])), {}, "seems to hold coordinates"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_points_that_fill_no_even_grid_are_refused(tmp_path, text, options, words):
    with pytest.raises(ValueError, match=words):
        contactsim.load(deck(tmp_path, text, **options))


@pytest.mark.parametrize(
    "heights",
    [
        HEIGHTS,
        HEIGHTS[:, 9:12],
        HEIGHTS[:, :3],
        np.pad(HEIGHTS[:, :1], 1, constant_values=9),
        np.indices((9, 9))[0] / 99,
    ],
)
def test_a_matrix_of_heights_stays_a_matrix(tmp_path, heights):
    loaded = contactsim.load(deck(tmp_path, "# The gap, by y and x\n" + table(heights)))
    np.testing.assert_allclose(1e3 * loaded.sections.wheel.gap.values, heights, atol=1e-7)


def test_points_are_read_from_the_chosen_sheet_of_a_workbook(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    book.active.append([1, 2])
    sheet = book.create_sheet("Worn")
    for row in [["x [mm]", "y [mm]", "z [mm]"], *points().tolist()]:
        sheet.append(row)
    book.save(tmp_path / "gaps.xlsx")
    loaded = contactsim.load(deck(tmp_path, "", gap="{file: gaps.xlsx, sheet: Worn}"))
    np.testing.assert_allclose(1e3 * loaded.sections.wheel.gap.values, HEIGHTS, atol=1e-12)


def test_a_row_of_heights_behind_a_comment_mark_gets_a_warning(tmp_path):
    loaded = contactsim.load(deck(tmp_path, table(HEIGHTS[:5]) + "#" + table(HEIGHTS[5:])))
    assert [note for note in loaded.notes if note.startswith("gap.txt:6")]
