"""The ellipse that the tip of the field draws, from the pair that `far_field` returns."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks

LINEAR = 1e-9  # minor over major axis: the fast paths' error can make an ellipse this thin


def axial_ratio(f_theta: ArrayLike, f_phi: ArrayLike) -> Any:
    """Major over minor axis, (|R| + |L|) / ||R| − |L||, with R, L = F_θ ± jF_φ.

    It is 1 for circular polarisation, and infinite for linear or where there is no field.

    Args:
        f_theta: The field's complex θ component.
        f_phi: Its φ component.

    Returns:
        A field ratio of at least 1, not decibels, with the shape of the components.

    >>> axial_ratio(1, [1j, 0.5j, 1])
    array([ 1.,  2., inf])
    """
    with np.errstate(divide="ignore"):
        return 1 / np.abs(_ellipticity(f_theta, f_phi))


def handedness(f_theta: ArrayLike, f_phi: ArrayLike) -> Any:
    """The sense of rotation, "right", "left" or "linear", in the IEEE convention.

    A right-handed field turns clockwise as seen from behind, looking the way the wave travels.
    With exp(+jωt) that is θ̂ − jφ̂.

    Args:
        f_theta: The field's complex θ component.
        f_phi: Its φ component.

    Returns:
        One of the three words, or an array of them with the shape of the components.

    >>> handedness(1, -1j)
    'right'
    """
    sense = np.sign(_ellipticity(f_theta, f_phi)).astype(int)
    names = np.array(["left", "linear", "right"])[sense + 1]
    return names if np.ndim(names) else str(names)


def _ellipticity(f_theta: ArrayLike, f_phi: ArrayLike) -> np.ndarray:
    """Minor over major axis, positive when right-handed, and zero within rounding error."""
    f_theta = _checks.finite("f_theta", f_theta, complex)
    f_phi = _checks.finite("f_phi", f_phi, complex)
    right, left = np.abs(f_theta + 1j * f_phi), np.abs(f_theta - 1j * f_phi)
    ratio = (right - left) / np.maximum(right + left, np.finfo(float).tiny)
    return np.where(np.abs(ratio) > LINEAR, ratio, 0.0)
