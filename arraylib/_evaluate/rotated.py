"""The field of equal elements that face different ways, by whichever path is fastest.

The times are estimated as in `phase_sum`.
"""

from functools import cached_property
from typing import Any

import numpy as np

from .. import _checks
from ..coordinates import HORIZON
from ..sums import vector_sum
from ..units import BETA
from .blocks import refuse_if_endless, slices
from .phase_sum import Path, PhaseSum, fastest

VECTOR_TERM = 100.0  # nanoseconds for one term of `vector_sum`
VECTOR_TERMS = 2**13  # in a block: fewer than for scalars, since each has three components
FEW_TERMS = 1000  # the plain sum of these is quicker than looking for a shortcut
FEW_DIRECTIONS = 8  # likewise, however many the elements


class RotatedSum:
    """Σ wₙ exp(jβ r̂·rₙ) Rₙ f(Rₙ⁻¹ r̂), as x, y and z components, in directions (3, ...)."""

    def __init__(
        self, element: Any, positions: np.ndarray, weights: np.ndarray, rotations: np.ndarray
    ) -> None:
        self.element, self.positions = element, positions
        self.weights, self.rotations = weights, rotations
        _, first, self._orientation_of = np.unique(
            self._orientation_keys(), return_index=True, return_inverse=True
        )
        #: The distinct rotations.
        self.orientations = rotations[first]

    def __call__(self, r: np.ndarray) -> np.ndarray:
        flat = r.reshape(3, -1)
        path = fastest(self.paths(flat.shape[1]))
        refuse_if_endless(path.nanoseconds)
        return path.function(flat).reshape(r.shape)

    def paths(self, m: int) -> dict[str, Path]:
        """Every way worth considering to evaluate the sum in m directions, by name."""
        n = len(self.positions)
        paths = {"direct": Path(5e4 + VECTOR_TERM * n * m, self._direct)}
        many_alike = 2 * len(self.orientations) <= n
        if m >= FEW_DIRECTIONS and n * m >= FEW_TERMS and many_alike:
            # Estimating each subarray would itself take time, so the largest stands for all.
            time = len(self.subarrays) * (5e4 + 60 * m + self._largest_subarray.cost(m))
            paths["subarrays"] = Path(time, self._by_subarrays)
        return paths

    @cached_property
    def subarrays(self) -> list[PhaseSum]:
        """The array factor of the elements that have each of the `orientations`."""
        order = np.argsort(self._orientation_of, kind="stable")
        groups = np.split(order, np.bincount(self._orientation_of).cumsum()[:-1])
        return [PhaseSum(self.positions[group], self.weights[group]) for group in groups]

    @cached_property
    def _largest_subarray(self) -> PhaseSum:
        return max(self.subarrays, key=lambda factor: len(factor.positions))

    def _orientation_keys(self) -> np.ndarray:
        """One item for each element, equal for those that radiate alike."""
        return _as_keys(self.rotations.reshape(-1, 9))

    def _direct(self, r: np.ndarray) -> np.ndarray:
        total = np.zeros(r.shape, complex)
        for n, m in slices(len(self.positions), r.shape[1], VECTOR_TERMS):
            total[:, m] += vector_sum(
                self.positions[n], self.weights[n], self.element, self.rotations[n], r[:, m]
            )
        return total

    def _by_subarrays(self, r: np.ndarray) -> np.ndarray:
        """The field (3, M), by pattern multiplication in each set of equally rotated elements."""
        total = np.zeros(r.shape, complex)
        for rotation, factor in zip(self.orientations, self.subarrays, strict=True):
            total += self._subarray_field(rotation, factor, r)
        return total

    def _subarray_field(self, rotation: np.ndarray, factor: PhaseSum, r: np.ndarray) -> np.ndarray:
        af, field = factor(r), np.empty(r.shape, complex)
        for _, m in slices(1, r.shape[1], VECTOR_TERMS):
            field[:, m] = (rotation @ self.element._vector(rotation.T @ r[:, m])) * af[m]
        return field


class DipoleSum(RotatedSum):
    """For dipoles, which have `axis` and `_point_currents`."""

    def paths(self, m: int) -> dict[str, Path]:
        paths = super().paths(m)
        if m >= FEW_DIRECTIONS and len(self.positions) * m >= FEW_TERMS and self._currents:
            paths["currents"] = Path(3e4 + 30 * m + self._currents.cost(m), self._by_currents)
        return paths

    @cached_property
    def _wires(self) -> np.ndarray:
        return self.rotations @ _checks.unit_vector(self.element.axis)

    def _orientation_keys(self) -> np.ndarray:
        return _as_keys(self._wires)  # Spinning a wire about itself changes nothing.

    @cached_property
    def _currents(self) -> PhaseSum | None:
        """The wires as point currents, a set of weights for each of x, y, z. None if too many."""
        offsets, moments = self.element._point_currents()
        if len(self.positions) * len(offsets) > _checks.MAX_ELEMENTS:
            return None
        points = self.positions[:, None] + offsets[:, None] * self._wires[:, None]
        currents = (self._wires.T * self.weights)[:, :, None] * moments
        return PhaseSum(points.reshape(-1, 3), currents.reshape(3, -1))

    def _by_currents(self, r: np.ndarray) -> np.ndarray:
        """The far field is minus the part of the currents' sum that is perpendicular to r̂."""
        assert self._currents
        total = self._currents(r)
        return (total * r).sum(axis=0) * r - total


class CosineSum(RotatedSum):
    """For cosine elements, which have `exponent`. It spends no work on the space behind them."""

    def paths(self, m: int) -> dict[str, Path]:
        time = 6e4 + VECTOR_TERM / 2 * len(self.positions) * m
        return super().paths(m) | {"cosine": Path(time, self._in_front)}

    def _by_subarrays(self, r: np.ndarray) -> np.ndarray:
        total = np.zeros(r.shape, complex)
        for rotation, factor in zip(self.orientations, self.subarrays, strict=True):
            in_front = np.flatnonzero(rotation[:, 2] @ r > 0)
            field = self._subarray_field(rotation, factor, r.take(in_front, axis=1))
            for component, part in zip(total, field, strict=True):
                component[in_front] += part
        return total

    def _in_front(self, r: np.ndarray) -> np.ndarray:
        """With x and z its own axes, an element's field is √(r̂·z)ⁿ [x − (r̂ + z) r̂·x/(1 + r̂·z)]."""
        x, z = (np.ascontiguousarray(self.rotations[:, :, axis]) for axis in (0, 2))
        amplitudes, leads = np.abs(self.weights)[:, None], np.angle(self.weights)[:, None]
        total = np.zeros((2, *r.shape))  # the real and the imaginary part
        for n, m in slices(len(self.positions), r.shape[1], 2 * VECTOR_TERMS):
            cosine = z[n] @ r[:, m]
            phase = BETA * self.positions[n] @ r[:, m] + leads[n]
            in_front = cosine > HORIZON
            wave = np.zeros((2, *cosine.shape))
            np.cos(phase, out=wave[0], where=in_front)
            np.sin(phase, out=wave[1], where=in_front)
            wave *= amplitudes[n] * np.abs(cosine) ** (self.element.exponent / 2)
            total[:, :, m] += x[n].T @ wave
            wave *= x[n] @ r[:, m] / (1 + np.abs(cosine))
            total[:, :, m] -= z[n].T @ wave + r[:, m] * wave.sum(axis=1, keepdims=True)
        return total[0] + 1j * total[1]


def _as_keys(rows: np.ndarray) -> np.ndarray:
    """Each row as one item of bytes, equal within rounding. These sort far faster than rows."""
    rows = np.ascontiguousarray(rows.round(14) + 0.0)  # Adding 0 turns −0 into 0.
    return rows.view(f"V{rows[0].nbytes}").ravel()
