"""Directivity: the power in one direction, or at the peak, over its mean on the sphere."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._evaluate.blocks import SCALAR_TERM, over_directions, refuse_if_endless, slices
from ._evaluate.lattice import steered_direction, sum_over_separations
from ._search.integral import integrated_mean, integration_cost
from ._search.sphere import SphereSearch
from .arrays import Array
from .coordinates import radial
from .elements import CosineElement, Isotropic
from .patterns import Multiplied, Pattern, pattern_of
from .sums import pair_sum

IN_PHASE = 1 - 1e-11  # the normalised power of elements in phase, less the fast paths' error
NO_POWER = 1e-28  # normalised: what rounding leaves of elements that cancel
SUPERDIRECTIVE = 1e-5  # of 1/N, the mean power of equal elements far apart: the weights cancel
FEW_ELEMENTS = 32  # their pairs are summed sooner than a shortcut is found
LARGEST_LATTICE = 2**21  # cells: the autocorrelation of more would need gigabytes
STEEPEST_COSINE = 20  # the exponent up to which scipy's hyp0f1 keeps its digits

Kernel = Callable[[np.ndarray], np.ndarray]


def directivity(array: Array, theta: ArrayLike | None = None, phi: ArrayLike | None = None) -> Any:
    """D = 4π|F|² / ∮|F|² dΩ, at the peak or in the given directions.

    Args:
        array: An `Array`.
        theta: Angles from +z, in radians; by default the peak's.
        phi: Angles from +x, in radians. They broadcast with theta.

    Returns:
        A plain ratio, not dBi: one number, or an array with the shape of the angles.

    >>> import arraylib as al
    >>> round(directivity(al.linear_array(10, 0.5)), 6)
    10.0
    >>> round(directivity(al.linear_array(1, element=al.Dipole())), 5)
    1.64092
    """
    pattern = pattern_of(array, normalised=True)
    if theta is None:
        if phi is not None:
            raise ValueError("phi needs a theta as well; give neither for the peak directivity")
        return peak_power(pattern) / mean_power(pattern)
    mean, phi = mean_power(pattern), 0.0 if phi is None else phi
    return over_directions(
        lambda theta, phi: pattern.power(radial(theta, phi)) / mean, theta, phi, pattern.cost
    )


def peak_power(pattern: Pattern) -> float:
    """The largest |F|² in any direction, for a normalised pattern."""
    highest_possible = np.inf
    if isinstance(pattern, Multiplied) and isinstance(pattern.element, Isotropic):
        highest_possible = IN_PHASE
        if pattern.power(steered_direction(pattern.factor.lattice)) >= IN_PHASE:
            return 1.0
    _, powers = SphereSearch(pattern, peak_only=True).highest_tops(enough=highest_possible)
    return float(powers.max(initial=0))


def mean_power(pattern: Pattern) -> float:
    """∮|F|² dΩ / 4π, for a normalised pattern."""
    mean = _summed_over_pairs(pattern) if isinstance(pattern, Multiplied) else None
    if mean is None:
        mean = integrated_mean(pattern)
    if mean < SUPERDIRECTIVE / len(pattern.positions):
        # The pairs lose their digits, and the pattern has more detail than its aperture suggests.
        mean = integrated_mean(pattern, margin=5.0)
    if mean < NO_POWER:
        raise ValueError(
            "the array radiates nothing: its elements cancel in every direction, or their "
            "pattern is zero. Check the weights and the positions"
        )
    return mean


def _pair_kernel(pattern: Multiplied) -> Kernel | None:
    """K, the mean of |f|² exp(jβ r̂·d) over the sphere, where it is a known function of |d|."""
    element = pattern.element
    if isinstance(element, Isotropic):
        return lambda distance: np.sinc(2 * distance)  # sin βd / βd
    in_own_plane = not pattern.positions[:, 2].any()
    if isinstance(element, CosineElement) and element.exponent <= STEEPEST_COSINE and in_own_plane:
        from scipy.special import hyp0f1

        n = element.exponent  # Sonine's integral, a Bessel function
        return lambda distance: hyp0f1((n + 3) / 2, -((np.pi * distance) ** 2)) / (2 * n + 2)
    return None


def _summed_over_pairs(pattern: Multiplied) -> float | None:
    """The mean power as Σ wₘ wₙ* K(|rₘ − rₙ|). None if K is unknown or the integral is quicker."""
    kernel, n = _pair_kernel(pattern), len(pattern.weights)
    if kernel is None:
        return None
    if n <= FEW_ELEMENTS:
        return pair_sum(pattern.positions, pattern.weights, kernel)
    lattice = pattern.factor.lattice
    if lattice and lattice.weights.size < LARGEST_LATTICE:
        return sum_over_separations(lattice, kernel)
    if integration_cost(pattern) < SCALAR_TERM * n * n:
        return None
    refuse_if_endless(SCALAR_TERM * n * n)
    return sum(pair_sum(pattern.positions, pattern.weights, kernel, *ij) for ij in slices(n, n))
