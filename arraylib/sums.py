"""The sums that the lessons derive, as they stand on the page.

Every pattern comes from these, or from a shortcut in `_evaluate` that is tested against them.
The M directions `r` are unit vectors with shape (3, M), and an `element` is an `Element`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .units import BETA


def scalar_sum(positions: np.ndarray, weights: np.ndarray, r: np.ndarray) -> np.ndarray:
    """The array factor Σ wₙ exp(jβ r̂·rₙ)."""
    return (weights[..., None] * np.exp(1j * BETA * (positions @ r))).sum(axis=-2)


def vector_sum(
    positions: np.ndarray, weights: np.ndarray, element: Any, rotations: np.ndarray, r: np.ndarray
) -> np.ndarray:
    """The far field Σ wₙ exp(jβ r̂·rₙ) Rₙ f(Rₙ⁻¹ r̂), as x, y and z components."""
    return (weights[:, None, None] * element_fields(positions, element, rotations, r)).sum(axis=0)


def element_fields(
    positions: np.ndarray, element: Any, rotations: np.ndarray, r: np.ndarray
) -> np.ndarray:
    """Each element's own field exp(jβ r̂·rₙ) Rₙ f(Rₙ⁻¹ r̂), with shape (N, 3, M)."""
    inverses = rotations.transpose(0, 2, 1)
    own_directions = (inverses @ r).swapaxes(0, 1)  # rotate the argument back...
    fields = rotations @ element._vector(own_directions).swapaxes(0, 1)  # ...and the vector forth
    return np.exp(1j * BETA * (positions @ r))[:, None] * fields


def with_image(field: Callable[..., np.ndarray], theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
    """(F_θ, F_φ) above a conductor at z = 0. The image keeps F_θ(π − θ) and reverses F_φ(π − θ)."""
    direct, mirrored = field(theta, phi), field(np.pi - theta, phi)
    return np.array([direct[0] + mirrored[0], direct[1] - mirrored[1]])


def pair_sum(
    positions: np.ndarray,
    weights: np.ndarray,
    kernel: Callable[[np.ndarray], np.ndarray],
    m: slice = slice(None),
    n: slice = slice(None),
) -> float:
    """Σ wₘ wₙ* K(|rₘ − rₙ|), over all pairs of elements or one block of them."""
    distance = np.sqrt(sum((x[m, None] - x[n]) ** 2 for x in positions.T))
    return float((kernel(distance) * (weights[m, None] * weights[n].conj()).real).sum())
