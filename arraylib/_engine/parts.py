"""Take an array apart into sets of equal elements, opening every subarray."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .. import _checks
from ..arrays import Array
from ..elements import CustomElement, Element
from ..tabulated import TabulatedElement


class Part(NamedTuple):
    """Equal elements. `element` is an `Array` only if that has a ground plane of its own."""

    element: Any
    positions: np.ndarray
    weights: np.ndarray
    rotations: np.ndarray | None


def groups(array: Array) -> Iterator[tuple[Element | Array, Any]]:
    """Each distinct element, and the index of the positions that have it."""
    if not isinstance(array.element, tuple):
        yield array.element, slice(None)
        return
    places: dict[Any, list[int]] = {}
    for n, element in enumerate(array.element):
        # Comparing tables or subarrays would cost more than it saves.
        by_identity = isinstance(element, Array | CustomElement | TabulatedElement)
        try:
            places.setdefault(id(element) if by_identity else element, []).append(n)
        except TypeError:  # A user's subclass may have no hash.
            places.setdefault(id(element), []).append(n)
    for index in places.values():
        yield array.element[index[0]], index


def parts_of(array: Array, fed_only: bool = False) -> list[Part]:
    """Element m of the subarray at rₙ stands at rₙ + Rₙ rₘ, with weight wₙwₘ and axes RₙRₘ."""
    parts, turned = [], array._turned
    for element, index in groups(array):
        positions, weights = array.positions[index], array.weights[index]
        rotations = array.rotations[index] if turned else None
        if fed_only and not (fed := weights != 0).all():
            positions, weights = positions[fed], weights[fed]
            rotations = None if rotations is None else rotations[fed]
        if not len(weights):
            continue
        part = Part(element, positions, weights, rotations)
        if isinstance(element, Array) and not element.ground:
            parts += [_repeated(inner, part) for inner in parts_of(element, fed_only)]
        else:
            parts.append(part)
    return parts


def _repeated(inner: Part, outer: Part) -> Part:
    n, m = len(outer.weights), len(inner.weights)
    _checks.count("the number of elements in all subarrays", n * m)
    offsets, rotations = inner.positions, inner.rotations
    if outer.rotations is not None:
        offsets = np.einsum("nij,mj->nmi", outer.rotations, offsets)
        rotations = outer.rotations[:, None] @ (np.eye(3) if rotations is None else rotations)
    if rotations is not None:
        rotations = np.broadcast_to(rotations, (n, m, 3, 3)).reshape(-1, 3, 3)
    positions = (outer.positions[:, None] + offsets).reshape(-1, 3)
    return Part(inner.element, positions, np.outer(outer.weights, inner.weights).ravel(), rotations)
