"""Elements on a rectangular lattice, where the array factor is a polynomial."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..units import BETA

ROUNDING = 1e-15  # of the largest coordinate: a position further off is not on the lattice
CELLS_PER_ELEMENT = 4  # an emptier lattice saves nothing
BLOCK_TERMS = 2**14  # partial sums at a time, which stay in the processor's cache
ONE_THREAD_TERMS = 30_000  # numpy starts no threads for a product of matrices this small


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
    """The lattice that holds these positions, with weights (K, N), unless it is mostly empty."""
    columns = np.ascontiguousarray(positions.T)
    origin, end = columns.min(axis=1), columns.max(axis=1)
    tolerance = ROUNDING * max(-origin.min(), end.max())
    axes = [axis for axis in range(3) if end[axis] - origin[axis] > tolerance]
    if not axes:
        return None
    steps, shape, cell = [], [], 0  # `cell` becomes each element's index in the flattened lattice.
    for axis in axes:
        offsets, span = columns[axis] - origin[axis], end[axis] - origin[axis]
        intervals = round(span / offsets[offsets > tolerance].min())
        steps.append(span / intervals)
        shape.append(intervals + 1)
        if math.prod(shape) > CELLS_PER_ELEMENT * (len(positions) + 4):
            return None
        index = np.rint(offsets / steps[-1])
        if np.abs(index * steps[-1] - offsets).max() > tolerance:
            return None
        cell = cell * shape[-1] + index.astype(np.intp)
    grid = np.zeros((len(weights), math.prod(shape)), complex)
    for row, values in zip(grid, weights, strict=True):
        np.add.at(row, cell, values)
    return Lattice(origin, axes, np.array(steps), grid.reshape(-1, *shape))


def steered_direction(lattice: Lattice | None) -> np.ndarray:
    """A guess at the unit vector of the beam, from the mean phase step between neighbours."""
    r, z_axis = np.zeros(3), np.array([0.0, 0.0, 1.0])
    if lattice is None:
        return z_axis
    for k, axis in enumerate(lattice.axes):
        weights = lattice.weights[0].swapaxes(0, k)
        lag = np.angle((weights[:-1] * weights[1:].conj()).sum())
        r[axis] = lag / (BETA * lattice.steps[k])
    if free_axes := [axis for axis in range(3) if axis not in lattice.axes]:
        r[free_axes[0]] = np.sqrt(np.maximum(1 - r @ r, 0))
    return r / np.linalg.norm(r) if r.any() else z_axis


def polynomial_sum(lattice: Lattice, r: np.ndarray) -> np.ndarray:
    """The sums (K, M) from powers of z = exp(jβd·cosine): one exponential for each axis."""
    is_line = len(lattice.shape) == 1
    grid = _folded_into_square(lattice.weights) if is_line else lattice.weights
    rows = grid.reshape(-1, grid.shape[-1])
    total = np.empty((len(grid), r.shape[1]), complex)
    block = max(64, BLOCK_TERMS // len(rows))
    for start in range(0, r.shape[1], block):
        part = slice(start, start + block)
        z = phasor(BETA * lattice.steps[:, None] * r[lattice.axes, part])
        powers = _powers(z[-1], grid.shape[-1])
        sums = _product(rows, powers).reshape(*grid.shape[:-1], -1)
        # Then the other axes, last first. In a folded line, zⁿ = (z^width)^row · z^column.
        for ratio in [powers[-1] * z[0]] if is_line else z[-2::-1]:
            sums *= _powers(ratio, sums.shape[-2])
            sums = sums.sum(axis=-2)
        total[:, part] = sums
    return shifted(total, lattice.origin, r)


def sum_over_separations(lattice: Lattice, kernel: Callable[[np.ndarray], np.ndarray]) -> float:
    """`sums.pair_sum`. All pairs with one separation share a term: the weights' autocorrelation."""
    padded = [2 * side for side in lattice.shape]  # so that no separation wraps round
    spectrum = np.abs(np.fft.fftn(lattice.weights[0], s=padded, axes=range(len(padded)))) ** 2
    lags = [np.fft.fftfreq(n, 1 / n) * step for n, step in zip(padded, lattice.steps, strict=True)]
    # Opposite separations give equal terms, so half of the last axis counts twice.
    lags[-1] = lags[-1][: lattice.shape[-1]]
    pairs = np.fft.rfftn(spectrum, norm="forward").real[..., :-1]
    pairs[..., 1:] *= 2
    distance = np.sqrt(sum(lag**2 for lag in np.ix_(*lags)))
    return float((pairs * kernel(distance)).sum())


def phase_leads(positions: np.ndarray, r: np.ndarray) -> np.ndarray:
    """exp(jβ r̂·rₙ), with shape (N, M). On an evenly spaced line, by products of one exponential."""
    n = len(positions)
    step = (positions[-1] - positions[0]) / max(n - 1, 1)
    unevenness = np.abs(positions - positions[0] - np.outer(np.arange(n), step)).max()
    if unevenness > ROUNDING * np.abs(positions).max():
        return phasor(BETA * positions @ r)
    return shifted(_powers(phasor(BETA * step @ r), n), positions[0], r)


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


def _folded_into_square(weights: np.ndarray) -> np.ndarray:
    """Lines (K, N) cut into rows of about √N, which need 2√N powers of z in place of N."""
    sets, n = weights.shape
    width = math.ceil(math.sqrt(n))
    square = np.zeros((sets, width * math.ceil(n / width)), complex)
    square[:, :n] = weights
    return square.reshape(sets, -1, width)


def _product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """a @ b, in pieces that are small enough to stay on one thread."""
    result = np.empty((len(a), b.shape[1]), complex)
    columns = max(8, ONE_THREAD_TERMS // a.size)
    for start in range(0, b.shape[1], columns):
        part = slice(start, start + columns)
        np.matmul(a, b[:, part], out=result[:, part])
    return result


def _powers(z: np.ndarray, n: int) -> np.ndarray:
    """z⁰ … zⁿ⁻¹ as rows. Each step doubles the number that are known."""
    powers = np.empty((n, len(z)), complex)
    powers[0], done = 1, 1
    while done < n:
        more = min(done, n - done)
        np.multiply(powers[:more], powers[done - 1] * z, out=powers[done : done + more])
        done += more
    return powers
