"""The usual ways to lay out an array. All lengths are in wavelengths."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from .arrays import Array, Elements

MOST_ROTATED = 10**6  # elements: each has a matrix of nine numbers besides its position


def linear_array(
    n: int,
    spacing: float = 0.5,
    *,
    axis: str = "z",
    phase_step: float = 0.0,
    weights: ArrayLike | None = None,
    element: Elements = None,
) -> Array:
    """Element k at k·d along `axis`, fed with wₖ exp(jkα), where α is `phase_step`.

    Along z the array factor is Σ wₖ exp(jkψ), with ψ = βd cos θ + α.

    Args:
        n: The number of elements.
        spacing: Between neighbours, in wavelengths.
        axis: The direction of the line: "x", "y" or "z".
        phase_step: α, each element's lead over the one before, in radians.
        weights: One complex number for each element; 1 by default.
        element: As for `Array`; `Isotropic` by default.

    Returns:
        An `Array` of n elements, the first at the origin.

    >>> linear_array(3, 0.25).positions[:, 2]
    array([0.  , 0.25, 0.5 ])
    """
    k, _, weights = _grid(_checks.count("n", n), None, weights)
    positions = np.outer(k * _checks.positive("spacing", spacing), _checks.unit_vector(axis))
    # Endfire at a wide spacing needs a step of βd, and Hansen and Woodyard a little more.
    phase_step = _checks.angle("phase_step", phase_step, limit=2 * np.pi * (1 + float(spacing)))
    return Array(positions, weights * np.exp(1j * k * phase_step), element)


def planar_array(
    nx: int,
    ny: int,
    dx: float = 0.5,
    dy: float = 0.5,
    *,
    weights: ArrayLike | None = None,
    element: "Elements | Sequence[Elements]" = None,
) -> Array:
    """Element (i, j) at (i·dx, j·dy, 0), fed with weights[i, j]. It is number i·ny + j.

    Args:
        nx: The number of elements along x.
        ny: The number along y.
        dx: The spacing along x, in wavelengths.
        dy: The spacing along y, in wavelengths.
        weights: Complex, of shape (nx, ny); 1 by default.
        element: As for `Array`, or nested like the weights; `Isotropic` by default.

    Returns:
        An `Array` of nx·ny elements in the plane z = 0.

    >>> planar_array(4, 3)
    <Array of 12 × Isotropic(), spanning 1.5 × 1 × 0 λ>
    """
    i, j, weights = _grid(_checks.count("nx", nx), _checks.count("ny", ny), weights)
    x, y = i * _checks.positive("dx", dx), j * _checks.positive("dy", dy)
    return Array(np.column_stack([x, y, 0 * x]), weights, _flat(element, nx, ny))


def triangular_array(
    nx: int,
    ny: int,
    spacing: float,
    *,
    weights: ArrayLike | None = None,
    element: "Elements | Sequence[Elements]" = None,
) -> Array:
    """An equilateral lattice: ny rows along x, √3·d/2 apart, the odd ones shifted by d/2.

    Args:
        nx: The number of elements along x.
        ny: The number of rows.
        spacing: Between neighbours, in wavelengths.
        weights: Complex, of shape (nx, ny); 1 by default.
        element: As for `Array`, or nested like the weights; `Isotropic` by default.

    Returns:
        An `Array` of nx·ny elements in the plane z = 0.

    >>> triangular_array(1, 2, 1.0).positions.round(3)
    array([[0.   , 0.   , 0.   ],
           [0.5  , 0.866, 0.   ]])
    """
    i, j, weights = _grid(_checks.count("nx", nx), _checks.count("ny", ny), weights)
    lattice = np.column_stack([i + j % 2 / 2, j * np.sqrt(3) / 2, 0 * i])
    return Array(lattice * _checks.positive("spacing", spacing), weights, _flat(element, nx, ny))


def ring_array(
    n: int, radius: float, *, weights: ArrayLike | None = None, element: Elements = None
) -> Array:
    """A ring round the z axis, element k at azimuth 2πk/n: one row of `cylinder_array`.

    Args:
        n: The number of elements.
        radius: In wavelengths.
        weights: One complex number for each element; 1 by default.
        element: As for `Array`; `Isotropic` by default.

    Returns:
        An `Array` of n elements in the plane z = 0, each facing outward.

    >>> ring_array(4, 2.0).positions[1].round(12)
    array([0., 2., 0.])
    """
    _, _, weights = _grid(_checks.count("n", n), None, weights)
    return cylinder_array(n, 1, radius, weights=weights, element=element)


def cylinder_array(
    n_around: int,
    n_rows: int,
    radius: float,
    dz: float = 0.5,
    *,
    weights: ArrayLike | None = None,
    element: "Elements | Sequence[Elements]" = None,
) -> Array:
    """Element (k, m) at azimuth 2πk/n_around and height m·dz, fed with weights[k, m].

    Each is turned so that its own z axis looks outward and its own x axis points up.

    Args:
        n_around: The number of elements in each circle.
        n_rows: The number of circles.
        radius: In wavelengths.
        dz: The spacing of the circles, in wavelengths.
        weights: Complex, of shape (n_around, n_rows); 1 by default.
        element: As for `Array`, or nested like the weights; `Isotropic` by default.

    Returns:
        An `Array` of n_around·n_rows elements.

    >>> cylinder_array(8, 2, 1.0).rotations[0] @ [0, 0, 1]
    array([1., 0., 0.])
    """
    n_around, n_rows = _checks.count("n_around", n_around), _checks.count("n_rows", n_rows)
    _checks.count("the number of turned elements", n_around * n_rows, most=MOST_ROTATED)
    k, m, weights = _grid(n_around, n_rows, weights)
    azimuth = 2 * np.pi * k / n_around
    outward = np.column_stack([np.cos(azimuth), np.sin(azimuth), 0 * k])
    up = np.broadcast_to([0.0, 0.0, 1.0], outward.shape)
    positions = _checks.positive("radius", radius) * outward
    positions[:, 2] = m * _checks.positive("dz", dz)
    rotations = np.stack([up, np.cross(outward, up), outward], -1)
    return Array(positions, weights, _flat(element, n_around, n_rows), rotations)


def _flat(element: Any, rows: int, columns: int) -> Any:
    """Elements given row by row, as weights may be, in one list."""
    lists = list | tuple | np.ndarray
    if not isinstance(element, lists) or not any(isinstance(row, lists) for row in element):
        return element
    if len(element) != rows or any(np.shape(row)[:1] != (columns,) for row in element):
        raise ValueError(f"a nested list of elements must have shape ({rows}, {columns})")
    return [each for row in element for each in row]


def _grid(
    rows: int, columns: int | None, weights: ArrayLike | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The row, the column and the weight of every element, flattened."""
    shape = (rows,) if columns is None else (rows, columns)
    n = _checks.count("the number of elements", rows * (columns or 1))
    row, column = np.divmod(np.arange(n), columns or 1)
    return row, column, np.ones(n) if weights is None else _checks.weights(weights, shape).ravel()
