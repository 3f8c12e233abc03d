"""What counts as a beam, a null and a sidelobe, and how they are measured on a cut.

- A *maximum* is a lobe as high as the highest. One of them is the *beam*.
- A *null* is a dip at least 100 dB below it.
- A lower lobe that no dip below half power parts from a maximum is *ripple* on that beam.
- Every other lobe is a *sidelobe*, even one that the horizon cuts off.

The metrics, the plots, the explorers' read-outs and the design check all come from here, and from
`sphere_lobes`, which applies the same definitions to the whole sphere.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ._metric_table import MetricTable, in_db, in_degrees
from ._search.cut import CircleSearch, Extrema
from .coordinates import TURN, wrap
from .patterns import Pattern

FULL_HEIGHT = 1 - 1e-6  # a lobe with this share of the peak's power is a maximum
NULL_DEPTH = 1e-10  # a dip with less than this share is a null
TABLE_NULL_DEPTH = 1e-5  # or than this, if a table's rounding leaves its depth in doubt
HALF_POWER = 0.5 + 1e-10  # so that a dip of exactly half power counts, whatever its last digit
SAME_ANGLE = 1e-6  # radians by which two lobes may differ, and still be equally near a direction


@dataclass(frozen=True, eq=False, repr=False)
class BeamMetrics(MetricTable):
    """What `beam_metrics` found. Angles are radians in (−π, π], in rising order.

    A number that does not exist is None, and a list of angles with no member is empty.

    >>> import arraylib as al
    >>> al.beam_metrics(al.linear_array(5, weights=al.binomial(5))).sidelobe_level_db is None
    True
    """

    peak: float | None  # the maximum nearest 0 (or `near`), the positive one in a tie
    maxima: np.ndarray  # every full-height lobe: mirror images and grating lobes too
    nulls: np.ndarray
    sidelobes: np.ndarray  # every lower lobe that a dip below half power parts from the maxima
    hpbw: float | None  # between the half-power points on either side of the peak
    fnbw: float | None  # between the first nulls, filled or not
    sidelobe_level_db: float | None  # the highest sidelobe against the peak: negative

    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("Peak", in_degrees(self.peak)),
            ("Maxima", in_degrees(self.maxima)),
            ("Half-power beamwidth", in_degrees(self.hpbw)),
            ("First-null beamwidth", in_degrees(self.fnbw)),
            ("Sidelobe level", in_db(self.sidelobe_level_db)),
            ("Nulls", in_degrees(self.nulls)),
            ("Sidelobes", in_degrees(self.sidelobes)),
        ]


def cut_circle(phi: float, theta: float | None = None) -> np.ndarray:
    """The great circle through ±z at azimuth `phi` or, given `theta`, the circle round z."""
    if theta is None:
        return np.array([[0, 0, 1], [math.cos(phi), math.sin(phi), 0], [0, 0, 0]])
    return np.diag([math.sin(theta), math.sin(theta), math.cos(theta)])


class PatternCut:
    """A normalised pattern in the directions circle[0] cos t + circle[1] sin t + circle[2].

    Angles are t, in radians. `for_drawing` is quicker, and as exact as a screen can show.
    """

    def __init__(self, pattern: Pattern, circle: np.ndarray, for_drawing: bool = False) -> None:
        self.pattern, self._search = pattern, CircleSearch(pattern, circle, for_drawing)
        self.power_at = self._search.power_at

    @cached_property
    def curve(self) -> tuple[np.ndarray, np.ndarray]:
        """Angles from −π to π, and the power there: even samples, and every lobe's top and dip."""
        search = self._search
        angle = np.concatenate([[-np.pi], search.angle, search.extrema.angle])
        power = np.concatenate([search.power[-1:], search.power, search.extrema.power])
        order = np.argsort(angle, kind="stable")
        return angle[order], power[order]

    def metrics(self, near: float = 0.0, main_beam: np.ndarray | None = None) -> BeamMetrics:
        """The metrics of the maximum nearest `near`, or of that between the angles `main_beam`."""
        (angle, power, is_lobe), doubt = self._extrema
        if not is_lobe.any():  # the same power all the way round
            return BeamMetrics(None, angle[:0], angle[:0], angle[:0], None, None, None)
        in_beam = is_lobe if main_beam is None else is_lobe & _between(angle, *main_beam)
        if not in_beam.any():
            raise ValueError(
                "no lobe has its top inside main_beam: give the two angles, in radians and in "
                "rising order, between which the beam lies on this cut"
            )
        top = power[in_beam].max()
        # Heights are compared as fields, since `doubt` is a table's uncertainty in |F|.
        slack = (1 - FULL_HEIGHT**0.5) * top**0.5 + doubt + doubt[power == top].max()
        is_maximum = is_lobe & (np.abs(power**0.5 - top**0.5) <= slack)
        null_depth = np.clip(doubt**2, NULL_DEPTH * top, TABLE_NULL_DEPTH * top)
        is_null = ~is_lobe & (power <= null_depth)
        shown = self._snapped_to_axes(angle)
        peak = _nearest(shown, is_maximum & in_beam, near)

        below_half = power <= HALF_POWER * power[peak]
        is_lower = is_lobe & ~is_maximum
        is_filled_null = ~is_lobe & below_half & (np.roll(is_lower, 1) | np.roll(is_lower, -1))
        ends_beam = is_null | is_filled_null
        if main_beam is None:
            is_sidelobe = is_lower & ~_joined_to(is_maximum, below_half)
        else:
            is_sidelobe = is_lobe & ~in_beam & ~self._mirrored_into(*main_beam)
            is_inner_dip = _between(angle, *main_beam) & np.roll(in_beam, 1) & np.roll(in_beam, -1)
            ends_beam &= ~is_inner_dip

        ends = (angle[ends_beam] - angle[peak]) % TURN  # The beam is the gap across 0.
        highest = power[is_sidelobe].max(initial=0)
        return BeamMetrics(
            peak=float(shown[peak]),
            maxima=np.sort(shown[is_maximum]),
            nulls=np.sort(shown[is_null]),
            sidelobes=np.sort(shown[is_sidelobe]),
            hpbw=self.half_power_width(angle[peak], power[peak]),
            fnbw=float(TURN - np.ptp(ends)) if ends.size else None,
            sidelobe_level_db=10 * math.log10(highest / top) if highest else None,
        )

    def half_power_width(self, angle: float, power: float) -> float | None:
        """The width in radians of the lobe with this top, or None if it never falls to half."""
        points = self._half_power_points(angle, power)
        return None if points is None else float(points[1] - points[0])

    def lobe_around(self, angle: float) -> tuple[float, float] | None:
        """The angle and the power of the top of the lobe that holds this angle, if there is one."""
        extrema = self._extrema[0]
        order = np.argsort((extrema.angle - angle) % TURN)
        for k in (*order[:1], *order[-1:]):  # The next extremum, and the one before.
            if extrema.is_lobe[k]:
                return float(extrema.angle[k]), float(extrema.power[k])
        return None

    def highest_other_lobe(self, near: float) -> float | None:
        """The angle of the highest sidelobe or grating lobe, if there is one.

        The beam is the maximum nearest `near`. Its image across a line of elements does not count.
        """
        (angle, power, is_lobe), peak = self._extrema[0], self.metrics(near).peak
        if peak is None:
            return None
        beam = np.where(is_lobe, np.abs(wrap(angle - peak)), np.inf).argmin()
        span = self._half_power_points(angle[beam], power[beam])
        if span is None:
            return None
        is_other = is_lobe & ~_between(angle, *span) & ~self._mirrored_into(*span)
        return float(angle[is_other][power[is_other].argmax()]) if is_other.any() else None

    @cached_property
    def _extrema(self) -> tuple[Extrema, np.ndarray]:
        return self._search.certain_extrema()

    def _half_power_points(self, top_angle: float, top_power: float) -> np.ndarray | None:
        """The nearest angles below and above a lobe's top at which the power falls to half."""
        angle, power = self.curve
        offsets = (angle[power <= HALF_POWER * top_power] - top_angle) % TURN
        if not offsets.size:
            return None
        outer = np.array([offsets.max() - TURN, offsets.min()])  # the first samples below half
        inner = outer - np.clip(outer, -self._search.step, self._search.step)  # a step back
        return self._search.crossings(top_angle + inner, top_angle + outer, top_power / 2)

    def _mirrored_into(self, start: float, stop: float) -> np.ndarray:
        """Which extrema are images, across a line of elements, of equal ones between two angles."""
        (angle, power, _), doubt = self._extrema
        axis, is_line = self._search.long_axis()
        mirrored = 2 * axis - angle
        is_image = _between(mirrored, start, stop) & is_line
        if is_image.any():
            own, other = power[is_image] ** 0.5, self._search.power_at(mirrored[is_image]) ** 0.5
            is_image[is_image] = are_equal_fields(own, other, doubt[is_image])
        return is_image

    def _snapped_to_axes(self, angle: np.ndarray) -> np.ndarray:
        """The angles, with those that miss an axis by no more than the search's error put on it."""
        axes = np.pi / 2 * np.rint(angle / (np.pi / 2))
        is_on_axis = np.abs(angle - axes) < 1e-5 * self._search.step
        return wrap(np.where(is_on_axis, axes, angle)) + 0.0  # Adding 0 turns −0 into 0.


def are_equal_fields(own: np.ndarray, other: np.ndarray, doubt: np.ndarray) -> np.ndarray:
    """Whether the |F| of lobes and of their images agree, given a table's uncertainty in each."""
    return np.abs(own - other) <= (1 - FULL_HEIGHT) * own + 2 * doubt


def _nearest(angle: np.ndarray, allowed: np.ndarray, near: float) -> int:
    """The index of the allowed angle nearest `near`. Of a tie, a positive one, then the smaller."""
    distance = np.where(allowed, np.abs(wrap(angle - near)), np.inf)
    tied = np.flatnonzero(distance <= distance.min() + SAME_ANGLE)
    return int(min(tied, key=lambda k: (angle[k] < 0, abs(angle[k]))))


def _between(angle: np.ndarray, start: float, stop: float) -> np.ndarray:
    """Which angles lie on the way up from start to stop, both included."""
    width = stop - start if stop >= start else stop - start + TURN
    rounding = 1e-9
    return (angle - start + rounding) % TURN <= width + 2 * rounding


def _joined_to(is_maximum: np.ndarray, below_half: np.ndarray) -> np.ndarray:
    """Which extrema round the circle reach a maximum without passing one below half power."""
    stretch = np.cumsum(below_half) % max(1, below_half.sum())  # The last joins the first.
    has_maximum = np.bincount(stretch, weights=is_maximum) > 0
    return has_maximum[stretch] & ~below_half
