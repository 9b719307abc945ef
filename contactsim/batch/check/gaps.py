"""What keeps a check from a pass although no limit is exceeded: modes, speeds or trains that it lacks."""

from collections.abc import Iterator, Sequence

import numpy as np

from contactsim.assessment import eurocode
from contactsim.batch.check.basis import CheckBasis
from contactsim.batch.check.scope import HOW_TO_RUN_HSLM_B
from contactsim.deck.sections.check import CheckSection
from contactsim.model.mode_selection import MARGIN
from contactsim.results.result import Result

_USUAL_SPEED_FACTOR = CheckSection.model_fields["speed_factor"].default


def gaps_of(bases: Sequence[CheckBasis], result: Result) -> list[str]:
    """A sentence on each gap, with its remedy. `bases` has one basis for each case of the check's `result`."""
    shortfalls = [basis.bridge_model.shortfall for basis in bases if basis.bridge_model.shortfall is not None]
    gaps = []
    if shortfalls:
        gaps.append(f"Too few modes: {shortfalls[0]}. Keep the modes that bend the bridge vertically.")
    first = bases[0]
    if not first.section.code:
        return gaps
    missing_modes = [gap for basis in bases for gap in _missing_modes(basis)]
    gaps += missing_modes[:1]
    gaps += _missing_speeds(first)
    if first.scope.lacks_hslm_b(result):
        first.context.warn("train", f"this bridge cannot pass without HSLM-B. {HOW_TO_RUN_HSLM_B}")
        gaps.append(f"The standard applies HSLM-B to this bridge, and it was not run. {HOW_TO_RUN_HSLM_B}.")
    return gaps


def _missing_modes(basis: CheckBasis) -> Iterator[str]:
    bridge_model = basis.bridge_model
    sections = basis.context.sections
    if not bridge_model.is_modal:
        return
    required = f"The standard requires all modes up to {bridge_model.cut_off / (2 * np.pi):.4g} Hz"
    count = bridge_model.modes.size
    needed = bridge_model.selection.required_count
    if count < needed:
        remedy = "Leave out solver.modes and solver.max_frequency"
        yield f"{required}, and the case file keeps only {count} of those {needed}. {remedy}."
    elif sections.bridge and sections.bridge.type == "modes" and not sections.solver.modes:
        highest = bridge_model.selection.loaded_omega(bridge_model.bridge.modes(count + 1)).max()
        if highest * MARGIN < bridge_model.cut_off:
            remedy = "Add the higher ones, or set solver.modes to state that the bridge has no others so low"
            yield f"{required}, and the given ones end at {highest / (2 * np.pi):.4g} Hz. {remedy}."


def _missing_speeds(basis: CheckBasis) -> Iterator[str]:
    if basis.speeds.lowest > eurocode.LOWEST_SPEED * (1 + 1e-9):
        required = f"The standard requires speeds from {3.6 * eurocode.LOWEST_SPEED:g} km/h"
        yield f"{required}, and these begin at {3.6 * basis.speeds.lowest:.4g} km/h. Leave out check.lowest_speed."
    factor = basis.section.speed_factor
    if factor < 1:
        found = f"The speeds end at {3.6 * basis.speeds.highest:.4g} km/h, which is below the line speed"
        yield f"{found}. Leave out check.speed_factor."
    elif factor < _USUAL_SPEED_FACTOR:
        found = f"the standard goes up to {_USUAL_SPEED_FACTOR:g} times the line speed"
        basis.context.warn("check.speed_factor", f"{found}: keep {factor:g} only if your national annex allows it")
