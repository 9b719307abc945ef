"""What the standard asks of this bridge: whether it needs a dynamic analysis, and with which trains."""

import math
from collections.abc import Sequence

from contactsim.assessment import analysis_scope
from contactsim.assessment.analysis_scope import StructureKind
from contactsim.batch.check.statics.spans import SpanLayout
from contactsim.deck.fields import listed
from contactsim.deck.model import Sections
from contactsim.deck.sections.check import CheckSection
from contactsim.results import layout
from contactsim.results.result import Result

NEGLIGIBLE_SKEW = 15
"""In degrees. A slab with more is not a simple structure."""
HOW_TO_RUN_HSLM_B = "Give it as train: {name: HSLM-B, N: …, d: …}, with N and d from figure 6.14 of EN 1991-2"


class CheckScope:
    """The `kind` of a structure with these `spans`, and what follows from it."""

    def __init__(self, sections: Sections, section: CheckSection, spans: SpanLayout) -> None:
        self.kind: StructureKind = section.structure or _kind_of_model(sections, spans)
        self.span = float(spans.lengths.max())
        """In m: the span that is set against the bounds on n₀."""
        single_span = spans.shortest_single
        if section.structure == "continuous":
            single_span = None
        elif section.structure == "simple":
            single_span = float(spans.lengths.min())
        self.trains, self.trains_reason = analysis_scope.applicable_trains(self.kind, single_span)

    def missing_trains(self, run: Sequence[str]) -> list[str]:
        """The trains that apply and are not among those that were `run`."""
        wanted = []
        if "HSLM-A" in self.trains:
            wanted += [f"HSLM-A{number}" for number in range(1, 11)]
        if "HSLM-B" in self.trains:
            wanted.append("HSLM-B")
        return [name for name in wanted if name not in list(run)]

    def lacks_hslm_b(self, result: Result) -> bool:
        """Whether the bridge needs HSLM-B, and the check's sweep has not run it."""
        return "HSLM-B" in self.missing_trains(result[layout.axes.TRAIN])

    def store(self, frequencies: Sequence[float], line_speed: float, result: Result) -> None:
        """Store whether a dynamic analysis is required at this line speed in m/s, and which trains apply.

        `frequencies` are n₀ in Hz in each case of the check, such as each bound of mass. Any of them may require it.
        """
        by_case = [analysis_scope.dynamic_analysis(self.kind, self.span, each, line_speed) for each in frequencies]
        requirement = max(by_case, key=lambda each: each.is_required)
        layout.standard.ANALYSIS_REQUIRED.store(result, int(requirement.is_required))
        layout.standard.ANALYSIS_REASON.store(result, requirement.reason)
        layout.standard.APPLICABLE_TRAINS.store(result, self.trains_reason)
        layout.standard.MISSING_TRAINS.store(result, ", ".join(self.missing_trains(result[layout.axes.TRAIN])))

    def not_checked(self, result: Result) -> list[str]:
        """Sentences on the trains that were left out."""
        missing = self.missing_trains(result[layout.axes.TRAIN])
        of_hslm_a = [name for name in missing if name != "HSLM-B"]
        sentences = []
        if len(of_hslm_a) == 10:
            sentences.append("The HSLM trains A1 to A10, which the standard asks for on lines faster than 200 km/h.")
        elif of_hslm_a:
            sentences.append(f"The rest of HSLM-A: {', '.join(of_hslm_a)}.")
        if "HSLM-B" in missing:
            sentences.append(f"HSLM-B, which the standard asks for on this bridge. {HOW_TO_RUN_HSLM_B}.")
        elif self.kind == "other" and "HSLM-B" not in list(result[layout.axes.TRAIN]):
            sentences.append("HSLM-B, which applies too if the floor vibrates by itself: set check.structure: complex.")
        return sentences


def _kind_of_model(sections: Sections, spans: SpanLayout) -> StructureKind:
    if spans.is_continuous:
        return "continuous"
    bridge = sections.bridge
    if bridge is None or bridge.type not in ("beam", "slab"):
        return "other"
    supports = listed(getattr(bridge, "supports", ()))
    is_simply_supported = all(support in ("pinned", "free") for support in supports)
    is_square = abs(math.degrees(getattr(bridge, "skew", 0.0))) <= NEGLIGIBLE_SKEW + 1e-9
    if is_simply_supported and is_square:
        return "simple"
    return "other"
