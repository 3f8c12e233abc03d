"""Beam metrics from the samples of a cut that is being drawn anyway.

``al.beam_metrics`` searches the whole pattern again, which would be half of the work of a slider's
move. ``sample_cut`` has already put a sample on each lobe and dip, so one close look at the main
beam is enough. A pattern that this cannot settle is left to the search.
"""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.coordinates import wrap
from arraylib.metrics import FULL_HEIGHT, NULL_DEPTH

#: A close look, in steps of the samples, from the main beam's side outward.
_CLOSE = np.linspace(-2, 2, 81)


def sampled_metrics(
    array: al.Array, angles: Any, power: Any, near: float, **cut: float
) -> al.BeamMetrics | None:
    """The metrics of a result of ``sample_cut``, or None if its samples cannot settle them.

    The lists of nulls and sidelobes may lack features that are narrower than a step.
    """
    top = power.max()
    if top < 1e-8 * abs(array.weights).sum() ** 2:  # It may be rounding noise.
        return None
    angles, power = angles[1:], power[1:] / top  # The two ends are the same direction.
    before, after, lap = np.roll(power, 1), np.roll(power, -1), len(power)
    lobes = np.flatnonzero((power > before) & (power >= after))
    dips = np.flatnonzero((power <= np.minimum(before, after)) & (before + after > 2 * power))
    dips = dips[power[dips] < 0.501]
    maxima, sidelobes = lobes[power[lobes] >= FULL_HEIGHT], lobes[power[lobes] < FULL_HEIGHT]
    highest = power[sidelobes].max(initial=0)
    low = np.flatnonzero(power < 0.5)  # Empty if the pattern only just touches half power.
    if 0 in (maxima.size, dips.size, low.size) or highest > 0.999 or 0 < highest < NULL_DEPTH:
        return None
    # A high lobe beside a shallow dip may be ripple on the beam: let the search decide.
    if highest > 0.499 and ((power < before) & (power <= after) & (power > 0.499)).any():
        return None

    peak = maxima[(abs(wrap(angles[maxima] - near)) - 1e-6 * (angles[maxima] > 0)).argmin()]
    ends, halves = (_either_side(indices, peak, lap) for indices in (dips, low))
    beside = lobes[(np.searchsorted(lobes, ends) - [[0], [1]]) % len(lobes)]
    is_filled_null = (power[ends] < 0.499) & (power[beside] < FULL_HEIGHT).any(axis=0)
    # A ripple on the main beam's flank may or may not count as a null: let the search decide.
    is_ripple = (power[beside] < 1.1 * power[ends]).any()
    if is_ripple or not (is_filled_null | (power[ends] < NULL_DEPTH)).all():
        return None

    outward = np.array([[1], [1], [-1], [1], [-1]]) * 2 * np.pi / lap
    looks = angles[[peak, *ends, *halves], None] + outward * _CLOSE
    theta, phi = (cut["theta"], looks) if "theta" in cut else (looks, cut.get("phi", 0.0))
    seen = al.power_pattern(array, theta, phi) / top
    turns = [_first_turn(looks[row], seen[row], way) for row, way in enumerate((1, -1, -1))]
    summit, right, left = turns
    if summit is None or right is None or left is None:
        return None
    falling, rising = (_half_power(looks[row], seen[row]) for row in (3, 4))
    return al.BeamMetrics(
        peak=float(np.pi if abs(summit) > np.pi - 1e-9 else summit),
        maxima=angles[maxima],
        nulls=angles[dips[power[dips] < NULL_DEPTH + 1e-3 * before[dips]]],
        sidelobes=angles[sidelobes],
        hpbw=_width(summit, falling, rising),
        fnbw=_width(summit, right, left),
        sidelobe_level_db=float(10 * np.log10(highest)) if sidelobes.size else None,
    )


def _either_side(indices: Any, peak: int, lap: int) -> Any:
    """Of these samples, the first after the peak and the last before it, around the circle."""
    steps = (indices - peak) % lap
    return indices[[steps.argmin(), steps.argmax()]]


def _width(peak: float, right: float, left: float) -> float:
    return float((right - peak) % (2 * np.pi) + (peak - left) % (2 * np.pi))


def _first_turn(angles: Any, power: Any, way: int) -> float | None:
    """Where the power first stops rising (``way`` = 1) or falling (−1), if that is clear."""
    if (power == 0).sum() > 1:  # An element's horizon.
        return None
    rises = way * np.diff(power)
    i = int((rises <= 0).argmax())
    if i and rises[i - 1] - rises[i] > 1e-12 * power[i] ** 0.5 + 1e-20:
        share = rises[i - 1] / (rises[i - 1] - rises[i]) - 0.5
        return float(angles[i] + share * (angles[1] - angles[0]))
    # Flat within rounding error. Along a line's own axis, symmetry tells where the turn is.
    middle = angles[len(angles) // 2]
    is_symmetric = abs(power - power[::-1]).max() < 1e-3 * np.ptp(power)
    return float(middle) if is_symmetric and abs(np.sin(2 * middle)) < 1e-7 else None


def _half_power(angles: Any, power: Any) -> float:
    i = (power < 0.5).argmax()
    return float(np.interp(0.5, power[[i, i - 1]], angles[[i, i - 1]]))
