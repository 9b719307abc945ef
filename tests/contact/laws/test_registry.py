"""A law that is added from outside the package serves in the case file, a passage and a drop."""

import numpy as np
import pytest
from scipy.optimize import brentq

import contactsim
from contactsim.contact.laws.base import ElasticLaw
from contactsim.contact.laws.registry import LAWS
from tests.references import passage

STIFFNESS = 1e9
POWER = 1.25
MILLIMETRE = 1e-3
CONTACT = {"law": "power", "stiffness": STIFFNESS}
DROP = {"analysis": {"type": "drop", "mass": 100, "height": 0.05, "duration": 0.15}, "gravity": 9.81}


class PowerLaw(ElasticLaw):
    name = "power"
    title = "power law"
    needs_stiffness = True

    def force(self, approach):
        return self.stiffness * MILLIMETRE * (approach / MILLIMETRE) ** POWER

    def approach(self, force):
        return MILLIMETRE * (force / (self.stiffness * MILLIMETRE)) ** (1 / POWER)


@pytest.fixture
def registered(monkeypatch):
    monkeypatch.setitem(LAWS, PowerLaw.name, PowerLaw)


def test_the_case_file_knows_a_law_once_it_is_registered(monkeypatch):
    with pytest.raises(ValueError, match="not known here"):
        contactsim.load(DROP | {"contact": CONTACT})
    monkeypatch.setitem(LAWS, PowerLaw.name, PowerLaw)
    with pytest.raises(ValueError, match="the power law needs it"):
        contactsim.load(DROP | {"contact": {"law": "power"}})
    with pytest.raises(ValueError, match="use hertz or halfspace"):
        contactsim.load({"analysis": {"type": "indentation", "force": 1e3}, "contact": CONTACT})


def test_a_drop_goes_as_deep_as_its_energy_allows(registered):
    result = contactsim.run(DROP | {"contact": CONTACT})
    force = PowerLaw(STIFFNESS).force
    deepest = brentq(lambda depth: force(depth) * depth / (POWER + 1) - 100 * 9.81 * (0.05 + depth), 0, 1)
    assert result["/summary/contact/approach"] == pytest.approx(deepest, rel=1e-4)
    assert result["/summary/contact/force"] == pytest.approx(force(deepest), rel=1e-4)
    assert result["/summary/body/rebound_speed"] == pytest.approx(np.sqrt(2 * 9.81 * 0.05), rel=1e-6)


def test_the_wheels_of_a_passage_follow_the_law(registered):
    bridge = {"spans": [12], "EI": 6e9, "mass_per_length": 7e3}
    result = contactsim.run(passage([(0, 1e5)], 50.0, bridge, train={"model": "mass"}, contact=CONTACT))
    forces = result["/axles/force"]
    assert result.attrs["law"] == "power"
    assert np.ptp(forces) > 100
    np.testing.assert_allclose(forces, 2 * PowerLaw(STIFFNESS).force(result["/axles/approach"]), rtol=1e-4)
