"""Damage to any shipped deck, table or profile gives a deck or a plain error. CONTACTSIM_FUZZ sets the rounds."""

import os
import random
import re
from pathlib import Path

import pytest

from contactsim.deck.loader import load_file, load_text
from contactsim.deck.readers.files import Files
from contactsim.deck.readers.profiles import read_profile
from contactsim.errors import InputError
from tests.deck.readers.test_profiles import rows, simpack
from tests.validation import CASES

ROUNDS = int(os.environ.get("CONTACTSIM_FUZZ", "12"))
SPLINTERS = [
    *"[]{}:,;-&*!|>'\"#\n\t .é",
    "",
    "0",
    "-1",
    "1e400",
    "1e-320",
    "nan",
    "null",
    "9" * 30,
    "[]",
    "{}",
    "true",
    "mm",
]


def damaged(text, chance):
    words = re.findall(r"[\w.]+|\W", text)
    for _ in range(chance.choice([1, 1, 2, 5])):
        at = chance.randrange(len(words))
        words[at : at + chance.choice([0, 1, 1, 1, 8])] = [chance.choice(chance.choice([SPLINTERS, SPLINTERS, words]))]
    return "".join(words[: chance.choice([None] * 9 + [chance.randrange(len(words))])])


@pytest.mark.parametrize("case", sorted(CASES.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_damaged_deck_or_table(case):
    chance = random.Random(case.stem)
    deck = load_file(case)
    whole = {None: re.sub(r"(?m)^#.*\n", "", deck.source.text), **deck.files.texts}
    for name in list(whole) * ROUNDS:
        texts = whole | {name: damaged(whole[name], chance)}
        try:
            read = load_text(texts.pop(None), "deck.yaml", Files(Path("nowhere"), texts))
        except InputError as error:
            assert str(error).startswith("deck.yaml:")
        else:
            assert read.resolved({})["format"] == 1


@pytest.mark.parametrize(
    ("name", "text"), [("a.prr", simpack()), ("a.ban", "XYPoints=4\nColumnDef=X,Y\n\n" + rows()), ("a.txt", rows())]
)
def test_a_damaged_profile(name, text):
    chance = random.Random(name)
    for _ in range(20 * ROUNDS):
        try:
            points = read_profile(name, damaged(text, chance), "rail", None, None, [])
        except ValueError as error:
            assert name in str(error)
        else:
            assert abs(points).max() < float("inf")
