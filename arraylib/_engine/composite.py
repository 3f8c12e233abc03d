"""The field of any array: unequal elements, subarrays and a ground plane as sums of patterns."""

from functools import cached_property
from typing import Any

import numpy as np

from .. import _checks
from ..arrays import Array, require_array
from ..coordinates import angles_of, radial, tangents
from ..elements import HORIZON, CustomElement, Element, Isotropic
from ..sums import element_fields, with_image
from ..tabulated import TabulatedElement
from .blocks import SCALAR_TERM, refuse_if_endless
from .dispatch import Pattern
from .geometry import diameter
from .lone import WIDEST, LoneTable
from .parts import Part, groups, parts_of
from .spline import BLOCK, Spline
from .stack import Stack

MIRROR = np.array([1, 1, -1])
TABLE_TERM = 100.0  # nanoseconds for one table in one direction


def pattern_of(array: Array, normalised: bool = False) -> Pattern:
    """The array's far field as a function of directions.

    `normalised` is for results that depend on neither scale nor phase: it drops unfed elements,
    puts one corner at the origin, and scales the field so that it cannot much exceed 1.
    """
    require_array(array)
    parts = [_with_plain_element(part) for part in parts_of(array, fed_only=normalised)]
    _warn_if_placed_twice(parts)
    unit = 1.0
    if normalised:
        corner = np.array([min(part.positions[:, k].min() for part in parts) for k in range(3)])
        corner[2] *= not array.ground
        sums = [np.abs(part.weights).sum() for part in parts]
        unit = sum(total * part.element._scale for total, part in zip(sums, parts, strict=True))
        parts = [_rescaled(part, corner, unit) for part in parts]
    pattern = Composite(parts, array.ground) if array.ground or parts[1:] else _single(parts[0])
    pattern.unit = unit
    return pattern


def responses(array: Array, r: np.ndarray) -> np.ndarray:
    """The field of each element at unit weight, with shape (N, 3, M), in directions (3, M)."""
    fields = np.empty((len(array), *r.shape), complex)
    if array.ground:
        free = array.replace(ground=False)
        images = MIRROR[:, None] * responses(free, MIRROR[:, None] * r)
        return (responses(free, r) - images) * (r[2] > -HORIZON)
    for element, index in groups(array):
        positions, rotations = array.positions[index], array.rotations[index]
        if isinstance(element, Array):  # One by one, since point sources do not turn with it.
            for n in np.arange(len(array))[index]:
                one = Array(array.positions[[n]], None, element, array.rotations[n])
                fields[n] = pattern_of(one).vector(r)
        else:
            turned = array._turned and not isinstance(element, Isotropic)
            turns = rotations if turned else np.eye(3)[None]
            fields[index] = element_fields(positions, element, turns, r)
    return fields


class Composite(Pattern):
    """The sum of several parts' patterns and, over a ground plane, of their images."""

    def __init__(self, parts: list[Part], ground: bool) -> None:
        self._ground, self._parts = ground, [Pattern(*part) for part in parts]
        self._others: list[Pattern] = []
        tables: dict[Any, list[tuple[Spline, np.ndarray, complex]]] = {}
        places = []
        for part in self._parts:
            table, gain = _unwrapped(part.element)
            if isinstance(table, TabulatedElement) and not part.turned and len(part.weights) == 1:
                spline = table._spline
                entry = spline, part.positions[0] + spline.centre, part.weights[0] * gain
                tables.setdefault(spline.key, []).append(entry)
                places.append(entry[1][None])
            else:
                self._others.append(part)
                places.append(part.positions)
        self._stacks = [Stack(*zip(*entries, strict=True)) for entries in tables.values()]
        positions = np.concatenate(places)
        weights = np.concatenate([part.weights for part in self._parts])
        if ground:
            positions, weights = np.vstack([positions, positions * MIRROR]), np.tile(weights, 2)
        # The searches take their sizes from these. The field comes from the parts alone.
        super().__init__(Element(), positions, weights, None)
        self.multiplies = False

    def components(
        self, theta: np.ndarray, phi: np.ndarray, r: np.ndarray | None = None
    ) -> np.ndarray:
        if not self._ground:
            return self._in_free_space(theta, phi)
        field = np.zeros((2, *theta.shape), complex)
        if (above := np.cos(theta) > -HORIZON).any():
            field[:, above] = with_image(self._in_free_space, theta[above], phi[above])
        return field

    def power(self, r: np.ndarray) -> np.ndarray:
        field = self.components(*angles_of(r))
        return (field.real**2 + field.imag**2).sum(axis=0)

    def vector(self, r: np.ndarray) -> np.ndarray:
        angles = angles_of(r)
        return (self.components(*angles)[:, None] * tangents(*angles)).sum(axis=0)

    def uncertainty(self, r: np.ndarray) -> np.ndarray:
        views = [r, np.einsum("i,i...->i...", MIRROR, r)][: 1 + self._ground]
        return np.sqrt(sum(part.uncertainty(view) ** 2 for part in self._parts for view in views))

    @cached_property
    def detail(self) -> float:
        return max([stack.size for stack in self._stacks] + [part.detail for part in self._others])

    @cached_property
    def horizons(self) -> np.ndarray | None:
        normals = [part.horizons for part in self._parts]
        known = [each for each in normals if each is not None]
        if self._ground:
            known += [each * MIRROR for each in known] + [np.array([[0, 0, 1.0]])]
        return None if any(each is None for each in normals) else np.concatenate(known)

    @property
    def margin(self) -> float:
        return max((part.margin for part in self._others), default=0.0)

    @property
    def grounded(self) -> bool:
        return self._ground or all(part.grounded for part in self._parts)

    @property
    def has_cliffs(self) -> bool:
        return self._ground or any(part.has_cliffs for part in self._parts)

    @property
    def accuracy(self) -> float:
        return max(part.accuracy for part in self._parts)

    def cost(self, m: int) -> float:
        tables = TABLE_TERM * m * (len(self._parts) - len(self._others))
        return tables + sum(part.cost(m) + SCALAR_TERM * m for part in self._others)

    def _in_free_space(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        refuse_if_endless(self.cost(theta.size) if theta.size > BLOCK else 0)
        shape, theta, phi = theta.shape, theta.ravel(), phi.ravel()
        field = np.zeros((2, len(theta)), complex)
        r = radial(theta, phi)
        for part in self._others:
            field += part.components(theta, phi, r)
        for stack in self._stacks:
            field += stack(theta, phi, r)
        return field.reshape(2, *shape)


class _Subarray(Element):
    """An array with a ground plane of its own, which moves and turns with it."""

    _built_in = False

    def __init__(self, array: Array) -> None:
        self._array, self._pattern = array, pattern_of(array)

    def _components(self, theta: np.ndarray, phi: np.ndarray) -> Any:
        return self._pattern.components(theta, phi)

    def _uncertainty(self, r: np.ndarray) -> np.ndarray:
        return self._pattern.uncertainty(r)

    @cached_property
    def _size(self) -> float:
        positions = self._pattern.positions
        return diameter(np.vstack([positions, -positions]), np.eye(3)) + self._pattern.detail

    _scale = property(lambda self: pattern_of(self._array, normalised=True).unit)
    _margin = property(lambda self: self._pattern.margin)
    _horizons = property(lambda self: self._pattern.horizons)
    _grounded = True


class _Rescaled(Element):
    """An element over its largest field, so that its square neither overflows nor underflows."""

    def __init__(self, element: Element) -> None:
        self.element, self.gain = element, 1 / element._scale

    def _components(self, theta: np.ndarray, phi: np.ndarray) -> Any:
        return self.gain * np.array(np.broadcast_arrays(*self.element._components(theta, phi)))

    def _uncertainty(self, r: np.ndarray) -> np.ndarray:
        return self.gain * self.element._uncertainty(r)

    _size = property(lambda self: self.element._size)
    _margin = property(lambda self: self.element._margin)
    _built_in = False
    _horizons = property(lambda self: self.element._horizons)
    _grounded = property(lambda self: self.element._grounded)


def _single(part: Part) -> Pattern:
    table, gain = _unwrapped(part.element)
    is_lone = len(part.weights) == 1 and part.rotations is None
    if is_lone and isinstance(table, TabulatedElement) and table._spline.size < WIDEST:
        return LoneTable(part, table._spline, gain)
    return Pattern(*part)


def _unwrapped(element: Element) -> tuple[Element, float]:
    return (element.element, element.gain) if isinstance(element, _Rescaled) else (element, 1.0)


def _with_plain_element(part: Part) -> Part:
    is_array = isinstance(part.element, Array)
    return part._replace(element=_Subarray(part.element)) if is_array else part


def _rescaled(part: Part, corner: np.ndarray, unit: float) -> Part:
    element, scale = part.element, part.element._scale
    if scale != 1 or isinstance(element, CustomElement | TabulatedElement | _Subarray):
        element = _Rescaled(element)
    return Part(element, part.positions - corner, part.weights / (unit / scale), part.rotations)


def _warn_if_placed_twice(parts: list[Part]) -> None:
    """Tables solved about one common origin already hold their elements' positions."""
    tables = [
        part
        for part in parts
        if isinstance(part.element, TabulatedElement)
        and len(part.weights) == 1
        and part.rotations is None
    ]
    if len(tables) < 2:
        return
    places = np.array([part.positions[0] for part in tables])
    centres = np.array([part.element._spline.centre for part in tables])
    places, centres = places - places.mean(axis=0), centres - centres.mean(axis=0)
    if (
        np.abs(places).max() > 0.02
        and np.linalg.norm(centres - places) < np.linalg.norm(places) / 2
    ):
        _checks.warn(
            "the phases of these tables already hold their elements' positions, which now count "
            "twice. Refer each to its own element: "
            "element=[table.centred_on(p) for table, p in zip(tables, positions)]"
        )
