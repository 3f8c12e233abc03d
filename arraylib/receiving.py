"""Reception: the steering vector, adaptive weights and direction finding.

The elements' signals are x, the output is Σ wₙxₙ, and the covariance is R = E[x xᴴ]. From K
snapshots, the columns of an (N, K) matrix, R = x @ x.conj().T / K.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from .arrays import Array, require_array
from .coordinates import radial
from .manifold import has_array_factor, projected_power, steering_vectors
from .units import BETA

_TYPED_DIGITS = 1e-5  # of the largest entry: what rounding may do to a covariance that was printed
_FROM_SNAPSHOTS = "From snapshots x of shape (N, K), it is x @ x.conj().T / K"


def steering_vector(
    array: Array, theta: ArrayLike, phi: ArrayLike = 0.0, *, polarisation: ArrayLike | None = None
) -> np.ndarray:
    """aₙ = exp(+jβ r̂·rₙ) times element n's response to a wave from (θ, φ), with shape (..., N).

    The array's weights play no part. For elements with only F_θ, `a @ weights` is the array's F_θ.

    Args:
        array: An `Array`.
        theta: Angles from +z, in radians.
        phi: Angles from +x, in radians. They broadcast with theta.
        polarisation: The wave's (E_θ, E_φ). By default, the unit wave that the elements receive
            best, with its larger component real and positive. `Isotropic` receives only E_θ.

    Returns:
        Complex signals for a unit wave, with the shape of the angles and a last axis of N.

    >>> import arraylib as al
    >>> np.angle(steering_vector(al.linear_array(3, 0.25), 60 * al.deg), deg=True).round()
    array([ 0., 45., 90.])
    """
    require_array(array)
    theta, phi, shape = _checks.directions(theta, phi)
    entries = max(1, len(array) * np.prod(shape))
    _checks.count("elements times directions", entries, _checks.MAX_DIRECTIONS)
    wave = None if polarisation is None else _checks.finite("polarisation", polarisation, complex)
    if wave is not None and (wave.shape != (2,) or not wave.any()):
        raise ValueError(
            "polarisation must be a non-zero pair (E_θ, E_φ), such as (1, 0) or (1, 1j)"
        )
    theta, phi = (np.broadcast_to(angle, shape).ravel() for angle in (theta, phi))
    return steering_vectors(array, theta, phi, wave).T.reshape(*shape, len(array))


def mvdr(array: Array, covariance: ArrayLike, theta: float, phi: float = 0.0) -> Array:
    """The array with the least output power for an array factor of 1: w* = R⁻¹a / (aᴴR⁻¹a).

    Elements that differ, face different ways or stand over ground have no array factor.
    There Σ wₙaₙ = 1.

    Args:
        array: An `Array`. Its weights are replaced.
        covariance: R, shape (N, N). For diagonal loading, pass R + δ * np.eye(N).
        theta: The wanted signal's angle from +z, in radians.
        phi: Its angle from +x, in radians.

    Returns:
        The array with the new weights.

    >>> import arraylib as al
    >>> mvdr(al.linear_array(2), [[10, 9], [9, 10]], 0).weights.real.round(3)
    array([ 0.5, -0.5])
    """
    require_array(array)
    powers, vectors = _invertible(covariance, len(array))
    theta, phi = _checks.angle("theta", theta), _checks.angle("phi", phi)
    a = steering_vector(array, theta, phi)
    if not a.any():
        raise ValueError("no element receives from that direction: choose one that they face")
    if has_array_factor(array):
        a = np.exp(1j * BETA * (array.positions @ radial(theta, phi)))
    solved = vectors @ (vectors.conj().T @ a / powers)  # R⁻¹a
    return array.replace(weights=np.conj(solved / np.vdot(a, solved)))


def beam_scan(array: Array, covariance: ArrayLike, theta: ArrayLike, phi: ArrayLike = 0.0) -> Any:
    """aᴴRa / N²: the power out of a uniform beam, steered to each direction (Bartlett's method).

    Here, in `capon` and in `music`, a is scaled so that aᴴa = N, or the element pattern would
    move the peaks. A direction from which no element receives gives 0.

    Args:
        array: An `Array`. Its weights play no part.
        covariance: R, shape (N, N). It may be singular.
        theta: Angles from +z, in radians.
        phi: Angles from +x, in radians. They broadcast with theta.

    Returns:
        A power in the unit of R, with the shape of the angles.

    >>> import arraylib as al
    >>> beam_scan(al.linear_array(2), [[10, 9], [9, 10]], [90 * al.deg, 0]).round(3)
    array([9.5, 0.5])
    """
    require_array(array)
    powers, vectors = _eigenpairs(covariance, len(array))
    return projected_power(array, vectors * np.sqrt(powers), theta, phi) / len(array) ** 2


def capon(array: Array, covariance: ArrayLike, theta: ArrayLike, phi: ArrayLike = 0.0) -> Any:
    """1 / (aᴴR⁻¹a): the power out of the `mvdr` beam, steered to each direction.

    Args:
        array: An `Array`. Its weights play no part.
        covariance: R, shape (N, N).
        theta: Angles from +z, in radians.
        phi: Angles from +x, in radians. They broadcast with theta.

    Returns:
        A power in the unit of R, with the shape of the angles.

    >>> import arraylib as al
    >>> capon(al.linear_array(2), [[10, 9], [9, 10]], [90 * al.deg, 60 * al.deg]).round(3)
    array([9.5 , 0.95])
    """
    require_array(array)
    powers, vectors = _invertible(covariance, len(array))
    return _reciprocal(projected_power(array, vectors / np.sqrt(powers), theta, phi))


def music(
    array: Array, covariance: ArrayLike, sources: int, theta: ArrayLike, phi: ArrayLike = 0.0
) -> Any:
    """1 / Σ|vᴴa|², over the N − sources weakest eigenvectors v of R. Its peaks are not powers.

    Args:
        array: An `Array`. Its weights play no part.
        covariance: R, shape (N, N), with a rank of at least `sources`.
        sources: How many there are, from 1 to N − 1.
        theta: Angles from +z, in radians.
        phi: Angles from +x, in radians. They broadcast with theta.

    Returns:
        A plain number for each direction, with the shape of the angles.

    >>> import arraylib as al
    >>> music(al.linear_array(2), [[10, 9], [9, 10]], 1, [60 * al.deg, 0]).round(3)
    array([1. , 0.5])
    """
    require_array(array)
    n, sources = len(array), _checks.count("sources", sources)
    if sources >= n:
        raise ValueError(
            f"{n} elements can find at most N − 1 = {n - 1} sources, not {sources}, since MUSIC "
            "needs one eigenvector of noise alone: look for fewer, or use more elements"
        )
    powers, vectors = _eigenpairs(covariance, n)
    if (rank := np.count_nonzero(powers)) < sources:
        raise ValueError(
            f"the covariance is singular, with rank {rank}, so it cannot hold {sources} "
            "sources: look for fewer, or average more snapshots"
        )
    return _reciprocal(projected_power(array, vectors[:, : n - sources], theta, phi))


def _reciprocal(power: np.ndarray) -> Any:
    return np.divide(1, power, out=np.zeros_like(power), where=power > 0)[()]


def _eigenpairs(covariance: Any, n: int) -> tuple[np.ndarray, np.ndarray]:
    """The eigenvalues, rising and 0 where they are only rounding, and the vectors as columns."""
    matrix = _checks.finite("covariance", covariance, complex)
    if matrix.shape != (n, n):
        raise ValueError(
            f"covariance must have shape ({n}, {n}), a row and a column for each element, "
            f"not {matrix.shape}. {_FROM_SNAPSHOTS}"
        )
    if np.abs(matrix - matrix.conj().T).max() > _TYPED_DIGITS * np.abs(matrix).max():
        raise ValueError(
            "covariance must equal its own conjugate transpose: is a conjugate missing? "
            + _FROM_SNAPSHOTS
        )
    powers, vectors = np.linalg.eigh((matrix + matrix.conj().T) / 2)
    if powers[0] < -_TYPED_DIGITS * np.abs(powers).max():
        raise ValueError(
            f"covariance has the eigenvalue {powers[0]:.3g}, but no power can be negative. "
            f"If its entries were rounded, add a little to its diagonal. {_FROM_SNAPSHOTS}"
        )
    # A software radio's samples are in single precision, where rounding is far larger.
    single = np.asarray(covariance).dtype in (np.float32, np.complex64)
    rounding = np.finfo(np.float32 if single else float).eps * n
    return np.where(powers > rounding * powers[-1], powers, 0), vectors


def _invertible(covariance: Any, n: int) -> tuple[np.ndarray, np.ndarray]:
    """`_eigenpairs`, for a method that needs the inverse."""
    powers, vectors = _eigenpairs(covariance, n)
    if (rank := np.count_nonzero(powers)) < n:
        raise ValueError(
            f"the covariance is singular, with rank {rank} for {n} elements: it has no "
            f"noise in some channel, or fewer than {n} snapshots. Average more snapshots, or load "
            f"the diagonal: covariance + noise_power * np.eye({n})"
        )
    return powers, vectors
