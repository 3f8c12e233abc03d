"""What the searches and the integral must know of a pattern, to sample it finely enough."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from .._evaluate.blocks import DIRECTIONS, refuse_if_endless
from .._geometry import diameter
from ..coordinates import radial

MAX_SAMPLES = 10**8  # on the sphere: about a minute's work, on the fastest path
# Where a pattern has edges in unknown places, only a fine grid helps. One for an aperture this many
# wavelengths wider integrates a kink to about 10⁻⁴, and a jump to about 10⁻³.
ROUGH_MARGIN = 30.0
GROUND_NORMAL = np.array([[0.0, 0.0, 1.0]])


class Outline(NamedTuple):
    """How much detail an element's pattern has, and where it may end."""

    size: float = 0.5  # the width, in wavelengths, of an aperture with as much detail
    margin: float = 0.0  # what an integral adds to that, where it is only an estimate
    horizons: np.ndarray = np.empty((0, 3))  # the normals of the planes in which it may end
    cones: tuple[float, ...] = ()  # the angles θ, other than 90°, at which it ends
    may_jump: bool = False  # whether it may end abruptly, or only fade out
    grounded: bool = False  # whether z = 0 is a ground plane
    rounding: float = 0.0  # the relative error that its values may have
    fault: Exception | None = None  # how it fails somewhere, so that it has no integral

    def rotated(self, rotations: np.ndarray) -> "Outline":
        """The outline of a set of such elements, with these rotations (K, 3, 3)."""
        horizons = np.einsum("kij,hj->khi", rotations, self.horizons).reshape(-1, 3)
        if np.allclose(rotations[:, 2, 2], 1, rtol=0, atol=1e-14):  # They all stay upright.
            return self._replace(horizons=horizons)
        margin = max(self.margin, ROUGH_MARGIN) if self.cones else self.margin
        return self._replace(margin=margin, horizons=horizons, cones=(), grounded=False)

    def over_ground(self) -> "Outline":
        """The outline of such elements together with their images."""
        return self._replace(
            horizons=np.vstack([GROUND_NORMAL, self.horizons, self.horizons * [1, 1, -1]]),
            cones=tuple({min(theta, np.pi - theta) for theta in self.cones}),
            may_jump=True,
            grounded=True,
        )


def combined(outlines: list[Outline]) -> Outline:
    """The outline of a sum of patterns."""
    return Outline(
        size=max(each.size for each in outlines),
        margin=max(each.margin for each in outlines),
        horizons=np.vstack([each.horizons for each in outlines]),
        cones=tuple({theta for each in outlines for theta in each.cones}),
        may_jump=any(each.may_jump for each in outlines),
        grounded=all(each.grounded for each in outlines),
        rounding=max(each.rounding for each in outlines),
        fault=next((each.fault for each in outlines if each.fault), None),
    )


class PowerPattern(ABC):
    """What the searches use of a pattern, once normalised. `r` is unit vectors (3, ...)."""

    positions: np.ndarray  # of every source, images included

    @abstractmethod
    def power(self, r: np.ndarray) -> np.ndarray:
        """|F|²."""

    @abstractmethod
    def uncertainty(self, r: np.ndarray) -> np.ndarray:
        """How far the rounding and the steps of tabulated elements may move |F|."""

    @abstractmethod
    def cost(self, m: int) -> float:
        """The estimated time of `power` in m directions, in nanoseconds."""

    @property
    @abstractmethod
    def outline(self) -> Outline:
        """How much detail the elements have, and where their patterns end."""

    @property
    @abstractmethod
    def accuracy(self) -> float:
        """A bound on the error in |F| of every fast path, for a normalised pattern."""


def aperture(pattern: PowerPattern, axes: np.ndarray) -> float:
    """The width L, in wavelengths, in the space of these axes. A lobe is about 1/L radians wide."""
    return diameter(pattern.positions, axes) + pattern.outline.size


def in_frame(frame: np.ndarray, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
    """The unit vectors (3, ...) at angles that are measured in the axes `frame`, one to a row."""
    return np.einsum("ij,i...->j...", frame, radial(theta, phi))


def refuse_if_too_many(
    pattern: PowerPattern, samples: float, job: str, remedy: str = "", most: int = MAX_SAMPLES
) -> None:
    """Raise a ValueError, which names the job, if that many samples would take too long."""
    if samples > most:
        raise ValueError(
            f"{job} of an aperture {diameter(pattern.positions, np.eye(3)):,.0f} wavelengths wide "
            f"needs {samples:.1e} directions, past the limit of {most:.0e}. "
            f"Are the positions in wavelengths? {remedy}".rstrip()
        )
    if samples > DIRECTIONS:
        refuse_if_endless(pattern.cost(DIRECTIONS) * samples / DIRECTIONS)
