"""Elements on a rectangular lattice, where the array factor is a polynomial."""

import math
from dataclasses import dataclass

import numpy as np

from ..units import BETA


@dataclass(frozen=True)
class Lattice:
    """weights[k, i, j, ...] stands at origin + (i·steps[0], j·steps[1], ...) along `axes`."""

    origin: np.ndarray
    axes: list[int]
    steps: np.ndarray
    weights: np.ndarray

    @property
    def shape(self) -> tuple[int, ...]:
        return self.weights.shape[1:]


def find_lattice(positions: np.ndarray, weights: np.ndarray) -> Lattice | None:
    """The lattice that holds these positions to rounding error, unless it is mostly empty."""
    columns = np.ascontiguousarray(positions.T)
    origin, end = columns.min(axis=1), columns.max(axis=1)
    tolerance = 1e-15 * max(-origin.min(), end.max())
    room = 4 * len(positions) + 16
    axes = [axis for axis in range(3) if end[axis] - origin[axis] > tolerance]
    steps, shape, cell = [], [], 0
    for axis in axes:
        offsets, span = columns[axis] - origin[axis], end[axis] - origin[axis]
        last = round(span / offsets[offsets > tolerance].min())
        steps.append(span / last)
        shape.append(last + 1)
        if math.prod(shape) > room:
            return None
        index = np.rint(offsets / steps[-1])
        if np.abs(index * steps[-1] - offsets).max() > tolerance:
            return None
        cell = cell * shape[-1] + index.astype(np.intp)
    if not axes:
        return None
    grid = np.zeros((len(weights), math.prod(shape)), complex)
    for row, values in zip(grid, weights, strict=True):
        np.add.at(row, cell, values)
    return Lattice(origin, axes, np.array(steps), grid.reshape(-1, *shape))


def polynomial_sum(lattice: Lattice, r: np.ndarray) -> np.ndarray:
    """The array factor from powers of z = exp(jβd·cosine): one exponential per axis."""
    grid = lattice.weights
    if len(lattice.shape) == 1:  # fold a line into a square: zⁿ = (z^width)^row · z^column
        width = math.isqrt(grid.shape[1] - 1) + 1
        grid = np.zeros((len(grid), width * -(-grid.shape[1] // width)), complex)
        grid[:, : lattice.shape[0]] = lattice.weights
        grid = grid.reshape(len(grid), -1, width)
    total = np.empty((len(grid), r.shape[1]), complex)
    block = max(64, 2**14 * grid.shape[-1] // grid.size)
    for start in range(0, r.shape[1], block):
        part = slice(start, start + block)
        z = phasor(BETA * lattice.steps[:, None] * r[lattice.axes, part])
        powers = _powers(z[-1], grid.shape[-1])
        partial = _product(grid.reshape(-1, grid.shape[-1]), powers).reshape(*grid.shape[:-1], -1)
        for base in z[-2::-1] if len(z) > 1 else [powers[-1] * z[0]]:
            partial *= _powers(base, partial.shape[-2])
            partial = partial.sum(axis=-2)
        total[:, part] = partial
    return shifted(total, lattice.origin, r)


def phasor(phase: np.ndarray) -> np.ndarray:
    """exp(j·phase), without the cost of a general complex exponential."""
    result = np.empty(phase.shape, complex)
    np.cos(phase, out=result.real)
    np.sin(phase, out=result.imag)
    return result


def shifted(total: np.ndarray, origin: np.ndarray, r: np.ndarray) -> np.ndarray:
    """A sum that was taken about `origin`, referred to the true origin."""
    if origin.any():
        total *= phasor(np.einsum("i,im->m", BETA * origin, r))
    return total


def _product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """a @ b, in pieces that are small enough to stay on one thread."""
    result, columns = np.empty((len(a), b.shape[1]), complex), max(8, 30_000 // a.size)
    for start in range(0, b.shape[1], columns):
        np.matmul(a, b[:, start : start + columns], out=result[:, start : start + columns])
    return result


def _powers(z: np.ndarray, n: int) -> np.ndarray:
    """z⁰ … zⁿ⁻¹ as rows, by doubling."""
    powers = np.empty((n, len(z)), complex)
    powers[0], done = 1, 1
    while done < n:
        more = min(done, n - done)
        np.multiply(powers[:more], powers[done - 1] * z, out=powers[done : done + more])
        done += more
    return powers
