"""Mutual coupling: of parallel thin dipoles by the induced-EMF method, or from your own matrix."""

from typing import Any

import numpy as np

from . import _checks
from .arrays import Array, require_array
from .induced_emf import Wires, all_per_ampere, mutual_impedance

FREE_SPACE_IMPEDANCE = 376.730313  # ohms
LARGEST_PASSIVE_S = 1.05  # 1, and room for a measurement's error


def impedance_matrix(array: Array, wire_radius: float = 1e-4) -> np.ndarray:
    """Zₘₙ = −∫ Eₙ Iₘ dl / (Iₘ(0) Iₙ(0)): the voltage at feed m for unit current at feed n, in ohms.

    The wires may stand side by side, end to end or staggered, and over ground. Each carries a
    sinusoidal current, whatever its length.

    Args:
        array: Parallel dipoles.
        wire_radius: In wavelengths, at most 0.02.

    Returns:
        Z in ohms: complex, of shape (N, N).

    >>> import arraylib as al
    >>> impedance_matrix(al.linear_array(2, axis="x", element=al.Dipole()))[0].round(1)
    array([ 73.1+42.5j, -12.5-29.9j])
    """
    require_array(array)
    wires = Wires(array, wire_radius)
    terms = [sign * mutual_impedance(d, h, wires.half) for d, h, sign in wires.pairs()]
    return FREE_SPACE_IMPEDANCE * np.sum(terms, axis=0)


def couple(
    array: Array,
    source_impedance: complex = 0.0,
    wire_radius: float = 1e-4,
    *,
    z: Any = None,
    s: Any = None,
    z0: float = 50.0,
) -> Array:
    """Take the weights as generator voltages V, and return the array of currents (Z + Zₛ)⁻¹ V.

    A weight of 0 is a parasitic element, loaded with its Zₛ. Dipoles come back `per_ampere`.

    Args:
        array: With voltages as weights. Parallel dipoles, unless `z` or `s` is given.
        source_impedance: Zₛ in ohms: one value, or one for each element.
        wire_radius: In wavelengths, at most 0.02.
        z: Your own Z in ohms, (N, N), or a scikit-rf `Network` at one frequency.
        s: The same as S-parameters, for which Z = z₀ (1 − S)⁻¹ (1 + S).
        z0: The reference impedance of the matrix `s`. A `Network` has its own.

    Returns:
        The array whose weights are the feed currents, in amperes for weights in volts.

    >>> import arraylib as al
    >>> pair = al.linear_array(2, axis="x", weights=[1, 0], element=al.Dipole())
    >>> abs(1000 * couple(pair).weights).round(1)  # mA: the shorted neighbour radiates too
    array([12.2,  4.7])
    """
    require_array(array)
    sources = _checks.finite("source_impedance", source_impedance, complex)
    if sources.shape not in ((), (len(array),)):
        raise ValueError(f"source_impedance must be one number, or {len(array)}: one per element")
    if z is not None and s is not None:
        raise ValueError("give the coupling as z or as s, not both")
    if _is_network(s):  # It knows its own reference impedances, and so its Z.
        z = s
    one = np.eye(len(array))
    try:
        if z is None and s is not None:
            s = _port_matrix("s", s, len(array))
            z = _checks.positive("z0", z0) * np.linalg.solve(one - s, one + s)
        currents = np.linalg.solve(
            _impedances(array, wire_radius, z) + sources * one, array.weights
        )
    except np.linalg.LinAlgError:
        raise ValueError(
            "the matrix is singular: look for a port that is open or shorted"
        ) from None
    return array.replace(weights=currents, element=all_per_ampere(array.element))


def active_impedance(array: Array, wire_radius: float = 1e-4, *, z: Any = None) -> np.ndarray:
    """What each feed sees, (Z I)ₙ / Iₙ, with the weights as currents. Infinite where Iₙ = 0.

    Args:
        array: With currents as weights. Parallel dipoles, unless `z` is given.
        wire_radius: In wavelengths, at most 0.02.
        z: Your own Z in ohms, (N, N), or a scikit-rf `Network` at one frequency.

    Returns:
        Complex impedances in ohms, of shape (N,).

    >>> import arraylib as al
    >>> active_impedance(al.linear_array(2, axis="x", element=al.Dipole())).round(1)
    array([60.6+12.6j, 60.6+12.6j])
    """
    require_array(array)
    return _response(_impedances(array, wire_radius, z), array.weights)


def active_reflection(array: Array, s: Any) -> np.ndarray:
    """Γₙ = (S w)ₙ / wₙ, with the weights as the waves sent into the ports. Infinite where wₙ = 0.

    Args:
        array: An `Array`.
        s: The S-parameters, (N, N), or a scikit-rf `Network` at one frequency.

    Returns:
        Complex ratios of shape (N,), not decibels.

    >>> import arraylib as al
    >>> active_reflection(al.linear_array(2, weights=[1, -1]), [[0.1, 0.3], [0.3, 0.1]]).real
    array([-0.2, -0.2])
    """
    require_array(array)
    return _response(_port_matrix("s", s, len(array)), array.weights)


def _impedances(array: Array, wire_radius: float, z: Any) -> np.ndarray:
    return impedance_matrix(array, wire_radius) if z is None else _port_matrix("z", z, len(array))


def _response(matrix: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """(M w)ₙ / wₙ, and infinity where wₙ = 0."""
    unfed = np.full(len(weights), complex(np.inf))
    return np.divide(matrix @ weights, weights, out=unfed, where=weights != 0)


def _is_network(value: Any) -> bool:
    """Whether it is a scikit-rf `Network`, which need not be installed to tell."""
    return all(hasattr(value, name) for name in ("s", "z0", "f"))


def _port_matrix(name: str, value: Any, n: int) -> np.ndarray:
    """The (N, N) matrix `name`, "s" or "z", given as such or as a `Network` at one frequency."""
    if isinstance(value, str) or hasattr(value, "__fspath__"):
        raise ValueError(
            f"{name} must be a matrix, not a file's name. To read a Touchstone file, install "
            'scikit-rf and pass skrf.Network(path)["2.4ghz"], with your own frequency'
        )
    if _is_network(value):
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
    if name == "s" and np.abs(matrix).max() > LARGEST_PASSIVE_S:
        _checks.warn(
            f"s has an entry of size {np.abs(matrix).max():.3g}, but no passive antenna's exceeds "
            "1: give complex ratios, not decibels or ohms"
        )
    return matrix.reshape(n, n)
