"""The array factor as a non-uniform fast Fourier transform, by finufft."""

from functools import cache
from typing import Any

import numpy as np

from ..units import BETA
from .lattice import Lattice, shifted

# By the number of dimensions. In three, both digits and a fine grid are dear.
TOLERANCE = {1: 1e-12, 2: 1e-12, 3: 1e-10}
UPSAMPLING = {1: 2.0, 2: 2.0, 3: 1.5}
KERNEL_WIDTH = 13  # about how many grid points per axis finufft touches for each point


@cache
def library() -> Any:
    """The finufft module, or None where it is missing or cannot be loaded."""
    try:
        import finufft
    except (ImportError, OSError):
        return None
    return finufft


def lattice_transform(lattice: Lattice, r: np.ndarray, threads: int) -> np.ndarray:
    """Type 2: from a lattice to any directions."""
    plan = _plan(2, lattice.shape, len(lattice.weights), threads, max(lattice.shape))
    plan.setpts(*(BETA * lattice.steps[:, None] * r[lattice.axes]))
    centre = lattice.origin.copy()
    centre[lattice.axes] += np.array(lattice.shape) // 2 * lattice.steps
    return shifted(plan.execute(lattice.weights).reshape(-1, r.shape[1]), centre, r)


def scattered_transform(
    positions: np.ndarray, weights: np.ndarray, axes: np.ndarray, r: np.ndarray, threads: int
) -> np.ndarray:
    """Type 3: from any positions to any directions. The rows of `axes` span the positions."""
    off_axes = positions[0] - positions[0] @ axes.T @ axes
    sources = np.einsum("ai,ni->an", axes, positions, order="C")
    targets = np.einsum("ai,im->am", BETA * axes, r, order="C")
    plan = _plan(3, len(axes), len(weights), threads, 4 * np.ptp(sources, axis=1).max())
    plan.setpts(*sources, **dict(zip("stu", targets, strict=False)))
    total = plan.execute(np.ascontiguousarray(weights)).reshape(-1, r.shape[1])
    return total if len(axes) == 3 else shifted(total, off_axes, r)


def _plan(kind: int, size: Any, transforms: int, threads: int, longest_side: float) -> Any:
    rank = size if kind == 3 else len(size)
    # A long grid has large phases, with their own rounding error. finufft refuses to promise less.
    tolerance = max(TOLERANCE[rank], 2e-16 * longest_side)
    # One transform at a time, so that they share one grid in memory.
    options = {"nthreads": threads, "upsampfac": UPSAMPLING[rank], "maxbatchsize": 1}
    return library().Plan(kind, size, transforms, eps=tolerance, isign=1, **options)
