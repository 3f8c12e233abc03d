"""A bicubic spline through a table of (F_θ, F_φ), continued round φ and over the poles."""

from functools import cached_property
from typing import Any

import numpy as np

from ..coordinates import radial
from ..units import BETA
from .grid import TURN, Grid
from .lattice import phasor

OVERLAP = 10  # samples repeated past each end, whose effect falls by 3.7 with each
EDGE = 1e-12  # radians: the edge of a table belongs to it
BLOCK = 2**14  # directions


class Spline:
    """The table over its largest value, about its own phase centre.

    A source away from the table's origin gives it a fast phase, which a spline follows badly.
    That phase is taken out of the samples, and put back exactly.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid, self.scale = grid, float(np.abs(grid.values).max())
        self._values = grid.values / self.scale
        self.centre = _phase_centre(grid.theta, grid.phi, self._values)
        if self.centre.any():
            r = radial(grid.theta[:, None], grid.phi)
            self._values *= phasor(np.einsum("i,ijk->jk", -BETA * self.centre, r))
        self.knots, self.degrees, self._coefficients = self._fit(3)
        #: Splines with equal keys can share a `basis`.
        self.key = (*(each.tobytes() for each in self.knots), grid.theta_span, grid.phi_span)

    def __call__(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """The table's own field, with shape (2, ...)."""
        shape, theta, phi = theta.shape, theta.ravel(), phi.ravel()
        field = np.empty((2, len(theta)), complex)
        for start in range(0, len(theta), BLOCK):
            part = slice(start, start + BLOCK)
            field[:, part] = self.centred(self.basis(theta[part], phi[part])).T
        if self.centre.any():
            field *= phasor(np.einsum("i,im->m", BETA * self.centre, radial(theta, phi)))
        return (self.scale * field).reshape(2, *shape)

    def basis(self, theta: np.ndarray, phi: np.ndarray) -> Any:
        """The sparse matrix that takes the coefficients to M directions."""
        from scipy.interpolate import BSpline
        from scipy.sparse import csr_array

        phi, lit = self._placed(theta, phi)
        m, parts = len(theta), []
        for angle, knots, degree in zip((theta, phi), self.knots, self.degrees, strict=True):
            matrix = BSpline.design_matrix(angle, knots, degree, extrapolate=True)
            parts.append((matrix.data.reshape(m, -1), matrix.indices.reshape(m, -1)))
        (down, row), (across, column) = parts
        data = np.einsum("mi,mj->mij", down * lit[:, None], across)
        index = row[:, :, None] * self._coefficients.shape[1] + column[:, None]
        starts = np.arange(m + 1, dtype=index.dtype) * data[0].size
        shape = (m, self._coefficients[..., 0].size)
        return csr_array((data.ravel(), index.ravel(), starts), shape=shape)

    def centred(self, basis: Any) -> np.ndarray:
        """The field about `centre` and over `scale`, with shape (M, 2)."""
        return np.asarray(basis @ self._coefficients.reshape(-1, 4)).view(complex)

    @cached_property
    def size(self) -> float:
        """The width in wavelengths of an aperture with as much detail, about `centre`."""
        harmonic = 0.0
        for axis, angles in ((1, self.grid.theta), (2, self.grid.phi)):
            lines = np.moveaxis(self._values, axis, -1)
            lines = lines[:, :: 1 + lines.shape[1] // 24]
            if len(angles) < 5 or not lines.any():
                harmonic = max(harmonic, len(angles) / 2)
                continue
            slope = lines
            for order in range(1, 5):
                slope = np.diff(slope) * (order / (angles[order:] - angles[:-order]))
            # At most 10⁻⁴ of the power lies above this harmonic, and none above the grid's.
            bound = (1e4 * np.mean(np.abs(slope) ** 2) / np.mean(np.abs(lines) ** 2)) ** (1 / 8)
            harmonic = max(harmonic, min(bound, np.pi / np.diff(angles).min()))
        return 0.5 + harmonic / np.pi

    def uncertainty(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """How far the table's rounding and its steps may move |F| in these directions."""
        phi, _ = self._placed(theta, phi)
        i = np.searchsorted(self.grid.theta, theta).clip(1, len(self.grid.theta) - 1) - 1
        j = np.searchsorted(self._columns, phi).clip(1, len(self._columns) - 1) - 1
        return self.scale * self._cell_errors[i, j]

    @cached_property
    def _columns(self) -> np.ndarray:
        """The edges of the cells along φ."""
        phi = self.grid.phi
        return phi - phi[0] + self._start if self.grid.phi_span else np.append(phi, phi[0] + TURN)

    @property
    def _start(self) -> float:
        return float((self.grid.phi_span or self.grid.phi)[0])

    @cached_property
    def _cell_errors(self) -> np.ndarray:
        """From how far a quintic spline lies from the cubic one, in each cell and those near it."""
        from scipy.interpolate import BSpline
        from scipy.ndimage import maximum_filter

        fields = []
        for knots, degrees, field in ((self.knots, self.degrees, self._coefficients), self._fit(5)):
            for axis, edges in enumerate((self.grid.theta, self._columns)):
                inside = edges[:-1] + 0.4 * np.diff(edges)
                field = BSpline(knots[axis], field, degrees[axis], axis=axis)(inside)
            fields.append(field)
        gap, size = (np.linalg.norm(each, axis=-1) for each in (fields[0] - fields[1], fields[0]))
        # The second term is the rounding of a table with four or five digits.
        return maximum_filter(10 * gap, 5, mode=("nearest", "wrap")) + 3e-4 * size

    def _placed(self, theta: np.ndarray, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """φ in the table's own turn, and where there is any field."""
        phi = self._start + (phi - self._start + EDGE) % TURN - EDGE
        low, high = self.grid.theta_span
        lit = (low - EDGE <= theta) & (theta <= high + EDGE)
        if self.grid.phi_span:
            lit &= phi <= self.grid.phi_span[1] + EDGE
        return phi, lit

    def _fit(self, degree: int) -> tuple[list[np.ndarray], list[int], np.ndarray]:
        """Knots and degrees along θ and φ, and coefficients of shape (θ, φ, 4 real numbers)."""
        from scipy.interpolate import make_interp_spline

        theta, phi, values = self.grid.theta, self._columns, self._values
        if not self.grid.phi_span:
            phi, values = _finer_if_few(self.grid.phi, values)
            theta, values = _over_the_poles(theta, phi, values, self.grid.theta_span)
            laps, index = np.divmod(np.arange(-OVERLAP, len(phi) + OVERLAP + 1), len(phi))
            phi, values = phi[index] + TURN * laps, values[:, :, index]
        numbers = np.ascontiguousarray(values.transpose(2, 1, 0)).view(float)
        splines = []
        for angles in (phi, theta):
            order = min(degree, len(angles) - 1)
            splines.append(make_interp_spline(angles, numbers, order, check_finite=False))
            numbers = splines[-1].c.swapaxes(0, 1)
        down, across = splines[::-1]
        return [down.t, across.t], [down.k, across.k], np.ascontiguousarray(down.c)


def _phase_centre(theta: np.ndarray, phi: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The point c for which β(r̂₂ − r̂₁)·c best fits the phase steps between neighbours."""
    if len(phi) < 5:
        return np.zeros(3)
    i = np.arange(0, len(theta) - 1, 1 + len(theta) // 20)[:, None]
    j = np.arange(0, len(phi) - 1, 1 + len(phi) // 30)
    moves, steps = [], []
    for k, m in ((i + 1, j), (i, j + 1)):
        moves.append((radial(theta[k], phi[m]) - radial(theta[i], phi[j])).reshape(3, -1))
        steps.append((values[:, k, m] * values[:, i, j].conj()).sum(axis=0).ravel())
    move, step = BETA * np.concatenate(moves, axis=1), np.concatenate(steps)
    centre = np.zeros(3)
    for widest in (2.8, 1.5, 0.7):  # A step near π is a null's change of sign.
        left = np.angle(step * phasor(-(centre @ move)))
        weighted = move * np.abs(step) * (np.abs(left) < widest)
        centre += np.linalg.lstsq(weighted @ move.T, weighted @ left, rcond=1e-6)[0]
    # Unless the phase then is much smoother, there is no one centre, and a guess would do harm.
    before, after = (
        np.abs(step) @ np.angle(each**2) ** 2 for each in (step, step * phasor(-(centre @ move)))
    )
    return centre if after < before / 2 and np.linalg.norm(centre) > 0.01 else np.zeros(3)


def _finer_if_few(phi: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A few evenly spaced cuts are joined by their Fourier series, which gets cos φ exactly."""
    n = len(phi)
    if not 1 < n <= 12 or np.ptp(np.diff(phi, append=phi[0] + TURN)) > 1e-3:
        return phi, values
    finer = TURN * np.arange(8 * n) / (8 * n)
    harmonics = np.fft.fftfreq(n, 1 / n)[:, None]
    waves = np.where(harmonics == -n / 2, np.cos(harmonics * finer), np.exp(1j * harmonics * finer))
    return phi[0] + finer, np.einsum("cth,hp->ctp", np.fft.fft(values) / n, waves)


def _over_the_poles(
    theta: np.ndarray, phi: np.ndarray, values: np.ndarray, span: tuple[float, float]
) -> tuple[np.ndarray, np.ndarray]:
    """Continue each meridian past the poles with the one opposite."""
    from scipy.interpolate import CubicSpline

    extended, rows = [theta], [values]
    for pole, way in ((0.0, 1), (np.pi, -1)):
        own_theta, own = theta[::way][: OVERLAP + 1], values[:, ::way][:, : OVERLAP + 1]
        if pole not in span or len(own_theta) < 4:
            continue
        off_pole = own_theta != pole
        beyond, opposite = 2 * pole - own_theta[off_pole], own[:, off_pole]
        if len(phi) % 2 == 0 and np.ptp(np.diff(phi, append=phi[0] + TURN)) < 1e-9:
            opposite = np.roll(opposite, len(phi) // 2, axis=2)
        elif len(phi) > 1:
            closed = np.append(opposite, opposite[:, :, :1], axis=2)
            circle = CubicSpline(np.append(phi, phi[0] + TURN), closed, 2, "periodic")
            opposite = circle(phi + np.pi)
        # A true field's components change sign over a pole, and a table of magnitudes does not.
        lagrange = np.linalg.solve(np.vander(own_theta[:4] - beyond[0]).T, [0, 0, 0, 1.0])
        expected = np.einsum("t,ctp->cp", lagrange, own[:, :4])
        agreement = (expected * opposite[:, 0].conj()).real.sum(axis=1)
        opposite = opposite * np.where(agreement < 0, -1, 1)[:, None, None]
        if np.abs(expected - opposite[:, 0]).max() < 0.05:  # Else the table jumps at this pole.
            extended.append(beyond)
            rows.append(opposite)
    order = np.argsort(np.concatenate(extended))
    return np.concatenate(extended)[order], np.concatenate(rows, axis=1)[:, order]
