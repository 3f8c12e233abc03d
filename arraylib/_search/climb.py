"""Newton's method for the nearest maximum in two dimensions, from many points at once.

Lengths are in steps of the grid that the points came from, which are a fraction of a lobe.
"""

from collections.abc import Callable

import numpy as np

PROBE = 0.01  # the distance to the points that give the slope and the curvature
STENCIL = np.array([[0, 1, -1, 0, 0, 1, -1], [0, 0, 0, 1, -1, 1, -1]])  # here, E, W, N, S, NE, SW
STRIDES = np.array([0.03, 0.15, 0.5, 1.0, 1.7, 3.0])  # times Newton's step; a top like −x⁴ needs 3
MAX_STEPS = 100  # a smooth top takes about five, and a curved ridge some tens
CATCH_UP_STEPS, RIVAL = 30, 0.98  # a rival would reach this share of the best in so many more steps
CURVATURE_NOISE = 1e-9  # of the height: rounding in a second difference, over PROBE²

Height = Callable[[np.ndarray], np.ndarray]  # a positive function of points (2, ...)


def climb(height: Height, starts: np.ndarray, highest_only: bool) -> tuple[np.ndarray, np.ndarray]:
    """The points (2, K) reached, and which are level there: a jump can stop the others.

    With `highest_only`, a point is given up once it can hardly catch up with the best.
    """
    # The height is level at a top, so the place has only half as many digits as the height.
    least_gain, best = (1e-10 if highest_only else 1e-13), 0.0
    points, going = starts.copy(), np.arange(starts.shape[1])
    is_level = np.zeros(len(going), bool)
    for _ in range(MAX_STEPS):
        here, gradient, step = _newton_step(height, points[:, going])
        is_level[going] = np.abs(gradient).max(axis=0) <= PROBE * here
        trials = height(points[:, None, going] + step[:, None] * STRIDES[:, None])
        gain = trials.max(axis=0) - here
        points[:, going] += step * STRIDES[trials.argmax(axis=0)] * (gain > 0)
        best = max(best, trials.max()) if highest_only else 0.0
        may_win = here + CATCH_UP_STEPS * gain > RIVAL * best
        going = going[(gain > least_gain * here) & may_win]
        if not going.size:
            break
    return points, is_level


def _newton_step(height: Height, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The height at each point, its gradient (2, K), and the step (2, K) towards the top."""
    stencils = points[:, None] + PROBE * STENCIL[:, :, None]
    here, east, west, north, south, north_east, south_west = height(stencils)
    gradient = np.array([east - west, north - south]) / (2 * PROBE)
    xx, yy = east + west - 2 * here, north + south - 2 * here
    xy = (north_east + south_west - 2 * here - xx - yy) / 2
    curvature, axes = np.linalg.eigh(np.array([[xx, xy], [xy, yy]]).T / PROBE**2)
    # Along each principal axis: Newton's step on a hill, but at most 1, and 1 out of a trough.
    slope = np.einsum("kia,ik->ka", axes, gradient)
    noise = CURVATURE_NOISE * here[:, None] + np.finfo(float).tiny
    step = slope / np.maximum(np.maximum(-curvature, noise), np.abs(slope))
    step = np.where(curvature > 100 * noise, np.copysign(1, slope), step)
    return here, gradient, np.einsum("kia,ka->ik", axes, step)
