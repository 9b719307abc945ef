"""`contactsim validate`: everything that `run` does before it solves."""

import json

from contactsim.analyses.failures import numerical_failures
from contactsim.analyses.passage import build_passages
from contactsim.analyses.plans import prepare
from contactsim.analyses.study import Study
from contactsim.deck.loader import Deck, to_yaml


def describe(deck: Deck, as_json: bool) -> str:
    study, train = Study(deck), deck.sections.train
    # A deck for sweeps may leave its speed, or its whole train, to the command line.
    for_sweeps = deck.sections.analysis.type == "passage" and not (train and train.speed and train.is_given)
    with numerical_failures():
        _ = build_passages(study, envelopes=False) if for_sweeps else prepare(study)
    if as_json:
        return json.dumps(
            {"valid": True, "deck": study.resolved(), "facts": study.facts, "warnings": study.warnings}, indent=2
        )
    verdict = "is valid for sweep; run would need a train and its speed" if for_sweeps else "is valid"
    lines = [f"{deck.source.name!r} {verdict}. Below is the deck as resolved, in SI."]
    for name, values in study.facts.items():
        more = ", …" if len(values) > 10 else ""
        lines.append(f"{name.replace('_', ' ')}: " + ", ".join(f"{value:.5g}" for value in values[:10]) + more)
    return "".join(f"# {line}\n" for line in lines) + to_yaml(study.resolved()).rstrip()
