"""Arguments reach these commands unexpanded, as they do from the shells of Windows."""

import json
from pathlib import Path

MODES = "analysis: modes\nbridge: {spans: [20], frequency: 4, mass_per_length: 20000}\n"


def decks_run(command, *patterns):
    return [Path(entry["deck"]).name for entry in json.loads(command("run", *patterns, "--json").out)]


def test_patterns_are_expanded_in_order_of_name(command, tmp_path):
    folder = tmp_path / "line [2024]"
    folder.mkdir()
    for name in ("b.yaml", "a.yaml", "c[1].yaml", ".hidden.yaml", "notes.txt"):
        (folder / name).write_text(MODES)
    assert decks_run(command, folder / "*.yaml") == ["a.yaml", "b.yaml", "c[1].yaml"]
    assert decks_run(command, folder / "c[1].yaml", "line [2024]/?.yaml") == ["c[1].yaml", "a.yaml", "b.yaml"]
    assert command("plot", "b*.h5").out.startswith("Wrote b.png")


def test_a_pattern_without_a_match_is_reported(command):
    done = command("run", "decks/*.yaml")
    assert done.status == 2
    assert "*.yaml" in done.err
