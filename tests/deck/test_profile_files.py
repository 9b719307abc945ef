import numpy as np
import pytest

from contactsim.deck.profile_files import read_profile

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
    np.testing.assert_allclose(found, [[1.25, 20], [1.5, 0], [13.5, -20]], atol=1e-9)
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
        ("a.ban", "Line=\n", None, "0 points"),
        ("a.txt", rows(POINTS / 25.4), None, "5 to 500 mm"),
        ("a.csv", "across,z [mm]\n" + rows(between=","), None, "no column is headed y"),
        ("a.txt", rows(), "m", "5 to 500 mm"),
    ],
)
def test_a_faulty_file_is_explained(name, text, unit, words):
    with pytest.raises(ValueError, match=words):
        read(name, text, unit)
