"""No breakdown of the numerics may pass for a result, or end in a traceback."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from contactsim.errors import SolutionError
from contactsim.results.result import Result
from contactsim.results.spool import slabs


@contextmanager
def numerical_failures() -> Iterator[None]:
    """Turn a breakdown of the linear algebra into a message."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (np.linalg.LinAlgError, ArithmeticError, RuntimeError) as error:
        if isinstance(error, SolutionError):
            raise
        advice = "Its stiffnesses or masses may differ by too many orders of magnitude: check their units"
        raise SolutionError(f"the model's equations could not be solved ({error}). {advice}") from error
    except MemoryError:
        raise SolutionError("the machine ran out of memory: use a coarser model, or fewer probes") from None


def finite(result: Result) -> Result:
    """The result, unless one of its numbers is infinite or NaN, which is a failed solution."""
    for path, (values, units, _) in result.variables.items():
        parts = (values[part] for part in slabs(values)) if values.size > 2**16 else [values]
        if units is not None and not all(math.isfinite(np.add.reduce(part, None)) for part in parts):
            raise SolutionError(f"the solution is not finite in {path}: check the sizes and units of the deck's values")
    return result
