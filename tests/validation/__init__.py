"""The validation page. Each module gives `ORDER`, `TITLE`, `INTRODUCTION` and `rows()`.

`python -m tests.validation` prints the page, and test_validation.py holds every row to its tolerance.
"""

import pkgutil
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

CASES = Path(__file__).parents[2] / "cases"


class Row(NamedTuple):
    """`tolerance` is relative, or absolute if the reference is 0. None shows a difference that the text explains."""

    quantity: str
    reference: float
    ours: float
    tolerance: float | None
    source: str

    @property
    def difference(self):
        return self.ours / self.reference - 1 if self.reference else self.ours


def chapters():
    names = [module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")]
    return sorted((import_module(f"{__name__}.{name}") for name in names), key=lambda module: module.ORDER)
