"""The field of an array. θ and φ broadcast as in numpy; a negative θ is the half-plane φ + π."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._evaluate.blocks import SCALAR_TERM, over_directions, refuse_if_endless, slices
from ._evaluate.phase_sum import PhaseSum
from .arrays import Array, parts_of, require_array
from .coordinates import radial, standard
from .patterns import pattern_of
from .units import BETA


def array_factor(array: Array, theta: ArrayLike, phi: ArrayLike = 0.0) -> Any:
    """The complex array factor Σ wₙ exp(jβ r̂·rₙ): positions and weights only, not normalised.

    Args:
        array: An `Array`.
        theta: Angles from +z, in radians.
        phi: Angles from +x, in radians. They broadcast with theta.

    Returns:
        Complex, with the shape of the angles, in the unit of the weights.

    >>> import arraylib as al
    >>> abs(array_factor(al.linear_array(4), [90 * al.deg, 60 * al.deg])).round(9)
    array([4., 0.])
    """
    require_array(array)
    total = PhaseSum(array.positions, array.weights)
    return over_directions(lambda theta, phi: total(radial(theta, phi)), theta, phi, total.cost)


def far_field(array: Array, theta: ArrayLike, phi: ArrayLike = 0.0) -> tuple[Any, Any]:
    """The components (F_θ, F_φ) of F = Σ wₙ exp(jβ r̂·rₙ) Rₙ f(Rₙ⁻¹ r̂).

    Without rotations this is pattern multiplication: element pattern times array factor.

    Args:
        array: An `Array`.
        theta: Angles from +z, in radians.
        phi: Angles from +x, in radians. They broadcast with theta.

    Returns:
        Two complex arrays with the shape of the angles, in the unit of the weights times f.

    >>> import arraylib as al
    >>> f_theta, f_phi = far_field(al.linear_array(4, element=al.Dipole()), 90 * al.deg)
    >>> print(f"{abs(f_theta):.3f} {abs(f_phi):.3f}")
    4.000 0.000
    """
    pattern = pattern_of(array)
    f_theta, f_phi = over_directions(
        lambda *angles: pattern.components(*standard(*angles), radial(*angles)),
        theta,
        phi,
        pattern.cost,
    )
    return f_theta, f_phi


def power_pattern(array: Array, theta: ArrayLike, phi: ArrayLike = 0.0) -> Any:
    """The power pattern |F_θ|² + |F_φ|², not normalised.

    Args:
        array: An `Array`.
        theta: Angles from +z, in radians.
        phi: Angles from +x, in radians. They broadcast with theta.

    Returns:
        A power, not decibels, with the shape of the angles.

    >>> import arraylib as al
    >>> print(f"{power_pattern(al.linear_array(4), 90 * al.deg):.3f}")
    16.000
    """
    pattern = pattern_of(array)
    return over_directions(
        lambda theta, phi: pattern.power(radial(theta, phi)), theta, phi, pattern.cost
    )


def near_field(array: Array, points: ArrayLike) -> Any:
    """The scalar field Σ wₙ exp(−jβRₙ)/Rₙ at `points` (..., 3), Rₙ away from element n.

    The elements count as point sources. Far away, r exp(jβr) times this is the array factor.
    On an element itself the field is infinite.

    Args:
        array: An `Array`.
        points: Shape (..., 3), in wavelengths.

    Returns:
        Complex, of shape (...), in the unit of the weights per wavelength.

    >>> import arraylib as al
    >>> print(f"{abs(near_field(al.linear_array(1), [0, 4, 0])):.3f}")
    0.250
    """
    require_array(array)
    parts = parts_of(array)
    if array.ground or any(isinstance(part.element, Array) for part in parts):
        raise ValueError("near_field is for point sources in free space: leave out over_ground")
    array = Array(np.vstack([p.positions for p in parts]), np.hstack([p.weights for p in parts]))
    points = _checks.points("points", points)
    refuse_if_endless(SCALAR_TERM * len(array) * points.size / 3)
    flat = points.reshape(-1, 3)
    field = np.zeros(len(flat), complex)
    for elements, part in slices(len(array), len(flat)):
        distance = np.linalg.norm(flat[part] - array.positions[elements, None], axis=-1)
        weights, on_element = array.weights[elements, None], distance == 0
        waves = weights * np.exp(-1j * BETA * distance) / (distance + on_element)
        field[part] += np.where(on_element & (weights != 0), np.inf, waves).sum(axis=0)
    return field.reshape(points.shape[:-1])[()]
