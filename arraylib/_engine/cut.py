"""Every maximum and minimum of the power along a closed cut, refined all together."""

import math

import numpy as np

from ..coordinates import radial, wrap
from ..units import BETA
from .blocks import DIRECTIONS, refuse_if_endless
from .dispatch import Pattern
from .geometry import diameter

SAMPLES_PER_LOBE = 8
MAX_APERTURE = 100_000  # wavelengths: such a cut has over half a million lobes
ZOOM = 4
WINDOW = np.arange(-2 * ZOOM - 1, 2 * ZOOM + 2)  # two old steps each way: nulls hide in pairs
FIVE = np.arange(-2, 3)[:, None]


class Cut:
    """The great circle through ±z at azimuth `phi` or, given `theta`, the circle round z."""

    def __init__(self, pattern: Pattern, phi: float, theta: float | None) -> None:
        self.pattern, self.phi, self.theta = pattern, phi, theta
        if theta is None:
            plane = np.array([[0, 0, 1], [math.cos(phi), math.sin(phi), 0]])
        else:
            plane = math.sin(theta) * np.eye(3)[:2]
        width = diameter(pattern.positions, plane) + pattern.element._size
        if width > MAX_APERTURE:
            raise ValueError(
                f"the array is {width:,.0f} wavelengths wide in this cut, past the limit of "
                f"{MAX_APERTURE:,} for finding every lobe. Are the positions in wavelengths?"
            )
        self.samples = 4 * max(180, math.ceil(np.pi / 2 * SAMPLES_PER_LOBE * width))
        if self.samples > 10**4:
            refuse_if_endless(12 * pattern.cost(self.samples))
        # Changes in |F| smaller than this may be rounding error.
        self.noise = 1e-11 + 1e-14 * BETA * pattern.positions.max()
        offsets = (pattern.positions - pattern.positions.mean(axis=0)) @ plane.T @ [1, 1j]
        self.long_axis = float(np.angle((offsets**2).sum())) / 2

    def power(self, angle: np.ndarray) -> np.ndarray:
        if angle.size > DIRECTIONS:
            return np.concatenate([self.power(half) for half in np.array_split(angle, 2)])
        r = radial(angle, self.phi) if self.theta is None else radial(self.theta, angle)
        return self.pattern.power(r)

    def extrema(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Their angles, in rising order in (−π, π], their power, and which are maxima."""
        step = first_step = 2 * np.pi / self.samples
        power = self.power(step * np.arange(self.samples))
        self.noise *= max(1.0, power.max() ** 0.5)
        slopes = np.abs(np.diff(np.sqrt(power)))
        if slopes.max() <= self.noise:
            return np.empty(0), np.empty(0), np.empty(0, bool)
        # Open the circle at its steepest point, where no extremum can straddle the ends.
        index = (slopes.argmax() + np.arange(self.samples + 2))[None]
        power = power[index % self.samples]

        angles, kinds = [], []
        for level in range(20):
            turns = _turning_points(np.sqrt(power), self.noise)
            row, before, after, _ = turns
            # Windows overlap: keep each turn once, and not from the rim of a window.
            keep = np.flatnonzero(
                (before + after >= 4) & (before + after <= 2 * power.shape[1] - 6) | (level == 0)
            )
            place = (index[row, before] + index[row, after]) % (2 * self.samples * ZOOM**level)
            keep = keep[np.unique(place[keep], return_index=True)[1]]
            row, before, after, is_lobe = (x[keep] for x in turns)
            middle = (before + after) // 2
            near = power[row, np.clip(middle + FIVE, 0, power.shape[1] - 1)]
            rise = np.abs(np.sqrt(near[[1, 3]]) - np.sqrt(near[2]))
            flat = (after - before > 3) | (rise.max(axis=0) < 64 * self.noise)
            centre = index[row, middle]
            if flat.any():
                ends = step * index[row, [before, after]][:, flat]
                found = self._flat_extrema(ends, is_lobe[flat])
                angles.append(found[0])
                kinds.append(found[1])
            offset, settled = _vertex(near, level)
            settled = ~flat & (settled | (step < 1e-8 * first_step))
            angles.append(step * (centre + offset)[settled])
            kinds.append(is_lobe[settled])
            if (flat | settled).all():
                break
            index = ZOOM * centre[~flat & ~settled, None] + WINDOW
            step /= ZOOM
            power = self.power(step * index)

        angle, is_lobe = np.concatenate(angles), np.concatenate(kinds)
        quarter = np.pi / 2 * np.rint(angle / (np.pi / 2))
        angle = wrap(np.where(np.abs(angle - quarter) < 1e-5 * first_step, quarter, angle)) + 0.0
        angle[angle < -np.pi + 1e-12] = np.pi
        order = np.argsort(angle)
        repeated = (np.diff(angle[order]) < first_step) & ~np.diff(is_lobe[order])
        order = order[np.append(True, ~repeated)]
        return angle[order], self.power(angle[order]), is_lobe[order]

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

    def _flat_extrema(self, ends: np.ndarray, is_lobe: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Extrema lost in rounding error, such as repeated nulls: go by their two flanks.

        A stretch with no field at all, behind a ground plane, has a null at each end instead.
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
        angles = np.concatenate([centre[~dark], left[dark], right[dark]]) + self.long_axis
        return angles, np.concatenate([is_lobe[~dark], is_lobe[dark], is_lobe[dark]])


def _turning_points(field: np.ndarray, noise: float) -> tuple[np.ndarray, ...]:
    """Where each row stops rising and falls, or the reverse, by more than the noise.

    Returns the row, the columns that bracket the turn, and whether it is a maximum.
    """
    change = np.diff(field)
    row, column = np.nonzero(np.abs(change) > noise)
    rising = change[row, column] > 0
    turn = np.flatnonzero((rising[1:] != rising[:-1]) & (row[1:] == row[:-1]))
    return row[turn], column[turn], column[turn + 1] + 1, rising[turn]


def _vertex(near: np.ndarray, level: int) -> tuple[np.ndarray, np.ndarray]:
    """The turning point of the quartic through five samples, and whether it can be trusted."""
    a, b, c, d, e = near
    third, fourth = (e - a) / 2 - (d - b), a + e - 4 * (b + d) + 6 * c
    first, second = (d - b) / 2 - third / 6, b + d - 2 * c - fourth / 12
    smooth = (np.abs(fourth) < 4e-3 * np.abs(second)) & (np.abs(third) < 0.08 * np.abs(second))
    smooth &= level > 0
    symmetric = (level > 1) & (np.abs(d - b) <= 1e-5 * np.abs(b + d - 2 * c))
    x, second = np.zeros(len(c)), np.where(smooth, second, np.inf)
    for _ in range(5):
        x = -(first + x * x * (third / 2 + x * fourth / 6)) / second
    return x, smooth | symmetric
