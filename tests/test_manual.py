"""The manual's links lead somewhere, its decks are valid, and its tutorial and guides work as written."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.decays import after_rest, ringing, with_noise, write_record

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_and_cases_exist(page):
    text = page.read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
    assert all((ROOT / case).exists() for case in re.findall(r"cases/[\w/-]+\.yaml", text))


def command_lines(page):
    return "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()


@pytest.mark.parametrize("name", ["README.md", "docs/reference/deck.md", "docs/reference/interaction.md"])
def test_the_deck_at_the_top_is_valid(name, command, tmp_path):
    (tmp_path / "case.yaml").write_text(blocks(ROOT / name, "yaml")[0], encoding="utf-8")
    assert command("validate").status == 0


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    targets = re.findall(r"\]\(([\w./-]+)", index.read_text(encoding="utf-8"))
    listed = {index.parent / target for target in targets}
    assert set(index.parent.rglob("*.md")) - listed == {index}


def test_the_tutorial_word_for_word(command):
    lines = command_lines(ROOT / "docs/tutorial/first-bridge.md")
    statuses = [command(*shlex.split(line)[1:]).status for line in lines]
    assert statuses == [int(line == "contactsim check --line-speed 250km/h") for line in lines]


@pytest.mark.parametrize("page", sorted((ROOT / "docs/how-to").glob("*.md")), ids=lambda page: page.stem)
def test_a_guide_word_for_word(page, command, tmp_path):
    """A guide's `yaml` blocks together make its case file, or else it uses the starter. Its `sh` blocks are run."""
    case = "".join(blocks(page, "yaml"))
    if case:
        (tmp_path / "case.yaml").write_text(case, encoding="utf-8")
    else:
        command("init")
    if page.stem == "screening":
        (tmp_path / "bridges.csv").write_text(blocks(page, "csv")[0], encoding="utf-8")
    if page.stem == "identify":
        write_record(tmp_path / "record.csv", with_noise(after_rest(ringing(5, 0.01))))
    if page.stem == "wheelset":
        for profile in ("wheel-tread.csv", "rail-head.csv"):
            shutil.copy(ROOT / "cases" / profile, tmp_path)
    lines = command_lines(page)
    assert lines
    for line in lines:
        done = command(*shlex.split(line)[1:])
        assert done.status == int(line.startswith("contactsim screen")), (line, done)
