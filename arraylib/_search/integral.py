"""The mean of a power pattern over the sphere, by a rule that is sized to the aperture.

A Gauss–Legendre rule is exact only where the pattern is smooth. So the pole is placed to make the
pattern's edges meridians or parallels, and the rule is split into panels that end on them.
"""

import math
from functools import cache
from itertools import pairwise

import numpy as np

from .._evaluate.blocks import DIRECTIONS, slices
from .._geometry import frame_about, principal_axes
from ..units import BETA
from .sampling import (
    MAX_SAMPLES,
    ROUGH_MARGIN,
    PowerPattern,
    aperture,
    in_frame,
    refuse_if_too_many,
)

PANEL_PHASE = 120.0  # radians of oscillation in half a panel: a longer rule is slow to make
ALIGNED = 1e-6  # radians by which a horizon may miss being a meridian or the equator

Rule = tuple[np.ndarray, np.ndarray]  # the nodes, and their weights


def integrated_mean(pattern: PowerPattern, margin: float = 0.0) -> float:
    """∮|F|² dΩ / 4π. `margin` sizes the rule for an aperture that many wavelengths wider."""
    outline = pattern.outline
    if outline.fault:  # The rule might step over the place.
        raise outline.fault
    frame = frame_about(_best_pole(pattern))
    x, y, z = frame @ outline.horizons.T
    is_meridian, is_equator = np.abs(z) < ALIGNED, np.hypot(x, y) < ALIGNED
    margin += outline.margin
    if not (is_meridian | is_equator).all():
        margin += ROUGH_MARGIN
    theta_rate, phi_rate = _rates(pattern, frame, margin)
    refuse_if_too_many(pattern, _samples(theta_rate, phi_rate), "the radiated power")

    theta_edges = {0, np.pi, *outline.cones}
    if is_equator.any():
        theta_edges.add(np.pi / 2)
    if outline.grounded and frame[2, 2] == 1:  # The pole is +z, so the lower half has no field.
        theta_edges = {theta for theta in theta_edges if theta <= np.pi / 2}
    has_edges = len(z) + len(outline.cones) > 0
    theta, theta_weights = _panels(np.array(sorted(theta_edges)), theta_rate, rough_ends=has_edges)
    if is_meridian.any():
        edges = np.sort((np.arctan2(y, x)[is_meridian] + np.pi / 2) % np.pi)
        edges = np.concatenate([edges, edges + np.pi, edges[:1] + 2 * np.pi])
        phi, phi_weights = _panels(edges, phi_rate, rough_ends=True)
    else:
        phi, phi_weights = _whole_turn(phi_rate)

    theta_weights = theta_weights * np.sin(theta)
    total = 0.0
    for i, j in slices(len(theta), len(phi), DIRECTIONS):
        power = pattern.power(in_frame(frame, theta[i, None], phi[j]))
        total += (theta_weights[i, None] * power * phi_weights[j]).sum()
    return float(total / (4 * np.pi))


def integration_cost(pattern: PowerPattern) -> float:
    """The estimated time of `integrated_mean`, in nanoseconds, or infinity past the limit."""
    samples = _samples(*_rates(pattern, frame_about(_best_pole(pattern)), margin=0.0))
    return pattern.cost(samples) if samples <= MAX_SAMPLES else np.inf


def _rates(pattern: PowerPattern, frame: np.ndarray, margin: float) -> tuple[float, float]:
    """How fast the integrand can oscillate along θ, where sin θ adds 1, and along φ."""
    whole, across = aperture(pattern, frame), aperture(pattern, frame[:2])
    return BETA * (whole + margin) + 1, BETA * (across + margin)


def _samples(theta_rate: float, phi_rate: float) -> int:
    """About how many directions the rule has."""
    return math.ceil(_last_order(theta_rate) * (_last_order(phi_rate) + 1))


def _best_pole(pattern: PowerPattern) -> np.ndarray:
    """The pole that puts the pattern's edges on the grid, and otherwise needs the fewest samples.

    That is the one nearest the array's long axis, round which the pattern varies least.
    """
    normals, long_axis = pattern.outline.horizons, principal_axes(pattern.positions)[0]
    z_axis = np.array([0.0, 0.0, 1.0])
    if pattern.outline.cones:
        return z_axis
    if not len(normals):
        return long_axis
    # A horizon is a meridian if the pole is perpendicular to its normal, and the equator if along.
    spread, axes = np.linalg.eigh(normals.T @ normals)
    are_coplanar, are_parallel = spread[:2] < ALIGNED**2 / 10 * spread[2]
    if not are_parallel:
        return axes[:, 0] if are_coplanar else z_axis
    along_normal = long_axis @ normals[0]
    if abs(along_normal) > math.cos(np.pi / 4):
        return normals[0]
    in_horizon = long_axis - along_normal * normals[0]
    return in_horizon / np.linalg.norm(in_horizon)


def _panels(edges: np.ndarray, rate: float, rough_ends: bool) -> Rule:
    """`gauss` between each two of these rising edges, of which some may be the same."""
    rules = [gauss(a, b, rate, rough_ends) for a, b in pairwise(edges) if b - a > 1e-12]
    nodes, weights = np.concatenate(rules, axis=1)
    return nodes, weights


def gauss(start: float, stop: float, rate: float, rough_ends: bool = False) -> Rule:
    """A Gauss–Legendre rule that integrates exp(jkx) over the interval for every |k| up to `rate`.

    With `rough_ends` the nodes crowd towards both ends, which tames a power law such as √x there.
    """
    half = (stop - start) / 2
    phase = rate * half * (np.pi / 2 if rough_ends else 1)
    panels = max(1, math.ceil(phase / PANEL_PHASE))
    # n nodes are exact up to the degree 2n − 1.
    x, weights = _legendre(math.ceil(_last_order(phase / panels) / 2) + (6 if rough_ends else 3))
    centres = 2 * np.arange(panels)[:, None] + 1 - panels
    x = ((centres + x) / panels).ravel()
    weights = np.tile(weights / panels, panels)
    if rough_ends:
        weights = weights * np.pi / 2 * np.cos(np.pi / 2 * x)
        x = np.sin(np.pi / 2 * x)
    return start + half * (x + 1), half * weights


def _whole_turn(rate: float) -> Rule:
    """Even steps round a whole turn, which integrate exp(jkφ) for every whole |k| up to `rate`."""
    n = math.ceil(_last_order(rate)) + 1
    return 2 * np.pi * np.arange(n) / n, np.full(n, 2 * np.pi / n)


def _last_order(x: float) -> float:
    """The order beyond which the Bessel functions Jₙ(x) in a wave's series are below about 10⁻⁹."""
    return x + 8 * x ** (1 / 3)


@cache
def _legendre(n: int) -> Rule:
    return np.polynomial.legendre.leggauss(n)
