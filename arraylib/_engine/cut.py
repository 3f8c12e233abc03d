"""Every maximum and minimum of the power along a closed cut, refined all together."""

import math

import numpy as np

from ..coordinates import wrap
from ..elements import Isotropic
from ..units import BETA
from .blocks import DIRECTIONS, refuse_if_endless
from .circle import CircleSum, fast_length
from .cliffs import with_cliffs
from .dispatch import Pattern
from .geometry import diameter

SAMPLES_PER_LOBE = 8
MAX_APERTURE = 50_000  # wavelengths: such a cut has 200,000 lobes
MANY_SAMPLES = 20_000  # from here on, shortcuts repay their set-up
ZOOM = 4
WINDOW = np.arange(-2 * ZOOM - 2, 2 * ZOOM + 3)  # two old steps each way: nulls hide in pairs
SEVEN = np.arange(-3, 4)[:, None]
FIT = np.linalg.inv(SEVEN ** np.arange(7.0))  # seven samples to the polynomial through them


def circle_axes(phi: float, theta: float | None) -> np.ndarray:
    """The great circle through ±z at azimuth `phi` or, given `theta`, the circle round z."""
    if theta is None:
        return np.array([[0, 0, 1], [math.cos(phi), math.sin(phi), 0], [0, 0, 0]])
    return np.diag([math.sin(theta), math.sin(theta), math.cos(theta)])


class Cut:
    """The power towards axes[0] cos t + axes[1] sin t + axes[2], against the angle t."""

    def __init__(self, pattern: Pattern, axes: np.ndarray) -> None:
        self.pattern, self._axes, plane = pattern, axes, axes[:2]
        width = diameter(pattern.positions, plane) + pattern.detail
        if width > MAX_APERTURE:
            raise ValueError(
                f"the array is {width:,.0f} wavelengths wide in this cut, past the limit of "
                f"{MAX_APERTURE:,} for finding every lobe. Are the positions in wavelengths?"
            )
        self.samples = 4 * max(180, math.ceil(np.pi / 2 * SAMPLES_PER_LOBE * width))
        if self.samples > 10**4:
            refuse_if_endless(12 * pattern.cost(self.samples))
        self._circle: CircleSum | None = None
        self._is_long = self.samples > MANY_SAMPLES
        if self._is_long and pattern.multiplies and pattern.cost(self.samples) > 150 * self.samples:
            self.samples = 4 * fast_length(self.samples // 4)
            self._circle = CircleSum(pattern.factor, axes, self.samples)
        # Changes in |F| smaller than this may be rounding error.
        self.noise = pattern.accuracy + 1.5e-15 * BETA * pattern.positions.max()
        offsets = (pattern.positions - pattern.positions.mean(axis=0)) @ plane.T @ [1, 1j]
        self.long_axis = float(np.angle((offsets**2).sum())) / 2
        self.is_line = bool(np.ptp((offsets * np.exp(-1j * self.long_axis)).imag) < 1e-6)

    def direction(self, angle: np.ndarray) -> np.ndarray:
        circle = np.ones((3, *angle.shape))
        np.cos(angle, out=circle[0])
        np.sin(angle, out=circle[1])
        return np.einsum("ij,i...->j...", self._axes, circle)

    def power(self, angle: np.ndarray) -> np.ndarray:
        if angle.size > DIRECTIONS:
            return np.concatenate([self.power(half) for half in np.array_split(angle, 2)])
        if self._circle:
            return self._circle(angle) * self._element_power(angle)
        return self.pattern.power(self.direction(angle))

    def _element_power(self, angle: np.ndarray) -> np.ndarray | float:
        if isinstance(self.pattern.element, Isotropic):
            return 1.0
        return self.pattern.element_power(self.direction(angle))

    def extrema(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Their angles, in rising order in (−π, π], their power, and which are maxima."""
        for _ in range(3):
            angle, power, is_lobe = self._search()
            if self.pattern.has_cliffs:
                angle, power, is_lobe = with_cliffs(self.power, self._lit, angle, power, is_lobe)
            # Two lobes in a row: the dip between them fell through the grid.
            if not (second := np.flatnonzero(is_lobe & np.roll(is_lobe, 1))).size:
                break
            if self._is_long:
                return self._with_dips_before(second, angle, power, is_lobe)
            self.samples *= 3
        return angle, power, is_lobe

    def _with_dips_before(
        self, second: np.ndarray, angle: np.ndarray, power: np.ndarray, is_lobe: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        reach = (angle[second] - angle[second - 1]) % (2 * np.pi) / 2
        dip = angle[second] - reach
        for zoom in range(1, 7):
            trials = dip + reach * np.arange(-15, 16)[:, None] / 16**zoom
            dip = trials[self.power(trials).argmin(axis=0), np.arange(len(dip))]
        angle, power = np.append(angle, wrap(dip)), np.append(power, self.power(dip))
        order = np.argsort(angle, kind="stable")
        return angle[order], power[order], np.append(is_lobe, np.zeros(len(dip), bool))[order]

    def _polished(
        self, near: np.ndarray, centre: np.ndarray, step: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Turns too plain for a second one to hide beside them: their offsets, and which they are.

        Seven samples put such a turn within a hundredth of a step, and a parabola does the rest.
        """
        c = np.einsum("ij,jk->ik", FIT, near - near[3])
        plain = (np.abs(c[3:]) < np.abs(c[2]) * [[0.17], [0.055], [0.01], [0.002]]).all(axis=0)
        plain &= np.abs(c[2]) > 1e6 * self.noise * np.sqrt(near.max(axis=0))
        offset = np.zeros(len(plain))
        x = _turn_of(c[:, plain])
        left, middle, right = self.power(step * (centre[plain] + x + [[-3e-3], [0], [3e-3]]))
        bend = left + right - 2 * middle
        move = np.divide(1.5e-3 * (left - right), bend, out=np.ones(len(x)), where=bend != 0)
        offset[plain] = x + move
        plain[plain] = np.abs(move) < 4e-3
        return offset, plain

    def _search(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        step = first_step = 2 * np.pi / self.samples
        angle = step * np.arange(self.samples)
        if self._circle:
            power = self._circle.sampled * self._element_power(angle)
        else:
            power = self.power(angle)
        self._lit = power > 0
        slopes = np.abs(np.diff(np.sqrt(power)))
        if slopes.max() <= self.noise:
            return np.empty(0), np.empty(0), np.empty(0, bool)
        # Open the circle at its steepest point, where no extremum can straddle the ends.
        first = slopes.argmax()
        index = (first + np.arange(self.samples + 2))[None]
        power = np.concatenate([power[first:], power[: first + 2]])[None]

        found, sought = [], np.empty(0, bool)
        for level in range(20):
            turns = _turning_points(np.sqrt(power), self.noise)
            row, before, after, is_lobe = turns
            keep = np.arange(len(row))
            if level:
                # A turn that is lost in rounding error at this scale stays where it was.
                lost = np.arange(len(index)) < len(sought)
                sought = np.resize(sought, len(index))
                lost[row[is_lobe == sought[row]]] = False
                k = len(WINDOW) // 2
                found.append(np.array([step * index[:, k], power[:, k], sought])[:, lost])
                # Windows overlap: take each turn once, and not from a rim.
                keep = np.flatnonzero(np.abs(WINDOW[before] + WINDOW[after]) < 4 * ZOOM)
                place = (index[row, before] + index[row, after]) % (2 * self.samples * ZOOM**level)
                keep = keep[np.unique(place[keep], return_index=True)[1]]
            row, before, after, is_lobe = (x[keep] for x in turns)
            middle = (before + after) // 2
            near = power[row, np.clip(middle + SEVEN, 0, power.shape[1] - 1)]
            rise = np.abs(np.sqrt(near[[2, 4]]) - np.sqrt(near[3])).max(axis=0)
            centre, settled = index[row, middle], np.zeros(len(row), bool)
            if level or self._is_long:
                offset, settled = (
                    _vertex(near, level) if level else self._polished(near, centre, step)
                )
                settled = (settled | (step < 1e-8 * first_step)) & (after - before <= 3)
                found.append(np.array([step * (centre + offset), near[3], is_lobe])[:, settled])
            flat = ~settled & ((after - before > 3) | (rise < 64 * self.noise))
            if flat.any():
                ends = step * index[row, [before, after]][:, flat]
                found.append(self._flat_extrema(ends, is_lobe[flat]))
            going = ~settled & ~flat
            centre = centre[going]
            if self._is_long and not level:
                centre = np.append(centre, first + _shoulders(power[0], self.noise))
            if not centre.size:
                break
            index, sought, step = ZOOM * centre[:, None] + WINDOW, is_lobe[going], step / ZOOM
            power = self.power(step * index)

        angle, sampled, is_lobe = np.concatenate(found, axis=1)
        is_lobe = is_lobe > 0
        quarter = np.pi / 2 * np.rint(angle / (np.pi / 2))
        angle = wrap(np.where(np.abs(angle - quarter) < 1e-5 * first_step, quarter, angle)) + 0.0
        angle[angle < -np.pi + 1e-12] = np.pi
        order = np.argsort(angle)
        repeated = (np.diff(angle[order]) < first_step) & ~np.diff(is_lobe[order])
        order = order[np.append(True, ~repeated)]
        # A lobe may end in a cliff, where an element's pattern jumps: trust its best sample.
        power = np.maximum(self.power(angle), sampled * is_lobe)
        return angle[order], power[order], is_lobe[order]

    def crossings(
        self, start: np.ndarray, stop: np.ndarray, level: np.ndarray | float, rounds: int = 3
    ) -> np.ndarray:
        """Where the power first passes `level` between each start and stop, or else the stop."""
        k, last = np.arange(len(start)), 96
        for _ in range(rounds):
            angle = start + (stop - start) * (np.arange(last + 1) / last)[:, None]
            excess = self.power(angle) - level
            passed = (excess > 0) != (excess[0] > 0)
            passed[last] = True
            i = passed.argmax(axis=0)
            start, stop = angle[i - 1, k], angle[i, k]
        before, after = excess[i - 1, k], excess[i, k]
        share = np.divide(before, before - after, out=np.ones(len(k)), where=before * after < 0)
        return start + share * (stop - start)

    def _flat_extrema(self, ends: np.ndarray, is_lobe: np.ndarray) -> np.ndarray:
        """Extrema lost in rounding error, such as repeated nulls: go by their two flanks.

        A stretch with no field at all, behind a ground plane, has a null at each end instead.
        Returns the rows angle, power and whether it is a maximum.
        """
        k = np.arange(len(is_lobe))
        angle = np.linspace(ends[0], ends[1], 33)
        field = np.sqrt(self.power(angle))
        inner = np.where(is_lobe, field.argmax(axis=0), field.argmin(axis=0))
        dark = ((field == 0).sum(axis=0) > 8) & (ends[1] - ends[0] > 2 * np.pi / self.samples)
        height = field[inner, k]
        margin = np.minimum(np.abs(field[[0, -1]] - height).min(axis=0) / 2, 100 * self.noise)
        level = np.where(dark, 0, height + np.where(is_lobe, -margin, margin)) ** 2
        flanks = self.crossings(ends.ravel(), np.tile(angle[inner, k], 2), np.tile(level, 2), 5)
        left, right = flanks.reshape(2, -1) - self.long_axis
        # A line's pattern is symmetric about such a null in direction cosine, not in angle.
        lap = np.floor(left / np.pi)
        by_cosine = np.arccos((np.cos(left - lap * np.pi) + np.cos(right - lap * np.pi)) / 2)
        use_cosine = ~is_lobe & (lap == np.floor(right / np.pi))
        centre = np.where(use_cosine, lap * np.pi + by_cosine, (left + right) / 2)
        angles = np.array([centre, left, right]) + self.long_axis
        wanted = np.array([~dark, dark, dark])
        return np.array(np.broadcast_arrays(angles, height**2, is_lobe))[:, wanted]


def _turning_points(field: np.ndarray, noise: float) -> tuple[np.ndarray, ...]:
    """Where each row stops rising and falls, or the reverse, by more than the noise.

    Returns the row, the columns that bracket the turn, and whether it is a maximum.
    """
    change = np.diff(field)
    row, column = np.nonzero(np.abs(change) > noise)
    rising = change[row, column] > 0
    turn = np.flatnonzero((rising[1:] != rising[:-1]) & (row[1:] == row[:-1]))
    return row[turn], column[turn], column[turn + 1] + 1, rising[turn]


def _shoulders(power: np.ndarray, noise: float) -> np.ndarray:
    """Samples at which a slope all but stops, so that a lobe and a dip may lie between two."""
    change = np.diff(power)
    before, here, after = change[:-2], change[1:-1], change[2:]
    k = np.flatnonzero(np.abs(here) < 0.15 * np.abs(before + after))
    before, here, after = before[k], here[k], after[k]
    is_clear = np.abs(before) > 1e3 * noise * np.sqrt(power[k])
    return 1 + k[(before * here > 0) & (here * after > 0) & is_clear]


def _vertex(near: np.ndarray, level: int) -> tuple[np.ndarray, np.ndarray]:
    """The turning point of the polynomial through seven samples, and whether to trust it."""
    c = np.einsum("ij,jk->ik", FIT, near - near[3])
    parabolic = (np.abs(c[3:]) < np.abs(c[2]) * [[0.1], [0.01], [1e-4], [1e-5]]).all(axis=0)
    symmetric = (level > 1) & (np.abs(near[4] - near[2]) <= 1e-5 * np.abs(near[4] - near[3]))
    x = np.zeros(near.shape[1])
    x[parabolic] = _turn_of(c[:, parabolic])
    return x, parabolic | symmetric


def _turn_of(c: np.ndarray) -> np.ndarray:
    """Where polynomials that are nearly parabolas turn, by Newton's method on the derivative."""
    x = np.zeros(c.shape[1])
    for _ in range(4):
        slope = c[1] + x * (
            2 * c[2] + x * (3 * c[3] + x * (4 * c[4] + x * (5 * c[5] + x * 6 * c[6])))
        )
        x -= slope / (2 * c[2] + x * (6 * c[3] + 12 * c[4] * x))
    return x
