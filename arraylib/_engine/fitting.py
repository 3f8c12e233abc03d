"""Splines along one angle: fit many at once, and find the B-splines at many points."""

from functools import lru_cache
from typing import Any

import numpy as np

from .grid import TURN

OVERLAP = 10  # samples repeated past each end, whose effect falls by 3.7 with each
MOST_IN_MATRIX = 400  # samples along one axis


def b_splines(x: np.ndarray, knots: np.ndarray, degree: int) -> tuple[np.ndarray, np.ndarray]:
    """The number of the first B-spline that is not zero at each x, and the values of those.

    This is de Boor's recurrence. scipy's `design_matrix` searches its knots one by one, which
    takes three times as long.
    """
    k = (np.searchsorted(knots, x, "right") - 1).clip(degree, len(knots) - degree - 2)
    steps = np.arange(degree)[:, None]
    left, right = x - knots[k - steps], knots[k + 1 + steps] - x
    values = np.ones((1, len(x)))
    for n in range(1, degree + 1):
        shares = values / (right[:n] + left[n - 1 :: -1])
        values = np.zeros((n + 1, len(x)))
        values[:-1] = right[:n] * shares
        values[1:] += left[n - 1 :: -1] * shares
    return k - degree, values


def along_first_axis(
    angles: np.ndarray, numbers: np.ndarray, degree: int, is_closed: bool
) -> tuple[np.ndarray, int, np.ndarray]:
    """The knots, the degree and the coefficients of the splines through all the columns."""
    if len(angles) > MOST_IN_MATRIX:
        return _interpolated(angles, numbers, degree, is_closed)
    knots, degree, bands = _fitting_matrix(angles.tobytes(), degree, is_closed)
    rows = numbers.reshape(len(angles), -1)
    fitted = np.empty((len(knots) - degree - 1, rows.shape[1]))
    for first, used, band in bands:
        width = 2**17 // band.size
        for start in range(0, rows.shape[1], width):
            part = slice(start, start + width)
            np.matmul(band, rows[used, part], out=fitted[first : first + len(band), part])
    return knots, degree, fitted.reshape(-1, *numbers.shape[1:])


@lru_cache(16)
def _fitting_matrix(angles: bytes, degree: int, is_closed: bool) -> tuple[Any, int, list[Any]]:
    """A fit is linear in the samples, so tables on one grid can share its matrix.

    A coefficient depends only on the samples near it. The matrix is kept as the pieces of that
    band, whose products are small enough to stay on one thread.
    """
    grid = np.frombuffer(angles)
    knots, degree, matrix = _interpolated(grid, np.eye(len(grid)), degree, is_closed)
    bands = []
    for first in range(0, len(matrix), 8):
        near = np.flatnonzero(np.abs(matrix[first : first + 8]).max(axis=0) > 1e-15)
        used = slice(near[0], near[-1] + 1)
        bands.append((first, used, matrix[first : first + 8, used].copy()))
    return knots, degree, bands


def _interpolated(
    angles: np.ndarray, numbers: np.ndarray, degree: int, is_closed: bool
) -> tuple[np.ndarray, int, np.ndarray]:
    from scipy.interpolate import make_interp_spline

    if is_closed:
        laps, index = np.divmod(np.arange(-OVERLAP, len(angles) + OVERLAP + 1), len(angles))
        angles, numbers = angles[index] + TURN * laps, numbers[index]
    spline = make_interp_spline(angles, numbers, min(degree, len(angles) - 1), check_finite=False)
    return spline.t, spline.k, np.ascontiguousarray(spline.c)
