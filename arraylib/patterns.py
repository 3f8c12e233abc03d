"""The far field of any array, as a function of directions.

Equal elements that face one way give their own pattern times the array factor. Anything else is a
sum: over rotated elements, over sets of unequal ones, and over their images in a ground plane.
"""

from abc import abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from . import _checks
from ._evaluate import nufft
from ._evaluate.blocks import SCALAR_TERM, TERMS, refuse_if_endless
from ._evaluate.phase_sum import PhaseSum, fastest
from ._evaluate.rotated import CosineSum, DipoleSum, RotatedSum
from ._search.sampling import Outline, PowerPattern, combined
from .arrays import Array, Part, parts_of, require_array
from .coordinates import HORIZON, angles_of, radial, tangents
from .elements import CosineElement, Dipole, Element, Isotropic, ShortDipole
from .sums import with_image
from .tabulated import TabulatedElement

MIRROR = np.array([1, 1, -1])  # takes a position or a direction to its image in z = 0


class Pattern(PowerPattern):
    """A far field. Directions `r` are unit vectors with shape (3, ...)."""

    unit = 1.0  # the true field over this one

    @abstractmethod
    def components(self, theta: np.ndarray, phi: np.ndarray, r: np.ndarray) -> np.ndarray:
        """(F_θ, F_φ), for θ in [0, π]. Callers have r̂ at hand, so they pass it too."""

    def power(self, r: np.ndarray) -> np.ndarray:
        return _squared(self.components(*angles_of(r), r)).sum(axis=0)


def pattern_of(array: Array, normalised: bool = False) -> Pattern:
    """The array's far field.

    `normalised` is for results that depend on neither scale nor phase: it drops unfed elements,
    puts one corner at the origin, and scales the field so that it cannot much exceed 1.
    """
    require_array(array)
    parts = parts_of(array, fed_only=normalised)
    _warn_if_placed_twice(parts)
    for k, part in enumerate(parts):
        if isinstance(part.element, Array):
            parts[k] = part._replace(element=_GroundedSubarray(part.element))
    unit = 1.0
    if normalised:
        unit = sum(np.abs(part.weights).sum() * part.element._scale for part in parts)
        corner = np.min([part.positions.min(axis=0) for part in parts], axis=0)
        if array.ground:  # The heights above it must stay.
            corner[2] = 0
        parts = [
            part._replace(positions=part.positions - corner, weights=part.weights / unit)
            for part in parts
        ]
    pattern = SumOfParts(parts) if len(parts) > 1 else _of_equal_elements(parts[0])
    if array.ground:
        pattern = OverGround(pattern)
    pattern.unit = unit
    return pattern


class Multiplied(Pattern):
    """Equal elements with no rotations: the element's pattern times the array factor."""

    def __init__(self, part: Part) -> None:
        self.element, self.positions, self.weights, _ = part
        self.factor = PhaseSum(self.positions, self.weights)

    def components(self, theta: np.ndarray, phi: np.ndarray, r: np.ndarray) -> np.ndarray:
        factor = self.factor(r)
        return np.array([own * factor for own in self.element._components(theta, phi)])

    def power(self, r: np.ndarray) -> np.ndarray:
        return _squared(self.factor(r) * self.element._magnitude(r))

    def uncertainty(self, r: np.ndarray) -> np.ndarray:
        if self.element._uncertainty is None:
            return np.zeros(r.shape[1:])
        return self.element._uncertainty(r) * np.abs(self.factor(r))

    def cost(self, m: int) -> float:
        return self.factor.cost(m)

    @cached_property
    def outline(self) -> Outline:
        return self.element._outline

    @cached_property
    def accuracy(self) -> float:
        is_solid = np.ptp(self.positions, axis=0).all()
        return nufft.error_bound(dimensions=3 if is_solid else 2, n=len(self.weights))


class Rotated(Pattern):
    """Equal elements with rotations: Σ wₙ exp(jβ r̂·rₙ) Rₙ f(Rₙ⁻¹ r̂)."""

    def __init__(self, part: Part) -> None:
        self.element, self.positions, self.weights, rotations = part
        assert rotations is not None
        kind = RotatedSum
        if isinstance(self.element, ShortDipole | Dipole):
            kind = DipoleSum
        elif isinstance(self.element, CosineElement):
            kind = CosineSum
        self.vector = kind(self.element, self.positions, self.weights, rotations)

    def components(self, theta: np.ndarray, phi: np.ndarray, r: np.ndarray) -> np.ndarray:
        field = self.vector(r)
        return np.array([(field * unit).sum(axis=0) for unit in tangents(theta, phi)])

    def power(self, r: np.ndarray) -> np.ndarray:
        return _squared(self.vector(r)).sum(axis=0)

    def uncertainty(self, r: np.ndarray) -> np.ndarray:
        variance = np.zeros(r.shape[1:])
        if self.element._uncertainty is not None:
            for rotation, factor in zip(
                self.vector.orientations, self.vector.subarrays, strict=True
            ):
                own_r = np.einsum("ji,j...->i...", rotation, r)
                variance += _squared(self.element._uncertainty(own_r) * factor(r))
        return np.sqrt(variance)

    def cost(self, m: int) -> float:
        return fastest(self.vector.paths(m)).nanoseconds

    @cached_property
    def outline(self) -> Outline:
        return self.element._outline.rotated(self.vector.orientations)

    @property
    def accuracy(self) -> float:
        return nufft.error_bound(dimensions=3, n=len(self.weights))


class SumOfParts(Pattern):
    """Unequal elements: the sum of each kind's pattern."""

    def __init__(self, parts: list[Part]) -> None:
        self._parts = [_of_equal_elements(part) for part in parts]
        self.positions = np.vstack([part.positions for part in self._parts])

    def components(self, theta: np.ndarray, phi: np.ndarray, r: np.ndarray) -> np.ndarray:
        if theta.size > TERMS:
            refuse_if_endless(self.cost(theta.size))
        no_field = np.zeros((2, *theta.shape), complex)
        return sum((part.components(theta, phi, r) for part in self._parts), no_field)

    def uncertainty(self, r: np.ndarray) -> np.ndarray:
        return np.sqrt(sum(part.uncertainty(r) ** 2 for part in self._parts))

    def cost(self, m: int) -> float:
        return sum(part.cost(m) + SCALAR_TERM * m for part in self._parts)

    @cached_property
    def outline(self) -> Outline:
        return combined([part.outline for part in self._parts])

    @cached_property
    def accuracy(self) -> float:
        return max(part.accuracy for part in self._parts)


class OverGround(Pattern):
    """A pattern plus that of its image in a conductor at z = 0, and no field below."""

    def __init__(self, free: Pattern) -> None:
        self._free = free
        self.positions = np.vstack([free.positions, free.positions * MIRROR])

    def components(self, theta: np.ndarray, phi: np.ndarray, r: np.ndarray) -> np.ndarray:
        def in_free_space(theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
            return self._free.components(theta, phi, radial(theta, phi))

        field = np.zeros((2, *theta.shape), complex)
        if (above := r[2] > -HORIZON).any():
            field[:, above] = with_image(in_free_space, theta[above], phi[above])
        return field

    def uncertainty(self, r: np.ndarray) -> np.ndarray:
        mirrored = np.einsum("i,i...->i...", MIRROR, r)
        return np.hypot(self._free.uncertainty(r), self._free.uncertainty(mirrored))

    def cost(self, m: int) -> float:
        return self._free.cost(m) + SCALAR_TERM * m

    @cached_property
    def outline(self) -> Outline:
        return self._free.outline.over_ground()

    @property
    def accuracy(self) -> float:
        return self._free.accuracy


class _GroundedSubarray(Element):
    """An array over a ground plane of its own, which moves and rotates with it, as one element."""

    def __init__(self, array: Array) -> None:
        self._array, self._pattern = array, pattern_of(array)

    def _components(self, theta: np.ndarray, phi: np.ndarray) -> Any:
        return self._pattern.components(theta, phi, radial(theta, phi))

    def _uncertainty(self, r: np.ndarray) -> np.ndarray:
        return self._pattern.uncertainty(r)

    @property
    def _outline(self) -> Outline:
        own = self._pattern.outline
        reach = float(np.linalg.norm(self._pattern.positions, axis=1).max())
        return own._replace(size=own.size + 2 * reach)

    @property
    def _scale(self) -> float:
        return pattern_of(self._array, normalised=True).unit


def _of_equal_elements(part: Part) -> Pattern:
    is_rotated = part.rotations is not None and not isinstance(part.element, Isotropic)
    return Rotated(part) if is_rotated else Multiplied(part)


def _squared(field: np.ndarray) -> np.ndarray:
    return field.real**2 + field.imag**2


def _is_single_table(part: Part) -> bool:
    is_single = len(part.weights) == 1 and part.rotations is None
    return is_single and isinstance(part.element, TabulatedElement)


def _warn_if_placed_twice(parts: list[Part]) -> None:
    """Warn if the tables' phase centres lie as their positions do, which then count twice."""
    tables = [part for part in parts if _is_single_table(part)]
    if len(tables) < 2:
        return
    places = np.array([part.positions[0] for part in tables])
    centres = np.array([part.element._spline.centre for part in tables])
    places, centres = places - places.mean(axis=0), centres - centres.mean(axis=0)
    are_apart = np.abs(places).max() > 0.02  # wavelengths: a phase centre is no better known
    if are_apart and np.linalg.norm(centres - places) < np.linalg.norm(places) / 2:
        _checks.warn(
            "the phases of these tables already hold their elements' positions, which now count "
            "twice. Refer each to its own element: "
            "element=[table.centred_on(p) for table, p in zip(tables, positions)]"
        )
