"""Call a user's pattern as people write one: with a 0/0 in it, or for single numbers only."""

import cmath
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from . import _checks
from ._search.sampling import GROUND_NORMAL, Outline
from .coordinates import TURN, angles_of, radial, standard

NUDGE = 1e-4  # radians: near enough to extrapolate from, and far enough to keep the digits
ROUND_ANGLE = np.pi / 12  # at multiples of this θ, even a finite value may be a rounded 0/0
# Directions (θ, φ) of no special kind, spread over the sphere.
PROBES = np.array([[1.1, 0.4], [0.1, 2.0], [1.5, -1.2], [1.7, 2.9], [2.8, -2.3]])[:, :, None]
FAINT_HARMONIC = 3e-3  # of the mean power: fainter ones add nothing to the estimate of the size
HARMONICS_PER_WAVELENGTH = 5  # of aperture, in its power: 2π, but erring towards a wider aperture
SMALL_APERTURE = 20.0  # wavelengths: the search of such a pattern takes well under a second
ROUNDING = 2e-7  # of its values: a formula may be in single precision, or close to a 0/0
AS_TABLE = "For a table, use al.TabulatedElement(theta, phi, f_theta, f_phi)"


class PatternFunction:
    """(F_θ, F_φ) with shape (2, ...), from a function of θ in [0, π] and φ in (−π, π]."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._range_checked = False

    def __call__(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        shape, theta, phi = theta.shape, theta.flatten(), phi.flatten()
        values = self._raw(theta, phi)
        is_broken = ~np.isfinite(values).all(axis=0)
        off_round = np.abs(theta - ROUND_ANGLE * np.rint(theta / ROUND_ANGLE))
        if (suspect := is_broken | (off_round < NUDGE / 10)).any():
            try:
                values[:, suspect] = self.limits(theta[suspect], phi[suspect], values[:, suspect])
            except Exception:  # A function may be defined only where it was asked.
                if is_broken.any():
                    raise
        if not self._range_checked:
            self._range_checked = True
            with suppress(Exception):  # It was never promised such angles, so it may fail anyhow.
                self._warn_if_phi_runs_to_a_full_turn()
        return values.reshape(2, *shape)

    @cached_property
    def survey(self) -> tuple[float, Outline]:
        """The largest field and the outline, from 12 great circles through ±z and 12 through ±x."""
        theta = np.linspace(-np.pi, np.pi, 2048, endpoint=False)
        circles = radial(theta, np.linspace(0, np.pi, 12, endpoint=False)[:, None])
        circles = np.concatenate([circles, np.roll(circles, 1, axis=0)], axis=1)
        # A user's pattern most often ends at z = 0.
        outline = Outline(size=1.0, horizons=GROUND_NORMAL, may_jump=True, rounding=ROUNDING)
        try:
            field = np.abs(self(*angles_of(circles)))
        except Exception as fault:  # The cut that is asked for may never go where it fails.
            return 1.0, outline._replace(fault=fault)
        if not (scale := float(field.max())):
            return 1.0, outline
        spectrum = np.abs(np.fft.rfft(((field / scale) ** 2).sum(axis=0))).max(axis=0)

        def size_at(share: float) -> float:
            last_harmonic = np.flatnonzero(spectrum >= share * spectrum[0])[-1]
            return 1 + last_harmonic / HARMONICS_PER_WAVELENGTH

        # An aperture's harmonics end sharply. Those of a jump fade as 1/k, and are no lobes: only
        # the integral needs them all.
        size = size_at(FAINT_HARMONIC)
        for_lobes = min(size, max(SMALL_APERTURE, 3 * size_at(10 * FAINT_HARMONIC)))
        return scale, outline._replace(size=for_lobes, margin=2 * size - for_lobes)

    def limits(self, theta: np.ndarray, phi: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The values (2, M), with any that is not the limit from either side replaced by a limit.

        0/0 does not always give NaN. At θ = π it is a ratio of two rounding errors.
        """
        # Four samples on each side, or on the one side that there is at a pole.
        room = 5 * NUDGE
        sides = np.array([np.where(theta < np.pi - room, 1, -1), np.where(theta > room, -1, 1)])
        steps = NUDGE * np.arange(1, 5)[:, None, None] * sides
        # Slantwise, since 0/0 may lie along a whole meridian or a whole parallel.
        beside = standard((theta + steps).ravel(), (phi + 0.6 * steps).ravel())
        first, second, third, fourth = self._raw(*beside).reshape(2, *steps.shape).swapaxes(0, 1)
        with np.errstate(all="ignore"):
            # By a parabola, for each component, side and direction. The fourth shows its error.
            limit = 3 * (first - second) + third
            error = np.abs(first - 3 * (second - third) - fourth)
            slack = 100 * error + 1e-9 * np.abs(first)
            agrees = (np.abs(values[:, None] - limit) <= slack).any(axis=1)
            # Towards x = 0 even 1/√x, a mild singularity, grows by 1.22 and then by 1.41.
            sizes = [np.abs(each).max(axis=0) for each in (first, second, third)]
            is_singular = (sizes[0] > 1.3 * sizes[1]) & (sizes[1] > 1.15 * sizes[2])
        limit = np.where(is_singular, np.nan, limit)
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

    @cached_property
    def _first_direction(self) -> np.ndarray:
        """A direction (2, 1) whose field needs the widest type of number, or none (2, 0).

        It goes first in every call, since `np.vectorize` inside a function gives all its results
        the type of the first: after a plain 0, they would be cut to whole numbers.
        """
        direction, widest = np.empty((2, 0)), 0
        for angles in PROBES:
            with suppress(Exception), np.errstate(all="ignore"):  # It may not be defined there.
                field = self._called(*angles)
                # Zero counts least, then whole numbers, fractions and complex numbers.
                width = np.count_nonzero([field.real, field.real % 1, field.imag, field.imag % 1])
                if np.isfinite(field).all() and width > widest:
                    direction, widest = angles, int(width)
        return direction

    def _raw(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """What the function returns, with shape (2, M), NaN included."""
        first_theta, first_phi = self._first_direction
        values = self._called(np.append(first_theta, theta), np.append(first_phi, phi))
        return values[:, len(first_theta) :]

    def _called(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """The values (2, M) from one call with arrays, or else from a call for each direction."""
        function = _of_two_angles(self._function)
        with np.errstate(all="ignore"):
            result = _for_arrays(function, theta, phi)
            if result is not NotImplemented:
                return _as_pair(result, theta.size)
            pairs = [_at_one(function, *angles) for angles in zip(theta, phi, strict=True)]
        return np.array(pairs, complex).reshape(-1, 2).T

    def _warn_if_phi_runs_to_a_full_turn(self) -> None:
        """Warn if the function joins up at φ = 0 and 2π, but makes no sense for a negative φ."""
        theta, phi = np.meshgrid(np.linspace(0.11, 3.03, 9), np.linspace(0.02, 3.04, 7))
        alike = 0.05  # of the largest field

        def field(azimuth: np.ndarray | float) -> np.ndarray:
            azimuth = np.broadcast_to(azimuth, theta.shape)
            return np.nan_to_num(np.abs(self._raw(theta.ravel(), azimuth.ravel())))

        def gap(one: np.ndarray | float, other: np.ndarray | float) -> float:
            return np.abs(field(one) - field(other)).max()

        asked, meant = field(-phi), field(TURN - phi)
        if np.abs(asked - meant).max() <= alike * meant.max():
            return
        top = max(field(phi).max(), meant.max())
        fills_the_turn = meant.max() > 2 * alike * top
        closes_at_zero = gap(0.01, TURN - 0.1) < 6 * alike * top  # The table may stop a step short.
        repeats = gap(phi, phi + TURN) <= alike * top
        varies_below_zero = np.ptp(asked.reshape(2, *phi.shape), axis=1).max() > alike / 5 * top
        suits_signed_phi = varies_below_zero and gap(3.14, -3.14) < alike * top
        if fills_the_turn and closes_at_zero and not repeats and not suits_signed_phi:
            _checks.warn(
                "the element's function seems to be made for φ from 0 to 2π, but it is called "
                "with φ in (−π, π], so half of its pattern is wrong. Write phi % (2 * np.pi) in "
                f"it. {AS_TABLE}"
            )


def target_values(pattern: Callable[[Any], Any], theta: np.ndarray) -> np.ndarray:
    """The complex values of a wanted pattern, a function of θ alone, with any 0/0 as its limit.

    Unlike an element's, a finite value that differs from its limit is kept: it may be meant.
    """
    values = _raw_target(pattern, theta)
    suspect = ~np.isfinite(values) | (theta == np.pi)
    if suspect.any():
        theta, given = theta[suspect], values[suspect]
        function = PatternFunction(lambda theta, phi: _raw_target(pattern, theta))
        with suppress(ValueError, IndexError), np.errstate(all="ignore"):  # There is no limit.
            limits = function.limits(theta, 0 * theta, np.array([given, np.zeros(len(given))]))[0]
            # At π, 0/0 is a ratio of rounding errors, which the very next number changes again.
            beside = _raw_target(pattern, np.nextafter(theta, 0))
            change = np.minimum(abs(beside - given), abs(beside - limits))
            is_meant = np.isfinite(given) & (change <= _checks.SINGLE_PRECISION * abs(given))
            values[suspect] = np.where(is_meant, given, limits)
    return _checks.finite("the wanted pattern", values, complex)


def _raw_target(pattern: Callable[[Any], Any], theta: np.ndarray) -> np.ndarray:
    """What the function returns, as one complex number for each θ, NaN included."""
    with np.errstate(all="ignore"):
        result = _for_arrays(pattern, theta)
        if result is NotImplemented:
            result = [_or_nan(pattern, angle) for angle in theta]
    values = _numbers("the wanted pattern", result)
    if values.shape not in ((), theta.shape):
        raise ValueError(f"pattern must return one value for each theta, not shape {values.shape}")
    return np.broadcast_to(values, theta.shape).astype(complex)


def _of_two_angles(function: Any) -> Callable[[Any, Any], Any]:
    """The function itself or, for one of scipy's interpolators, the way to call it."""
    if not type(function).__module__.startswith("scipy.interpolate"):
        return function
    call, grids = _interpolator_call(function)
    if any(np.abs(each).max() > 1.5 * TURN for each in grids):
        raise ValueError(
            "the interpolator's grid looks like degrees. Angles are in radians: build it on "
            f"theta * al.deg and phi * al.deg. {AS_TABLE}"
        )
    if len(grids) > 1 and np.max(grids[1]) > 1.1 * np.pi:  # It was made for φ from 0 to 2π.
        return lambda theta, phi: call(theta, phi % TURN)
    return call


def _interpolator_call(function: Any) -> tuple[Callable[[Any, Any], Any], Any]:
    """One of scipy's interpolators as a function of (θ, φ), and the angles that it was built on."""
    if hasattr(function, "ev"):  # a BivariateSpline
        return function.ev, function.get_knots()
    if hasattr(function, "points"):  # a LinearNDInterpolator, or its kin
        return function, function.points.T
    if hasattr(function, "grid"):  # a RegularGridInterpolator
        grids = function.grid
    elif isinstance(getattr(function, "t", None), tuple):  # an NdBSpline
        grids = function.t
    elif hasattr(function, "kernel"):  # an RBFInterpolator
        grids = function.y.T
    else:  # a curve in θ, which keeps its angles under one of several names
        knots = [getattr(function, name) for name in ("x", "t", "xi") if hasattr(function, name)]
        if hasattr(function, "get_knots"):
            knots = [function.get_knots()]
        return lambda theta, phi: function(theta).T, knots[:1]
    return lambda *angles: function(np.stack(angles[: len(grids)], axis=-1)).T, grids


def _guesses_its_type(function: Any) -> bool:
    """Whether this is `np.vectorize`, left to take the type of its results from the first."""
    return isinstance(function, np.vectorize) and not function.otypes and not function.signature


def _for_arrays(function: Any, *angles: np.ndarray) -> Any:
    """The function's value for arrays, or NotImplemented if it must have single numbers."""
    if _guesses_its_type(function):
        return NotImplemented
    try:
        return function(*(each.copy() for each in angles))
    except (TypeError, ValueError):  # as an `if`, `max` or `math.sin` raises
        return NotImplemented


def _or_nan(function: Any, *angles: float) -> Any:
    """The function's value for single numbers, where Python's own division by zero gives NaN."""
    try:
        return (function.pyfunc if _guesses_its_type(function) else function)(*angles)
    except ZeroDivisionError:
        return np.nan


def _at_one(function: Callable[[Any, Any], Any], theta: float, phi: float) -> Any:
    """(F_θ, F_φ) in one direction."""
    try:
        result = _or_nan(function, theta, phi)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"the element's function failed at {_named(theta, phi)}: {error}. It must take the two "
            f"angles (theta, phi), in radians, with θ in [0, π] and φ in (−π, π]. {AS_TABLE}"
        ) from error
    if isinstance(result, float | int | complex):
        return result, np.nan if cmath.isnan(result) else 0  # A 0/0 hides both components.
    return _as_pair(result, 1)[:, 0]


def _as_pair(result: Any, size: int) -> np.ndarray:
    """F_θ alone, or the pair (F_θ, F_φ), as a complex array (2, size)."""
    is_pair = isinstance(result, tuple | list) or np.ndim(result) == 2
    parts = result if is_pair else (result, 0)
    if len(parts) != 2 or any(np.shape(part) not in ((), (size,)) for part in parts):
        raise ValueError(
            "the element's function must return F_theta, or the pair (F_theta, F_phi), "
            "each with the shape of theta"
        )
    values = np.empty((2, size), complex)
    values[0], values[1] = (_numbers("the element's pattern", part) for part in parts)
    return values


def _numbers(name: str, result: Any) -> np.ndarray:
    """A function's result as an array of numbers. NaN stays, but text or None is refused."""
    values = np.asarray(result)
    return values if values.dtype.kind in "biufc" else _checks.finite(name, result, complex)


def _named(theta: float, phi: float) -> str:
    return f"θ = {np.degrees(theta):.4g}°, φ = {np.degrees(phi):.4g}°"
