import numpy as np
import pytest

import contactsim
from contactsim.deck.readers.profiles import read_profile

POINTS = np.array([[-30.0, 12.5], [-10.0, 0.5], [10.0, 0.25], [35.0, 14.0]])


def rows(points=POINTS, between=" "):
    return "".join(f"{y}{between}{z}\n" for y, z in points)


def simpack(settings="units.len.f = 1000", body=None, kind=0):
    header = f"! A rail\n header.begin\n  type = {kind} ! 0 = rail\n header.end\n"
    return f"{header}spline.begin\n type = 1\n{settings}\npoint.begin\n!1 2\n{body or rows()}point.end\nspline.end\n"


def read(name, text, unit=None, notes=None):
    return 1e3 * read_profile(name, text, "rail", unit, None, [] if notes is None else notes)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.prr", simpack()),
        ("a.txt", simpack("bound.y.min = 1\nbound.y.max = 0", rows(POINTS / 1e3).replace("\n", " 1.0\n"))),
        ("a.BAN", 'XYPoints=4\nRefPoint1=0.0, 0.0\nColumnDef=X,Y,A\n\n" 1 2\n' + rows().replace("\n", " 0 9\n")),
        ("a.ban", "MINIPROF 2020\n12 March\n(Sd/Sh)\n" + rows(between="\t").replace(".", ",") + '"3 4\n'),
        ("a.prr", simpack("units.len.f = 1000 % mm", "% 5 6\n" + rows().replace("\n", " % worn\n"))),
        ("a.whl", "MINIPROF 2020\nWheel ID:\n32.5 37.1 14.7\n(Sd/Sh/qR)\n\n" + rows()),
        ("a.whl", "MINIPROF 2020\n32.5 37.1\n\n" + rows()),
        ("a.ban", "Line=\n" + rows(POINTS[:2]) + "\n" + rows(POINTS[2:]).replace("\n", " % dent\n")),
        ("a.ban", "Xoffset=2.5\nYOffset=-1,5\nTilt=\n\n" + rows(POINTS - [2.5, -1.5])),
        ("a.ban", '"ColumnDef=X,Y"\nXOffset=\nColumnDef=A,Y,X\n\n' + "".join(f"7 {z} {y}\n" for y, z in POINTS)),
        ("a.txt", rows()),
        ("a.csv", "x [mm],y [mm]\n" + rows(between=",")),
        ("a.csv", "z,y\n" + rows(POINTS[:, ::-1], ",")),
        ("a.dat", rows(POINTS / 1e3, ",")),
        ("a.csv", "y [cm];z [cm]\n" + rows(POINTS / 10, ";").replace(".", ",")),
    ],
)
def test_every_format_gives_the_same_points(name, text):
    np.testing.assert_allclose(read(name, text), POINTS)


def test_simpack_steps_come_in_their_order():
    settings = (
        "inversion = 1\nunits.len.f = 1000\nunits.ang.f = 57.29577951308232\nmirror.y = 1\nbound.z.min = -100\n"
        "bound.z.max = 25\nrotate = 90\nshift.y = 10\nshift.z = 1\npoint.dist.min = 0.5\napprox.smooth = 2"
    )
    notes = []
    found = read("a.prr", simpack(settings, rows(np.insert(POINTS, 1, [-30.1, 12.5], axis=0))), notes=notes)
    np.testing.assert_allclose(found, [[15, 25], [1.25, 20], [1.5, 0], [13.5, -20]], atol=1e-9)
    assert "approx.smooth" in notes[0]


@pytest.mark.parametrize(
    ("name", "text", "unit", "words"),
    [
        ("a.prr", simpack(kind=1), None, "a.prr:3: this is a wheel profile"),
        ("a.prr", simpack(""), None, "units.len.f"),
        ("a.prr", simpack(), "mm", "remove units"),
        ("a.prr", simpack().split("point.end")[0], None, "cut short"),
        ("a.prr", simpack(body="1 2\n3 x\n"), None, "a.prr:11: expected a number"),
        ("a.ban", rows() + "7\n", None, "a.ban:5: expected y and z"),
        ("a.ban", "Line=\n\n-31.O 13.5\n" + rows(), None, "a.ban:3: expected a number"),
        ("a.ban", "ColumnDef=X,A\n\n" + rows(), None, "a.ban:1: ColumnDef"),
        ("a.ban", "Line=\n", None, "0 points"),
        ("a.txt", rows(POINTS / 25.4), None, "5 to 500 mm"),
        ("a.csv", "across,z [mm]\n" + rows(between=","), None, "no column is headed y"),
        ("a.txt", rows(), "m", "5 to 500 mm"),
    ],
)
def test_a_faulty_file_is_explained(name, text, unit, words):
    with pytest.raises(ValueError, match=words):
        read(name, text, unit)


def test_bounds_cut_y_and_flatten_z():
    settings = "units.len.f = 1000\nbound.y.min = -40\nbound.y.max = 20\nbound.z.min = 0.3\nbound.z.max = 10"
    np.testing.assert_allclose(read("a.prr", simpack(settings)), [[-30, 10], [-10, 0.5], [10, 0.3]])


def test_a_miniprof_file_with_fewer_points_than_it_declares_gets_a_warning():
    notes = []
    read("a.ban", "XYPoints=9\n\n" + rows(), notes=notes)
    assert "cut short" in notes[0]


def arc(radius, half_width=20.0, step=0.3):
    """In mm, rounded to a nanometre. A positive radius is a crown, and a negative one a hollow."""
    y = np.arange(-half_width, half_width + step / 2, step)
    return np.column_stack([y, radius * (1 - np.sqrt(1 - (y / radius) ** 2))]).round(6)


def rail_deck(folder, name, text, options="", wheel="{shape: sphere, radius: 0.1}", force=2e4):
    (folder / name).write_text(text)
    deck = folder / "deck.yaml"
    surface = f"{{profile: {{file: {name}, {options}}}}}"
    deck.write_text(f"analysis: {{type: indentation, force: {force}}}\nwheel: {wheel}\ncontact: {{surface: {surface}}}")
    return deck


@pytest.mark.parametrize(
    ("name", "radius", "options", "sign", "warning"),
    [
        ("a.prr", -400, "", 1, None),
        ("a.prr", -400, "mirror_z: true", -1, None),
        ("a.prr", 400, "mirror_z: true", -1, None),
        ("a.prr", -30, "", 1, "looks upside down"),
        ("a.txt", -400, "", -1, "false for a hollow"),
        ("a.txt", -400, "mirror_z: false", 1, None),
        ("a.txt", -30, "", -1, None),
        ("a.txt", 30, "mirror_z: true", -1, "write mirror_z: false"),
    ],
)
def test_which_way_up_a_rail_lies(tmp_path, name, radius, options, sign, warning):
    points = arc(radius)
    text = rows(points)
    if name.endswith(".prr"):
        text = simpack(body=text)
    deck = contactsim.load(rail_deck(tmp_path, name, text, options))
    np.testing.assert_allclose(1e3 * deck.sections.contact.surface.profile.values, points * [1, sign], atol=1e-12)
    assert [warning in note for note in deck.notes] == [True] * bool(warning)


@pytest.mark.parametrize(("noise", "warns"), [(0.0, False), (0.002, True)])
def test_only_a_noisy_circle_draws_the_warning_of_noise(tmp_path, noise, warns):
    points = arc(300, half_width=21)
    points[:, 1] += noise * np.random.default_rng(1).standard_normal(len(points))
    force = 5e4 if warns else 1e3
    deck = rail_deck(tmp_path, "a.prr", simpack(body=rows(points)), "", "{shape: cylinder, radius: 0.46}", force)
    assert any("crests" in warning for warning in contactsim.run(deck).warnings) == warns
