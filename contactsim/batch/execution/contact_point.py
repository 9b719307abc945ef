"""One point of a sweep of an indentation, rolling or a wheelset."""

import json

from contactsim.analyses.failures import finite, numerical_failures
from contactsim.analyses.registry import prepare
from contactsim.arrays import Progress
from contactsim.batch.convergence.single_run import in_stages, verify_run
from contactsim.deck.loader import Deck
from contactsim.model.context import RunContext
from contactsim.results import layout
from contactsim.results.result import Result

RECORD = "/record"
"""The path in a point's part for the JSON of its attributes and choices, which travel with it through the journal."""
_KEPT = (layout.summary.GROUP, layout.wheelset.GROUP, layout.error.GROUP, layout.error.SHARES)


def solve_point(deck: Deck, verify: bool, progress: Progress) -> Result:
    """Solve the deck as `run` does, and keep its figures without its fields."""
    context = RunContext(deck)
    with numerical_failures():
        plan = prepare(context)
        result = finite(plan.solve(progress))
    if verify:
        verify_run(context, plan, result, in_stages(progress))
    part = result.only(*(group.prefix for group in _KEPT))
    part.add(RECORD, json.dumps({"attrs": result.attrs, "choices": context.choices}), None)
    return part
