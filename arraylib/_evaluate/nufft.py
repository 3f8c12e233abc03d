"""The array factor as a non-uniform fast Fourier transform, by finufft."""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .._geometry import principal_axes
from ..units import BETA
from .lattice import Lattice, shifted

# By the number of dimensions. In three, more digits or a finer grid would cost much time.
TOLERANCE = {1: 1e-12, 2: 1e-12, 3: 1e-10}
UPSAMPLING = {1: 2.0, 2: 2.0, 3: 1.5}
KERNEL_WIDTH = 13  # about how many grid points per axis finufft touches for each point
EPSILON = np.finfo(float).eps


class Box(NamedTuple):
    """The directions of a box's sides, as rows, and their lengths. Flat sides are left out."""

    axes: np.ndarray
    sides: np.ndarray


@cache
def library() -> Any:
    """The finufft module, or None where it is missing or cannot be loaded."""
    try:
        import finufft
    except (ImportError, OSError):
        return None
    return finufft


def error_bound(dimensions: int, n: int) -> float:
    """The most by which any path misses the sum over n elements, as a share of Σ|w|."""
    return 10 * TOLERANCE[dimensions] + 4 * EPSILON * n


def tightest_box(positions: np.ndarray) -> Box:
    """The box round the positions, along x, y, z or their own axes, that needs the smaller grid."""
    rounding = 16 * EPSILON * np.abs(positions).max()
    boxes = []
    for axes in (np.eye(3), principal_axes(positions)):
        sides = np.ptp(np.einsum("ai,ni->an", axes, positions, order="C"), axis=1)
        boxes.append(Box(axes[sides > rounding], sides[sides > rounding]))
    return min(boxes, key=scattered_grid_size)


def lattice_grid_size(lattice: Lattice) -> float:
    """About how many points the FFT inside `lattice_transform` has."""
    return math.prod(2 * max(side, KERNEL_WIDTH) for side in lattice.shape)


def scattered_grid_size(box: Box) -> float:
    """About how many points the FFT inside `scattered_transform` has."""
    finer = UPSAMPLING[max(1, len(box.axes))]
    return math.prod(finer * (2 * finer * box.sides + KERNEL_WIDTH + 2))


def lattice_transform(lattice: Lattice, r: np.ndarray, threaded: bool) -> np.ndarray:
    """The sums (K, M) by a transform of type 2: from a lattice to any directions."""
    plan = _plan(2, lattice.shape, len(lattice.weights), threaded, longest_side=max(lattice.shape))
    plan.setpts(*(BETA * lattice.steps[:, None] * r[lattice.axes]))
    centre = lattice.origin.copy()  # finufft counts from the middle of each side
    centre[lattice.axes] += np.array(lattice.shape) // 2 * lattice.steps
    return shifted(plan.execute(lattice.weights).reshape(-1, r.shape[1]), centre, r)


def scattered_transform(
    positions: np.ndarray, weights: np.ndarray, axes: np.ndarray, r: np.ndarray, threaded: bool
) -> np.ndarray:
    """The sums (K, M) by a transform of type 3, from any positions that the rows of `axes` span."""
    sources = np.einsum("ai,ni->an", axes, positions, order="C")
    targets = np.einsum("ai,im->am", BETA * axes, r, order="C")
    plan = _plan(3, len(axes), len(weights), threaded, 4 * np.ptp(sources, axis=1).max())
    plan.setpts(*sources, **dict(zip("stu", targets, strict=False)))  # finufft's names for them
    total = plan.execute(np.ascontiguousarray(weights)).reshape(-1, r.shape[1])
    if len(axes) == 3:
        return total
    off_axes = positions[0] - positions[0] @ axes.T @ axes  # the same for every element
    return shifted(total, off_axes, r)


def _plan(kind: int, size: Any, transforms: int, threaded: bool, longest_side: float) -> Any:
    """finufft's plan. `size` is the lattice's shape for type 2, and the dimensions for type 3."""
    rank = size if kind == 3 else len(size)
    return library().Plan(
        kind,
        size,
        transforms,
        # A long grid has large phases, with their own rounding. finufft refuses to promise less.
        eps=max(TOLERANCE[rank], EPSILON * longest_side),
        isign=1,
        nthreads=0 if threaded else 1,  # 0 is all that there are
        upsampfac=UPSAMPLING[rank],
        maxbatchsize=1,  # so that the transforms share one grid in memory
    )
