"""Who answers for a report, and the record by which its inputs can be told from any others."""

import hashlib
import json

from contactsim.report.document.markup import Html, joined, lines, prose, table, tag
from contactsim.report.selection import resolved_deck, resolved_section
from contactsim.report.wording import listing
from contactsim.results import layout
from contactsim.results.result import Result

_LABELS_ONLY = ("title", "document")
"""The keys that change no result, and so do not enter the digest."""
_SHORT_DIGEST = 12


def title_block(result: Result, to_sign: bool) -> Html:
    """The project, the people and the date. A document `to_sign` has every box, and any other only those given."""
    given = resolved_section(result, "document") or {}
    if not to_sign:
        rows = [[key.capitalize(), value] for key, value in given.items()]
        return table([], rows, style="title-block") if rows else Html()
    rows = [
        ["Project", given.get("project", ""), "Reference", given.get("reference", "")],
        ["Author", given.get("author", ""), "Signature", ""],
        ["Checker", given.get("checker", ""), "Signature", ""],
        ["Date", given.get("date", ""), "Program", program(result)],
    ]
    return table([], rows, style="title-block")


def program(result: Result) -> str:
    """The name and the version of the program that computed the result."""
    return f"contactsim {result.attrs.get('version', '')}".strip()


def digest(result: Result) -> str:
    """The SHA-256 of the resolved case file, the files that it names and the command's options, in hexadecimal.

    Comments, the order of keys, the title and the title block do not enter it.
    """
    inputs = {
        "deck": {key: value for key, value in resolved_deck(result).items() if key not in _LABELS_ONLY},
        "files": result.group(layout.deck.TABLES),
        "command": json.loads(result.get(layout.deck.COMMAND, "{}")),
    }
    # Keys may be numbers as well as words, and can be sorted only once JSON has made text of them all.
    with_text_keys = json.loads(json.dumps(inputs, default=str))
    return hashlib.sha256(json.dumps(with_text_keys, sort_keys=True).encode()).hexdigest()


def footer(result: Result) -> str:
    """What ties a loose sheet to its calculation."""
    return f"{program(result)}, inputs {digest(result)[:_SHORT_DIGEST]}"


def record(result: Result, name: str) -> Html:
    """The program, the files and the digest. The case file itself is folded away, and is printed only if opened."""
    rows = [
        ["Program", program(result)],
        ["Analysis", result.attrs["analysis"]],
        ["Case file", result[layout.deck.NAME]],
    ]
    if files := result.group(layout.deck.TABLES):
        rows.append(["Files that it reads", listing(files, 100)])
    if changes := _changes(result):
        rows.append(["Changed on the command line", changes])
    rows.append(["Result", name])
    rows.append(["Digest of the inputs (SHA-256)", digest(result)])
    note = prose(
        "The digest covers every input with its defaults, the files that were read and the options of the command.",
        "It does not cover comments, the title or the title block.",
        "The result file holds all of these inputs, and contactsim run repeats the calculation from it.",
        style="quiet",
    )
    written = tag("pre", lines(result[layout.deck.WRITTEN].expandtabs(4)))
    folded = tag("details", joined([tag("summary", "The case file as written"), written]))
    return joined([note, table([], rows, style="facts"), folded])


def _changes(result: Result) -> str:
    overrides = json.loads(result.get(layout.deck.OVERRIDES, "[]"))
    if isinstance(overrides, dict):
        overrides = overrides.items()
    parts = []
    for key, value in overrides:
        written = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        parts.append(f"{key} = {written}")
    return "; ".join(parts)
