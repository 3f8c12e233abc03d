"""Degrees, wavelengths and decibels."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks

deg = np.pi / 180
BETA = 2 * np.pi  # the wavenumber, since lengths are in wavelengths
SPEED_OF_LIGHT = 299_792_458.0


def wavelength(frequency_hz: ArrayLike) -> Any:
    """The free-space wavelength λ = c/f, in metres.

    Args:
        frequency_hz: In hertz.

    Returns:
        Metres, with the shape of the frequencies.

    >>> print(f"{wavelength(2.4e9):.4f}")
    0.1249
    """
    frequency = _checks.finite("frequency_hz", frequency_hz)
    if np.any(frequency <= 0):
        raise ValueError("frequency_hz must be positive: write 2.4e9 for 2.4 GHz")
    return SPEED_OF_LIGHT / frequency


def field_db(x: ArrayLike, floor: float = -300) -> Any:
    """A field (amplitude) ratio in decibels, 20 log₁₀|x|, and never less than `floor`.

    Args:
        x: Field ratios, real or complex.
        floor: The lowest level returned, in dB.

    Returns:
        Decibels, with the shape of x.

    >>> field_db([1, 0.1, 0], floor=-60)
    array([  0., -20., -60.])
    """
    return 2 * power_db(x, floor / 2)


def power_db(x: ArrayLike, floor: float = -300) -> Any:
    """A power ratio in decibels, 10 log₁₀|x|, and never less than `floor`.

    Args:
        x: Power ratios.
        floor: The lowest level returned, in dB.

    Returns:
        Decibels, with the shape of x.

    >>> print(f"{power_db(0.5):.4f}")
    -3.0103
    """
    with np.errstate(divide="ignore"):
        return np.maximum(10 * np.log10(np.asarray(np.abs(x), dtype=float)), floor)
