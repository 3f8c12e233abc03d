"""The highest point of the power pattern on the sphere: sample every lobe, then climb."""

import math
from collections.abc import Callable

import numpy as np

from ..coordinates import angles_of, radial
from ..elements import Isotropic
from ..units import BETA
from .blocks import DIRECTIONS
from .dispatch import Pattern
from .geometry import frame_about, principal_axes
from .lone import LoneTable
from .sphere import apertures, check_samples, sample

SAMPLES_PER_LOBE = 2.5
# The field of an aperture D wide falls no faster than cos(πD·angle) from its peak, so at this
# density the sample nearest the peak has at least this share of its power.
CONTENDER = math.cos(math.pi / SAMPLES_PER_LOBE / math.sqrt(2)) ** 2
STENCIL = np.array([[0, 1, -1, 0, 0, 1, -1], [0, 0, 0, 1, -1, 1, -1]])
PROBE = 0.01  # the size of the stencil, in grid steps
STRIDES = np.array([0.03, 0.15, 0.5, 1.0, 1.7, 3.0])  # Newton's step is a third of a quartic's


def peak_power(pattern: Pattern) -> float:
    """The largest |F|² in any direction, for a normalised pattern."""
    if isinstance(pattern, LoneTable) and (peak := _table_peak(pattern)):
        return peak
    # No isotropic array beats all its elements in phase.
    ceiling = 1 - 1e-11 if isinstance(pattern.element, Isotropic) else np.inf
    if ceiling < 1 and pattern.power(_steered_direction(pattern)) >= ceiling:
        return 1.0
    frame = frame_about(principal_axes(pattern.positions)[0])
    whole, across = apertures(pattern, frame)
    rows = math.ceil(np.pi * SAMPLES_PER_LOBE * whole) + 12
    columns = 2 * math.ceil(np.pi * SAMPLES_PER_LOBE * across) + 12 if across > 1e-9 else 1
    remedy = " Give theta and phi to get the directivity in one direction without a search."
    check_samples(pattern, rows * columns, "the peak search", remedy)
    steps = np.array([np.pi / rows, 2 * np.pi / columns])

    def power(points: np.ndarray) -> np.ndarray:
        return sample(pattern, frame, points[0] * steps[0], points[1] * steps[1])

    rim = horizon_summits(pattern)
    best = float(pattern.power(rim).max()) if rim.size else 0.0
    band = max(1, DIRECTIONS // columns - 2)
    for first in range(0, rows, band):
        row = np.arange(first - 1, min(first + band, rows) + 1) + 0.5
        grid = sample(pattern, frame, row[:, None] * steps[0], np.arange(columns) * steps[1])
        i, j = grid_summits(grid, CONTENDER * max(best, grid.max()))
        order = np.argsort(-grid[i, j])
        for start in range(0, len(order), 2**15):
            batch = order[start : start + 2**15]
            best = _climb(power, np.array([row[i[batch]], j[batch]]), best, ceiling)
            if best >= ceiling:
                return best
    return best


def _table_peak(table: LoneTable) -> float | None:
    """The same search from a grid in the table's own axes. None if the peak may be on its edge."""
    if table.spline.grid.phi_span:
        return None
    low, high = table.spline.grid.theta_span
    rows = math.ceil(np.pi * SAMPLES_PER_LOBE * table.spline.size) + 12
    step = np.pi / rows
    theta = np.linspace(low, high, math.ceil((high - low) / step) + 1)
    grid = table.on_grid(theta, step * np.arange(2 * rows))
    lowest = CONTENDER * grid.max()
    if (low > 0 and grid[0].max() > lowest) or (high < np.pi and grid[-1].max() > lowest):
        return None
    dark = np.zeros((1, 2 * rows))
    i, j = grid_summits(np.vstack([dark, grid, dark]), lowest)
    i, on_pole = i - 1, np.sin(theta[i - 1]) < 1e-12
    is_copy = on_pole & (np.diff(i, prepend=-1) == 0)  # A pole's row is one direction.
    i, j = i[~is_copy], j[~is_copy]
    # Newton's method is slow on a pole, and the table's is where beams most often point.
    frame = frame_about(np.array([1.0, 0.0, 0.0]))
    starts = np.array(angles_of(frame @ radial(theta[i], step * j))) / step
    return _climb(lambda points: sample(table, frame, *(step * points)), starts, grid.max(), np.inf)


def near_peak(pattern: Pattern, r: np.ndarray, share: float = 0.999) -> np.ndarray:
    """Which of the directions (3, M) get at least this share of the peak power."""
    power = pattern.power(r)
    if isinstance(pattern.element, Isotropic) and np.any(power >= share):
        return power >= share
    # A glance at a spiral of directions usually finds something higher, and spares the search.
    k = np.arange(1000)
    glance = pattern.power(radial(np.arccos(1 - (k + 0.5) / 500), 2.4 * k)).max()
    contenders = power >= share * glance
    return power >= share * peak_power(pattern) if contenders.any() else contenders


def horizon_summits(pattern: Pattern) -> np.ndarray:
    """The tops (3, K) of lobes that a horizon cuts off, where Newton's method cannot reach."""
    normals = pattern.horizons if pattern.has_cliffs else None
    if normals is None or not len(normals) or np.abs(np.cross(normals, normals[0])).max() > 1e-9:
        return np.empty((3, 0))
    frame = frame_about(normals[0])
    n = math.ceil(8 * np.pi * apertures(pattern, frame)[1]) + 24
    step = 2 * np.pi / n
    found = []
    for side in (1, -1):
        edge = np.pi / 2 - side * 1e-9
        theta = np.array([[edge], [edge - side * step / 100], [np.pi - edge]])
        on, inside, beyond = sample(pattern, frame, theta, step * np.arange(n))
        is_top = (on >= np.roll(on, 1)) & (on >= np.roll(on, -1)) & (on >= inside)
        if not (phi := step * np.flatnonzero(is_top & (on > 1.001 * beyond + 1e-24))).size:
            continue
        for zoom in range(1, 6):
            trials = phi + step * np.arange(-8, 9)[:, None] / 8**zoom
            heights = sample(pattern, frame, np.array(edge), trials)
            phi = trials[heights.argmax(axis=0), np.arange(len(phi))]
        found.append(frame.T @ radial(edge, phi))
    return np.hstack([np.empty((3, 0)), *found])


def _steered_direction(pattern: Pattern) -> np.ndarray:
    """A guess at the beam, from the phase step between neighbours on a lattice."""
    r, free = np.zeros(3), [0, 1, 2]
    if lattice := pattern.factor.lattice:
        for k, axis in enumerate(lattice.axes):
            weights = lattice.weights[0].swapaxes(0, k)
            r[axis] = np.angle((weights[:-1] * weights[1:].conj()).sum()) / (
                BETA * lattice.steps[k]
            )
            free.remove(axis)
    r[free[:1]] = np.sqrt(np.clip(1 - r @ r, 0, 1))
    return r / np.linalg.norm(r) if r.any() else np.array([0.0, 0.0, 1.0])


def grid_summits(grid: np.ndarray, lowest: float) -> tuple[np.ndarray, np.ndarray]:
    """Samples, outside the first and last row, that are no lower than their four neighbours."""
    i, j = np.nonzero(grid[1:-1] > lowest)
    i += 1
    height = grid[i, j] * (1 + 1e-12)
    keep = (height >= grid[i - 1, j]) & (height >= grid[i + 1, j])
    keep &= (height >= grid[i, j - 1]) & (height >= grid[i, (j + 1) % grid.shape[1]])
    return i[keep], j[keep]


def _climb(
    power: Callable[[np.ndarray], np.ndarray], points: np.ndarray, best: float, ceiling: float
) -> float:
    """The greatest height that Newton's method reaches from any of the `points` (2, K)."""
    for _ in range(60):
        here, height, points = newton_step(power, points)
        best = max(best, float(here.max()), float(height.max()))
        gain = height - here
        going = (gain > 1e-10 * best) & (height + 30 * gain + 0.02 * best > best)
        if best >= ceiling or not going.any():
            break
        points = points[:, going]
    return best


def newton_step(
    power: Callable[[np.ndarray], np.ndarray], points: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """One step with a line search from all `points`: the power before and after, and where to."""
    here, east, west, north, south, up, down = power(points[:, None] + PROBE * STENCIL[:, :, None])
    slope = np.array([east - west, north - south]) / (2 * PROBE)
    xx, yy = east + west - 2 * here, north + south - 2 * here
    xy = (up + down - 2 * here - xx - yy) / 2
    curvature, axes = np.linalg.eigh(np.array([[xx, xy], [xy, yy]]).T / PROBE**2)
    slope = np.einsum("kia,ik->ka", axes, slope)
    # Along each principal axis: Newton where it is a hill, a full step where it is a trough.
    flat = 1e-9 * here[:, None] + 1e-300
    step = np.clip(slope / np.maximum(-curvature, flat), -1, 1)
    step = np.where(curvature > 100 * flat, np.copysign(1, slope), step)
    trials = points[:, None] + np.einsum("kia,ka->ik", axes, step)[:, None] * STRIDES[:, None]
    heights = power(trials)
    stride, k = heights.argmax(axis=0), np.arange(len(here))
    return here, heights[stride, k], trials[:, stride, k]
