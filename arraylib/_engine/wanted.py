"""Call the function that gives a wanted pattern, as people write one."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from .. import _checks
from .function import Function, guesses_its_type


def wanted_values(pattern: Callable[[Any], Any], theta: np.ndarray) -> np.ndarray:
    """The pattern at these angles. Only a 0/0 becomes its limit: a lone sample may be meant."""
    values = _values(pattern, theta)
    # If there is no limit, the check below says so.
    with suppress(ValueError, IndexError), np.errstate(all="ignore"):
        if (doubtful := ~np.isfinite(values) | (theta == np.pi)).any():
            values[doubtful] = _mended(pattern, theta[doubtful], values[doubtful])
    return _checks.finite("the wanted pattern", values, complex)


def _mended(pattern: Callable[[Any], Any], theta: np.ndarray, values: np.ndarray) -> np.ndarray:
    function = Function(lambda theta, phi: _values(pattern, theta))
    limits = function.limits(theta, 0 * theta, np.array([values, np.zeros(len(values))]))[0]
    # At π, 0/0 is a ratio of rounding errors, which the very next number changes to a third value.
    beside = _values(pattern, np.nextafter(theta, 0))
    is_meant = np.minimum(abs(beside - values), abs(beside - limits)) <= 1e-6 * abs(values)
    return np.where(np.isfinite(values) & is_meant, values, limits)


def _values(pattern: Any, theta: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        if guesses_its_type(pattern):
            result = [_at_one(pattern.pyfunc, angle) for angle in theta]
        else:
            try:
                result = pattern(theta.copy())
            except (TypeError, ValueError):  # an `if`, `max` or `math.sin` wants single numbers
                result = [_at_one(pattern, angle) for angle in theta]
    values = np.asarray(result)
    if values.dtype.kind not in "biufc":
        values = _checks.finite("the wanted pattern", result, complex)
    if values.shape not in ((), theta.shape):
        raise ValueError(f"pattern must return one value for each theta, not shape {values.shape}")
    return np.broadcast_to(values, theta.shape).astype(complex)


def _at_one(pattern: Callable[[Any], Any], theta: float) -> Any:
    try:
        return pattern(theta)
    except ZeroDivisionError:
        return np.nan
