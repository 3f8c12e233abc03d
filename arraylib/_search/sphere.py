"""The tops of a pattern's lobes on the whole sphere.

A grid has a few samples on every lobe. Newton's method climbs from the grid's local maxima, the
highest first, until no other can be as high. It cannot reach a top that a horizon cuts off, so
those come from `edges`.
"""

import math
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from .._evaluate.blocks import DIRECTIONS, slices
from .._geometry import frame_about, principal_axes
from ..coordinates import TURN, angles_of
from .climb import climb
from .edges import edges_of, tops_on_edge
from .regions import local_maxima
from .sampling import PowerPattern, aperture, in_frame, refuse_if_too_many

# The field of an aperture L wide falls no faster than cos(πL·angle) from its peak. So with 2.5
# samples a lobe each way, the sample nearest the peak has at least this share of its power.
PEAK_SAMPLES_PER_LOBE = 2.5
NEAR_TOP = math.cos(math.pi / PEAK_SAMPLES_PER_LOBE / math.sqrt(2)) ** 2
SAMPLES_PER_LOBE = 4  # for sidelobes, which can be narrower than a beam
MAX_KEPT_SAMPLES = 3 * 10**7  # 240 MB
BATCH = 2**15  # lobes that are climbed together


class SphereSearch:
    """The lobes of one pattern. With `peak_only` it is quicker, and finds just the highest."""

    def __init__(self, pattern: PowerPattern, peak_only: bool = False) -> None:
        self.pattern, self._peak_only = pattern, peak_only
        # The pattern varies least round the array's long axis, so that is the grid's pole.
        self._frame = frame_about(principal_axes(pattern.positions)[0])
        density = PEAK_SAMPLES_PER_LOBE if peak_only else SAMPLES_PER_LOBE
        spare = 12 if peak_only else 40  # rows and columns that even the smallest aperture gets
        rows = math.ceil(np.pi * density * aperture(pattern, self._frame)) + spare
        across = aperture(pattern, self._frame[:2])
        is_line = across <= 1e-9  # of point sources, whose pattern is the same all round it
        columns = 1 if is_line else 2 * math.ceil(np.pi * density * across + spare / 2)
        if peak_only:
            remedy = "Give theta and phi to get the directivity in one direction without a search."
            refuse_if_too_many(pattern, rows * columns, "the peak search", remedy)
        else:
            remedy = "If so, use beam_metrics on single cuts."
            refuse_if_too_many(pattern, rows * columns, "every lobe", remedy, MAX_KEPT_SAMPLES)
        #: The grid's steps along θ and φ, in radians.
        self.steps = np.array([np.pi / rows, TURN / columns])
        self._sample(rows, columns)
        self._climbed: dict[int, np.ndarray] = {}  # the tops of each batch, by its first start
        self._edges, self._edge_tops = edges_of(pattern.outline), np.empty((3, 0))
        for edge, side in product(self._edges, (-1, 1)):
            tops = tops_on_edge(pattern, edge, side, self.steps[0])
            self._edge_tops = np.hstack([self._edge_tops, tops])

    def highest_tops(
        self, counts: Callable[[np.ndarray], np.ndarray] | None = None, enough: float = np.inf
    ) -> tuple[np.ndarray, np.ndarray]:
        """The directions (3, K) and powers of the highest tops, and of some lower ones.

        `counts(tops)` says which are wanted. The search stops early at a power of `enough`.
        """
        found, powers, best = [], [], 0.0
        for tops, next_height in self._batches():
            found.append(tops[:, counts(tops)] if counts and tops.size else tops)
            powers.append(self.pattern.power(found[-1]) if found[-1].size else np.empty(0))
            best = powers[-1].max(initial=best)
            if next_height < NEAR_TOP * best or best >= enough:
                break
        return np.hstack(found), np.hstack(powers)

    def best_sample_near(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The row and column of the highest of the four samples round each direction (3, K)."""
        row, column = self._grid_coordinates(r)
        rows, columns = self.grid.shape
        i = (np.floor(row).astype(int) + [[0], [0], [1], [1]]).clip(0, rows - 1)
        j = (np.floor(column).astype(int) + [[0], [1], [0], [1]]) % columns
        best = self.grid[i, j].argmax(axis=0), np.arange(len(row))
        return i[best], j[best]

    def centroid(self, chosen: np.ndarray) -> np.ndarray:
        """The mean of the unit vectors over the part of the sphere where `chosen` is true."""
        row, column = np.nonzero(chosen)
        areas = np.sin((row + 0.5) * self.steps[0])
        return np.average(self._direction(row, column), axis=1, weights=areas)

    def _batches(self) -> Iterator[tuple[np.ndarray, float]]:
        """The tops of lobes of about equal height, each time with the next batch's best sample."""
        heights, done = np.append(self._heights, 0), 0
        yield self._edge_tops, heights[0]
        while heights[done] > 0:
            rivals = int(np.count_nonzero(heights[done : done + BATCH] >= NEAR_TOP * heights[done]))
            if done not in self._climbed:
                self._climbed[done] = self._climb(self._starts[:, done : done + rivals])
            yield self._climbed[done], heights[done + rivals]
            done += rivals

    def _direction(self, row: np.ndarray, column: np.ndarray) -> np.ndarray:
        """Unit vectors at places on the grid, whose rows begin half a step from its pole."""
        return in_frame(self._frame, (row + 0.5) * self.steps[0], column * self.steps[1])

    def _grid_coordinates(self, r: np.ndarray) -> np.ndarray:
        theta, phi = angles_of(self._frame @ r)
        return np.array([theta / self.steps[0] - 0.5, phi / self.steps[1]])

    def _power(self, points: np.ndarray) -> np.ndarray:
        return self.pattern.power(self._direction(*points))

    def _rows(self, first: int, end: int, columns: int) -> np.ndarray:
        """The power on these rows of the grid, and on one more before and after them."""
        row = np.arange(first - 1, end + 1)
        power = np.empty((len(row), columns))
        for i, j in slices(len(row), columns, DIRECTIONS):
            power[i, j] = self.pattern.power(self._direction(row[i, None], np.arange(columns)[j]))
        return power

    def _sample(self, rows: int, columns: int) -> None:
        """Find the grid's local maxima, the highest first. For the peak, go a band at a time."""
        band_rows = max(1, DIRECTIONS // columns) if self._peak_only else rows
        starts, heights = [], []
        for first in range(0, rows, band_rows):
            band = self._rows(first, min(first + band_rows, rows), columns)
            rounding = (10 * self.pattern.accuracy) ** 2
            i, j = local_maxima(band, NEAR_TOP * band.max() if self._peak_only else rounding)
            starts.append(np.array([first + i - 1, j], float))
            heights.append(band[i, j])
        #: The power at every sample, unless `peak_only`.
        self.grid = band[1:-1]
        order = np.argsort(-np.hstack(heights), kind="stable")
        self._starts, self._heights = np.hstack(starts)[:, order], np.hstack(heights)[order]

    def _climb(self, starts: np.ndarray) -> np.ndarray:
        """The tops (3, K) above these places on the grid, but for those that an edge stopped."""
        points, is_level = climb(self._power, starts, highest_only=self._peak_only)
        tops = self._direction(*points)
        distances = [edge.distance(tops) for edge in self._edges]
        is_off_edges = (np.reshape(distances, (-1, len(is_level))) > self.steps[0] / 4).all(axis=0)
        return tops[:, is_level | is_off_edges]
