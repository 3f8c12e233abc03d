"""Gauss–Legendre rules sized to how fast the integrand oscillates."""

import math
from functools import cache

import numpy as np

PANEL_PHASE = 120.0  # radians of oscillation in half a panel; a longer interval is split


def gauss(
    start: float, stop: float, rate: float, rough_ends: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights that integrate exp(jkx) over the interval for every |k| up to `rate`.

    With `rough_ends` the nodes crowd towards both ends, which tames a power law such as √x there.
    """
    half = (stop - start) / 2
    phase = rate * half * (np.pi / 2 if rough_ends else 1)
    panels = math.ceil(phase / PANEL_PHASE) or 1
    phase /= panels
    x, weights = _legendre(math.ceil(phase / 2 + 4 * phase ** (1 / 3)) + (6 if rough_ends else 3))
    x = ((x + 2 * np.arange(panels)[:, None] + 1) / panels - 1).ravel()
    weights = np.tile(weights / panels, panels)
    if rough_ends:
        x, weights = np.sin(np.pi / 2 * x), weights * np.pi / 2 * np.cos(np.pi / 2 * x)
    return start + half * (x + 1), half * weights


def round_the_circle(rate: float) -> tuple[np.ndarray, np.ndarray]:
    """The same for a whole turn, where even steps are best."""
    n = math.ceil(rate + 8 * rate ** (1 / 3)) + 1
    return 2 * np.pi * np.arange(n) / n, np.full(n, 2 * np.pi / n)


@cache
def _legendre(n: int) -> tuple[np.ndarray, np.ndarray]:
    return np.polynomial.legendre.leggauss(n)
