"""Signs that a table is not what it is taken for: decibels, elevations, or two patterns in one."""

import numpy as np

from .. import _checks
from ..coordinates import wrap

NOISE = 0.05  # of the peak: two measurements of one direction may differ by this much
_ELEVATION = "If the first angle is elevation, give θ = 90° − elevation (np.pi / 2 - elevation)"


def looks_like_decibels(values: np.ndarray) -> bool:
    """A signed field is seldom large and mostly negative, as levels in decibels are."""
    low = values.real.min()
    if low > -3 or values.imag.any():
        return False
    high = values.real.max()
    return bool(-low > 1.2 * high or np.median(values.real) < -0.2 * high)


def warn_of_repeats(name: str, angles: np.ndarray, values: np.ndarray, slack: float) -> None:
    """For angles that come twice, along the second axis of `values`."""
    turned = (angles + slack) % (2 * np.pi)
    order = np.argsort(turned, kind="stable")
    if not (k := np.flatnonzero(np.diff(turned[order]) <= slack)).size:
        return
    first, second = order[k], order[k + 1]
    gap = _gap(values[:, first], values[:, second])
    # The first test spares a pass over the whole table.
    if gap > NOISE * np.abs(values[:, first]).max() and gap > NOISE * np.abs(values).max():
        _checks.warn(
            f"the table has the same {name} twice, such as {np.degrees(angles[first[0]]):.4g}° and "
            f"{np.degrees(angles[second[0]]):.4g}°, with different fields. The first is used: "
            "check the angles, or leave one out"
        )


def check_signed(
    theta: np.ndarray, phi: np.ndarray, values: np.ndarray, slack: float, whole_turn: bool
) -> None:
    """(−θ, φ) is (θ, φ + π), so where a table has both, they must agree."""
    back, front = _matches(-theta, theta, slack)
    off_pole = (theta[back] < 0) & (theta[back] > -np.pi)
    back, front, (here, opposite) = (
        back[off_pole],
        front[off_pole],
        _matches(phi + np.pi, phi, slack),
    )
    peak, share = np.abs(values).max() or 1.0, 0.0
    if back.size and here.size:
        share = _gap(values[:, back][:, :, here], values[:, front][:, :, opposite]) / peak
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
        if np.abs(pole.mean(axis=1)).max() > 0.2 * peak:
            _checks.warn(
                "the table's first angle is signed although φ goes all the way round. It is taken "
                f"as θ from +z, with no field below the horizon. {_ELEVATION}; if not, keep only "
                "θ ≥ 0"
            )


def _matches(wanted: np.ndarray, angles: np.ndarray, slack: float) -> tuple[np.ndarray, np.ndarray]:
    """Which of `wanted` are among `angles`, and where."""
    turned = (angles + 2 * slack) % (2 * np.pi)
    order = np.argsort(turned, kind="stable")
    place = np.searchsorted(turned[order], (wanted + 2 * slack) % (2 * np.pi) - slack)
    nearest = order[place % len(order)]
    found = np.flatnonzero(np.abs(wrap(angles[nearest] - wanted)) <= slack)
    return found, nearest[found]


def _gap(first: np.ndarray, second: np.ndarray) -> float:
    """The largest difference, where a whole component may have either sign."""
    gaps = [np.abs(first - sign * second).max(axis=(1, 2)) for sign in (1, -1)]
    return float(np.minimum(*gaps).max())
