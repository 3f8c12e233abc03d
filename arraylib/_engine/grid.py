"""Bring a table of (F_θ, F_φ), on any of the usual grids, to θ in [0, π] and rising φ."""

from typing import Any, NamedTuple

import numpy as np

from .. import _checks
from ..coordinates import radial, wrap
from .doubts import check_signed, warn_of_repeats

TURN = 2 * np.pi
MAX_DIRECTIONS = 10**7


class Grid(NamedTuple):
    """values[component, i, j] at (theta[i], phi[j]). There is no field outside the two spans."""

    theta: np.ndarray
    phi: np.ndarray
    values: np.ndarray
    theta_span: tuple[float, float]
    phi_span: tuple[float, float] | None  # None for the whole circle
    largest: float  # of the real and imaginary parts

    @property
    def horizons(self) -> np.ndarray | None:
        """As `Element._horizons`."""
        normals = [np.array([0, 0, 1.0])] if self.theta_span != (0, np.pi) else []
        if not set(self.theta_span) <= {0, np.pi / 2, np.pi}:
            return None
        if self.phi_span:
            normals += [radial(np.pi / 2, edge + np.pi / 2) for edge in self.phi_span]
        return np.reshape(normals, (-1, 3))


def checked(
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
        grids.append(_checks.radians(name, angles.ravel(), limit=TURN + 2e-3))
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


def regular(theta: np.ndarray, phi: np.ndarray, values: np.ndarray) -> Grid:
    """The same table with no negative θ and no direction twice. It warns of what is left out."""
    if len(theta) < 3:
        raise ValueError(
            f"the table has only {len(theta)} value{'s' * (len(theta) > 1)} of θ, which is a cut "
            "and not a pattern: export the whole sphere, or its upper half"
        )
    steps = np.concatenate([np.diff(np.unique(angles)) for angles in (theta, phi)])
    slack = min(2e-3, 0.02 * np.median(steps)) if steps.size else 0.0  # angles are often rounded
    for landmark in np.pi / 2 * np.arange(-4, 5):
        theta = np.where(np.abs(theta - landmark) <= slack, landmark, theta)
    warn_of_repeats("θ", theta, values, slack)
    warn_of_repeats("φ", phi, values.swapaxes(1, 2), slack)
    theta = wrap(theta)
    if (theta < 0).any():
        whole_turn = _closes(np.sort(phi[_round_the_circle(phi, slack)] % TURN))
        check_signed(theta, phi, values, slack, whole_turn)
        theta, phi, values = _unsigned(theta, phi, values, slack)
    rows, columns = _distinct(theta, slack), _round_the_circle(phi, slack)
    theta, phi, values = theta[rows], phi[columns], values[:, _run(rows)][:, :, _run(columns)]
    phi = phi[0] + (phi - phi[0]) % TURN
    if len(theta) < 3:
        raise ValueError("the table has fewer than 3 different values of |θ|: use a finer grid")

    theta_span, phi_span = _theta_span(theta), _phi_span(phi, slack)
    if theta_span not in ((0, np.pi), (0, np.pi / 2), (np.pi / 2, np.pi)) or phi_span:
        spans = np.degrees([theta_span, phi_span or (0, TURN)]).ravel()
        _checks.warn(
            "the table covers only θ from {:.4g}° to {:.4g}° and φ from {:.4g}° to {:.4g}°. The "
            "field is taken as zero elsewhere, so the directivity is too high if there is any: "
            "export the whole sphere".format(*spans)
        )
    strength = np.maximum(*(np.abs(part).max(axis=(0, 2)) for part in (values.real, values.imag)))
    if not strength.any():
        raise ValueError("the table is zero in every direction: check the columns that were read")
    lit = _lit_rows(theta, strength)
    low = theta[lit][0] if lit.start else theta_span[0]
    high = theta[lit][-1] if lit.stop < len(theta) else theta_span[1]
    theta_span = float(low), float(high)
    return Grid(theta[lit], phi, values[:, lit], theta_span, phi_span, float(strength.max()))


def _run(index: np.ndarray) -> np.ndarray | slice:
    """The same index as a slice, which copies nothing, if it is one."""
    return slice(index[0], index[-1] + 1) if (np.diff(index) == 1).all() else index


def _distinct(angles: np.ndarray, slack: float) -> np.ndarray:
    """The indices that sort the angles, with the first given of any that repeat."""
    order = np.argsort(angles, kind="stable")
    starts = np.flatnonzero(np.diff(angles[order], prepend=-np.inf) > slack)
    return np.minimum.reduceat(order, starts)


def _round_the_circle(phi: np.ndarray, slack: float) -> np.ndarray:
    """The same for azimuths, beginning after their widest gap."""
    turned = (phi + slack) % TURN
    order = _distinct(turned, slack)
    gaps = np.diff(turned[order], prepend=turned[order[-1]] - TURN)
    return np.roll(order, -int(np.argmax(gaps > gaps.max() - slack)))


def _unsigned(
    theta: np.ndarray, phi: np.ndarray, values: np.ndarray, slack: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Move (−θ, φ) to (θ, φ + π)."""
    on_pole = (theta == 0) | (theta == np.pi)
    front, back = (np.flatnonzero(side | on_pole) for side in (theta > 0, theta < 0))
    front, back = (side[_distinct(np.abs(theta[side]), slack)] for side in (front, back))
    if len(front) != len(back) or np.abs(theta[front] - np.abs(theta[back])).max() > slack:
        if on_pole[front].all():
            return np.abs(theta[back]), phi + np.pi, values[:, back]
        if _closes(np.sort(phi[_round_the_circle(phi, slack)] % TURN)):
            return theta[front], phi, values[:, front]
        raise ValueError(
            "a signed θ must have the same values on both sides of 0, such as −90° to 90°, "
            f"not {np.degrees(theta.min()):.4g}° to {np.degrees(theta.max()):.4g}° in these steps"
        )
    # Solvers let θ̂ and φ̂ run on through the pole, which reverses both; arraylib and most
    # hand-made tables do not. The halves join smoothly with one sign only.
    phi = np.append(phi, phi + np.pi)
    order = np.tile(np.argsort((phi + slack) % TURN, kind="stable"), 3)
    unit = np.abs(values).max() or 1.0
    halves = [_with_poles_in_step(values[:, side], on_pole[side], unit) for side in (front, back)]
    tables = [np.concatenate([halves[0], sign * halves[1]], axis=2) for sign in (1, -1)]
    kinks = [np.linalg.norm(np.diff(table[:, :, order] / unit, 2)) for table in tables]
    return theta[front], phi, tables[int(kinks[1] < 0.999 * kinks[0])]


def _with_poles_in_step(half: np.ndarray, on_pole: np.ndarray, unit: float) -> np.ndarray:
    """A pole's row serves both halves, in each with the sign of the row beside it."""
    for pole, beside in ((0, 1), (-1, -2)):
        if on_pole[pole] and np.vdot(half[:, pole] / unit, half[:, beside] / unit).real < 0:
            half[:, pole] *= -1
    return half


def _closes(phi: np.ndarray) -> bool:
    """Whether rising azimuths go all the way round, with no gap much wider than the others."""
    gaps = np.sort(np.diff(phi, append=phi[0] + TURN))
    return len(phi) > 2 and bool(gaps[-1] < min(2.1, 2.01 * gaps[-2]))


def _phi_span(phi: np.ndarray, slack: float) -> tuple[float, float] | None:
    if len(phi) == 1 or _closes(phi):
        return None
    if len(phi) < 5:
        listed = ", ".join(f"{angle:.4g}°" for angle in np.degrees(np.sort(phi % TURN)))
        raise ValueError(
            f"the table has only the half-planes φ = {listed}, which do not make a pattern: "
            "export φ all the way round. For a pattern that is the same at every φ, give one φ "
            "and θ from 0 to 180°"
        )
    start = float(wrap(phi[0] + slack) - slack)
    return start, start + float(phi[-1] - phi[0])


def _theta_span(theta: np.ndarray) -> tuple[float, float]:
    """A table that stops within a step of a pole or of the horizon is meant to reach it."""
    low, high = theta[0], theta[-1]
    first, last = 1.01 * (theta[1] - low), 1.01 * (high - theta[-2])
    low = next((edge for edge in (np.pi / 2, 0.0) if 0 <= low - edge <= first), low)
    high = next((edge for edge in (np.pi / 2, np.pi) if 0 <= edge - high <= last), high)
    return float(low), float(high)


def _lit_rows(theta: np.ndarray, strength: np.ndarray) -> slice:
    """Leave out the zeros behind a ground plane, across which a spline would ring."""
    first, last = np.flatnonzero(strength > 1e-9 * strength.max())[[0, -1]]
    start = max(0, first - int(theta[first] != np.pi / 2))
    stop = min(len(theta), last + 1 + int(theta[last] != np.pi / 2))
    return slice(start, stop) if stop - start >= 3 else slice(0, len(theta))
