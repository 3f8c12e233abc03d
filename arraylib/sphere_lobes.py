"""The beam and the highest other lobe on the whole sphere, as `lobes` defines them.

A plane of elements has a mirror image of each lobe, and a line has a whole cone of them. An image
with the same power counts as the same lobe. Directions are unit vectors.
"""

from functools import cached_property

import numpy as np

from ._geometry import principal_axes
from ._search.regions import connected_regions
from ._search.sphere import SphereSearch
from .coordinates import angles_of, radial
from .lobes import FULL_HEIGHT, HALF_POWER, SAME_ANGLE, are_equal_fields
from .patterns import Pattern
from .power import NO_POWER

AXES = np.hstack([np.eye(3), -np.eye(3)])
TIE_BREAK = np.array([1, 0.5, 0.25])  # Of equally near beams, +x wins, then +y, then +z.
AS_HIGH = 1 - 1e-8  # of a top's height: the search cannot tell such points from it
THIN = 1e-6  # of its length, or of a wavelength: an array thinner than this is flat
PLATEAU_SAMPLES = 9  # so many at full height, and the beam has no one highest point


class SphereLobes:
    """The lobes of a normalised pattern, for a beam that is wanted at (theta, phi).

    With a `radius`, in radians, every lobe whose top is that near the wanted direction is the beam.
    """

    def __init__(
        self, pattern: Pattern, theta: float, phi: float, radius: float | None = None
    ) -> None:
        self._pattern, self._search = pattern, SphereSearch(pattern)
        self._wanted, self._phi, self._radius = radial(theta, phi), phi, radius
        if self._search.grid.max() < NO_POWER:
            raise ValueError("the array radiates nothing: check the weights and the positions")
        axes = principal_axes(pattern.positions)
        extents = np.ptp(pattern.positions @ axes.T, axis=0)
        self._array_axes = axes[extents > THIN * max(1, extents.max())]

    @cached_property
    def beam(self) -> np.ndarray:
        """The top of the maximum that is nearest the wanted direction."""
        tops, _ = self._search.highest_tops(self._may_be_beam)
        tops = self._nearest_images(tops, self._wanted)
        if not tops.size:
            raise ValueError("no lobe has its top within main_beam of (theta, phi): widen it")
        power, doubt = self._pattern.power(tops), self._pattern.uncertainty(tops)
        maxima = tops[:, (power**0.5 + 2 * doubt) ** 2 >= FULL_HEIGHT * power.max()]
        nearness = (self._wanted + SAME_ANGLE * TIE_BREAK) @ maxima
        return self._most_natural(maxima[:, nearness.argmax()])

    @cached_property
    def highest_other_lobe(self) -> np.ndarray | None:
        """The top of the highest sidelobe or grating lobe, if there is one."""
        tops, power = self._search.highest_tops(self._is_other_lobe)
        return tops[:, power.argmax()] if power.size else None

    def _may_be_beam(self, tops: np.ndarray) -> np.ndarray:
        """Which tops are within the radius, themselves or by an image. With no radius, all."""
        if self._radius is None:
            return np.ones(tops.shape[1], bool)
        return self._wanted @ self._nearest_images(tops, self._wanted) >= np.cos(self._radius)

    def _is_other_lobe(self, tops: np.ndarray) -> np.ndarray:
        """Which tops are not the beam, its ripple or its image, nor lost in a table's errors."""
        power = self._pattern.power(tops)
        is_real = power**0.5 > self._pattern.uncertainty(tops)
        if self._radius is not None:
            return is_real & ~self._may_be_beam(tops)
        is_beam = power > HALF_POWER * self._peak
        high = tops[:, is_beam]
        images = self._nearest_images(high, self.beam)
        if (self.beam @ images < np.cos(self._search.steps[0])).any():  # Not just the beam's top.
            is_beam[is_beam] = self._is_ripple(high) | self._is_ripple(images)
        return is_real & ~is_beam

    @cached_property
    def _peak(self) -> float:
        return float(self._pattern.power(self.beam[:, None])[0])

    @cached_property
    def _half_power_regions(self) -> np.ndarray:
        return connected_regions(self._search.grid > HALF_POWER * self._peak)

    def _is_ripple(self, tops: np.ndarray) -> np.ndarray:
        """Which tops the beam reaches without falling to half power."""
        samples = self._search.best_sample_near(np.column_stack([self.beam, tops]))
        regions = self._half_power_regions[samples]
        return regions[1:] == regions[0]

    def _nearest_images(self, tops: np.ndarray, towards: np.ndarray) -> np.ndarray:
        """Each top (3, K) moved to its image nearest `towards`, if the power there is the same."""
        if len(self._array_axes) == 3 or not tops.size:
            return tops
        # An image has the same components along the array. The rest of it may point any way:
        # as near `towards` as it can or, if that lies along the array, to z, x or y.
        projection = self._array_axes.T @ self._array_axes
        ways = np.column_stack([towards, np.eye(3)[:, [2, 0, 1]]])
        ways -= projection @ ways
        way = ways[:, np.argmax(np.linalg.norm(ways, axis=0) > SAME_ANGLE)]
        along = projection @ tops
        images = along + np.outer(way / np.linalg.norm(way), np.linalg.norm(tops - along, axis=0))
        own, other = self._pattern.power(np.stack([tops, images], axis=1)) ** 0.5
        return np.where(are_equal_fields(own, other, self._pattern.uncertainty(tops)), images, tops)

    def _most_natural(self, top: np.ndarray) -> np.ndarray:
        """The point that stands for a top, which may be a ridge or a flat with no one best point.

        If as high: the flat's middle or the wanted φ, then a nearby wanted direction or axis.
        """
        top = top[:, None]
        height = AS_HIGH * self._pattern.power(top) ** 0.5 - self._pattern.uncertainty(top)

        def is_as_high(r: np.ndarray) -> np.ndarray:
            return (self._pattern.power(r) ** 0.5 >= height) & self._may_be_beam(r)

        for choice in (self._middle_of_plateau(top), radial(angles_of(top)[0], self._phi)):
            if choice is not None and is_as_high(choice):
                top = choice
                break
        rounded = np.where(np.abs(top) < SAME_ANGLE, 0, top)
        choices = np.column_stack([self._wanted, AXES, rounded])
        choices = choices[:, top[:, 0] @ choices >= np.cos(self._search.steps[0])]
        return np.hstack([choices[:, is_as_high(choices)], top])[:, 0]

    def _middle_of_plateau(self, top: np.ndarray) -> np.ndarray | None:
        """The middle (3, 1) of the level patch round this top. A ring or a sphere has none."""
        level = AS_HIGH * self._pattern.power(top)[0]
        if np.count_nonzero(self._search.grid > level) < PLATEAU_SAMPLES:
            return None
        regions = connected_regions(self._search.grid > level)
        own = regions[self._search.best_sample_near(top)][0]
        if not own or self._search.grid.shape[1] == 1:
            return None
        middle = self._search.centroid(regions == own)
        length = np.linalg.norm(middle)
        return middle[:, None] / length if length > self._search.steps[0] else None
