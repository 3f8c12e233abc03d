"""Call a user's pattern function as people write one, and measure what it returns."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from .. import _checks
from ..coordinates import angles_of, radial, standard

NUDGE = 1e-4  # radians: near enough to extrapolate from, and far enough to keep the digits
ROUND_ANGLE = np.pi / 12  # a formula's 0/0 lies where θ is a multiple of this
PROBES = np.array([[1.1, 0.4], [0.1, 2.0], [1.5, -1.2], [1.7, 2.9], [2.8, -2.3]])[:, :, None]
AS_TABLE = "For a table, use al.TabulatedElement(theta, phi, f_theta, f_phi)"


class Function:
    """(F_θ, F_φ) with shape (2, ...), from a function of θ in [0, π] and φ in (−π, π]."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._range_checked = False

    def __call__(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        shape, theta, phi = theta.shape, theta.flatten(), phi.flatten()
        values = self._raw(theta, phi)
        broken = ~np.isfinite(values).all(axis=0)
        doubtful = broken | (
            np.abs(theta - ROUND_ANGLE * np.rint(theta / ROUND_ANGLE)) < NUDGE / 10
        )
        if doubtful.any():
            angles = theta[doubtful], phi[doubtful]
            try:
                values[:, doubtful] = self.limits(*angles, values[:, doubtful])
            except Exception:  # A function may be defined only where it was asked.
                if broken.any():
                    raise
        if not self._range_checked:
            self._range_checked = True
            self._warn_if_phi_runs_to_a_full_turn()
        return values.reshape(2, *shape)

    @cached_property
    def scale_and_size(self) -> tuple[float, float]:
        """As `survey`, or a guess if the function fails somewhere: a cut may never go there."""
        try:
            return self.survey
        except Exception:
            return 1.0, 1.0

    @cached_property
    def survey(self) -> tuple[float, float]:
        """The largest field, and the width in wavelengths of an aperture with as much detail."""
        theta = np.linspace(-np.pi, np.pi, 2048, endpoint=False)
        circles = radial(theta, np.linspace(0, np.pi, 12, endpoint=False)[:, None])
        circles = np.concatenate([circles, np.roll(circles, 1, axis=0)], axis=1)
        field = np.abs(self(*angles_of(circles)))
        if not (scale := float(field.max())):
            return 1.0, 1.0
        # An aperture D wide has harmonics up to 2πD in its power along a great circle.
        spectrum = np.abs(np.fft.rfft(((field / scale) ** 2).sum(axis=0))).max(axis=0)
        return scale, 1 + np.flatnonzero(spectrum >= 3e-3 * spectrum[0])[-1] / 5

    @cached_property
    def _lead(self) -> np.ndarray:
        """A direction (2, 1) whose field needs the widest type of number, if any has a field.

        It goes first in every call, since `np.vectorize` inside a function gives all its results
        the type of the first: after a plain 0, they would be cut to whole numbers.
        """
        lead, best = np.empty((2, 0)), 0
        for angles in PROBES:
            try:
                field = self._called(*angles)
            except Exception:  # A function may be defined only where it was asked.
                continue
            width = np.count_nonzero([field.real, field.real % 1, field.imag, field.imag % 1])
            if np.isfinite(field).all() and width > best:
                lead, best = angles, int(width)
        return lead

    def _raw(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            lead = self._lead
        return self._called(np.append(lead[0], theta), np.append(lead[1], phi))[:, lead.shape[1] :]

    def _called(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        function: Any = _of_two_angles(self._function)
        with np.errstate(all="ignore"):
            if guesses_its_type(function):
                return _one_by_one(function.pyfunc, theta, phi)
            try:
                result = function(theta.copy(), phi.copy())
            except (TypeError, ValueError):  # an `if`, `max` or `math.sin` wants single numbers
                return _one_by_one(function, theta, phi)
        return _as_pair(result, theta.size)

    def limits(self, theta: np.ndarray, phi: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The values, but for any that neither side leads up to: those become the limit.

        0/0 does not always give NaN. At θ = π it is a ratio of two rounding errors.
        """
        room = 5 * NUDGE
        sides = np.array([np.where(theta < np.pi - room, 1, -1), np.where(theta > room, -1, 1)])
        steps = NUDGE * np.arange(1, 5)[:, None, None] * sides
        # Slantwise, since 0/0 may lie along a whole meridian or a whole parallel.
        beside = standard((theta + steps).ravel(), (phi + 0.6 * steps).ravel())
        near, middle, far, last = self._raw(*beside).reshape(2, *steps.shape).swapaxes(0, 1)
        with np.errstate(all="ignore"):
            limit = 3 * (near - middle) + far  # by component, side and direction
            slack = 100 * np.abs(near - 3 * (middle - far) - last) + 1e-9 * np.abs(near)
            agrees = (np.abs(values[:, None] - limit) <= slack).any(axis=1)
            size = [np.abs(each).max(axis=0) for each in (near, middle, far)]
            unbounded = (size[0] > 1.3 * size[1]) & (size[1] > 1.15 * size[2])
        limit = np.where(unbounded, np.nan, limit)
        limit = np.where(np.isfinite(limit[:, 0]), limit[:, 0], limit[:, 1])
        values = np.where(agrees | ~np.isfinite(limit), values, limit)
        if (broken := ~np.isfinite(values).all(axis=0)).any():
            raise ValueError(
                "the element's pattern contains NaN or infinity at and around "
                f"{_named(theta[broken][0], phi[broken][0])}: look for a division by zero, or the "
                "root of a negative number. Where there is no field, return 0, as "
                f"np.maximum(np.cos(theta), 0) does. φ is in (−π, π]. {AS_TABLE}"
            )
        return values

    def _warn_if_phi_runs_to_a_full_turn(self) -> None:
        """A table for φ in [0, 2π] closes on itself there, and has nothing sensible outside."""
        theta, half = np.meshgrid(np.linspace(0.11, 3.03, 9), np.linspace(0.02, 3.04, 7))

        def field(phi: np.ndarray) -> np.ndarray:
            return np.nan_to_num(np.abs(self._raw(theta.ravel(), phi.ravel())))

        try:
            asked, meant = field(-half), field(2 * np.pi - half)
            if np.abs(asked - meant).max() <= 0.05 * meant.max():
                return
            first, again = field(half), field(half + 2 * np.pi)
            gap = np.abs(field(0 * half + 0.01) - field(0 * half + 2 * np.pi - 0.1)).max()
            seam = np.abs(field(0 * half + 3.14) - field(0 * half - 3.14)).max()
        except Exception:  # It was never promised such angles, so it may fail in any way.
            return
        top = max(first.max(), meant.max())
        repeats = np.abs(first - again).max() <= 0.05 * top
        varies = np.ptp(asked.reshape(2, *half.shape), axis=1).max() > 0.01 * top
        suits_signed_phi = varies and seam < 0.05 * top
        if gap < 0.3 * top and meant.max() > 0.1 * top and not repeats and not suits_signed_phi:
            _checks.warn(
                "the element's function seems to be made for φ from 0 to 2π, but it is called "
                "with φ in (−π, π], so half of its pattern is wrong. Write phi % (2 * np.pi) in "
                f"it. {AS_TABLE}"
            )


def _of_two_angles(function: Any) -> Callable[[Any, Any], Any]:
    """The function itself or, for one of scipy's interpolators, the way to call it."""
    if not type(function).__module__.startswith("scipy.interpolate"):
        return function
    if hasattr(function, "ev"):
        call, knots = function.ev, function.get_knots()
    elif hasattr(function, "grid") or isinstance(getattr(function, "t", None), tuple):
        knots = function.grid if hasattr(function, "grid") else function.t
        call = lambda *angles: function(np.stack(angles[: len(knots)], axis=-1)).T  # noqa: E731
    elif hasattr(function, "points"):
        call, knots = function, function.points.T
    elif hasattr(function, "kernel"):
        knots = function.y.T
        call = lambda *angles: function(np.column_stack(angles[: len(knots)])).T  # noqa: E731
    else:
        call = lambda theta, phi: function(theta).T  # noqa: E731
        knots = [function.get_knots() if hasattr(function, "get_knots") else _abscissae(function)]
    if max(np.abs(each).max() for each in knots) > 3 * np.pi:
        raise ValueError(
            "the interpolator's grid looks like degrees. Angles are in radians: build it on "
            f"theta * al.deg and phi * al.deg. {AS_TABLE}"
        )
    if len(knots) > 1 and np.max(knots[1]) > 1.1 * np.pi:
        return lambda theta, phi: call(theta, phi % (2 * np.pi))
    return call


def _abscissae(curve: Any) -> Any:
    return next((getattr(curve, name) for name in ("x", "t", "xi") if hasattr(curve, name)), 0)


def guesses_its_type(function: Any) -> bool:
    """Whether this is `np.vectorize`, left to take the type of its results from the first."""
    return isinstance(function, np.vectorize) and not function.otypes and not function.signature


def _one_by_one(function: Any, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
    pairs = [_at_one(function, *angles) for angles in zip(theta, phi, strict=True)]
    return np.array(pairs, complex).reshape(-1, 2).T


def _at_one(function: Callable[[Any, Any], Any], theta: float, phi: float) -> Any:
    try:
        result = function(theta, phi)
    except ZeroDivisionError:
        return np.nan, np.nan
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"the element's function failed at {_named(theta, phi)}: {error}. It must take the two "
            f"angles (theta, phi), in radians, with θ in [0, π] and φ in (−π, π]. {AS_TABLE}"
        ) from error
    if isinstance(result, float | int | complex):
        return result, 0
    return _as_pair(result, 1)[:, 0]


def _as_pair(result: Any, size: int) -> np.ndarray:
    is_pair = isinstance(result, tuple | list) or np.ndim(result) == 2
    parts = [np.asarray(part) for part in (result if is_pair else (result, 0))]
    if len(parts) != 2 or any(part.shape not in ((), (size,)) for part in parts):
        raise ValueError(
            "the element's function must return F_theta, or the pair (F_theta, F_phi), "
            "each with the shape of theta"
        )
    values = np.empty((2, size), complex)
    for row, part in zip(values, parts, strict=True):
        is_numeric = part.dtype.kind in "biufc"
        row[:] = part if is_numeric else _checks.finite("the element's pattern", part, complex)
    return values


def _named(theta: float, phi: float) -> str:
    return f"θ = {np.degrees(theta):.4g}°, φ = {np.degrees(phi):.4g}°"
