"""The main beam and the highest sidelobe on the whole sphere."""

import math

import numpy as np

from ..coordinates import angles_of, radial
from .blocks import DIRECTIONS, slices
from .dispatch import Pattern
from .geometry import frame_about, principal_axes
from .lobes import FULL_HEIGHT
from .peak import grid_summits, horizon_summits, newton_step
from .sphere import apertures, sample

SAMPLES_PER_LOBE = 4
MAX_SAMPLES = 3 * 10**7  # all are held at once
CONTENDER = 0.5  # a lobe's best sample has more of its power than this, even if it is narrow
AXES = np.hstack([np.eye(3), -np.eye(3)])


class Survey:
    """The power on a grid that is fine enough for every lobe, and the tops of its lobes."""

    def __init__(self, pattern: Pattern) -> None:
        self.pattern, axes = pattern, principal_axes(pattern.positions)
        self._frame = frame_about(axes[0])
        extents = np.ptp(pattern.positions @ axes.T, axis=0)
        self._spanned = axes[extents > 1e-6 * max(1, extents.max())]
        whole, across = apertures(pattern, self._frame)
        rows = math.ceil(np.pi * SAMPLES_PER_LOBE * whole) + 60
        columns = 2 * math.ceil(np.pi * SAMPLES_PER_LOBE * across) + 120 if across > 1e-9 else 1
        if rows * columns > MAX_SAMPLES:
            raise ValueError(
                f"finding every lobe of an aperture {whole:,.0f} wavelengths wide needs "
                f"{rows * columns:.1e} directions, past the limit of {MAX_SAMPLES:.0e}: use "
                "beam_metrics on single cuts. Are the positions in wavelengths?"
            )
        self._steps = np.array([np.pi / rows, 2 * np.pi / columns])
        row, column = np.arange(-1, rows + 1) + 0.5, np.arange(columns)
        grid = np.empty((rows + 2, columns))
        for down, along in slices(rows + 2, columns, DIRECTIONS):
            grid[down, along] = self._power((row[down, None], column[along]))
        if grid.max() < 1e-28:
            raise ValueError("the array radiates nothing: check the weights and the positions")
        self._grid = grid[1:-1]
        i, j = grid_summits(grid, (10 * pattern.accuracy) ** 2)
        order = np.argsort(-grid[i, j], kind="stable")
        self._starts, self._heights = np.array([row[i], j])[:, order], grid[i, j][order]
        self._rim = horizon_summits(pattern)

    def beam(self, wanted: np.ndarray, phi: float, radius: float | None) -> np.ndarray:
        """The highest top nearest to `wanted`, whose azimuth is `phi`, and within any `radius`."""
        tops, done, best = self._rim, 0, 0.0
        while done < len(self._heights) and self._heights[done] >= CONTENDER * best:
            tops, done = np.hstack([tops, self._climbed(done)]), done + 256
            tops = self._folded(tops, wanted)
            tops = tops[:, _within(tops, wanted, radius)]
            best = self.pattern.power(tops).max() if tops.size else 0.0
        if not tops.size:
            raise ValueError("no lobe has its top within main_beam of (theta, phi): widen it")
        power, doubt = self.pattern.power(tops), self.pattern.uncertainty(tops)
        tops = tops[:, (power**0.5 + 2 * doubt) ** 2 >= FULL_HEIGHT * best]
        top = tops[:, (wanted @ tops + 1e-6 * ([1, 0.5, 0.25] @ tops)).argmax()]
        top = top[:, None]
        height = (1 - 1e-8) * self.pattern.power(top) ** 0.5 - self.pattern.uncertainty(top)
        # A ridge or a flat top has no one best point, so a round direction that is as good wins.
        turned = radial(angles_of(top)[0], phi)
        if self.pattern.power(turned) ** 0.5 >= height and _within(turned, wanted, radius):
            top = turned
        guesses = np.column_stack([wanted, AXES, np.where(np.abs(top) < 1e-8, 0, top), top])
        as_good = self.pattern.power(guesses) ** 0.5 >= height
        return guesses[:, (as_good & _within(guesses, top[:, 0], self._steps[0])).argmax()]

    def sidelobe(
        self, beam: np.ndarray, centre: np.ndarray, radius: float | None
    ) -> np.ndarray | None:
        """The highest top outside the main beam and its images, if there is one."""
        peak = self.pattern.power(beam[:, None])[0]
        regions = self._half_power_regions(peak) if radius is None else np.empty(0)
        best, highest, done, tops = None, 0.0, 0, self._rim
        while done < len(self._heights) and self._heights[done] >= CONTENDER * highest:
            tops = np.hstack([tops, self._climbed(done)])
            power, folded = self.pattern.power(tops), self._folded(tops, centre)
            if radius is None:
                own = regions[self._cell(beam[:, None])]
                is_main = (regions[self._cell(tops)] == own) | (regions[self._cell(folded)] == own)
                is_main &= power > peak / 2
            else:
                is_main = _within(folded, centre, radius)
            power[is_main | (power**0.5 <= self.pattern.uncertainty(tops))] = 0
            if power.max() > highest:
                best, highest = tops[:, power.argmax()], power.max()
            done, tops = done + 256, tops[:, :0]
        return best

    def _power(self, points: np.ndarray | tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        theta, phi = points[0] * self._steps[0], points[1] * self._steps[1]
        return sample(self.pattern, self._frame, theta, phi)

    def _climbed(self, first: int) -> np.ndarray:
        """The tops of the next 256 summits of the grid, as unit vectors."""
        points = self._starts[:, first : first + 256].copy()
        going = np.arange(points.shape[1])
        for _ in range(100):
            here, height, reached = newton_step(self._power, points[:, going])
            better = height > here
            points[:, going[better]] = reached[:, better]
            if not (going := going[height > here * (1 + 1e-13)]).size:
                break
        return self._frame.T @ radial(*(points * self._steps[:, None]))

    def _folded(self, tops: np.ndarray, towards: np.ndarray) -> np.ndarray:
        """Each top moved to its image nearest `towards`, if the power there is the same.

        A plane of elements has a mirror image of each lobe, and a line a whole cone of them.
        """
        span = self._spanned.T @ self._spanned
        if len(self._spanned) == 3:
            return tops
        ways = np.column_stack([towards, np.eye(3)[:, [2, 0, 1]]])
        ways = ways - span @ ways
        way = ways[:, np.argmax(np.linalg.norm(ways, axis=0) > 1e-6)]
        kept = span @ tops
        images = kept + np.outer(way / np.linalg.norm(way), np.linalg.norm(tops - kept, axis=0))
        own, other = self.pattern.power(tops) ** 0.5, self.pattern.power(images) ** 0.5
        same = np.abs(own - other) <= 1e-7 * own + 2 * self.pattern.uncertainty(tops)
        return np.where(same, images, tops)

    def _cell(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The best of the four samples round each direction, which may lie on a cliff."""
        theta, phi = angles_of(self._frame @ r)
        rows, columns = self._grid.shape
        i = (np.floor(theta / self._steps[0] - 0.5) + [[0], [0], [1], [1]]).clip(0, rows - 1)
        j = (np.floor(phi / self._steps[1]) + [[0], [1], [0], [1]]) % columns
        i, j = i.astype(int), j.astype(int)
        best = self._grid[i, j].argmax(axis=0), np.arange(len(theta))
        return i[best], j[best]

    def _half_power_regions(self, peak: float) -> np.ndarray:
        """A number for each sample, equal where the power stays above half on a way between."""
        from scipy.ndimage import label
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        regions, count = label(self._grid > peak / 2, np.ones((3, 3)))
        # The grid's first and last columns are neighbours, and so is all of a row at a pole.
        pairs = [regions[:, [0, -1]].T]
        pairs += [np.array([row, np.full_like(row, row.max())]) for row in regions[[0, -1]]]
        joined = np.hstack(pairs)
        joined = joined[:, joined.all(axis=0)]
        links = coo_array((np.ones(joined.shape[1]), tuple(joined)), shape=(count + 1,) * 2)
        return connected_components(links, directed=False)[1][regions]


def _within(r: np.ndarray, centre: np.ndarray, radius: float | None) -> np.ndarray:
    return centre @ r >= (-2 if radius is None else np.cos(radius))
