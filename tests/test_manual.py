"""The manual's links lead somewhere, its decks are valid, and its first commands work as written."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_and_cases_exist(page):
    text = page.read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
    assert all((ROOT / case).exists() for case in re.findall(r"cases/[\w/-]+\.yaml", text))


@pytest.mark.parametrize(
    "name", ["README.md", "docs/reference/deck.md", "docs/reference/interaction.md", "docs/reference/lift-off.md"]
)
def test_the_deck_at_the_top_is_valid(name, command, tmp_path):
    (tmp_path / "case.yaml").write_text(blocks(ROOT / name, "yaml")[0], encoding="utf-8")
    assert command("validate").status == 0


def test_the_tutorial_word_for_word(command):
    lines = "".join(blocks(ROOT / "docs/tutorial/first-bridge.md", "sh")).replace("\\\n", "").splitlines()
    statuses = [command(*shlex.split(line)[1:]).status for line in lines]
    assert statuses == [int(line == "contactsim check --line-speed 250km/h") for line in lines]
