"""Whether EN 1991-2 requires a dynamic analysis (figure 6.9), and with which trains (table 6.4)."""

from typing import Literal, NamedTuple, TypeAlias

from contactsim.assessment.deformation_limits import is_above
from contactsim.assessment.eurocode import HSLM_A_SHORTEST_SPAN

StructureKind: TypeAlias = Literal["simple", "continuous", "complex", "other"]
"""simple: simply supported on rigid bearings, and acting as a beam or a plate with little skew. continuous: the same
over several spans. complex: with a floor that vibrates by itself. other: not shown to be any of those."""

_FASTEST_WITHOUT_ANALYSIS = 200
"""In km/h."""
_LONG_SPAN = 40.0
_CHARTED_SPANS = (4.0, 100.0)


class Requirement(NamedTuple):
    """Whether a dynamic analysis is required, and the reason in whole sentences."""

    is_required: bool
    reason: str


def frequency_bounds(span: float) -> tuple[float, float] | None:
    """The lower and upper bound on n₀ in Hz (figure 6.10), or None for a span outside that chart's 4 to 100 m."""
    if not _CHARTED_SPANS[0] <= span <= _CHARTED_SPANS[1]:
        return None
    upper = 94.76 * span**-0.748
    if span <= 20:
        return 80 / span, upper
    return 23.58 * span**-0.592, upper


def dynamic_analysis(kind: StructureKind, span: float, frequency: float, line_speed: float) -> Requirement:
    """The outcome of figure 6.9, for a span in m, n₀ in Hz and the line speed in m/s."""
    is_within, frequency_words = _frequency_against_bounds(span, frequency)
    if not is_above(line_speed, _FASTEST_WITHOUT_ANALYSIS):
        slow = f"the line speed is at most {_FASTEST_WITHOUT_ANALYSIS} km/h"
        if kind == "continuous":
            return _not_required(f"{slow}, and the bridge is continuous")
        if is_within:
            return _not_required(f"{slow}, and {frequency_words}")
        return _required(f"{frequency_words}, although {slow}", kind)
    fast = f"the line speed is above {_FASTEST_WITHOUT_ANALYSIS} km/h"
    if kind != "simple":
        return _required(f"{fast}, and the bridge is not shown to be a simple span on rigid supports", kind)
    if span < _LONG_SPAN:
        return _required(f"{fast}, and the span of {span:.4g} m is under {_LONG_SPAN:g} m", kind)
    if not is_within:
        return _required(f"{fast}, and {frequency_words}", kind)
    return _not_required(f"the bridge is a simple span of at least {_LONG_SPAN:g} m, and {frequency_words}")


def applicable_trains(kind: StructureKind, single_span: float | None) -> tuple[tuple[str, ...], str]:
    """The HSLM trains that apply, and the reason as a sentence.

    `single_span` is the shortest span in m that is not continuous with another, if there is one.
    """
    if kind == "complex":
        return ("HSLM-A", "HSLM-B"), "HSLM-A and HSLM-B both apply, because the bridge deck is complex."
    if single_span is None:
        return ("HSLM-A",), "HSLM-A applies, because the bridge is continuous."
    span = f"the span of {single_span:.4g} m"
    if single_span >= HSLM_A_SHORTEST_SPAN:
        return ("HSLM-A",), f"HSLM-A applies, because {span} is at least {HSLM_A_SHORTEST_SPAN:g} m."
    short = f"{span} is under {HSLM_A_SHORTEST_SPAN:g} m"
    if kind == "simple":
        return ("HSLM-B",), f"HSLM-B applies, because {short}."
    return ("HSLM-A", "HSLM-B"), f"HSLM-B applies, because {short}. So does HSLM-A, as this is not one simple span."


def _frequency_against_bounds(span: float, frequency: float) -> tuple[bool, str]:
    bounds = frequency_bounds(span)
    if bounds is None:
        return False, f"figure 6.10 has no bounds on n0 for a span of {span:.4g} m"
    lower, upper = bounds
    limits = f"the bounds of {lower:.3g} and {upper:.3g} Hz for {span:.4g} m"
    if lower <= frequency <= upper:
        return True, f"n0 = {frequency:.4g} Hz lies within {limits}"
    return False, f"n0 = {frequency:.4g} Hz lies outside {limits}"


def _required(cause: str, kind: StructureKind) -> Requirement:
    reason = f"A dynamic analysis is required by figure 6.9 of EN 1991-2, because {cause}."
    if kind == "simple":
        reason += " Annex F may exempt a simple span, and was not tried."
    return Requirement(True, reason)


def _not_required(cause: str) -> Requirement:
    return Requirement(False, f"A dynamic analysis is not required by figure 6.9 of EN 1991-2, because {cause}.")
