"""The one place that chooses how a sum is evaluated.

Each path has an estimate of its time, in nanoseconds, and the smallest wins. The estimates need
only be right within a factor of two or so: near a switch both paths are about as good.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from .. import _checks
from ..coordinates import radial, tangents
from ..elements import CosineElement, Dipole, Element, Isotropic, ShortDipole
from ..sums import scalar_sum, vector_sum
from ..units import BETA
from . import nufft
from .blocks import SCALAR_TERM, refuse_if_endless, slices
from .cosine import cosine_sum
from .geometry import tightest_box
from .lattice import Lattice, find_lattice, polynomial_sum
from .quadrature import gauss

VECTOR_TERM = 100.0  # one term of `vector_sum`
MAX_GRID = 2**25  # points in a transform's grid: 512 MiB
THREADS_FROM = 3e7  # below this many nanoseconds, waking threads costs more than they save

Path = tuple[float, Callable[[np.ndarray], np.ndarray]]  # the estimate, and the function


class PhaseSum:
    """Σ wₙ exp(jβ r̂·rₙ) as a function of directions (3, ...), for weights (N,) or (K, N)."""

    def __init__(self, positions: np.ndarray, weights: np.ndarray) -> None:
        self.positions, self.weights = positions, np.atleast_2d(weights)
        self._leading = weights.shape[:-1]

    def __call__(self, r: np.ndarray) -> np.ndarray:
        flat = r.reshape(3, -1)
        return fastest(self.paths(flat.shape[1]))(flat).reshape(self._leading + r.shape[1:])

    def cost(self, m: int) -> float:
        return min(cost for cost, _ in self.paths(m).values())

    def paths(self, m: int) -> dict[str, Path]:
        """Every way worth considering to evaluate the sum in m directions."""
        k, n = self.weights.shape
        paths: dict[str, Path] = {"direct": (1e4 + SCALAR_TERM * n * m, self._direct)}
        if m < 24 or n < 3 or n * m < 3000:  # even looking for a shortcut would take longer
            return paths

        def add_transform(name: str, cost: float, function: Callable[..., np.ndarray]) -> None:
            # finufft is imported only once it would win.
            if cost < min(known for known, _ in paths.values()) and nufft.library():
                paths[name] = (cost, partial(function, threads=int(cost < THREADS_FROM)))

        if lattice := self.lattice:
            cells, rank = math.prod(lattice.shape), len(lattice.shape)
            rows = 2 * cells**0.5 if rank == 1 else lattice.shape[-1] + cells / lattice.shape[-1]
            cost = 6e4 + m * (30 * rank + k * (3 * rows + 0.7 * cells))
            paths["polynomial"] = (cost, partial(polynomial_sum, lattice))
            grid = math.prod(max(2 * side, 2 * nufft.KERNEL_WIDTH) for side in lattice.shape)
            if grid <= MAX_GRID:
                cost = 6e5 + k * (25 * grid + m * _spreading(rank))
                add_transform("lattice nufft", cost, partial(nufft.lattice_transform, lattice))
        elif n * m > 1e5:
            axes, sides = self._box
            finer = nufft.UPSAMPLING[max(1, len(axes))]
            grid = math.prod(finer * (2 * finer * sides + nufft.KERNEL_WIDTH + 2))
            if len(axes) and grid <= MAX_GRID:
                cost = 1e6 + 100 * (n + m) + k * (20 * grid + (n + m) * _spreading(len(axes)))
                transform = partial(nufft.scattered_transform, self.positions, self.weights, axes)
                add_transform("scattered nufft", cost, transform)
        return paths

    @cached_property
    def lattice(self) -> Lattice | None:
        return find_lattice(self.positions, self.weights)

    @cached_property
    def _box(self) -> tuple[np.ndarray, np.ndarray]:
        return tightest_box(self.positions)

    def _direct(self, r: np.ndarray) -> np.ndarray:
        total = np.zeros((len(self.weights), r.shape[1]), complex)
        for n, m in slices(len(self.positions), r.shape[1]):
            total[:, m] += scalar_sum(self.positions[n], self.weights[:, n], r[:, m])
        return total


class Pattern:
    """The far field of equal elements as a function of directions (3, ...).

    `composite.pattern_of` makes one for any array.
    """

    unit = 1.0  # the true field over this one

    def __init__(
        self,
        element: Element,
        positions: np.ndarray,
        weights: np.ndarray,
        rotations: np.ndarray | None,
    ) -> None:
        self.element, self.positions, self.weights = element, positions, weights
        self.turned = rotations is not None and not isinstance(element, Isotropic)
        self._rotations, self.factor = rotations, PhaseSum(positions, weights)

    @cached_property
    def rotations(self) -> np.ndarray:
        turns = np.eye(3) if self._rotations is None else self._rotations
        return np.broadcast_to(turns, (len(self.weights), 3, 3))

    @cached_property
    def multiplies(self) -> bool:
        """Whether the pattern is one element's times the array factor."""
        return not self.turned or len(self.orientations[0]) == 1

    def power(self, r: np.ndarray) -> np.ndarray:
        if not self.multiplies:
            field = self.vector(r)
            return (field.real**2 + field.imag**2).sum(axis=0)
        factor = self.factor(r)
        return (factor.real**2 + factor.imag**2) * self.element_power(r)

    def element_power(self, r: np.ndarray) -> np.ndarray:
        return self.element._power(_in_axes(self.rotations[0], r) if self.turned else r)

    def components(
        self, theta: np.ndarray, phi: np.ndarray, r: np.ndarray | None = None
    ) -> np.ndarray:
        """(F_θ, F_φ), for θ in [0, π]. `r` is r̂, where the caller has it already."""
        r = radial(theta, phi) if r is None else r
        if not self.turned:
            factor = self.factor(r)
            return np.array([part * factor for part in self.element._components(theta, phi)])
        field = self.vector(r)
        return np.array([(field * unit).sum(axis=0) for unit in tangents(theta, phi)])

    def uncertainty(self, r: np.ndarray) -> np.ndarray:
        """How far the rounding and the steps of a table may move |F|."""
        if self.element._built_in:
            return np.zeros(r.shape[1:])
        errors = [
            self.element._uncertainty(_in_axes(rotation, r)) for rotation in self.orientations[0]
        ]
        if not np.any(errors):
            return errors[0]
        sums = [np.abs(factor(r)) for factor in self._subarrays]
        return np.linalg.norm(np.multiply(errors, sums), axis=0)

    @cached_property
    def detail(self) -> float:
        """What the elements add to the width of the aperture, in wavelengths."""
        return float(self.element._size)

    @property
    def margin(self) -> float:
        """What an integral should add again, where `detail` is only an estimate."""
        return float(self.element._margin)

    @cached_property
    def horizons(self) -> np.ndarray | None:
        """Normals (K, 3) of the planes in which elements' patterns break off. None if unknown."""
        if self.element._horizons is None:
            return None
        own = np.reshape(self.element._horizons, (-1, 3))
        return (
            np.einsum("kij,hj->khi", self.orientations[0], own).reshape(-1, 3) if len(own) else own
        )

    @property
    def grounded(self) -> bool:
        """Whether z = 0 is a ground plane, the array's or one that its elements bring."""
        return self.element._grounded and bool((self.orientations[0][:, 2, 2] > 1 - 1e-14).all())

    @property
    def has_cliffs(self) -> bool:
        """Whether the field may jump on a horizon, and so have its peak there."""
        return not self.element._built_in

    def vector(self, r: np.ndarray) -> np.ndarray:
        flat = r.reshape(3, -1)
        return fastest(self.paths(flat.shape[1]))(flat).reshape(r.shape)

    @property
    def accuracy(self) -> float:
        """A bound on the error of every path, as a share of Σ|w|."""
        solid = self.turned or np.ptp(self.positions, axis=0).all()
        return 10 * nufft.TOLERANCE[3 if solid else 2] + 1e-15 * len(self.weights)

    def cost(self, m: int) -> float:
        """The estimated time of `power` in m directions."""
        if self.turned:
            return min(cost for cost, _ in self.paths(m).values())
        return self.factor.cost(m)

    def paths(self, m: int) -> dict[str, Path]:
        """Every way worth considering to evaluate the vector field in m directions."""
        n = len(self.positions)
        paths: dict[str, Path] = {"direct": (5e4 + VECTOR_TERM * n * m, self._direct)}
        if isinstance(self.element, CosineElement):
            parts = self.positions, self.weights, self.element.exponent, self.rotations
            paths["cosine"] = (6e4 + 50 * n * m, partial(cosine_sum, *parts))
        if m < 8 or n * m < 1000:
            return paths
        if 2 * len(self.orientations[0]) <= n:
            cost = sum(5e4 + 60 * m + factor.cost(m) for factor in self._subarrays)
            paths["subarrays"] = (cost, self._by_subarrays)
        if isinstance(self.element, ShortDipole | Dipole) and self._currents:
            paths["currents"] = (3e4 + 30 * m + self._currents.cost(m), self._by_currents)
        return paths

    @cached_property
    def orientations(self) -> tuple[np.ndarray, np.ndarray]:
        """The distinct rotations, and which of them each element has."""
        if not self.turned:
            return np.eye(3)[None], np.zeros(len(self.positions), int)
        keys = self.rotations.reshape(-1, 9)
        if isinstance(self.element, ShortDipole | Dipole):  # only the wire's direction matters
            keys = self.rotations @ _checks.unit_vector(self.element.axis)
        keys = np.ascontiguousarray(keys.round(14) + 0.0)
        rows = keys.view(f"V{keys[0].nbytes}").ravel()
        _, first, which = np.unique(rows, return_index=True, return_inverse=True)
        return self.rotations[first], which

    def _direct(self, r: np.ndarray) -> np.ndarray:
        total = np.zeros(r.shape, complex)
        for n, m in slices(len(self.positions), r.shape[1], terms=2**13):
            total[:, m] += vector_sum(
                self.positions[n], self.weights[n], self.element, self.rotations[n], r[:, m]
            )
        return total

    @cached_property
    def _subarrays(self) -> list[PhaseSum]:
        which = self.orientations[1]
        groups = np.split(np.argsort(which, kind="stable"), np.bincount(which).cumsum()[:-1])
        return [PhaseSum(self.positions[group], self.weights[group]) for group in groups]

    def _by_subarrays(self, r: np.ndarray) -> np.ndarray:
        """Pattern multiplication holds within each set of equally turned elements."""
        total = np.zeros(r.shape, complex)
        for rotation, factor in zip(self.orientations[0], self._subarrays, strict=True):
            if isinstance(self.element, CosineElement):  # it radiates nothing behind
                lit = np.flatnonzero(rotation[:, 2] @ r > 0)
                field = self._subarray_field(rotation, factor, r.take(lit, axis=1))
                for component, part in zip(total, field, strict=True):
                    component[lit] += part
            else:
                total += self._subarray_field(rotation, factor, r)
        return total

    def _subarray_field(self, rotation: np.ndarray, factor: PhaseSum, r: np.ndarray) -> np.ndarray:
        af, field = factor(r), np.empty(r.shape, complex)
        for _, m in slices(1, r.shape[1], terms=2**13):
            field[:, m] = (rotation @ self.element._vector(rotation.T @ r[:, m])) * af[m]
        return field

    @cached_property
    def _currents(self) -> PhaseSum | None:
        """Dipoles as point currents, whose x, y and z parts are three scalar arrays."""
        assert isinstance(self.element, ShortDipole | Dipole)
        offsets, moments = np.zeros(1), np.ones(1)
        if isinstance(self.element, Dipole):
            half = self.element.length / 2
            offsets, moments = gauss(0, half, 2 * BETA)
            moments = moments * np.sin(BETA * (half - offsets))
            moments /= BETA * half**2 * self.element._peak
            offsets, moments = np.append(offsets, -offsets), np.tile(moments, 2)
        if len(self.positions) * len(offsets) > _checks.MAX_ELEMENTS:
            return None
        wires = self.rotations @ _checks.unit_vector(self.element.axis)
        points = self.positions[:, None] + offsets[:, None] * wires[:, None]
        currents = (wires.T * self.weights)[:, :, None] * moments
        return PhaseSum(points.reshape(-1, 3), currents.reshape(3, -1))

    def _by_currents(self, r: np.ndarray) -> np.ndarray:
        assert self._currents
        total = self._currents(r)
        return (total * r).sum(axis=0) * r - total


def fastest(paths: dict[str, Path]) -> Callable[[np.ndarray], np.ndarray]:
    cost, function = min(paths.values(), key=lambda path: path[0])
    refuse_if_endless(cost)
    return function


def _in_axes(rotation: np.ndarray, r: np.ndarray) -> np.ndarray:
    return np.einsum("ji,j...->i...", rotation, r)


def _spreading(rank: int) -> float:
    """The time finufft takes for each point, in one, two or three dimensions."""
    return (100.0, 220.0, 900.0)[rank - 1]
