"""Turn a caller's input into clean numbers, or say what is wrong with it."""

import math
import sys
import warnings
from typing import Any

import numpy as np

# Both keep the arrays of one call within a few gigabytes.
MAX_ELEMENTS = 10_000_000
MAX_DIRECTIONS = 100_000_000
SINGLE_PRECISION = 1e-6  # what a float32, or a number typed with six decimals, may be off by


def warn(message: str) -> None:
    """Warn at the line that called into arraylib."""
    frame, level = sys._getframe(), 1
    ours = ("arraylib", "functools")  # functools calls our cached properties
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(ours):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def finite(name: str, value: Any, dtype: type = float) -> np.ndarray:
    """An array of finite real (or, on request, complex) numbers."""
    try:
        values = np.asarray(value)
        if value is None or values.dtype.kind in "US":
            raise TypeError
        if values.dtype == object:  # sympy numbers, for one
            values = values.astype(complex)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be a number or a regular array of numbers, not {value!r:.60}"
        ) from None
    if dtype is float and values.dtype.kind == "c":
        if np.any(values.imag != 0):
            raise ValueError(f"{name} must be real, but it has an imaginary part")
        values = values.real
    values = values.astype(dtype, copy=False)
    if not np.isfinite(values).all():
        raise ValueError(
            f"{name} contains NaN or infinity: look for a division by zero, "
            "or the arccos of a number beyond ±1, where it was computed"
        )
    return values


def number(name: str, value: Any) -> float:
    """One finite real number."""
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    values = finite(name, value)
    if values.size != 1:
        raise ValueError(f"{name} must be a single number, not an array of shape {values.shape}")
    return float(values.item())


def positive(name: str, value: Any, *, or_zero: bool = False) -> float:
    """One number above zero."""
    value = number(name, value)
    if value < 0 or (value == 0 and not or_zero):
        allowed = "zero or positive" if or_zero else "positive"
        raise ValueError(f"{name} must be {allowed}, not {value:g}")
    return value


def count(name: str, value: Any, most: int = MAX_ELEMENTS) -> int:
    """A whole number from 1 to `most`."""
    value = number(name, value)
    if value < 1 or value != int(value):
        raise ValueError(f"{name} must be a whole number, at least 1, not {value:g}")
    if value > most:
        raise ValueError(f"{name} is {value:,.0f}, past the limit of {most:,}: use a smaller one")
    return int(value)


def radians(name: str, value: Any, limit: float = 2 * np.pi) -> np.ndarray:
    """Angles no larger than `limit`: anything beyond was almost surely typed in degrees."""
    angles = finite(name, value)
    if np.any(np.abs(angles) > limit * (1 + SINGLE_PRECISION)):
        worst = angles.flat[np.abs(angles).argmax()]
        raise ValueError(
            f"{name} = {worst:g}: this looks like degrees. Angles are in radians, here within "
            f"±{limit:.4f}: write {worst:g} * al.deg"
        )
    return any_angles(name, angles) if name == "theta" else angles


def any_angles(name: str, value: Any) -> np.ndarray:
    """Angles of any size, with a warning for one that is too large and too round for radians."""
    angles = finite(name, value)
    worst = float(max(angles.min(initial=0), angles.max(initial=0), key=abs))
    # A sweep may run over two turns, but then it ends on no round number. 6.3 is 2π rounded up.
    turns_allowed = 1 if worst == round(worst, 2) else 2
    # θ need never exceed π, so a whole number past it is degrees even within one turn.
    is_whole_theta = name == "theta" and angles.size == 1 and abs(worst) in (4, 5, 6)
    if abs(worst) > 6.3 * turns_allowed or is_whole_theta:
        warn(
            f"{name} = {worst:g}: this looks like degrees, but is taken as radians. "
            f"For degrees, write {worst:g} * al.deg"
        )
    return angles


def angle(name: str, value: Any, limit: float = 2 * np.pi) -> float:
    """One angle, as for `radians`."""
    return float(radians(name, number(name, value), limit))


def looks_like_decibels(values: np.ndarray) -> bool:
    """Whether real values reach −3 and are mainly negative, as levels are and fields seldom are."""
    low, high = values.real.min(), values.real.max()
    if low > -3 or values.imag.any():
        return False
    # A signed field swings about equally both ways: allow it a fifth more on the negative side.
    return bool(-low > 1.2 * high or np.median(values.real) < -0.2 * high)


def unit_vector(axis: Any) -> np.ndarray:
    """The unit vector that "x", "y" or "z" names."""
    if not isinstance(axis, str) or axis not in ("x", "y", "z"):
        raise ValueError(f'axis must be "x", "y" or "z", not {axis!r}')
    return np.eye(3)["xyz".index(axis)]


def points(name: str, value: Any) -> np.ndarray:
    """Points with shape (..., 3)."""
    values = finite(name, value)
    if values.shape[-1:] != (3,):
        raise ValueError(f"{name} must have shape (..., 3) for x, y, z, not {values.shape}")
    return values


def weights(value: Any, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """Complex weights, not all zero, of the given shape or already flattened from it."""
    values = finite("weights", value, complex)
    if shape is not None and values.shape not in (shape, (math.prod(shape),)):
        raise ValueError(f"weights must have shape {shape}, one per element, not {values.shape}")
    if not values.any():
        raise ValueError("the weights are all zero, so nothing radiates: make one of them non-zero")
    return values


def positions(value: Any) -> np.ndarray:
    """Positions (N, 3), from those or from (N, 2) in the plane z = 0."""
    if isinstance(value, np.ndarray) and value.ndim == 2 and len(value):
        count("the number of elements", len(value))  # before anything is copied
    values = finite("positions", value)
    if values.size == 0:
        raise ValueError("positions is empty: an array needs at least 1 element")
    if values.ndim != 2 or values.shape[1] not in (2, 3):
        raise ValueError(
            "positions must have shape (N, 3) or (N, 2), a row x, y, z or x, y per element, "
            f"not {values.shape}"
        )
    return values if values.shape[1] == 3 else np.pad(values, ((0, 0), (0, 1)))


def rotations(value: Any, n: int) -> np.ndarray:
    """N proper rotation matrices, from N of them, from one for all, or from a scipy Rotation."""
    matrices = finite("rotations", value.as_matrix() if hasattr(value, "as_matrix") else value)
    if matrices.shape not in ((3, 3), (n, 3, 3)):
        raise ValueError(
            f"rotations must have shape ({n}, 3, 3), a matrix per element, or (3, 3) for all of "
            f"them, not {matrices.shape}"
        )
    matrices = matrices.reshape(-1, 3, 3)
    error = matrices.transpose(0, 2, 1) @ matrices - np.eye(3)
    wrong = (np.abs(error).max(axis=(1, 2)) > SINGLE_PRECISION) | (np.linalg.det(matrices) < 0)
    if wrong.any():
        raise ValueError(
            f"rotations[{wrong.argmax()}] is not a rotation matrix: its columns must be "
            "perpendicular unit vectors (to 6 decimals) and its determinant +1. "
            "scipy.spatial.transform.Rotation builds one from angles"
        )
    if np.abs(error).max() > 1e-14:  # single precision: move to the nearest true rotation
        matrices = matrices - matrices @ error / 2
    return np.broadcast_to(matrices, (n, 3, 3))


def directions(theta: Any, phi: Any) -> tuple[np.ndarray, np.ndarray, tuple[int, ...]]:
    """θ and φ as arrays, and the shape they broadcast to."""
    shape = common_shape(theta, phi)
    return any_angles("theta", theta), any_angles("phi", phi), shape


def common_shape(theta: Any, phi: Any) -> tuple[int, ...]:
    """The shape that θ and φ broadcast to, if that is not too many directions."""
    try:
        shape = np.broadcast_shapes(np.shape(theta), np.shape(phi))
    except ValueError:
        raise ValueError(
            "the shapes of theta and phi do not broadcast: for a grid of directions, "
            "pass theta[:, None] and phi[None, :]"
        ) from None
    if math.prod(shape) > MAX_DIRECTIONS:
        raise ValueError(
            f"{math.prod(shape):,} directions are past the limit of {MAX_DIRECTIONS:,} in one "
            "call: use a coarser grid, or ask for it in parts"
        )
    return shape
