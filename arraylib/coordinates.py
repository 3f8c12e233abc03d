"""Spherical angles and unit vectors: θ from +z, φ from +x.

Inside the package a set of M vectors has shape (3, M), so that each component is contiguous.
"""

import numpy as np
from numpy.typing import ArrayLike

from . import _checks

TURN = 2 * np.pi
HORIZON = 1e-15  # the cos θ that counts as zero, because cos(π/2) rounds to 6e-17


def direction(theta: ArrayLike, phi: ArrayLike = 0.0) -> np.ndarray:
    """The unit vectors r̂ = (sin θ cos φ, sin θ sin φ, cos θ), with shape (..., 3).

    Args:
        theta: Angles from +z, in radians.
        phi: Angles from +x, in radians. They broadcast with theta.

    Returns:
        Unit vectors, with the shape of the angles and a last axis for x, y, z.

    >>> direction(np.pi / 2, np.pi / 2).round(12)
    array([0., 1., 0.])
    """
    theta, phi, _ = _checks.directions(theta, phi)
    return np.moveaxis(radial(theta, phi), 0, -1)


def radial(theta: ArrayLike, phi: ArrayLike) -> np.ndarray:
    """r̂, with shape (3, ...)."""
    sin_theta = np.sin(theta)
    r = np.empty((3, *np.broadcast(theta, phi).shape))
    r[0], r[1], r[2] = sin_theta * np.cos(phi), sin_theta * np.sin(phi), np.cos(theta)
    return r


def tangents(theta: np.ndarray, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """θ̂ and φ̂, each with shape (3, ...)."""
    return radial(theta + np.pi / 2, phi), radial(np.full_like(theta, np.pi / 2), phi + np.pi / 2)


def angles_of(r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """θ and φ of vectors with shape (3, ...)."""
    return np.arctan2(np.hypot(r[0], r[1]), r[2]), np.arctan2(r[1], r[0])


def wrap(angle: np.ndarray) -> np.ndarray:
    """The same angle in (−π, π]."""
    return angle - TURN * np.ceil(angle / TURN - 0.5)


def standard(theta: np.ndarray, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The same directions with θ in [0, π] and φ in (−π, π]: (−θ, φ) becomes (θ, φ + π)."""
    theta = wrap(theta)
    theta, phi = np.broadcast_arrays(np.abs(theta), wrap(phi + np.pi * (theta < 0)))
    return theta, phi


def spread_over_sphere(count: int = 1000) -> np.ndarray:
    """Unit vectors (3, count) on a spiral that covers the sphere evenly."""
    k = np.arange(count)
    golden_angle = np.pi * (3 - 5**0.5)
    return radial(np.arccos(1 - (2 * k + 1) / count), golden_angle * k)
