"""The limits of EN 1990 A2 and EN 1991-2 on a bridge deck's deformation. Speeds are the line's, in m/s."""

import numpy as np

SPAN_OVER_DEFLECTION = 600.0
"""The least L/δ for the safety of traffic."""
TWIST_BASE = 3.0
"""The length of track, in m, over which twist is measured."""
TWIST_GAUGE = 1.435
"""The distance across the track, in m, over which twist is measured."""
END_MOVEMENT = 0.008
"""In m: how far the top of the bridge deck's end may move along the track under vertical traffic."""
END_ROTATION = {"ballasted": 0.0065, "direct": 0.005}
"""In rad, by the kind of track. These are one railway's figures, for the standards leave the limit open."""
LATERAL_FREQUENCY = 1.2
"""In Hz: the least first frequency of lateral vibration."""

_KMH_PER_MS = 3.6
_ROUND_OFF = 1e-6

# Figure A2.3. By speed in km/h: the span in m and L/δ where the level part ends, at the peak, and at the curve's end.
_COMFORT_CHART = {
    120: ((10.2, 22.2, 36.8), (800, 889, 600)),
    160: ((12.4, 29.5, 63.6), (900, 1196, 600)),
    200: ((14.7, 37.5, 90.0), (1000, 1518, 600)),
    220: ((17.1, 41.1, 101.8), (1100, 1662, 600)),
    250: ((19.6, 47.1, 120.0), (1200, 1910, 644)),
    280: ((22.2, 52.4, 120.0), (1300, 2119, 954)),
    300: ((24.6, 56.2, 120.0), (1400, 2276, 1173)),
    350: ((27.2, 65.1, 120.0), (1500, 2648, 1695)),
}
COMFORT_CHART_TOP_SPEED = 350 / _KMH_PER_MS
COMFORT_CHART_LONGEST_SPAN = 120.0


def is_above(speed: float, kmh: float) -> bool:
    """Whether a speed in m/s exceeds one in km/h, by more than the round-off of converting it."""
    return _KMH_PER_MS * speed > kmh + _ROUND_OFF


def twist_limit(speed: float) -> float:
    """The greatest twist of the track, in m over 3 m."""
    if is_above(speed, 200):
        return 0.0015
    if is_above(speed, 120):
        return 0.003
    return 0.0045


def end_rise_limit(speed: float) -> float:
    """The greatest vertical movement of the bridge deck's end, in m."""
    if is_above(speed, 160):
        return 0.002
    return 0.003


def comfort_chart(span: float, speed: float) -> float:
    """The least L/δ of three or more simple spans, each `span` m long, for a body acceleration of 1 m/s².

    Between the chart's curves it is interpolated in speed. The curve of 120 km/h serves below that speed, and that of
    350 km/h is raised in proportion to a speed above it. Beyond its end, a curve stays level.
    """
    on_curves = [np.interp(span, spans, ratios) for spans, ratios in _COMFORT_CHART.values()]
    ratio = np.interp(_KMH_PER_MS * speed, list(_COMFORT_CHART), on_curves)
    return float(ratio * max(speed / COMFORT_CHART_TOP_SPEED, 1.0))


def comfort_span_factor(span_count: int, is_continuous: bool) -> float:
    """The factor on the chart's L/δ for a bridge of this many spans."""
    if span_count < 3:
        return 0.7
    if is_continuous:
        return 0.9
    return 1.0


def comfort_ratio(span: float, speed: float, span_factor: float, body_acceleration: float) -> float:
    """The least L/δ = max(600, k × chart / b), for the factor k and the permitted acceleration b in m/s²."""
    return max(SPAN_OVER_DEFLECTION, span_factor * comfort_chart(span, speed) / body_acceleration)
