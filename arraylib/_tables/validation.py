"""Check a table's shape, and look for signs of decibels, elevations, or two patterns in one."""

from typing import Any

import numpy as np

from .. import _checks
from ..coordinates import TURN, wrap

MAX_DIRECTIONS = 10**7  # their spline takes about 1 GB
ANGLE_ROUNDING = 2e-3  # radians: what a table with three decimals may be off by, and a little more
NOISE = 0.05  # of the peak: two measurements of one direction may differ by this much
_ELEVATION = "If the first angle is elevation, give θ = 90° − elevation (np.pi / 2 - elevation)"


def checked_table(
    theta: Any, phi: Any, f_theta: Any, f_phi: Any
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Copies of the two grids, and of the two tables as one of shape (2, len(theta), len(phi))."""
    grids = []
    for name, value in (("theta", theta), ("phi", phi)):
        angles = np.array(_checks.finite(name, value), ndmin=1)
        if not angles.size or angles.size != max(angles.shape):
            raise ValueError(
                f"{name} must list the table's angles once each, not have shape {angles.shape}: "
                "of a meshgrid with indexing='ij', give theta[:, 0] and phi[0]"
            )
        grids.append(_checks.radians(name, angles.ravel(), limit=TURN + ANGLE_ROUNDING))
    shape = (len(grids[0]), len(grids[1]))
    _checks.count("the number of directions in the table", shape[0] * shape[1], MAX_DIRECTIONS)
    fields = np.empty((2, *shape), complex)
    for field, name, value in zip(fields, ("f_theta", "f_phi"), (f_theta, f_phi), strict=True):
        table = _checks.finite(name, 0 if value is None else value, complex)
        if table.shape == shape[:1] and shape[1] == 1:
            table = table[:, None]
        if table.shape not in (shape, ()):
            remedy = f": pass {name}.T" if table.shape == shape[::-1] else ""
            raise ValueError(
                f"{name} must have shape (len(theta), len(phi)) = {shape}, "
                f"not {table.shape}{remedy}"
            )
        field[:] = table
    return grids[0], grids[1], fields


def warn_of_repeats(name: str, angles: np.ndarray, values: np.ndarray, slack: float) -> None:
    """Warn if an angle comes twice with different fields, along the second axis of `values`."""
    turned = (angles + slack) % TURN
    order = np.argsort(turned, kind="stable")
    if not (k := np.flatnonzero(np.diff(turned[order]) <= slack)).size:
        return
    first, second = order[k], order[k + 1]
    gap = _largest_difference(values[:, first], values[:, second])
    if gap > NOISE * np.abs(values).max():
        _checks.warn(
            f"the table has the same {name} twice, such as {np.degrees(angles[first[0]]):.4g}° and "
            f"{np.degrees(angles[second[0]]):.4g}°, with different fields. The first is used: "
            "check the angles, or leave one out"
        )


def check_signed(
    theta: np.ndarray, phi: np.ndarray, values: np.ndarray, slack: float, whole_turn: bool
) -> None:
    """Refuse, or warn of, a table whose negative θ looks like an elevation.

    (−θ, φ) is (θ, φ + π), so where a table has both, they must agree.
    """
    back, front = _matches(-theta, theta, slack)
    off_pole = (theta[back] < 0) & (theta[back] > -np.pi)
    back, front = back[off_pole], front[off_pole]
    here, opposite = _matches(phi + np.pi, phi, slack)
    peak, share = np.abs(values).max() or 1.0, 0.0
    if back.size and here.size:
        behind, in_front = values[:, back][:, :, here], values[:, front][:, :, opposite]
        share = _largest_difference(behind, in_front) / peak
    if share > NOISE:
        cause = (
            "the table gives directions twice, as (−θ, φ) and as (θ, φ + 180°), with fields that "
            f"differ by {share:.0%} of the peak. θ is measured from +z. {_ELEVATION}"
        )
        if whole_turn:
            raise ValueError(f"{cause}. Otherwise keep only θ ≥ 0")
        _checks.warn(f"{cause}. The first of each is used")
    elif whole_turn and np.abs(theta).max() <= np.pi / 2:
        # On a pole, the components of a true field average to zero round φ.
        pole = values[:, np.abs(theta).argmin()]
        if np.abs(pole.mean(axis=1)).max() > 4 * NOISE * peak:
            _checks.warn(
                "the table's first angle is signed although φ goes all the way round. It is taken "
                f"as θ from +z, with no field below the horizon. {_ELEVATION}; if not, keep only "
                "θ ≥ 0"
            )


def _matches(wanted: np.ndarray, angles: np.ndarray, slack: float) -> tuple[np.ndarray, np.ndarray]:
    """The indices into `wanted` and into `angles` of those that are the same, modulo 2π."""
    turned = (angles + 2 * slack) % TURN
    order = np.argsort(turned, kind="stable")
    place = np.searchsorted(turned[order], (wanted + 2 * slack) % TURN - slack)
    nearest = order[place % len(order)]
    found = np.flatnonzero(np.abs(wrap(angles[nearest] - wanted)) <= slack)
    return found, nearest[found]


def _largest_difference(first: np.ndarray, second: np.ndarray) -> float:
    """The largest difference, where a whole component may have either sign."""
    gaps = [np.abs(first - sign * second).max(axis=(1, 2)) for sign in (1, -1)]
    return float(np.minimum(*gaps).max())
