"""One unturned table on its own, whose spline is cheap on any grid of θ and φ."""

import math

import numpy as np

from ..coordinates import angles_of
from ..units import BETA
from .dispatch import Pattern
from .parts import Part
from .quadrature import gauss, round_the_circle
from .spline import Spline

WIDEST = 40  # wavelengths: the grids of a finer pattern must be taken in blocks


class LoneTable(Pattern):
    """Its power depends neither on its position nor on its phase centre."""

    def __init__(self, part: Part, spline: Spline, gain: float) -> None:
        super().__init__(*part)
        self.spline, self._gain = spline, abs(part.weights[0] * gain * spline.scale) ** 2

    def power(self, r: np.ndarray) -> np.ndarray:
        return self._gain * self.spline.power(*angles_of(r))

    def on_grid(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """The power at (theta[i], phi[j])."""
        return self._gain * self.spline.power_on_grid(theta, phi)

    def mean_power(self) -> float:
        """The rule ends where the table does."""
        grid, rate = self.spline.grid, BETA * self.spline.size
        theta, down = gauss(*grid.theta_span, rate + 1, grid.theta_span != (0, np.pi))
        phi, across = gauss(*grid.phi_span, rate) if grid.phi_span else round_the_circle(rate)
        total = np.einsum("i,ij,j", down * np.sin(theta), self.on_grid(theta, phi), across)
        return float(total / (4 * math.pi))
