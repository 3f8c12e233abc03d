"""Turned cosine elements, with no work spent on the half of space that each cannot see."""

import numpy as np

from ..elements import HORIZON
from ..units import BETA
from .blocks import slices


def cosine_sum(
    positions: np.ndarray,
    weights: np.ndarray,
    exponent: float,
    rotations: np.ndarray,
    r: np.ndarray,
) -> np.ndarray:
    """`vector_sum` for a `CosineElement`.

    With x and z its own axes, its field is √(r̂·z)ⁿ [x − (r̂ + z)(r̂·x)/(1 + r̂·z)].
    """
    x, z = np.ascontiguousarray(rotations[:, :, 0]), np.ascontiguousarray(rotations[:, :, 2])
    size, lead = np.abs(weights)[:, None], np.angle(weights)[:, None]
    total = np.zeros((2, *r.shape))  # the real and the imaginary part
    for n, m in slices(len(positions), r.shape[1], terms=2**14):
        part = r[:, m]
        height, phase = z[n] @ part, BETA * positions[n] @ part + lead[n]
        lit = height > HORIZON
        lean = x[n] @ part / (1 + np.abs(height))
        wave = np.zeros((2, *lit.shape))
        np.cos(phase, out=wave[0], where=lit)
        np.sin(phase, out=wave[1], where=lit)
        wave *= size[n] * np.abs(height) ** (exponent / 2)
        total[:, :, m] += x[n].T @ wave
        wave *= lean
        total[:, :, m] -= z[n].T @ wave + part * wave.sum(axis=1, keepdims=True)
    return total[0] + 1j * total[1]
