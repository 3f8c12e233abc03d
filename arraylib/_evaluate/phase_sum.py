"""The array factor, by whichever path is fastest.

Each path has an estimate of its time in nanoseconds, as set-up plus time per item, and the
smallest wins. The coefficients are fitted to timings on one machine. They need only be right
within a factor of two or so: near a switch, both paths are about as good.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ..sums import scalar_sum
from . import nufft
from .blocks import SCALAR_TERM, refuse_if_endless, slices
from .lattice import Lattice, find_lattice, polynomial_sum

FEW_TERMS = 3000  # the plain sum of these is quicker than looking for a shortcut
FEW_DIRECTIONS = 24  # the plain sum in so few costs no more than finding a lattice
MANY_TERMS = 10**5  # below this, a transform of scattered positions never repays its set-up
MAX_GRID = 2**25  # points in a transform's grid: 512 MiB
THREADS_FROM = 3e7  # below this many nanoseconds, waking threads costs more than they save
SPREADING = {1: 100.0, 2: 220.0, 3: 900.0}  # finufft's time for each point, by dimensions


class Path(NamedTuple):
    """One way to evaluate a sum, as a function of directions (3, M)."""

    nanoseconds: float
    function: Callable[[np.ndarray], np.ndarray]


def fastest(paths: dict[str, Path]) -> Path:
    return min(paths.values(), key=lambda path: path.nanoseconds)


class PhaseSum:
    """Σ wₙ exp(jβ r̂·rₙ) as a function of directions (3, ...), for weights (N,) or (K, N)."""

    def __init__(self, positions: np.ndarray, weights: np.ndarray) -> None:
        self.positions, self.weights = positions, np.atleast_2d(weights)
        self._leading_shape = weights.shape[:-1]

    def __call__(self, r: np.ndarray) -> np.ndarray:
        flat = r.reshape(3, -1)
        if len(self.positions) * flat.shape[1] < FEW_TERMS:
            total = scalar_sum(self.positions, self.weights, flat)
        else:
            path = fastest(self.paths(flat.shape[1]))
            refuse_if_endless(path.nanoseconds)
            total = path.function(flat)
        return total.reshape(self._leading_shape + r.shape[1:])

    def cost(self, m: int) -> float:
        """The estimated time in m directions, in nanoseconds."""
        return fastest(self.paths(m)).nanoseconds

    def paths(self, m: int) -> dict[str, Path]:
        """Every way worth considering to evaluate the sum in m directions, by name."""
        sets, n = self.weights.shape
        paths = {"direct": Path(1e4 + SCALAR_TERM * n * m, self._direct)}
        if m < FEW_DIRECTIONS or n < 3 or n * m < FEW_TERMS:
            return paths

        def add_transform(name: str, grid: float, time: float, function: Callable) -> None:
            # In this order, so that finufft is imported only once it would win.
            if grid <= MAX_GRID and time < fastest(paths).nanoseconds and nufft.library():
                paths[name] = Path(time, partial(function, threaded=time >= THREADS_FROM))

        if lattice := self.lattice:
            cells, rank = math.prod(lattice.shape), len(lattice.shape)
            last_side = cells**0.5 if rank == 1 else lattice.shape[-1]
            powers = last_side + cells / last_side
            time = 6e4 + m * (30 * rank + sets * (3 * powers + 0.7 * cells))
            paths["polynomial"] = Path(time, partial(polynomial_sum, lattice))
            grid = nufft.lattice_grid_size(lattice)
            time = 6e5 + sets * (25 * grid + m * SPREADING[rank])
            add_transform("lattice nufft", grid, time, partial(nufft.lattice_transform, lattice))
        elif n * m > MANY_TERMS and len(self._box.axes):
            axes, grid = self._box.axes, nufft.scattered_grid_size(self._box)
            time = 1e6 + 100 * (n + m) + sets * (20 * grid + (n + m) * SPREADING[len(axes)])
            transform = partial(nufft.scattered_transform, self.positions, self.weights, axes)
            add_transform("scattered nufft", grid, time, transform)
        return paths

    @cached_property
    def lattice(self) -> Lattice | None:
        return find_lattice(self.positions, self.weights)

    @cached_property
    def _box(self) -> nufft.Box:
        return nufft.tightest_box(self.positions)

    def _direct(self, r: np.ndarray) -> np.ndarray:
        total = np.zeros((len(self.weights), r.shape[1]), complex)
        for n, m in slices(len(self.positions), r.shape[1]):
            total[:, m] += scalar_sum(self.positions[n], self.weights[:, n], r[:, m])
        return total
