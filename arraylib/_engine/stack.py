"""Many unturned tables on one grid, which share the work of finding a direction's place in it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..units import BETA
from .lattice import phasor
from .spline import BLOCK, Spline

DEPTH = 16  # tables side by side in memory: enough for the processor's vector instructions
MANY = 5000  # directions, which repay that copy


class Stack:
    """Σ wₙ exp(jβ r̂·rₙ) fₙ(θ, φ), where fₙ is a spline about its phase centre at rₙ."""

    def __init__(
        self, splines: Sequence[Spline], places: Sequence[np.ndarray], weights: Sequence[complex]
    ) -> None:
        self._splines, self._places = splines, np.array(places)
        self._weights = np.multiply(weights, [spline.scale for spline in splines])
        self._layers = [slice(first, first + DEPTH) for first in range(0, len(splines), DEPTH)]
        self.size = max(spline.size for spline in splines)

    @cached_property
    def _side_by_side(self) -> list[np.ndarray]:
        # As items of 32 bytes, the four numbers of a coefficient move together.
        columns = [spline.coefficients.view("V32").ravel() for spline in self._splines]
        return [np.stack(columns[layer], axis=1).view(float) for layer in self._layers]

    def __call__(self, theta: np.ndarray, phi: np.ndarray, r: np.ndarray) -> np.ndarray:
        field = np.zeros((2, len(theta)), complex)
        for start in range(0, len(theta), BLOCK):
            block = slice(start, start + BLOCK)
            basis = self._splines[0].basis(theta[block], phi[block])
            for k, layer in enumerate(self._layers):
                waves = phasor(np.einsum("im,ni->mn", r[:, block], BETA * self._places[layer]))
                waves *= self._weights[layer]
                if len(theta) > MANY or "_side_by_side" in vars(self):
                    numbers = basis @ self._side_by_side[k]
                else:
                    each = (spline.coefficients.reshape(-1, 4) for spline in self._splines[layer])
                    numbers = np.hstack([basis @ coefficients for coefficients in each])
                own = numbers.view(complex).reshape(*waves.shape, 2)
                for component in (0, 1):
                    field[component, block] += np.einsum("mn,mn->m", own[..., component], waves)
        return field
