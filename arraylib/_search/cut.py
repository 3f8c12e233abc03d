"""Every maximum and minimum of the power round a circle of directions.

The circle is sampled evenly, and then more finely wherever a turn of the curve is unclear. A turn
ends as a parabola, whose vertex Newton's method finds, or as a flat, which its flanks locate.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._evaluate.blocks import DIRECTIONS, refuse_if_endless
from ..coordinates import TURN, wrap
from ..units import BETA
from .sampling import PowerPattern, aperture
from .turns import MIDDLE, Turns

SAMPLES_PER_LOBE = 8
FEWEST_SAMPLES = 720  # half a degree apart, which draws a smooth curve
MOST_DRAWN = 43_200  # far more than a screen has pixels
MAX_APERTURE = 50_000  # wavelengths: such a cut has 200,000 lobes
FINEST = 1e-11  # radians: an interval this narrow is split no further
# These two end the search of a pattern that is rough at every scale, such as noise.
MAX_ROUNDS, MAX_GROWTH = 24, 12
DRAWING_ROUNDS = 2  # which place a cusp or a double null to a few thousandths of a degree
FEW_INTERVALS = 48  # so few are split more finely, since then the cost is in the number of rounds
SHOULDER = 0.3  # of the slopes on either side: below this, a flank may hide a lobe and a dip
NEWTON_PROBE = 1e-3  # steps from a turn to the points that give its slope and curvature
FLANK_HEIGHT = 100  # times the noise, so that the flanks of a flat turn are clear of it
CROSSING_SHARES = np.linspace(0, 1, 129)  # of an interval, where a crossing is looked for
LINE_THICKNESS = 1e-6  # wavelengths: a thinner array is a line
LARGEST_WIGGLE = 0.05  # of the peak field: however coarse a table, a larger step is real


class Extrema(NamedTuple):
    """Lobes and dips, at rising angles in (−π, π]. A dark stretch (no field) is two dips."""

    angle: np.ndarray
    power: np.ndarray
    is_lobe: np.ndarray


class CircleSearch:
    """The power towards axes[0] cos t + axes[1] sin t + axes[2] against t, and its `extrema`.

    `for_drawing` stops at what a screen can show. It looks closely only near the beams, and a
    pattern with too many lobes is sampled too coarsely instead of refused.
    """

    def __init__(self, pattern: PowerPattern, axes: np.ndarray, for_drawing: bool = False) -> None:
        self.pattern, self._axes, self._for_drawing = pattern, axes, for_drawing
        width = aperture(pattern, axes[:2])
        if width > MAX_APERTURE and not for_drawing:
            raise ValueError(
                f"the array is {width:,.0f} wavelengths wide in this cut, past the limit of "
                f"{MAX_APERTURE:,} for finding every lobe. Are the positions in wavelengths?"
            )
        # A multiple of 4, so that the axes are among the samples.
        needed = max(FEWEST_SAMPLES, 4 * math.ceil(TURN * SAMPLES_PER_LOBE * width / 4))
        samples = min(needed, MOST_DRAWN) if for_drawing else needed
        if samples > FEWEST_SAMPLES:
            refuse_if_endless(MAX_GROWTH * pattern.cost(samples))
        self.step = TURN / samples
        #: Changes in |F| below this may be errors of the fast paths, or rounding in the phases.
        self.noise = pattern.accuracy + 8 * np.finfo(float).eps * BETA * pattern.positions.max()
        #: The even samples.
        self.angle = np.pi * (np.arange(1, samples + 1) / (samples / 2) - 1)
        self.power = self.power_at(self.angle)
        rounds = DRAWING_ROUNDS if for_drawing else MAX_ROUNDS
        self.extrema = self._located(self._refined(rounds if samples == needed else 0))

    def direction(self, angle: np.ndarray) -> np.ndarray:
        """The unit vectors (3, ...) at these angles round the circle."""
        circle = np.array([np.cos(angle), np.sin(angle), np.ones(angle.shape)])
        return np.einsum("ij,i...->j...", self._axes, circle)

    def power_at(self, angle: np.ndarray) -> np.ndarray:
        if angle.size > DIRECTIONS:
            halves = np.array_split(angle, 2, axis=-1)
            return np.concatenate([self.power_at(half) for half in halves], axis=-1)
        return self.pattern.power(self.direction(angle))

    def long_axis(self) -> tuple[float, bool]:
        """The angle along which the array is longest in this plane, and whether it is a line."""
        offsets = self.pattern.positions - self.pattern.positions.mean(axis=0)
        points = offsets @ self._axes[:2].T @ [1, 1j]
        # Squaring doubles each angle, so that the array's two ends add instead of cancelling.
        angle = float(np.angle((points**2).sum())) / 2
        thickness = np.ptp((points * np.exp(-1j * angle)).imag)
        return angle, bool(thickness < LINE_THICKNESS)

    def crossings(
        self, start: ArrayLike, stop: np.ndarray, level: ArrayLike, falls: ArrayLike = True
    ) -> np.ndarray:
        """Where the power first falls (or else rises) past `level` on the way from start to stop.

        The arguments broadcast. Where it never passes the level, the result is the stop.
        """
        start, stop = np.broadcast_arrays(start, stop)
        places = tuple(np.indices(stop.shape))
        for _ in range(1 if self._for_drawing else 2):  # A jump cannot be interpolated.
            angle = start + np.multiply.outer(CROSSING_SHARES, stop - start)
            excess = (self.power_at(angle) - level) * np.where(falls, 1, -1)
            is_past = excess < 0
            is_past[0], is_past[-1] = False, True
            first = is_past.argmax(axis=0)
            start, stop = angle[first - 1, *places], angle[first, *places]
        before, after = excess[first - 1, *places], excess[first, *places]
        crosses = (before >= 0) & (after < 0)
        share = np.divide(before, before - after, out=np.ones(stop.shape), where=crosses)
        return start + share * (stop - start)

    def certain_extrema(self) -> tuple[Extrema, np.ndarray]:
        """The extrema without the wiggles of a rounded table, and the uncertainty of |F| at each.

        A lobe and a dip that differ by less than the uncertainty are dropped, the closest first.
        """
        angle, power, is_lobe = self.extrema
        doubt = self.pattern.uncertainty(self.direction(angle)) if len(angle) else np.empty(0)
        while doubt.any():
            field = np.sqrt(power)
            rise = np.abs(field - np.roll(field, -1))
            limit = np.minimum(np.maximum(doubt, np.roll(doubt, -1)), LARGEST_WIGGLE * field.max())
            is_wiggle = (rise < limit) & (is_lobe != np.roll(is_lobe, -1))
            rank = np.argsort(np.argsort(np.where(is_wiggle, rise, np.inf), kind="stable"))
            # Neighbouring pairs share an extremum, so only the closer of them goes in this round.
            goes = is_wiggle & (rank < np.roll(rank, 1)) & (rank < np.roll(rank, -1))
            if not goes.any():
                break
            keep = ~(goes | np.roll(goes, 1))
            angle, power, is_lobe, doubt = angle[keep], power[keep], is_lobe[keep], doubt[keep]
        return Extrema(angle, power, is_lobe), doubt

    def _refined(self, rounds: int) -> Turns:
        """The turns, after adding samples until each is clear and each dark edge is pinned down."""
        angle, power, rounding = self.angle, self.power, self.pattern.outline.rounding
        turns = Turns(angle, power, self.noise, rounding)
        shoulders = turns.middle[:0] if self._for_drawing else _shoulders(power, self.noise)
        for _ in range(rounds):
            # A symmetric turn may hide a pair, so it too must have had its intervals split.
            is_clear = turns.is_symmetric & (turns.step < self.step / 10)
            is_clear |= turns.is_parabola | turns.is_flat | (turns.step < FINEST)
            if self._for_drawing and not is_clear.all():
                is_clear |= ~turns.is_near_beam
            unclear = np.append(shoulders, turns.widest_intervals(~is_clear))
            edges = self._open_edges(turns)
            if not unclear.size + edges.size or len(angle) > MAX_GROWTH * len(self.angle):
                break
            # Most edges lie on a sample, and one more right beside it pins them down at once.
            beside = turns.angle_at(np.array([edges, edges + 1])) + [[FINEST / 2], [-FINEST / 2]]
            added = wrap(np.append(_splitting_angles(turns, np.append(unclear, edges)), beside))
            angle, kept = np.unique(np.append(angle, added), return_index=True)
            power = np.append(power, self.power_at(added))[kept]
            turns, shoulders = Turns(angle, power, self.noise, rounding), shoulders[:0]
        return turns

    def _open_edges(self, turns: Turns) -> np.ndarray:
        """The intervals, wider than `FINEST`, in which a dark stretch begins or ends."""
        if self._for_drawing and not self.pattern.outline.may_jump:
            return np.empty(0, int)  # A pattern that fades out is drawn at the floor there.
        _, first_dark, last_dark = self._dark_stretches(turns)
        edges = np.append(first_dark - 1, last_dark)
        return edges[turns.angle_at(edges + 1) - turns.angle_at(edges) > FINEST]

    def _dark_stretches(self, turns: Turns) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """`Turns.dark_stretches`, or none for a pattern that cannot end."""
        outline = self.pattern.outline
        if outline.may_jump or len(outline.horizons):
            return turns.dark_stretches()
        # Its exact zeros are only luck in rounding.
        return np.zeros_like(turns.is_lobe), turns.middle[:0], turns.middle[:0]

    def _located(self, turns: Turns) -> Extrema:
        """The exact place and height of each turn. A cusp or a jump stays at its best sample."""
        angle, power = turns.angles[MIDDLE].copy(), turns.powers[MIDDLE].copy()
        is_dark, first_dark, last_dark = self._dark_stretches(turns)
        if (k := np.flatnonzero(~turns.is_flat)).size:
            place, height = self._by_newton(turns, k)
            is_better = np.where(turns.is_lobe[k], height > power[k], height < power[k])
            angle[k[is_better]], power[k[is_better]] = place[is_better], height[is_better]
        flat = turns.is_flat & ~is_dark
        if flat.any() and not self.pattern.outline.may_jump:  # A jump may lie between samples.
            flat &= ~turns.is_centred  # Such a turn is at its middle sample already.
        if flat.any():
            angle[flat] = self._between_flanks(turns, flat)
            low, high = np.sort([power[flat], self.power_at(angle[flat])], axis=0)
            power[flat] = np.where(turns.is_lobe[flat], high, low)
        edges = turns.angle_at(np.append(first_dark, last_dark))
        angle = wrap(np.append(angle[~is_dark], edges))
        power = np.append(power[~is_dark], np.zeros(len(edges)))
        is_lobe = np.append(turns.is_lobe[~is_dark], np.zeros(len(edges), bool))
        order = np.argsort(angle)
        return Extrema(angle[order], power[order], is_lobe[order])

    def _by_newton(self, turns: Turns, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The angles and the powers of the turns with these indices, if they are smooth."""
        angle, probe = turns.vertex(k), NEWTON_PROBE * turns.step[k]
        # Over the probes, a smooth curve bends a thousand times less than this. A jump bends more.
        sharpest = NEWTON_PROBE * np.ptp(turns.powers[1:4, k], axis=0)
        for _ in range(3):  # Each round doubles the digits, so two are enough as a rule.
            left, middle, right = self.power_at(angle + probe * np.array([[-1], [0], [1]]))
            slope, bend = (right - left) / 2, left + right - 2 * middle
            # A move of more than half a step comes from noise.
            is_sound = (np.abs(slope) * NEWTON_PROBE < np.abs(bend) / 2) & (np.abs(bend) < sharpest)
            move = np.divide(-slope, bend, out=np.zeros(len(angle)), where=is_sound)  # in probes
            tried, angle = angle, angle + move * probe
            is_between = np.abs(move) <= 1
            if is_between.all():
                break
        vertex = np.maximum(middle + slope * move / 2, 0)
        return np.where(is_between, angle, tried), np.where(is_between, vertex, middle)

    def _between_flanks(self, turns: Turns, flat: np.ndarray) -> np.ndarray:
        """The angles of flat turns: midway between two points at one level on their flanks."""
        is_lobe, height = turns.is_lobe[flat], np.sqrt(turns.powers[MIDDLE, flat])
        outer = np.array([turns.before[flat], turns.after[flat]])
        inner = turns.angle_at(outer + [[1], [-1]])
        rise = np.abs(np.sqrt(turns.power_at(outer)) - height).min(axis=0)
        margin = np.minimum(rise / 2, FLANK_HEIGHT * turns.noise[flat])
        level = (height + np.where(is_lobe, -margin, margin)) ** 2
        middle = turns.angles[MIDDLE, flat]
        left, right = self.crossings(middle, turns.angle_at(outer), level, falls=is_lobe)
        # A line's pattern is symmetric about a repeated null in direction cosine, not in angle.
        axis = self.long_axis()[0]
        half_turns = np.floor((left - axis) / np.pi)
        start = axis + np.pi * half_turns
        by_cosine = start + np.arccos((np.cos(left - start) + np.cos(right - start)) / 2)
        centre = np.where(~is_lobe & (right < start + np.pi), by_cosine, (left + right) / 2)
        # A horizon cuts a lobe at its very top, where it leaves only one of the flanks.
        axes = np.pi / 2 * np.rint(centre / (np.pi / 2))
        on_horizon = is_lobe & (np.abs(centre - axes) < self.step / 20)
        return np.where(on_horizon, np.clip(axes, *inner), centre)


def _shoulders(power: np.ndarray, noise: float) -> np.ndarray:
    """The intervals between even samples, in threes, where a flank all but stops and goes on."""
    change = np.diff(np.concatenate([power[-1:], power, power[:2]]))
    before, here, after = change[:-2], change[1:-1], change[2:]
    k = np.flatnonzero(np.abs(here) < SHOULDER * np.abs(before + after) / 2)
    goes_on = (before[k] * here[k] > 0) & (here[k] * after[k] > 0)
    above_noise = np.abs(before[k]) > FLANK_HEIGHT * noise * np.sqrt(power[k])
    return (k[goes_on & above_noise, None] + [-1, 0, 1]).ravel()


def _splitting_angles(turns: Turns, intervals: np.ndarray) -> np.ndarray:
    """New angles that split evenly the intervals after these samples."""
    intervals = np.unique(intervals % turns.samples)
    start, stop = turns.angle_at(np.array([intervals, intervals + 1]))
    pieces = 16 if len(start) <= FEW_INTERVALS else 4
    return (start + (stop - start) * np.arange(1, pieces)[:, None] / pieces).ravel()
