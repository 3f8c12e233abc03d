"""Split large jobs into blocks, so that working memory does not grow, and refuse endless ones."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from . import nufft

DIRECTIONS = 2**20  # many, because a fast transform pays its set-up once for each block
TERMS = 2**15  # few, so that a block of a plain sum stays in the processor's cache
SHORTEST_ROW = 256  # numpy's loops are slow on rows shorter than this
SCALAR_TERM = 35.0  # nanoseconds for one term of `scalar_sum`
MAX_TERMS = 10**11  # about an hour of plain summation


def refuse_if_endless(nanoseconds: float) -> None:
    """Raise a ValueError for a job whose estimated time is past the limit."""
    terms = nanoseconds / SCALAR_TERM
    if terms > MAX_TERMS:
        raise ValueError(
            f"this needs about {terms:.0e} terms summed one by one, past the limit of "
            f"{MAX_TERMS:.0e} (an hour or so): use fewer elements or directions, or a smaller "
            "aperture" + ("" if nufft.library() else ", or install finufft")
        )


def slices(n: int, m: int, terms: int = TERMS) -> Iterator[tuple[slice, slice]]:
    """The rows and columns of blocks of about `terms` entries, which tile an n × m table."""
    columns = max(1, min(m, max(terms // n, SHORTEST_ROW)))
    rows = max(1, terms // columns)
    for j in range(0, m, columns):
        for i in range(0, n, rows):
            yield slice(i, i + rows), slice(j, j + columns)


def over_directions(
    function: Callable[[np.ndarray, np.ndarray], np.ndarray],
    theta: ArrayLike,
    phi: ArrayLike,
    cost: Callable[[int], float],
) -> Any:
    """`function(theta, phi)` for a user's angles, in blocks if they are many.

    The function may add leading axes. `cost(m)` is its time in m directions, in nanoseconds.
    """
    theta, phi, shape = _checks.directions(theta, phi)
    size = math.prod(shape)
    if size <= DIRECTIONS:
        return function(theta, phi)[()]
    refuse_if_endless(cost(DIRECTIONS) * size / DIRECTIONS)
    theta, phi = np.broadcast_arrays(theta, phi)
    for start in range(0, size, DIRECTIONS):
        part = slice(start, start + DIRECTIONS)
        block = function(theta.flat[part], phi.flat[part])
        if start == 0:
            result = np.empty((*block.shape[:-1], size), block.dtype)
        result[..., part] = block
    return result.reshape(*result.shape[:-1], *shape)
