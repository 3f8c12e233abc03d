"""Lattices seen in direction cosines, u = sin θ cos φ and v = sin θ sin φ."""

import math

import numpy as np
from numpy.typing import ArrayLike

from . import _checks

LARGEST_FFT = 8192  # samples along a side, which take 1 GiB


def uv_pattern(
    weights: ArrayLike, dx: float = 0.5, dy: float = 0.5, size: int = 256
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(u, v, af): the array factor of `planar_array` by a zero-padded FFT of weights (nx, ny).

    af[i, j] = Σ wₘₙ exp(jβ(m dx uᵢ + n dy vⱼ)), with uₖ = k/(size·dx) and vₖ = k/(size·dy)
    covering at least −1 … 1. The + in the exponent makes it the *inverse* transform.

    Args:
        weights: Complex, of shape (nx, ny).
        dx: The spacing along x, in wavelengths.
        dy: The spacing along y, in wavelengths.
        size: The number of samples in one period.

    Returns:
        The direction cosines u and v, and the complex af, of shape (len(u), len(v)).

    >>> u, v, af = uv_pattern([[1, 1], [-1j, -1j]], size=4)
    >>> u
    array([-1. , -0.5,  0. ,  0.5,  1. ])
    >>> abs(af[:, 2]).round(2)
    array([2.83, 0.  , 2.83, 4.  , 2.83])
    """
    weights = _checks.weights(weights)
    if weights.ndim != 2:
        raise ValueError(f"weights must have shape (nx, ny), not {weights.shape}: reshape them")
    size = _checks.count("size", size, most=LARGEST_FFT)
    if size < max(weights.shape):
        raise ValueError(f"size must be at least {max(weights.shape)}, the array's longer side")
    dx, dy = _checks.positive("dx", dx), _checks.positive("dy", dy)
    last_u, last_v = math.ceil(size * dx), math.ceil(size * dy)
    _checks.count("the number of u–v samples", 4 * last_u * last_v, _checks.MAX_DIRECTIONS)
    i, j = np.arange(-last_u, last_u + 1), np.arange(-last_v, last_v + 1)
    period = np.fft.ifft2(weights, (size, size), norm="forward")
    return i / (size * dx), j / (size * dy), period[np.ix_(i % size, j % size)]


def grating_lobes(
    dx: float,
    dy: float | None = None,
    u0: float = 0.0,
    v0: float = 0.0,
    *,
    triangular: bool = False,
    within: float = 1.0,
) -> np.ndarray:
    """The grating lobes of a beam at (u₀, v₀) that lie at most `within` from the origin.

    For a line (no dy) they are the direction cosines u₀ + m/dx. For a plane they are the rows
    (u₀ + m/dx, v₀ + n/dy) of a (K, 2) array. A `triangular` lattice has its odd rows shifted by
    dx/2, which turns n into n − m/2; without dy it is equilateral.

    Args:
        dx: The spacing along x, in wavelengths.
        dy: The spacing along y, or None for a line or an equilateral lattice.
        u0: The beam's direction cosine along x.
        v0: The same along y.
        triangular: Whether every other row is shifted.
        within: A radius in the u–v plane; 1 is the visible disc.

    Returns:
        Direction cosines: shape (K,) for a line and (K, 2) for a plane. K may be 0.

    >>> grating_lobes(0.8, u0=0.5)
    array([-0.75])
    >>> grating_lobes(1.0, 0.5)
    array([[-1.,  0.],
           [ 1.,  0.]])
    """
    dx, u0, v0 = _checks.positive("dx", dx), _checks.number("u0", u0), _checks.number("v0", v0)
    worst = max(u0, v0, key=abs)
    if worst == round(worst) and abs(worst) >= 4:  # Up to 3 could be a beam in invisible space.
        _checks.warn(f"u0 and v0 are direction cosines, not degrees: np.sin({worst:g} * al.deg)")
    reach = _checks.positive("within", within) + 1e-12  # a lobe on the edge counts
    if dy is None and triangular:
        dy = dx * math.sqrt(3) / 2
    dy = None if dy is None else _checks.positive("dy", dy)
    estimate = math.ceil(2 * reach * dx) * math.ceil(2 * reach * dy if dy else 1)
    _checks.count("the number of grating lobes", estimate)

    m = np.arange(math.floor((-reach - u0) * dx), math.ceil((reach - u0) * dx) + 1)
    u = u0 + m / dx
    if dy is None:
        return u[(np.abs(u) <= reach) & (m != 0)]
    rows = np.arange(math.floor((-reach - v0) * dy), math.ceil((reach - v0) * dy) + 2)
    n = rows - (m[:, None] % 2 / 2 if triangular else 0)
    u, v = np.broadcast_arrays(u[:, None], v0 + n / dy)
    keep = (np.hypot(u, v) <= reach) & ((m[:, None] != 0) | (n != 0))
    return np.column_stack([u[keep], v[keep]])
