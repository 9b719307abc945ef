"""What a design check assumed and what it left out, in words that can be filed with it.

These are the statements on the check as a whole. Each criterion adds its own.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from contactsim.batch.check.basis import CheckBasis
from contactsim.batch.check.cases import CheckCase, track_names
from contactsim.batch.check.criteria.base import Criterion
from contactsim.batch.check.effects.plan import effects_assumption
from contactsim.results import layout
from contactsim.results.result import Result

_SOURCES = (
    "No figure was checked against the standards' text. The result's table of figures gives each one with its clause,"
    " and says whether two public programs confirm it, one, or none. Set others in the deck's check section."
)


def store_assumptions(
    basis: CheckBasis, cases: Sequence[CheckCase], speed_step: float, criteria: Sequence[Criterion], result: Result
) -> None:
    """Store the list of what was assumed, and the list of what was not checked.

    `basis` and `criteria` are those of the governing case, and `speed_step` is the fraction by which speeds rise.
    """
    assumed = [_trains(basis, cases, result), *_mirror_images(cases), _speeds(basis, speed_step, result)]
    assumed += [_modes(basis), _damping(basis), _mass(basis), *_modification(basis), *_load_models(basis)]
    not_checked = [*_not_checked(basis, result), _other_traffic(basis, cases)]
    for criterion in criteria:
        if criterion.applies(result):
            assumed.extend(criterion.assumptions(result))
        not_checked.extend(criterion.not_checked(result))
    assumed.append(_SOURCES)
    not_checked.append("Fatigue.")
    layout.check.ASSUMPTION_ITEM.store_count(result, len(assumed))
    layout.check.ASSUMPTIONS.store(result, assumed)
    layout.check.NOT_CHECKED_ITEM.store_count(result, len(not_checked))
    layout.check.NOT_CHECKED.store(result, not_checked)


def _trains(basis: CheckBasis, cases: Sequence[CheckCase], result: Result) -> str:
    train = basis.context.sections.train
    how = "as constant forces"
    if train and train.model != "force":
        how = f"with train model {train.model}"
    tracks = list(dict.fromkeys(case.track for case in cases))
    where = "on one track"
    if len(tracks) > 1:
        where = f"on each of the tracks {', '.join(tracks[:-1])} and {tracks[-1]} in turn,"
    way = "in one direction"
    if _has_both_directions(cases):
        way = "in both directions"
    elif len(tracks) > 1 or cases[0].direction != "forward":
        way = f"in the {cases[0].direction} direction only"
    return f"Trains: {', '.join(result[layout.axes.TRAIN])}, {how}, {where} and {way}."


def _has_both_directions(cases: Sequence[CheckCase]) -> bool:
    return len({case.direction for case in cases}) > 1


def _mirror_images(cases: Sequence[CheckCase]) -> Iterator[str]:
    solved = [case.label for case in cases if case.is_solved]
    if len(solved) < len(cases):
        yield (
            f"Symmetry: of the {len(cases)} cases, the check solved {len(solved)} ({'; '.join(solved)})."
            " The bridge and its probes are symmetric, so the rest are mirror images."
        )


def _other_traffic(basis: CheckBasis, cases: Sequence[CheckCase]) -> str:
    """The traffic that no case stands for."""
    left_out = ["trains that meet"]
    if len(track_names(basis.context.sections)) == 1:
        left_out.insert(0, "other tracks")
    if not _has_both_directions(cases):
        left_out.append("the other direction of travel")
    listed = ", ".join(left_out)
    return f"{listed.capitalize()}, and whether HSLM covers the line's trains."


def _speeds(basis: CheckBasis, speed_step: float, result: Result) -> str:
    speeds = result[layout.axes.SPEED]
    return (
        f"Speeds: {len(speeds)} from {speeds[0]:.4g} to {basis.speeds.highest:.4g} m/s,"
        f" which is {basis.section.speed_factor:g} times the line speed."
        f" They rise by {100 * speed_step:.2g} %, and by an eighth of that around the peaks."
    )


def _mass(basis: CheckBasis) -> str:
    if basis.bridge_model.track:
        axle_loads = "carried by the rails"
    else:
        axle_loads = str(basis.passages.spreading or "not spread over sleepers")
    tonnes = basis.bridge_model.bridge.total_mass / 1e3
    if basis.section.added_mass is None:
        return f"Mass: {tonnes:.4g} t, taken as the lower bound. Axle loads are {axle_loads}."
    lower, upper = (mass / 1e3 for mass in basis.section.added_mass)
    return (
        f"Mass: both bounds are checked, with {lower:+g} and {upper:+g} t/m at the same stiffness."
        f" The bridge that accelerates most has {tonnes:.4g} t. Axle loads are {axle_loads}."
    )


def _modification(basis: CheckBasis) -> Iterator[str]:
    if change := basis.context.sections.modification:
        yield (
            f"Modification: the bridge as described, with {change.added_mass / 1e3:+g} t/m of mass,"
            f" {change.stiffness_factor:g} times its stiffness, and {100 * change.added_damping:g} % added damping."
        )


def _load_models(basis: CheckBasis) -> Iterator[str]:
    loading = basis.loading
    yield (
        f"Load models: {loading.in_words(with_phi=False, on_one_track=True)}, with α = {loading.alpha:g} and"
        f" {loading.phi_name} = {loading.phi:.3f}. Their axles are not spread, and parts that relieve are left out."
    )
    yield effects_assumption(basis)
    if len(loading.bridge.tracks) > 1:
        yield (
            "Loaded tracks: for deflection, twist and the ends, the worst of any one or two tracks, or of three and"
            " more at 75 %, with SW/2 on one at most. For accelerations and comfort, one track."
        )
    if basis.bridge_model.one_sided:
        yield "Under the load models, no bearing is taken to lift."


def _damping(basis: CheckBasis) -> str:
    bridge_model = basis.bridge_model
    section = basis.context.sections.damping
    source = f"type {section.type}" if section else "no damping section"
    if not bridge_model.bridge.has_dashpots:
        ratio = bridge_model.modal_matrix[basis.mode, basis.mode] / (2 * bridge_model.modes.omega[basis.mode])
        found = f"{100 * ratio:.3g} % in the first vertical mode ({source})"
        return f"Damping: {found}. The standard asks for a lower bound."
    omega = bridge_model.modes.omega[basis.mode]
    without_dashpots = bridge_model.damping.modal(bridge_model.modes)[basis.mode, basis.mode] / (2 * omega)
    damped_omega = np.sqrt(bridge_model.oscillators.stiffness)
    nearest = np.abs(damped_omega - omega).argmin()
    with_dashpots = bridge_model.oscillators.damping[nearest] / (2 * damped_omega[nearest])
    return (
        f"Damping: {100 * with_dashpots:.3g} % in the first vertical mode with the dashpots,"
        f" and {100 * without_dashpots:.3g} % without them ({source})."
        " The standard asks for a lower bound, so the dashpots must be justified."
    )


def _modes(basis: CheckBasis) -> str:
    """The statement on the modes. If the deck keeps fewer than are required, this also warns."""
    bridge_model = basis.bridge_model
    lowpass = basis.passages.lowpass
    filtered = f" Accelerations are filtered at {lowpass:g} Hz." if lowpass else ""
    cut_off = f"{bridge_model.cut_off / (2 * np.pi):.4g} Hz"
    if not bridge_model.is_modal:
        return f"Modes: all that the mesh has, which go beyond the required {cut_off}.{filtered}"
    count = bridge_model.modes.size
    needed = bridge_model.selection.required_count
    highest = f"the highest is at {bridge_model.selection.loaded_omega(bridge_model.modes).max() / (2 * np.pi):.4g} Hz"
    if bridge_model.track:
        highest += " with the track's mass"
    if bridge_model.shortfall:
        return f"Modes: {count}, which cannot give a pass, since {bridge_model.shortfall}.{filtered}"
    if count < needed:
        found = f"the check needs the response up to {cut_off}"
        basis.context.warn("solver", f"{found}, and this deck cuts it off lower: remove its choice of modes")
        return f"Modes: only {count} of the {needed} up to the required {cut_off} are included; {highest}.{filtered}"
    return f"Modes: {count} are included, which is all up to the required {cut_off}; {highest}.{filtered}"


def _not_checked(basis: CheckBasis, result: Result) -> Iterator[str]:
    """What no criterion covers."""
    yield from basis.scope.not_checked(result)
    yield "Strength. The load effects of the trains and of the load models are compared, but not with a resistance."
    bridge = basis.bridge_model.bridge
    if "moment" not in bridge.station_quantities:
        yield "Moments and shears against the load models, except where a probe reads them."
    if getattr(basis.context.sections.bridge, "type", None) in ("frame", "modes"):
        yield "Reactions against the load models, except at bearings that the model has as springs."
    if basis.section.added_mass is None:
        yield "The upper bound on mass, which lowers the speeds of resonance: give both bounds as check.added_mass."
