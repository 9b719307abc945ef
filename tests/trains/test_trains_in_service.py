import pytest

from contactsim.trains import catalogue

TONNES_PER_METRE = {"A": 5, "B1": 5, "B2": 6.4, "C2": 6.4, "C3": 7.2, "C4": 8}
TONNES_PER_METRE |= {"D2": 6.4, "D3": 7.2, "D4": 8, "E4": 8, "E5": 8.8}


@pytest.mark.parametrize(
    ("name", "axles", "length", "kilonewtons", "coach"),
    [("ICE 2", 56, 350.52, 6936, 26.4), ("talgo 350", 40, 356.05, 6800, 13.14), ("AVE", 52, 393.31, 8429.2, 18.7)],
)
def test_totals_are_those_of_the_sources(name, axles, length, kilonewtons, coach):
    train = catalogue.built_in(catalogue.canonical(name))
    found = (len(train.loads), train.length, train.loads.sum() / 1e3, train.repeat_length())
    assert found == pytest.approx((axles, length, kilonewtons, coach))


@pytest.mark.parametrize("category", TONNES_PER_METRE)
def test_wagons_have_their_categorys_mass_per_length(category):
    train = catalogue.built_in(catalogue.canonical(f"EN 15528 {category} x 7"))
    assert len(train.loads) == 28
    assert train.loads.sum() / 9810 / (train.length + 3) == pytest.approx(TONNES_PER_METRE[category], abs=0.02)


@pytest.mark.parametrize("name", ["EN15528-D4x0", "EN15528-D4x201", "EN15528-D9x3", "EN15528x3"])
def test_impossible_wagons_are_no_train(name):
    assert catalogue.canonical(name) is None


def test_every_train_has_a_source():
    assert all(catalogue.source(name) for name in catalogue.NAMES)
