"""The dynamic factors of EN 1991-2 beside the computed one. They are reported, and do not enter the verdict."""

import numpy as np

from contactsim.assessment import eurocode
from contactsim.batch.check.basis import CheckBasis
from contactsim.results import layout
from contactsim.results.result import Result


def store_dynamic_factors(basis: CheckBasis, result: Result) -> None:
    """Store Φ2, Φ3, 1 + φ′ and the factor for defects, and the DAF of the probe that deflects most."""
    speeds = result[layout.axes.SPEED]
    length = basis.determinant_length
    phi2, phi3 = eurocode.dynamic_factors(length)
    layout.check.DETERMINANT_LENGTH.store(result, length)
    layout.check.FREQUENCY.store(result, basis.frequency)
    layout.check.PHI2.store(result, phi2)
    layout.check.PHI3.store(result, phi3)
    layout.check.DEFECT_FACTOR.store(result, basis.defect_factor(speeds))
    layout.check.ONE_PLUS_PHI.store(result, 1 + eurocode.speed_increment(speeds, length, basis.frequency))
    probes = basis.passages.probes
    deflections = {}
    for channel in probes.channels:
        point = probes.sensors[channel.column].point
        if (point.level, point.direction) == ("deck", "z") and layout.probes.DAF(probe=channel.probe) in result:
            static_peaks = result[layout.probes.STATIC_PEAK(probe=channel.probe, quantity="displacement")]
            deflections[channel.probe] = np.nanmax(static_peaks)
    if deflections:
        deepest = max(deflections, key=deflections.__getitem__)
        # Each peak is the worst of the cases. The worst DAF itself may be that of a track that hardly loads the probe.
        peaks = result[layout.probes.PEAK(probe=deepest, quantity="displacement")]
        static_peaks = result[layout.probes.STATIC_PEAK(probe=deepest, quantity="displacement")]
        layout.check.DYNAMIC_FACTOR.store(result, peaks / static_peaks)
        layout.check.DYNAMIC_FACTOR_PROBE.store(result, deepest)
