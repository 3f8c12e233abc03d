"""Where a closed curve of samples stops rising and falls, or the reverse, and what that looks like.

`cut` decides where to take more samples from what is found here.
"""

from functools import cached_property

import numpy as np

from ..coordinates import TURN

FLAT = 64  # times the noise: beside a turn that rises less, finer samples would show only noise
# A sinusoid at eight samples a period stays within these limits on the third and fourth
# differences against the second. Two turns that hide between the same samples do not.
CUBIC_LIMIT, QUARTIC_LIMIT = 0.17, 0.055
SYMMETRIC = 1e-5  # of the rise from the turn: by how much its two neighbours may differ
FIVE = np.arange(-2, 3)[:, None]  # the samples that describe a turn, counted from its middle one
MIDDLE = 2  # the row of that one among the five


class Turns:
    """The turns of the power at rising angles round a circle. Lobes and dips alternate.

    A change in the field is no change if it is below `noise` plus the share `rounding` of the
    field. Each attribute has an item for each turn. An index may run on round the circle.
    """

    def __init__(self, angle: np.ndarray, power: np.ndarray, noise: float, rounding: float) -> None:
        self._angle, self._power = angle, power
        self.samples = len(angle)
        field = np.sqrt(power)
        change = np.concatenate([field[1:], field[:1]]) - field
        moves = np.flatnonzero(np.abs(change) > noise + rounding * field)
        moves = np.concatenate([moves, moves[:1] + self.samples])  # Close the circle.
        rises = change.take(moves, mode="wrap") > 0
        turn = np.flatnonzero(rises[:-1] != rises[1:])
        self.is_lobe = rises[turn]
        #: The last sample that is clearly before the turn, and the first that is clearly after.
        self.before, self.after = moves[turn], moves[turn + 1] + 1
        self._is_wide = self.after - self.before > 3  # More than two samples are on one level.
        self.middle = self._halfway() if self._is_wide.any() else self.before + 1
        # The middle sample and two on either side, with shape (5, turns).
        five = self.middle + FIVE
        self.angles, self.powers = self.angle_at(five), self.power_at(five)
        self.gaps = self.angles[1:] - self.angles[:-1]
        self.step = np.maximum(self.gaps[1], self.gaps[2])  # the wider gap beside the middle
        self.noise = noise + rounding * np.sqrt(self.powers[MIDDLE])

    def angle_at(self, index: np.ndarray) -> np.ndarray:
        return self._angle.take(index, mode="wrap") + TURN * (index // self.samples)

    def power_at(self, index: np.ndarray) -> np.ndarray:
        return self._power.take(index, mode="wrap")

    @cached_property
    def is_flat(self) -> np.ndarray:
        """Whether the turn is lost in the noise, as a repeated null or a flat top is."""
        left, middle, right = np.sqrt(self.powers[1:4])
        rise = np.maximum(np.abs(left - middle), np.abs(right - middle))
        return self._is_wide | (rise < FLAT * self.noise)

    @cached_property
    def is_parabola(self) -> np.ndarray:
        """Whether the five samples are so near a parabola that they can hide no second turn."""
        _, second, third, fourth = self._differences
        bend = np.abs(second[1])
        is_cubic = np.abs(third[0] + third[1]) / 2 * self.step >= CUBIC_LIMIT * bend
        is_quartic = np.abs(fourth[0]) * self.step**2 >= QUARTIC_LIMIT * bend
        return ~(is_cubic | is_quartic | self.is_flat)

    @cached_property
    def is_symmetric(self) -> np.ndarray:
        """Whether the middle sample's neighbours are equal, as on the axis of a line array."""
        left, middle, right = self.powers[1:4]
        return np.abs(right - left) <= SYMMETRIC * np.abs(right - middle)

    @cached_property
    def is_centred(self) -> np.ndarray:
        """Whether the samples `before` and `after` a turn mirror each other about its middle."""
        ends = np.array([self.before, self.after])
        (left, right), (start, stop) = self.power_at(ends), self.angle_at(ends)
        is_midway = np.abs(start + stop - 2 * self.angles[MIDDLE]) < SYMMETRIC * (stop - start)
        rise = np.abs(right - self.powers[2])
        return is_midway & (np.abs(right - left) <= SYMMETRIC**0.5 * rise)

    @cached_property
    def is_near_beam(self) -> np.ndarray:
        """Whether the turn, or one beside it, is above half of the highest power."""
        is_high = self.powers[MIDDLE] > self._power.max() / 2
        return is_high | np.roll(is_high, 1) | np.roll(is_high, -1)

    def vertex(self, which: np.ndarray) -> np.ndarray:
        """About where these turns are, from the slope, curvature and third derivative."""
        first, second, third, _ = (each[:, which] for each in self._differences)
        left, right = self.gaps[1:3, which]
        c2, c3 = second[1], (third[0] + third[1]) / 2
        c1 = first[1] + c2 * left - c3 * left * right
        # The root of c1 + 2 c2 x + 3 c3 x² that is nearer the sample, in a form that allows c3 = 0.
        root = np.sqrt(np.maximum(c2**2 - 3 * c1 * c3, 0))
        offset = np.divide(-c1, c2 + np.copysign(root, c2), out=np.zeros(len(c1)), where=c2 != 0)
        return self.angles[MIDDLE, which] + np.clip(offset, -left, right)

    def widest_intervals(self, which: np.ndarray) -> np.ndarray:
        """The wider ones of the four intervals round each of these turns, by their first sample."""
        gaps = self.gaps[:, which]
        intervals = self.middle[which] + FIVE[:-1]
        return intervals[gaps > gaps.max(axis=0) / 2]

    def dark_stretches(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Which dips have no field at all over some width, and the first and last such samples."""
        is_zero = self._power == 0
        dark = np.flatnonzero(is_zero & np.concatenate([is_zero[1:], is_zero[:1]]))
        dark = np.append(dark, dark + self.samples)  # A dip may run on past the last sample.
        first, end = np.searchsorted(dark, [self.before, self.after])
        is_dark = ~self.is_lobe & (end > first)
        return is_dark, dark[first[is_dark]], dark[end[is_dark] - 1] + 1

    def _halfway(self) -> np.ndarray:
        """The sample in the middle of each turn by angle, however unevenly the samples lie."""
        first, last = self.before + 1, self.after - 1
        halfway = (self.angle_at(first) + self.angle_at(last)) / 2
        is_on_next_lap = halfway > self._angle[-1]
        index = np.searchsorted(self._angle, halfway - TURN * is_on_next_lap)
        return np.clip(index + self.samples * is_on_next_lap, first, last)

    @cached_property
    def _differences(self) -> list[np.ndarray]:
        """Newton's divided differences of the five samples, of orders 1 to 4."""
        table = [self.powers]
        for order in range(1, 5):
            spans = self.angles[order:] - self.angles[:-order]
            table.append((table[-1][1:] - table[-1][:-1]) / spans)
        return table[1:]
