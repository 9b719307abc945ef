"""The summary values that the cases gave when they were last reviewed, so that no change moves one unnoticed.

They prove nothing right: tests against references do that. After a deliberate change, `python -m tests.recorded`
writes them anew, and the commit says why each one moved.
"""

import json
import re
import shlex
import tempfile
from pathlib import Path

import numpy as np

import contactsim
from contactsim.cli.main import dispatch

ROOT = Path(__file__).parents[1]
RECORD = Path(__file__).with_name("recorded_values.json")
CASES = sorted((ROOT / "cases").glob("*.yaml"))


def commands_of(case):
    """The arguments of each command in a case's comments that solves it."""
    lines = re.findall(r"^# +contactsim ((?:run|sweep|check) .*)$", case.read_text(encoding="utf-8"), re.MULTILINE)
    return [[str(ROOT / word) if word.startswith("cases/") else word for word in shlex.split(line)] for line in lines]


def summary_values(result):
    """The greatest magnitude in each of the result's summaries and frequencies."""
    paths = [path for path in result if path.startswith(("/summary/", "/modes/frequency", "/check/criteria/value"))]
    return {path: float(np.nanmax(np.abs(result[path]))) for path in paths if "/solver/" not in path}


def recorded(case):
    return json.loads(RECORD.read_text(encoding="utf-8"))[case.stem]


if __name__ == "__main__":
    record = {}
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "result.h5")
        for case in CASES:
            dispatch([*commands_of(case)[0], "-q", "-o", str(output)])
            values = summary_values(contactsim.open_result(output))
            record[case.stem] = {path: float(f"{value:.6g}") for path, value in values.items()}
    RECORD.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
