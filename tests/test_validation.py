import pytest

from tests.validation import chapters


@pytest.mark.parametrize("chapter", chapters(), ids=lambda module: module.__name__.rsplit(".", 1)[1])
def test_every_row_is_within_its_tolerance(chapter):
    rows = [row for row in chapter.rows() if row.tolerance is not None]
    assert rows
    assert [row for row in rows if not abs(row.difference) <= row.tolerance] == []
