"""Amplitude tapers: real, symmetric weights with a largest value of 1."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from . import _checks

DEEPEST_DB = 300  # lower sidelobes are lost in the rounding of the weights
LARGEST_NBAR = 200  # the products in Taylor's coefficients overflow not far beyond


def triangular(n: int) -> np.ndarray:
    """Weights in the ratio 1, 2, 3, …, 3, 2, 1.

    Args:
        n: The number of elements.

    Returns:
        n amplitudes, not powers, the largest equal to 1.

    >>> triangular(7)
    array([0.25, 0.5 , 0.75, 1.  , 0.75, 0.5 , 0.25])
    """
    k = np.arange(1, _checks.count("n", n) + 1)
    return _peak_at_one(np.minimum(k, k[::-1]))


def binomial(n: int) -> np.ndarray:
    """The binomial coefficients C(N−1, k), for which |AF| ∝ |cos(ψ/2)|^(N−1).

    Args:
        n: The number of elements.

    Returns:
        n amplitudes, not powers, the largest equal to 1.

    >>> binomial(5) * 6
    array([1., 4., 6., 4., 1.])
    """
    n = _checks.count("n", n)
    # Outward from the centre, by the ratio of neighbours: the coefficients themselves overflow.
    k = np.arange(n // 2, n - 1)
    half = np.cumprod(np.append(1.0, (n - 1 - k) / (k + 1)))
    return np.concatenate([half[::-1], half[n % 2 :]])


def chebyshev(n: int, sidelobe_db: float) -> np.ndarray:
    """Dolph–Chebyshev weights: AF ∝ T_(N−1)(x₀ cos(ψ/2)), with every sidelobe at one level.

    T_(N−1)(x₀) is the ratio of main beam to sidelobes. 26 and −26 mean the same level.

    Args:
        n: The number of elements.
        sidelobe_db: How far the sidelobes lie below the beam, with either sign.

    Returns:
        n amplitudes, not powers, the largest equal to 1.

    >>> chebyshev(5, 20).round(3)
    array([0.518, 0.833, 1.   , 0.833, 0.518])
    """
    from scipy.signal.windows import chebwin

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "This window is not suitable for spectral analysis")
        return _peak_at_one(chebwin(_checks.count("n", n), _level(sidelobe_db)))


def taylor(n: int, sidelobe_db: float, nbar: int = 4) -> np.ndarray:
    """Taylor's weights: n̄ − 1 sidelobes near the given level, then a decay as for sin x / x.

    They sample the line source 1 + 2 Σ Fₘ cos(2πmx/L), m = 1 … n̄ − 1.

    Args:
        n: The number of elements.
        sidelobe_db: How far the sidelobes lie below the beam, with either sign.
        nbar: n̄, the first null that stays where the uniform array has it.

    Returns:
        n amplitudes, not powers, the largest equal to 1.

    >>> taylor(5, 25).round(3)
    array([0.434, 0.808, 1.   , 0.808, 0.434])
    """
    from scipy.signal import windows

    n, nbar = _checks.count("n", n), _checks.count("nbar", nbar, most=LARGEST_NBAR)
    return _peak_at_one(windows.taylor(n, nbar, _level(sidelobe_db), norm=False))


def taper_efficiency(weights: ArrayLike) -> float:
    """(Σ|wₙ|)² / (N Σ|wₙ|²): the share of the uniform array's directivity that a taper keeps.

    Only the amplitudes count, so steering does not change it.

    Args:
        weights: Real or complex, of any shape.

    Returns:
        A power ratio between 0 and 1.

    >>> round(taper_efficiency([1, 2, 1]), 4)
    0.8889
    """
    amplitude = _peak_at_one(np.abs(_checks.weights(weights)))
    return float(amplitude.mean() ** 2 / np.mean(amplitude**2))


def _level(sidelobe_db: float) -> float:
    """The sidelobe level as a positive number of decibels."""
    level = abs(_checks.number("sidelobe_db", sidelobe_db))
    if not 0 < level <= DEEPEST_DB:
        raise ValueError(
            f"sidelobe_db must be between 0 and {DEEPEST_DB} dB down, say 30, not {level:g}"
        )
    return level


def _peak_at_one(weights: np.ndarray) -> np.ndarray:
    return weights / np.abs(weights).max()
