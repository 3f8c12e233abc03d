"""Pointing the beam, and what it costs. A `scan` angle is measured from broadside."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from .arrays import Array, require_array
from .coordinates import radial
from .units import BETA, power_db


def steer(array: Array, theta: float, phi: float = 0.0) -> Array:
    """Point the beam at (θ, φ): multiply the weights by exp(−jβ r̂₀·rₙ).

    Args:
        array: An `Array`.
        theta: The beam's angle from +z, in radians.
        phi: Its angle from +x.

    Returns:
        The array with the new phases. Any that it had are added to them.

    >>> import arraylib as al
    >>> np.angle(steer(al.linear_array(2), 60 * al.deg).weights, deg=True).round(9)
    array([  0., -90.])
    """
    require_array(array)
    target = radial(_checks.angle("theta", theta), _checks.angle("phi", phi))
    return array.replace(weights=array.weights * np.exp(-1j * BETA * (array.positions @ target)))


def focus(array: Array, point: ArrayLike) -> Array:
    """Bring all waves into phase at `point`: multiply the weights by exp(+jβ|p − rₙ|).

    Args:
        array: An `Array`.
        point: (x, y, z) in wavelengths.

    Returns:
        The array with the new phases. Any that it had are added to them.

    >>> import arraylib as al
    >>> focused = focus(al.linear_array(2, 0.7), [0, 0, 1])
    >>> print(f"{abs(al.near_field(focused, [0, 0, 1])):.3f} = 1/1 + 1/0.3")
    4.333 = 1/1 + 1/0.3
    """
    require_array(array)
    point = _checks.points("point", point)
    if point.size != 3:
        raise ValueError(f"point must be a single (x, y, z), not an array of shape {point.shape}")
    distance = np.linalg.norm(array.positions - point.ravel(), axis=1)
    return array.replace(weights=array.weights * np.exp(1j * BETA * distance))


def scan_loss_db(scan: ArrayLike, exponent: float = 1.0) -> Any:
    """The gain lost by scanning, −10 log₁₀ cosⁿ(scan), as a positive number.

    Args:
        scan: The angle from broadside, in radians.
        exponent: n in the power pattern cosⁿθ.

    Returns:
        Decibels, with the shape of `scan`.

    >>> print(f"{scan_loss_db(np.pi / 3):.2f}")
    3.01
    """
    scan = _checks.radians("scan", scan, limit=np.pi / 2)
    return abs(_checks.positive("exponent", exponent, or_zero=True) * power_db(np.cos(scan)))


def squint(scan: ArrayLike, frequency_ratio: ArrayLike) -> Any:
    """How far a beam steered by phase shifters moves at f/f₀: asin(sin(scan) f₀/f) − scan.

    It is NaN where the beam has left the visible region.

    Args:
        scan: The angle from broadside, in radians.
        frequency_ratio: f/f₀.

    Returns:
        Radians, with the sign of `scan` where the beam moves away from broadside.

    >>> print(f"{np.degrees(squint(np.pi / 6, 1.1)):.2f}")
    -2.96
    """
    scan = _checks.radians("scan", scan, limit=np.pi / 2)
    ratio = _checks.finite("frequency_ratio", frequency_ratio)
    if np.any(ratio <= 0):
        raise ValueError("frequency_ratio must be positive: it is f/f0, so 1.1 is 10% higher")
    with np.errstate(invalid="ignore"):
        return np.arcsin(np.sin(scan) / ratio) - scan


def at_frequency(array: Array, frequency_ratio: float) -> Array:
    """The same hardware at f/f₀: positions in wavelengths scale, weights and element stay.

    Subarrays scale too. A `Dipole` keeps its length in wavelengths, and a table its pattern.

    Args:
        array: An `Array`.
        frequency_ratio: f/f₀.

    Returns:
        The array with its positions in wavelengths of the new frequency.

    >>> import arraylib as al
    >>> at_frequency(al.linear_array(2, 0.5), 1.2).positions[:, 2]
    array([0. , 0.6])
    """
    require_array(array)
    ratio = _checks.positive("frequency_ratio", frequency_ratio)

    def scaled(element: Any) -> Any:
        if isinstance(element, tuple):
            return tuple(map(scaled, element))
        return at_frequency(element, ratio) if isinstance(element, Array) else element

    return array.replace(positions=array.positions * ratio, element=scaled(array.element))


def quantise_phase(array: Array, bits: int) -> Array:
    """Round each weight's phase to the nearest multiple of 2π/2^bits.

    Args:
        array: An `Array`.
        bits: Of each phase shifter, which has 2^bits states.

    Returns:
        The array with the rounded phases, and the same amplitudes.

    >>> import arraylib as al
    >>> coarse = quantise_phase(al.linear_array(3, phase_step=40 * al.deg), bits=2)
    >>> np.angle(coarse.weights, deg=True)
    array([ 0.,  0., 90.])
    """
    require_array(array)
    step = 2 * np.pi / 2 ** _checks.count("bits", bits, most=np.finfo(float).nmant)
    # A phase half way between two states always goes up, whatever its last digit says.
    states = np.floor(np.angle(array.weights) / step + 0.5 + 1e-9)
    return array.replace(weights=np.abs(array.weights) * np.exp(1j * step * states))
