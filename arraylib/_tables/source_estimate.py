"""Where the source of a table of fields (2, θ, φ) stands, and how large it is."""

import numpy as np

from ..coordinates import radial
from ..units import BETA

FEWEST_ANGLES = 5  # a fourth difference needs as many
SAMPLED_LINES = 14  # rows or columns that are looked at: both estimates are rough anyway
NEGLIGIBLE_POWER = 1e-4  # the share that may lie beyond the harmonic that sets the size
# The fit leaves out phase steps larger than these, in turn. One near π is a null's change of sign.
LARGEST_PHASE_STEPS = (2.8, 1.5, 0.7)
AT_ORIGIN = 0.01  # wavelengths: a centre this near is not worth moving to


def source_size(theta: np.ndarray, phi: np.ndarray, values: np.ndarray) -> float:
    """The width in wavelengths of an aperture with as much detail as the table.

    An aperture L wide has harmonics up to πL along an angle. Harmonic k has k⁴ times its size in
    the fourth derivative, so the power of that derivative bounds the power at high harmonics.
    """
    highest_harmonic = 0.0
    for lines, angles in ((values.swapaxes(1, 2), theta), (values, phi)):
        lines = derivative = lines[:, :: 1 + lines.shape[1] // SAMPLED_LINES]
        if len(angles) < FEWEST_ANGLES or not lines.any():
            highest_harmonic = max(highest_harmonic, len(angles) / 2)
            continue
        for order in range(1, 5):
            derivative = np.diff(derivative) * (order / (angles[order:] - angles[:-order]))
        ratio = np.mean(np.abs(derivative) ** 2) / np.mean(np.abs(lines) ** 2)
        nyquist = np.pi / np.diff(angles).min()
        harmonic = (ratio / NEGLIGIBLE_POWER) ** (1 / 8)  # The power has k⁸.
        highest_harmonic = max(highest_harmonic, min(harmonic, nyquist))
    return 0.5 + highest_harmonic / np.pi


def phase_centre(theta: np.ndarray, phi: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The point c for which β(r̂₂ − r̂₁)·c best fits the phase steps between neighbouring samples.

    It is the origin unless that makes the phase much smoother: a wrong centre would do harm.
    """
    centre = np.zeros(3)
    if len(phi) < FEWEST_ANGLES:
        return centre
    i = np.arange(0, len(theta) - 1, 1 + len(theta) // SAMPLED_LINES)[:, None]
    j = np.arange(0, len(phi) - 1, 1 + len(phi) // SAMPLED_LINES)
    moves, products = [], []
    for k, m in ((i + 1, j), (i, j + 1)):  # The neighbours along θ, and along φ.
        moves.append((radial(theta[k], phi[m]) - radial(theta[i], phi[j])).reshape(3, -1))
        products.append((values[:, k, m] * values[:, i, j].conj()).sum(axis=0).ravel())
    move, product = BETA * np.concatenate(moves, axis=1), np.concatenate(products)

    def referred_to(point: np.ndarray) -> np.ndarray:
        return product * np.exp(-1j * (point @ move))

    def roughness(point: np.ndarray) -> float:
        return np.abs(product) @ np.angle(referred_to(point) ** 2) ** 2  # z² ignores signs.

    for largest in LARGEST_PHASE_STEPS:
        steps = np.angle(referred_to(centre))
        weighted = move * np.abs(product) * (np.abs(steps) < largest)
        centre += np.linalg.lstsq(weighted @ move.T, weighted @ steps, rcond=1e-6)[0]
    helps = roughness(centre) < roughness(np.zeros(3)) / 2
    return centre if helps and np.linalg.norm(centre) > AT_ORIGIN else np.zeros(3)
