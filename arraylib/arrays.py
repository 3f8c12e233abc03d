"""The array: where the elements stand, how they are fed and which way they face."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from .elements import CustomElement, Element, Isotropic
from .tabulated import TabulatedElement

Elements: TypeAlias = "Element | Array | Sequence[Element | Array] | None"


class Array:
    """N elements at `positions` (N, 3), in wavelengths, with complex `weights` (N,).

    `rotations` (N, 3, 3), or a scipy `Rotation`, turns each element: the columns of Rₙ are the
    element's own x, y and z axes. The defaults are unit weights and unturned `Isotropic` elements.
    An array never changes; `replace` makes a new one.

    Args:
        positions: Shape (N, 3), or (N, 2) for z = 0, in wavelengths.
        weights: One complex number for each element; 1 by default.
        element: An `Element` or a whole `Array`, or a list of them with one for each position.
        rotations: Shape (N, 3, 3), one (3, 3) for all, or a scipy `Rotation`.
        ground: Whether a perfect conductor fills z < 0: see `over_ground`.

    >>> pair = Array([[0, 0, 0], [0, 0, 0.25]], weights=[1, -1j])
    >>> pair
    <Array of 2 × Isotropic(), spanning 0 × 0 × 0.25 λ>
    >>> pair.replace(weights=[1, 2]).weights
    array([1.+0.j, 2.+0.j])
    """

    positions: np.ndarray
    weights: np.ndarray
    element: "Element | Array | tuple[Element | Array, ...]"
    rotations: np.ndarray
    ground: bool

    def __init__(
        self,
        positions: ArrayLike,
        weights: ArrayLike | None = None,
        element: Elements = None,
        rotations: Any = None,
        ground: bool = False,
    ) -> None:
        positions = _checks.positions(positions)
        n = len(positions)
        weights = np.ones(n, complex) if weights is None else _checks.weights(weights, (n,))
        turns = np.eye(3) if rotations is None else _checks.rotations(rotations, n)
        vars(self).update(
            positions=_read_only_copy(positions, (n, 3)),
            weights=_read_only_copy(weights, (n,)),
            element=_elements(element, n),
            rotations=_read_only_copy(turns, (n, 3, 3)),
            ground=bool(ground),
        )
        if not ground:
            return
        lowest = min(part.positions[:, 2].min() for part in parts_of(self))
        if lowest < -1e-9:  # A rotated subarray may be below by a rounding error.
            raise ValueError(
                f"an element stands at z = {lowest:g}, under the ground plane at z = 0: "
                "raise the array, with array.replace(positions=array.positions + [0, 0, height])"
            )

    def replace(self, **changes: Any) -> "Array":
        """A copy with other `positions`, `weights`, `element`, `rotations` or `ground`."""
        return Array(**(self._arguments | changes))

    @property
    def _arguments(self) -> dict[str, Any]:
        return vars(self) | {"rotations": self.rotations if self._turned else None}

    @property
    def _turned(self) -> bool:
        shared = self.rotations.strides[0] == 0  # one matrix, repeated without copies
        return bool(np.any(self.rotations[: 1 if shared else None] != np.eye(3)))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"an Array never changes: write array = array.replace({name}=...)")

    def __reduce__(self) -> tuple[type, tuple]:
        return Array, tuple(self._arguments.values())

    def __len__(self) -> int:
        return len(self.positions)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Array) and all(
            np.array_equal(mine, theirs) if isinstance(mine, np.ndarray) else mine == theirs
            for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)
        )

    def __hash__(self) -> int:
        return hash((len(self), self.weights.sum()))

    def __repr__(self) -> str:
        span = " × ".join(f"{side:.4g}" for side in np.ptp(self.positions, axis=0).round(9))
        kind = "listed elements" if isinstance(self.element, tuple) else self.element
        state = (", turned" if self._turned else "") + (", over ground" if self.ground else "")
        return f"<Array of {len(self)} × {kind}{state}, spanning {span} λ>"


def over_ground(array: Array) -> Array:
    """The array over a perfect conductor at z = 0: its field plus its image's, and none below.

    The images follow the weights, so steering may come before or after. A vertical dipole centred
    on z = 0 is a monopole, and an `Isotropic` element counts as vertically polarised.

    Args:
        array: An `Array` with no element below z = 0.

    Returns:
        The same array with `ground` set.

    >>> import arraylib as al
    >>> round(al.directivity(over_ground(al.linear_array(1, element=al.Dipole()))), 3)
    3.282
    """
    require_array(array)
    return array.replace(ground=True)


def require_array(array: object) -> None:
    """Raise a ValueError for anything but an `Array`."""
    if not isinstance(array, Array):
        raise ValueError(
            f"expected an Array, such as al.linear_array(8), not {type(array).__name__}"
        )


class Part(NamedTuple):
    """Equal elements. `element` is an `Array` only if that has a ground plane of its own."""

    element: Any
    positions: np.ndarray
    weights: np.ndarray
    rotations: np.ndarray | None


def distinct_elements(array: Array) -> Iterator[tuple[Element | Array, Any]]:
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
    """The array as sets of equal elements, with every subarray opened into its own elements."""
    parts, turned = [], array._turned
    for element, index in distinct_elements(array):
        if fed_only and not array.weights[index].all():
            index = np.arange(len(array))[index][array.weights[index] != 0]
        rotations = array.rotations[index] if turned else None
        part = Part(element, array.positions[index], array.weights[index], rotations)
        if not len(part.weights):
            continue
        if isinstance(element, Array) and not element.ground:
            parts += [_repeated(inner, part) for inner in parts_of(element, fed_only)]
        else:
            parts.append(part)
    return parts


def _repeated(inner: Part, outer: Part) -> Part:
    """Element m of the subarray at rₙ stands at rₙ + Rₙ rₘ, with weight wₙwₘ and axes RₙRₘ."""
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


def _elements(element: Any, n: int) -> Any:
    """The argument `element`, checked: one element for all, or a tuple of n."""
    if element is None:
        return Isotropic()
    is_list = isinstance(element, list | tuple | np.ndarray)
    listed = tuple(getattr(element, "flat", element)) if is_list else (element,)
    for each in listed:
        if not isinstance(each, Element | Array):
            raise ValueError(
                f"element must be one such as al.Dipole(), with the brackets, not {each!r:.60}. "
                "Wrap a function of your own in al.CustomElement(function)"
            )
    if is_list and len(listed) != n:
        raise ValueError(f"a list of elements must have {n}, one per position, not {len(listed)}")
    return listed if is_list else element


def _read_only_copy(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    copy = values.copy()
    copy.flags.writeable = False
    return np.broadcast_to(copy, shape)
