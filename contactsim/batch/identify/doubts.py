"""The warnings of an identification: whatever makes a figure less certain than its standard error says."""

import math
from collections.abc import Iterator

from contactsim.signals.identification.combination import IdentifiedMode
from contactsim.signals.identification.oscillations import frequency_of
from contactsim.signals.identification.record_modes import FreeDecay, Identification

_POOR_FIT = 0.2
_MOST_LISTED = 6


def doubts(found: Identification) -> list[str]:
    """A warning for each doubt about the decays and the modes."""
    warnings = [warning for decay in found.decays for warning in _of_decay(decay)]
    if found.passed_over:
        times = _some([f"{start:.1f} to {end:.1f} s" for start, end in found.passed_over])
        warnings.append(f"No mode was found in the motion from {times}. If you can see a decay there, give --decay.")
    steady = {f"{frequency_of(decay.fit.poles[term]):.3g} Hz" for decay in found.decays for term in decay.steady}
    if steady:
        frequencies = _some(sorted(steady, key=lambda text: float(text.split()[0])))
        warnings.append(
            f"The oscillation at {frequencies} does not decay, and is not counted as a mode. It may come from"
            " traffic, a machine or the mains, or the window may be too short to show its damping."
        )
    for mode in found.modes:
        warnings += [*_between_decays(mode), *_within_decays(mode)]
    return warnings


def _some(texts: list[str]) -> str:
    listed = ", ".join(texts[:_MOST_LISTED])
    if len(texts) > _MOST_LISTED:
        listed += f" and {len(texts) - _MOST_LISTED} more"
    return listed


def _of_decay(decay: FreeDecay) -> Iterator[str]:
    name = f"The decay from {decay.start:.2f} to {decay.end:.2f} s"
    if decay.is_doubtful:
        yield (
            f"{name} may not be free, since it is short or irregular. If a load still acts, its rhythm may pass for"
            " a mode, and the damping may be wrong. Look at the picture, and choose a window with --decay."
        )
    elif decay.is_faint:
        yield (
            f"{name} hardly stands out from the rest of the record. If wind or traffic keeps the bridge moving, it is"
            " no free decay, and its damping is wrong. Look at the picture before you use its modes."
        )
    elif decay.unexplained > _POOR_FIT:
        yield (
            f"{name} is weak or disturbed: the fit leaves {100 * decay.unexplained:.0f} % of its variance."
            " Look at the picture before you use its modes."
        )


def _between_decays(mode: IdentifiedMode) -> Iterator[str]:
    estimates = sorted((each.estimate for each in mode.sightings.values()), key=lambda each: each.damping_ratio)
    least = estimates[0]
    most = estimates[-1]
    noise = 4 * math.hypot(least.damping_ratio_error, most.damping_ratio_error)
    if most.damping_ratio - least.damping_ratio > max(noise, 0.1 * least.damping_ratio):
        yield (
            f"The decays disagree on the damping of the mode at {mode.estimate.frequency:.4g} Hz: they give from"
            f" {100 * least.damping_ratio:.3g} to {100 * most.damping_ratio:.3g} %. Their mean need not be cautious."
        )


def _within_decays(mode: IdentifiedMode) -> Iterator[str]:
    varying = [sighting for sighting in mode.sightings.values() if sighting.varies]
    if not varying:
        return
    parts = [part.estimate for sighting in varying for part in sighting.parts]
    ratios = [100 * part.damping_ratio for part in parts]
    frequencies = [part.frequency for part in parts]
    yield (
        f"The mode at {mode.estimate.frequency:.4g} Hz changes as it decays: its damping is between {min(ratios):.3g}"
        f" and {max(ratios):.3g} %, and its frequency between {min(frequencies):.4g} and {max(frequencies):.4g} Hz."
        " It may depend on the amplitude, be driven by wind or traffic, or be two modes that the sensors cannot tell"
        " apart. Its errors include this scatter."
    )
