"""Bring a table of (F_θ, F_φ), on any of the usual grids, to θ in [0, π] and rising φ."""

from typing import NamedTuple

import numpy as np

from .. import _checks
from .._search.sampling import GROUND_NORMAL, Outline
from ..coordinates import TURN, radial, wrap
from .validation import ANGLE_ROUNDING, check_signed, warn_of_repeats

FEWEST_THETA, FEWEST_PHI = 3, 5  # fewer are cuts, and do not make a pattern
WIDEST_GAP = 2.1  # radians: three cuts round the circle, 120° apart, still close it
STEP_ROUNDING = 0.02  # of a step: a fine grid's neighbours must never be taken for one angle
NO_FIELD = 1e-9  # of the peak: solvers write -999.99 dB, or the like, behind a ground plane


class Grid(NamedTuple):
    """values[component, i, j] at (theta[i], phi[j]). There is no field outside the two spans."""

    theta: np.ndarray
    phi: np.ndarray
    values: np.ndarray
    theta_span: tuple[float, float]
    phi_span: tuple[float, float] | None  # None for the whole circle
    largest: float  # the largest magnitude among the values

    def outline(self, size: float) -> Outline:
        """Where the table ends, for a source of this width in wavelengths."""
        normals = GROUND_NORMAL if np.pi / 2 in self.theta_span else np.empty((0, 3))
        for edge in self.phi_span or ():
            normals = np.vstack([normals, radial(np.pi / 2, edge + np.pi / 2)])
        cones = tuple(set(self.theta_span) - {0, np.pi / 2, np.pi})
        is_upper_half = self.theta_span[1] == np.pi / 2
        return Outline(size, horizons=normals, cones=cones, may_jump=True, grounded=is_upper_half)


def regular(theta: np.ndarray, phi: np.ndarray, values: np.ndarray) -> Grid:
    """The table in standard order, and the part of the sphere that it covers. It warns of gaps."""
    if len(theta) < FEWEST_THETA:
        raise ValueError(
            f"the table has only {len(theta)} value{'s' * (len(theta) > 1)} of θ, which is a cut "
            "and not a pattern: export the whole sphere, or its upper half"
        )
    steps = np.concatenate([np.diff(np.unique(angles)) for angles in (theta, phi)])
    # Angles that differ by no more than this are the same, but for rounding.
    slack = min(ANGLE_ROUNDING, STEP_ROUNDING * np.median(steps)) if steps.size else 0.0
    theta, phi, values = _in_standard_order(theta, phi, values, slack)
    theta_span, phi_span = _theta_span(theta), _phi_span(phi, slack)
    if theta_span not in ((0, np.pi), (0, np.pi / 2), (np.pi / 2, np.pi)) or phi_span:
        spans = np.degrees([theta_span, phi_span or (0, TURN)]).ravel()
        _checks.warn(
            "the table covers only θ from {:.4g}° to {:.4g}° and φ from {:.4g}° to {:.4g}°. The "
            "field is taken as zero elsewhere, so the directivity is too high if there is any: "
            "export the whole sphere".format(*spans)
        )
    strength = np.abs(values).max(axis=(0, 2))
    if not strength.any():
        raise ValueError("the table is zero in every direction: check the columns that were read")
    # The span shrinks at each end from which rows of zeros are dropped.
    kept = _rows_with_field(theta, strength)
    low = theta[kept][0] if kept.start > 0 else theta_span[0]
    high = theta[kept][-1] if kept.stop < len(theta) else theta_span[1]
    theta_span = float(low), float(high)
    return Grid(theta[kept], phi, values[:, kept], theta_span, phi_span, float(strength.max()))


def _in_standard_order(
    theta: np.ndarray, phi: np.ndarray, values: np.ndarray, slack: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The angles and the values, with θ rising from 0, φ rising, and each direction once."""
    # Put θ exactly on the poles and the horizon, so that it can be compared with those by ==.
    right_angles = np.pi / 2 * np.rint(theta / (np.pi / 2))
    theta = np.where(np.abs(theta - right_angles) <= slack, right_angles, theta)
    warn_of_repeats("θ", theta, values, slack)
    warn_of_repeats("φ", phi, values.swapaxes(1, 2), slack)
    theta = wrap(theta)
    if (theta < 0).any():
        distinct_phi = phi[_round_the_circle(phi, slack)] % TURN
        whole_turn = _goes_all_round(np.sort(distinct_phi))
        check_signed(theta, phi, values, slack, whole_turn)
        theta, phi, values = _unsigned(theta, phi, values, slack, whole_turn)
    rows, columns = _distinct(theta, slack), _round_the_circle(phi, slack)
    theta, phi, values = theta[rows], phi[columns], values[:, rows[:, None], columns]
    phi = phi[0] + (phi - phi[0]) % TURN  # so that it rises, even through 0 or 2π
    if len(theta) < FEWEST_THETA:
        raise ValueError("the table has fewer than 3 different values of |θ|: use a finer grid")
    return theta, phi, values


def _distinct(angles: np.ndarray, slack: float) -> np.ndarray:
    """The indices that sort the angles, with the first given of any that repeat."""
    order = np.argsort(angles, kind="stable")
    starts = np.flatnonzero(np.diff(angles[order], prepend=-np.inf) > slack)
    return np.minimum.reduceat(order, starts)


def _round_the_circle(phi: np.ndarray, slack: float) -> np.ndarray:
    """The indices that sort azimuths, without repeats, beginning after their widest gap."""
    turned = (phi + slack) % TURN  # With the slack, a rounded 2π lands beside 0.
    order = _distinct(turned, slack)
    gaps = np.diff(turned[order], prepend=turned[order[-1]] - TURN)
    return np.roll(order, -int(np.argmax(gaps > gaps.max() - slack)))


def _unsigned(
    theta: np.ndarray, phi: np.ndarray, values: np.ndarray, slack: float, whole_turn: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The angles and the values, with each (−θ, φ) moved to (θ, φ + π)."""
    on_pole = (theta == 0) | (theta == np.pi)
    front, back = (np.flatnonzero(side | on_pole) for side in (theta > 0, theta < 0))
    front, back = (side[_distinct(np.abs(theta[side]), slack)] for side in (front, back))
    if len(front) != len(back) or np.abs(theta[front] - np.abs(theta[back])).max() > slack:
        if on_pole[front].all():  # No θ is positive.
            return np.abs(theta[back]), phi + np.pi, values[:, back]
        if whole_turn:  # The positive θ need no other half.
            return theta[front], phi, values[:, front]
        raise ValueError(
            "a signed θ must have the same values on both sides of 0, such as −90° to 90°, "
            f"not {np.degrees(theta.min()):.4g}° to {np.degrees(theta.max()):.4g}° in these steps"
        )
    # Solvers let θ̂ and φ̂ run on through the pole, which reverses both; arraylib and most
    # hand-made tables do not. The halves join smoothly with one sign only.
    phi = np.append(phi, phi + np.pi)
    order = np.tile(np.argsort((phi + slack) % TURN, kind="stable"), 3)  # Laps include the seam.
    unit = np.abs(values).max() or 1.0
    halves = [_with_poles_in_step(values[:, side], on_pole[side], unit) for side in (front, back)]
    tables = [np.concatenate([halves[0], sign * halves[1]], axis=2) for sign in (1, -1)]
    kinks = [np.linalg.norm(np.diff(table[:, :, order] / unit, n=2)) for table in tables]
    is_reversed = kinks[1] < 0.999 * kinks[0]  # A tie, within rounding, keeps the table's sign.
    return theta[front], phi, tables[int(is_reversed)]


def _with_poles_in_step(half: np.ndarray, on_pole: np.ndarray, unit: float) -> np.ndarray:
    """Half of a signed table, its poles' rows given the sign of the rows beside them."""
    for pole, beside in ((0, 1), (-1, -2)):
        if on_pole[pole] and np.vdot(half[:, pole] / unit, half[:, beside] / unit).real < 0:
            half[:, pole] *= -1
    return half


def _goes_all_round(phi: np.ndarray) -> bool:
    """Whether rising azimuths go all the way round, with no gap much wider than the others."""
    if len(phi) < 3:
        return False
    gaps = np.sort(np.diff(phi, append=phi[0] + TURN))
    one_missing = 2.01 * gaps[-2]  # with 1% for rounding
    return bool(gaps[-1] < min(WIDEST_GAP, one_missing))


def _phi_span(phi: np.ndarray, slack: float) -> tuple[float, float] | None:
    """The first and last azimuth, or None for the whole circle. One φ stands for every φ."""
    if len(phi) == 1 or _goes_all_round(phi):
        return None
    if len(phi) < FEWEST_PHI:
        listed = ", ".join(f"{angle:.4g}°" for angle in np.degrees(np.sort(phi % TURN)))
        raise ValueError(
            f"the table has only the half-planes φ = {listed}, which do not make a pattern: "
            "export φ all the way round. For a pattern that is the same at every φ, give one φ "
            "and θ from 0 to 180°"
        )
    start = float(wrap(phi[0] + slack) - slack)
    return start, start + float(phi[-1] - phi[0])


def _theta_span(theta: np.ndarray) -> tuple[float, float]:
    """The first and last θ. One within a step of a pole or the horizon is meant to reach it."""
    low, high = theta[0], theta[-1]
    first, last = 1.01 * np.diff(theta)[[0, -1]]  # with 1% for rounding
    low = next((edge for edge in (np.pi / 2, 0.0) if 0 <= low - edge <= first), low)
    high = next((edge for edge in (np.pi / 2, np.pi) if 0 <= edge - high <= last), high)
    return float(low), float(high)


def _rows_with_field(theta: np.ndarray, strength: np.ndarray) -> slice:
    """The rows without the zeros behind a ground plane, across which a spline would ring.

    One row of zeros stays at each end, unless the field ends on the horizon.
    """
    first, last = np.flatnonzero(strength > NO_FIELD * strength.max())[[0, -1]]
    start = max(0, first - int(theta[first] != np.pi / 2))
    stop = min(len(theta), last + 1 + int(theta[last] != np.pi / 2))
    return slice(start, stop) if stop - start >= FEWEST_THETA else slice(0, len(theta))
