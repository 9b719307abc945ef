"""`contactsim validate`: everything that `run` does before it solves."""

import json

from contactsim.analyses.failures import numerical_failures
from contactsim.analyses.passage.plan import build_passages
from contactsim.analyses.registry import prepare
from contactsim.deck.loader import Deck, to_yaml
from contactsim.model.context import RunContext


def describe(deck: Deck, as_json: bool) -> str:
    """Build the model without solving it, and return the case file as resolved, with comments on what was found."""
    context = RunContext(deck)
    train = deck.sections.train
    # A deck for sweeps may leave its speed, or its whole train, to the command line.
    for_sweeps = deck.sections.analysis.type == "passage" and not (train and train.speed and train.is_given)
    with numerical_failures():
        if for_sweeps:
            build_passages(context, envelopes=False)
        else:
            prepare(context)
    if as_json:
        return json.dumps(
            {"valid": True, "deck": context.resolved(), "facts": context.facts, "warnings": context.warnings}, indent=2
        )
    verdict = "is valid for sweep; run would need a train and its speed" if for_sweeps else "is valid"
    lines = [f"{deck.source.name!r} {verdict}. Below is the case file in SI units, with every default filled in."]
    for name, values in context.facts.items():
        more = ", …" if len(values) > 10 else ""
        lines.append(f"{name.replace('_', ' ')}: " + ", ".join(f"{value:.5g}" for value in values[:10]) + more)
    return "".join(f"# {line}\n" for line in lines) + to_yaml(context.resolved()).rstrip()
