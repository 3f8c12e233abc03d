"""A bicubic spline through a table of (F_θ, F_φ), continued round φ and over the poles."""

from functools import cached_property
from typing import Any

import numpy as np

from .._evaluate.lattice import phasor
from ..coordinates import TURN, radial
from ..units import BETA
from .grid import Grid
from .source_estimate import phase_centre, source_size

EDGE = 1e-12  # radians: the edge of a table belongs to it
OVERLAP = 10  # samples repeated past each end of a spline, whose effect falls by 3.7 with each
FEW_CUTS = 12  # 30° or more apart, a spline round φ is worse than a Fourier series
JUMP_AT_POLE = 0.05  # of the peak: a table that misses its own continuation by more ends there
ROUNDING = 3e-4  # the relative error of a table with four or five digits


class Spline:
    """A table's field in any direction.

    A source away from the table's origin gives it a fast phase, which a spline follows badly.
    That phase is taken out of the samples, and put back exactly. So is the table's `scale`.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid, self.scale = grid, grid.largest
        self.centre = phase_centre(grid.theta, grid.phi, grid.values / self.scale)
        values = self._centred_table()
        self.size = source_size(grid.theta, grid.phi, values)
        self._cubic = self._fit(values, degree=3)

    def __call__(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """(F_θ, F_φ), with shape (2, ...)."""
        phi, inside = self._placed(theta, phi)
        field = np.moveaxis(self._cubic(np.stack([theta, phi], axis=-1)), -1, 0)
        if self.centre.any():
            field = field * phasor(np.einsum("i,i...", BETA * self.centre, radial(theta, phi)))
        return field * (self.scale * inside)

    def _placed(self, theta: np.ndarray, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """φ moved into the table's own turn, and which directions are inside the table."""
        start = self._columns[0]
        phi = start + (phi - start + EDGE) % TURN - EDGE
        low, high = self.grid.theta_span
        inside = (low - EDGE <= theta) & (theta <= high + EDGE)
        if self.grid.phi_span:
            inside &= phi <= self.grid.phi_span[1] + EDGE
        return phi, inside

    def uncertainty(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """How far the table's rounding and its steps may move |F| in these directions."""
        phi, _ = self._placed(theta, phi)
        i = np.searchsorted(self.grid.theta[1:-1], theta)
        j = np.searchsorted(self._columns[1:-1], phi)
        return self.scale * self._cell_errors[i, j]

    @cached_property
    def _columns(self) -> np.ndarray:
        """The edges of the cells along φ."""
        phi, span = self.grid.phi, self.grid.phi_span
        return phi - phi[0] + span[0] if span else np.append(phi, phi[0] + TURN)

    @cached_property
    def _cell_errors(self) -> np.ndarray:
        """A bound on the error in each cell, from how far a quintic spline lies from the cubic."""
        from scipy.ndimage import maximum_filter

        # Off the middle of each cell, where the two could agree by symmetry.
        inner = [edges[:-1] + 0.4 * np.diff(edges) for edges in (self.grid.theta, self._columns)]
        points = np.stack(np.meshgrid(*inner, indexing="ij"), axis=-1)
        cubic, quintic = self._cubic(points), self._fit(self._centred_table(), degree=5)(points)
        # The gap may be small by chance, so take ten times the largest within two cells.
        gap = np.linalg.norm(cubic - quintic, axis=-1)
        gap = maximum_filter(gap, size=5, mode=("nearest", "wrap"))
        return 10 * gap + ROUNDING * np.linalg.norm(cubic, axis=-1)

    def _centred_table(self) -> np.ndarray:
        """The values with their phase referred to the `centre`, over the `scale`."""
        path = np.einsum("i,ijk", self.centre, radial(self.grid.theta[:, None], self.grid.phi))
        return self.grid.values * (phasor(-BETA * path) / self.scale)

    def _fit(self, values: np.ndarray, degree: int) -> Any:
        """scipy's `NdBSpline` through values (2, θ, φ), from angles (..., 2) to fields (..., 2)."""
        from scipy.interpolate import NdBSpline, make_interp_spline

        theta, phi = self.grid.theta, self._columns
        if not self.grid.phi_span:
            phi, values = _finer_if_few(self.grid.phi, values)
            theta, values = _over_the_poles(theta, phi, values, self.grid.theta_span)
            laps, index = np.divmod(np.arange(-OVERLAP, len(phi) + OVERLAP + 1), len(phi))
            phi, values = phi[index] + TURN * laps, values[:, :, index]
        across = make_interp_spline(phi, values.transpose(2, 1, 0), min(degree, len(phi) - 1))
        down = make_interp_spline(theta, across.c.swapaxes(0, 1), min(degree, len(theta) - 1))
        return NdBSpline((down.t, across.t), down.c, (down.k, across.k))


def _finer_if_few(phi: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A few evenly spaced cuts, with more between them from their Fourier series.

    That gets cos φ exactly. Any other table is returned as it is.
    """
    n, steps = len(phi), np.diff(phi, append=phi[0] + TURN)
    if not 1 < n <= FEW_CUTS or np.ptp(steps) > 1e-3:  # Radians are often rounded to 3 decimals.
        return phi, values
    finer = TURN * np.arange(8 * n) / (8 * n)
    harmonics = np.fft.fftfreq(n, 1 / n)[:, None]
    # The highest harmonic of an even n could turn either way: a cosine takes half of each.
    waves = np.where(harmonics == -n / 2, np.cos(harmonics * finer), np.exp(1j * harmonics * finer))
    return phi[0] + finer, np.einsum("cth,hp->ctp", np.fft.fft(values) / n, waves)


def _over_the_poles(
    theta: np.ndarray, phi: np.ndarray, values: np.ndarray, span: tuple[float, float]
) -> tuple[np.ndarray, np.ndarray]:
    """The table with more rows: each meridian goes on past a pole as the one opposite."""
    extended, rows = [theta], [values]
    for pole, way in ((0.0, 1), (np.pi, -1)):
        own_theta, own = theta[::way][: OVERLAP + 1], values[:, ::way][:, : OVERLAP + 1]
        if pole not in span or len(own_theta) < 4:
            continue
        off_pole = own_theta != pole
        beyond, opposite = 2 * pole - own_theta[off_pole], _half_a_turn_on(phi, own[:, off_pole])
        # A true field's components change sign over a pole, and a table of magnitudes does not.
        # The cubic through the first four rows, carried on past the pole, tells which this is.
        lagrange = np.linalg.solve(np.vander(own_theta[:4] - beyond[0]).T, [0, 0, 0, 1.0])
        expected = np.einsum("t,ctp->cp", lagrange, own[:, :4])
        agreement = (expected * opposite[:, 0].conj()).real.sum(axis=1)
        opposite = opposite * np.where(agreement < 0, -1, 1)[:, None, None]
        if np.abs(expected - opposite[:, 0]).max() < JUMP_AT_POLE:
            place = 0 if way == 1 else len(rows)
            extended.insert(place, beyond[::-way])
            rows.insert(place, opposite[:, ::-way])
    return np.concatenate(extended), np.concatenate(rows, axis=1)


def _half_a_turn_on(phi: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The values at φ + π, from those at azimuths that go all the way round."""
    from scipy.interpolate import CubicSpline

    closed = np.append(values, values[:, :, :1], axis=2)
    spline = CubicSpline(np.append(phi, phi[0] + TURN), closed, axis=2, bc_type="periodic")
    return spline(phi + np.pi)
