"""Sort a cut's lobes into beams, ripple and sidelobes, and measure one beam."""

from typing import NamedTuple

import numpy as np

from ..coordinates import wrap
from .cut import Cut

FULL_HEIGHT = 1 - 1e-6  # a lobe with this share of the peak's power is a maximum
NULL_DEPTH = 1e-10  # a minimum with less than this share is a null
TURN = 2 * np.pi


class Beam(NamedTuple):
    """The fields of `BeamMetrics`."""

    peak: float | None
    maxima: np.ndarray
    nulls: np.ndarray
    sidelobes: np.ndarray
    hpbw: float | None
    fnbw: float | None
    sidelobe_level_db: float | None


def measure(cut: Cut, near: float, main_beam: np.ndarray | None = None) -> Beam:
    """The beam nearest the angle `near`, or the one between the two angles `main_beam`."""
    angle, power, is_lobe = cut.extrema()
    angle, power, is_lobe, doubt = _without_false_lobes(cut, angle, power, is_lobe)
    if not is_lobe.any():  # the same power all the way round
        return Beam(None, angle[:0], angle[:0], angle[:0], None, None, None)

    inside = np.ones(len(angle), bool) if main_beam is None else _between(angle, *main_beam)
    if not (is_lobe & inside).any():
        raise ValueError(
            "no lobe has its top inside main_beam: give the two angles, in radians and in rising "
            "order, between which the beam lies on this cut"
        )
    top = power[is_lobe & inside].max()
    slack = doubt + doubt[power == top].max()
    is_maximum = is_lobe & (
        np.abs(power**0.5 - top**0.5) <= (1 - FULL_HEIGHT**0.5) * top**0.5 + slack
    )
    is_null = ~is_lobe & (power <= np.maximum(NULL_DEPTH * top, np.minimum(doubt**2, 1e-5 * top)))
    distance = np.abs(wrap(angle - near)) - 1e-6 * (angle > 0)
    peak = int(np.where(is_maximum & inside, distance, np.inf).argmin())
    below_half = power <= power[peak] / 2 * (1 + 1e-10)
    is_lower = is_lobe & ~is_maximum
    ends_beam = is_null | (~is_lobe & below_half & (np.roll(is_lower, 1) | np.roll(is_lower, -1)))

    if main_beam is None:
        # A lobe that no dip below half power parts from a maximum is ripple on that beam.
        stretch = np.cumsum(below_half) % max(1, below_half.sum())
        has_maximum = np.bincount(stretch, is_maximum)[stretch] > 0
        is_sidelobe = is_lower & (below_half | ~has_maximum)
    else:
        is_sidelobe = is_lobe & ~inside & ~_mirrors_beam(cut, angle, power, slack, main_beam)
        own = is_lobe & inside
        ends_beam &= ~(inside & np.roll(own, 1) & np.roll(own, -1))

    order, turn = _once_round(angle, peak)
    hpbw = _width(cut, turn, below_half[order], power[peak] / 2)
    fnbw = level = None
    if (ends := turn[ends_beam[order]]).size:
        fnbw = float(ends[0] - ends[-1] + TURN)
    if is_sidelobe.any():
        level = float(10 * np.log10(power[is_sidelobe].max() / top))
    lists = angle[is_maximum], angle[is_null], angle[is_sidelobe]
    return Beam(float(angle[peak]), *lists, hpbw, fnbw, level)


def half_power_width(cut: Cut) -> float | None:
    """The width of the beam whose peak is at the angle 0."""
    angle, power, _ = cut.extrema()
    peak = float(cut.power(np.zeros(1))[0])
    start = int(np.searchsorted(angle, 0))
    order, turn = _once_round(np.insert(angle, start, 0), start)
    below_half = np.insert(power, start, peak) <= peak / 2 * (1 + 1e-10)
    return _width(cut, turn, below_half[order], peak / 2)


def _once_round(angle: np.ndarray, peak: int) -> tuple[np.ndarray, np.ndarray]:
    """The indices from the peak round to the peak again, and their angles in rising order."""
    order = (peak + np.arange(len(angle) + 1)) % len(angle)
    return order, angle[order] + TURN * (np.arange(len(order)) >= len(angle) - peak)


def _width(cut: Cut, turn: np.ndarray, is_below: np.ndarray, level: float) -> float | None:
    if not (low := np.flatnonzero(is_below)).size:
        return None
    outer, inner = low[[0, -1]], low[[0, -1]] + [-1, 1]
    right, left = cut.crossings(turn[inner], turn[outer], level)
    return float(right - left + TURN)


def _between(angle: np.ndarray, start: float, stop: float) -> np.ndarray:
    width = stop - start if stop >= start else stop - start + TURN
    return (angle - start + 1e-9) % TURN <= width + 2e-9


def _mirrors_beam(
    cut: Cut, angle: np.ndarray, power: np.ndarray, slack: np.ndarray, main_beam: np.ndarray
) -> np.ndarray:
    """Which angles lie in the main beam again, on the other side of a line of elements."""
    mirrored = 2 * cut.long_axis - angle
    again = _between(mirrored, *main_beam) & cut.is_line
    if again.any():
        gap = np.abs(cut.power(mirrored[again]) ** 0.5 - power[again] ** 0.5)
        again[again] = gap <= 1e-4 * power[again] ** 0.5 + slack[again]
    return again


def _without_false_lobes(
    cut: Cut, angle: np.ndarray, power: np.ndarray, is_lobe: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Drop each lobe and dip that differ by less than a table is uncertain, the closest first.

    Also returns that uncertainty in |F|, which is zero where there is no table.
    """
    doubt = cut.pattern.uncertainty(cut.direction(angle)) if len(angle) else power
    while doubt.any():
        after = np.roll(np.arange(len(angle)), -1)
        rise = np.abs(power**0.5 - power[after] ** 0.5)
        # A beam that ends at a cliff, or one whose dip is a true null, is no wiggle.
        is_small = rise < np.minimum(np.maximum(doubt, doubt[after]), 0.05 * power.max() ** 0.5)
        rise = np.where(is_small & (is_lobe != is_lobe[after]), rise, np.inf)
        rank = np.argsort(np.argsort(rise, kind="stable"))
        false = np.isfinite(rise) & (rank < np.roll(rank, 1)) & (rank < np.roll(rank, -1))
        if not false.any():
            break
        keep = ~(false | np.roll(false, 1))
        angle, power, is_lobe, doubt = angle[keep], power[keep], is_lobe[keep], doubt[keep]
    return angle, power, is_lobe, doubt
