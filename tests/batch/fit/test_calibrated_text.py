"""The calibrated case file is the user's text with only the values changed."""

import numpy as np
import pytest

import contactsim
from contactsim.batch.fit.calibrated import calibrated_text
from contactsim.batch.fit.estimate import FittedValues
from contactsim.batch.fit.keys import fitted_keys

CASE = """# Spännvidd från ritning
structure:
  spans:
    - 20 m   # first
    - 20 m
  EI: 30000 MN*m^2   # cracked
  mass_per_length: 1e4
damping:
  type: eurocode
  construction: steel  # lower bound
# The end
analysis: modes
"""


def doubled(tmp_path, text, key, overrides=None):
    """The calibrated text in which the key has twice its value, and the warnings."""
    (tmp_path / "case.yaml").write_text(text, encoding="utf-8")
    deck = contactsim.load(tmp_path / "case.yaml", overrides)
    warnings = []
    estimate = FittedValues(fitted_keys(deck, [key]), np.log([2.0]), np.array([[1e-6]]))
    return calibrated_text(deck, estimate, ["a\nbridge: 1.csv"], warnings), warnings


@pytest.mark.parametrize(
    ("key", "overrides", "old", "new"),
    [
        ("bridge.EI", None, "30000 MN", "60000 MN"),
        ("structure.spans.0", None, "20 m   #", "40 m   #"),
        ("bridge.mass_per_length", None, "1e4", "20000.0"),
        ("bridge.GA", {"bridge.GA": "2 GN"}, "1e4\n", "1e4\n  GA: 4 GN\n"),
        ("gravity", None, "modes\n", "modes\ngravity: 19.62\n"),
        (
            "damping.ratio",
            {"damping": {"ratio": "1 %"}},
            "\n  type: eurocode\n  construction: steel",
            " {ratio: 2 %}",
        ),
    ],
)
def test_only_the_value_changes(tmp_path, key, overrides, old, new):
    text, warnings = doubled(tmp_path, CASE, key, overrides)
    assert text.endswith(CASE.replace(old, new))
    assert all(line.startswith("#") for line in text.removesuffix(CASE.replace(old, new)).splitlines())
    assert not warnings


def test_a_value_that_an_alias_shares_changes_alone_and_the_comments_stay(tmp_path):
    shared = CASE.replace("- 20 m   #", "- &span 20 m   #").replace("- 20 m\n", "- *span\n")
    text, warnings = doubled(tmp_path, shared, "bridge.spans[0]")
    (tmp_path / "new.yaml").write_text(text, encoding="utf-8")
    assert contactsim.load(tmp_path / "new.yaml").sections.bridge.spans == [40, 20]
    assert "# cracked" in text
    assert warnings
