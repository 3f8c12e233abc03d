"""The induced-EMF integral of parallel thin wires in closed form, and a user's own matrices."""

from typing import Any

import numpy as np

from .. import _checks
from ..units import BETA


def mutual_impedance(across: np.ndarray, along: np.ndarray, half: np.ndarray) -> np.ndarray:
    """Zₘₙ/ζ for wires of half-lengths hₘ and hₙ, whose centres are this far apart.

    The field of wire n comes from its two tips and, with the factor −2 cos βhₙ, from its feed:
    Zₘₙ = (jζ/4π) Σ factor ∫ sin β(hₘ − |z|) exp(−jβR)/R dz / (sin βhₘ sin βhₙ).
    With t measured from such a point, ∫ exp(−jβ(R + t))/R dt = [Ci − j Si](β(R + t)).
    The result has the same three terms for wire m as for wire n.
    """
    from scipy.special import sici

    def primitive(t: np.ndarray) -> np.ndarray:
        longer = np.hypot(across, t) + np.abs(t)
        si, ci = sici(BETA * np.where(t >= 0, longer, across**2 / longer))  # R + t
        return ci - 1j * si

    own = half[:, None]
    feed, own_feed = -2 * np.cos(BETA * half), -2 * np.cos(BETA * own)
    all_half_wave = np.abs(feed).max() < 1e-14
    total = np.zeros(along.shape, complex)
    for source, factor in ((half, 1), (-half, 1), (0, feed))[: 3 - all_half_wave]:
        for end, own_factor in ((own, 1), (-own, 1), (0, own_feed))[: 3 - all_half_wave]:
            t = along + end - source
            waves = np.exp(1j * BETA * t) * primitive(t) + np.exp(-1j * BETA * t) * primitive(-t)
            total += factor * own_factor * waves
    return total / (8 * np.pi * np.sin(BETA * own) * np.sin(BETA * half))


def is_network(value: Any) -> bool:
    """Whether it is a scikit-rf `Network`, which need not be installed to tell."""
    return all(hasattr(value, name) for name in ("s", "z0", "f"))


def port_matrix(name: str, value: Any, n: int) -> np.ndarray:
    """The (N, N) matrix `name`, "s" or "z", given as such or as a `Network` at one frequency."""
    if isinstance(value, str) or hasattr(value, "__fspath__"):
        raise ValueError(
            f"{name} must be a matrix, not a file's name. To read a Touchstone file, install "
            'scikit-rf and pass skrf.Network(path)["2.4ghz"], with your own frequency'
        )
    if is_network(value):
        if len(value.f) != 1:
            raise ValueError(
                f"the Network has {len(value.f)} frequencies, from {value.f[0] / 1e9:g} to "
                f'{value.f[-1] / 1e9:g} GHz: choose one, as network["{value.f[0] / 1e9:g}ghz"]'
            )
        value = getattr(value, name)
    matrix = _checks.finite(name, value, complex)
    if matrix.shape not in ((n, n), (1, n, n)):
        raise ValueError(
            f"{name} must have shape ({n}, {n}), a row and a column per element at one frequency, "
            f"not {matrix.shape}"
        )
    if name == "s" and np.abs(matrix).max() > 1.05:
        _checks.warn(
            f"s has an entry of size {np.abs(matrix).max():.3g}, but no passive antenna's exceeds "
            "1: give complex ratios, not decibels or ohms"
        )
    return matrix.reshape(n, n)
