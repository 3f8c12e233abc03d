"""A bicubic spline through a table of (F_θ, F_φ), continued round φ and over the poles."""

from functools import cached_property
from typing import Any

import numpy as np

from ..coordinates import radial
from ..units import BETA
from .fitting import OVERLAP, along_first_axis, b_splines
from .grid import TURN, Grid
from .lattice import phasor

EDGE = 1e-12  # radians: the edge of a table belongs to it
BLOCK = 2**11  # directions
FEW = 200  # directions, which do not repay making a sparse matrix


class Spline:
    """The table over its largest value, about its own phase centre.

    A source away from the table's origin gives it a fast phase, which a spline follows badly.
    That phase is taken out of the samples, and put back exactly.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid, self.scale = grid, grid.largest
        self.centre = _phase_centre(grid.theta, grid.phi, grid.values, self.scale)
        values = self._centred_table()
        self.size = _size(grid.theta, grid.phi, values)
        self.knots, self.degrees, self.coefficients = self._fit(values, 3)
        #: Splines with equal keys can share a `basis`.
        self.key = (*(each.tobytes() for each in self.knots), grid.theta_span, grid.phi_span)

    def __call__(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """The table's own field, with shape (2, ...)."""
        shape, theta, phi = theta.shape, theta.ravel(), phi.ravel()
        field = self._numbers(theta, phi).view(complex).T
        if self.centre.any():
            field *= phasor(np.einsum("i,im->m", BETA * self.centre, radial(theta, phi)))
        return (self.scale * field).reshape(2, *shape)

    def power(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """|F / scale|², which needs no phase."""
        numbers = self._numbers(theta.ravel(), phi.ravel())
        return np.einsum("mc,mc->m", numbers, numbers).reshape(theta.shape)

    def power_on_grid(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """The same at (theta[i], phi[j]) inside the table, one axis at a time."""
        numbers, angles = self.coefficients, (theta, self._placed(0 * phi, phi)[0])
        for first, values in map(b_splines, angles, self.knots, self.degrees):
            near = numbers.take(first + np.arange(len(values))[:, None], axis=0)
            numbers = np.einsum("ki,kijc->ijc", values, near)
            numbers = np.ascontiguousarray(numbers.view("V32").swapaxes(0, 1)).view(float)
        return np.einsum("ijc,ijc->ij", numbers, numbers)

    def _numbers(self, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """The four real numbers of the centred field in each of M directions."""
        coefficients = self.coefficients.reshape(-1, 4)
        if len(theta) <= FEW:
            data, index = self._terms(theta, phi)
            return np.einsum("mk,mkc->mc", data, coefficients.take(index, axis=0))
        parts = (slice(start, start + BLOCK) for start in range(0, len(theta), BLOCK))
        return np.concatenate([self.basis(theta[part], phi[part]) @ coefficients for part in parts])

    def basis(self, theta: np.ndarray, phi: np.ndarray) -> Any:
        """The sparse matrix that takes the coefficients to M directions."""
        from scipy.sparse import csr_array

        data, index = self._terms(theta, phi)
        starts = np.arange(len(data) + 1, dtype=np.int32) * data.shape[1]
        shape = (len(data), self.coefficients[..., 0].size)
        return csr_array((data.ravel(), index.ravel(), starts), shape=shape)

    def _terms(self, theta: np.ndarray, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each direction, the weights of the coefficients near it, and which those are."""
        phi, lit = self._placed(theta, phi)
        (row, down), (column, across) = map(b_splines, (theta, phi), self.knots, self.degrees)
        m, width = len(theta), self.coefficients.shape[1]
        data = np.ascontiguousarray(
            ((down * lit)[:, None] * across).reshape(len(down) * len(across), m).T
        )
        patch = (width * np.arange(len(down))[:, None] + np.arange(len(across))).ravel()
        index = (row * width + column).astype(np.int32)[:, None] + patch.astype(np.int32)
        return data, index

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

        fields, quintic = [], self._fit(self._centred_table(), 5)
        for knots, degrees, field in ((self.knots, self.degrees, self.coefficients), quintic):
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

    def _centred_table(self) -> np.ndarray:
        if not self.centre.any():
            return self.grid.values * (1 / self.scale)
        r = radial(self.grid.theta[:, None], self.grid.phi)
        return self.grid.values * (phasor(np.einsum("i,ijk", -BETA * self.centre, r)) / self.scale)

    def _fit(self, values: np.ndarray, degree: int) -> tuple[list[Any], list[int], np.ndarray]:
        """Knots and degrees along θ and φ, and coefficients of shape (θ, φ, 4 real numbers)."""
        theta, phi, is_closed = self.grid.theta, self._columns, not self.grid.phi_span
        if is_closed:
            phi, values = _finer_if_few(self.grid.phi, values)
            theta, values = _over_the_poles(theta, phi, values, self.grid.theta_span)
        numbers = np.ascontiguousarray(values.transpose(2, 1, 0)).view(float)
        across, across_degree, numbers = along_first_axis(phi, numbers, degree, is_closed)
        numbers = np.ascontiguousarray(numbers.view("V32").swapaxes(0, 1)).view(float)
        down, down_degree, numbers = along_first_axis(theta, numbers, degree, False)
        return [down, across], [down_degree, across_degree], numbers


def _size(theta: np.ndarray, phi: np.ndarray, values: np.ndarray) -> float:
    """The width in wavelengths of an aperture with as much detail as the table."""
    harmonic = 0.0
    for lines, angles in ((values.swapaxes(1, 2), theta), (values, phi)):
        lines = slope = lines[:, :: 1 + lines.shape[1] // 12]
        if len(angles) < 5 or not lines.any():
            harmonic = max(harmonic, len(angles) / 2)
            continue
        for order in range(1, 5):
            slope = np.diff(slope) * (order / (angles[order:] - angles[:-order]))
        # At most 10⁻⁴ of the power lies above this harmonic, and none above the grid's.
        bound = (1e4 * np.mean(np.abs(slope) ** 2) / np.mean(np.abs(lines) ** 2)) ** (1 / 8)
        harmonic = max(harmonic, min(bound, np.pi / np.diff(angles).min()))
    return 0.5 + harmonic / np.pi


def _phase_centre(theta: np.ndarray, phi: np.ndarray, values: np.ndarray, scale: float) -> Any:
    """The point c for which β(r̂₂ − r̂₁)·c best fits the phase steps between neighbours."""
    if len(phi) < 5:
        return np.zeros(3)
    i = np.arange(0, len(theta) - 1, 1 + len(theta) // 14)[:, None]
    j = np.arange(0, len(phi) - 1, 1 + len(phi) // 20)
    moves, steps = [], []
    for k, m in ((i + 1, j), (i, j + 1)):
        moves.append((radial(theta[k], phi[m]) - radial(theta[i], phi[j])).reshape(3, -1))
        steps.append(
            (values[:, k, m] / scale * (values[:, i, j] / scale).conj()).sum(axis=0).ravel()
        )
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
            place = 0 if way == 1 else len(rows)
            extended.insert(place, beyond[::-way])
            rows.insert(place, opposite[:, ::-way])
    return np.concatenate(extended), np.concatenate(rows, axis=1)
