"""The mean of the power pattern over the sphere."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ..coordinates import radial
from ..elements import CosineElement, Isotropic
from ..units import BETA
from .blocks import DIRECTIONS, SCALAR_TERM, refuse_if_endless, slices
from .dispatch import Pattern
from .geometry import diameter, frame_about, principal_axes
from .lattice import Lattice
from .lone import LoneTable
from .quadrature import gauss, round_the_circle

MAX_SAMPLES = 10**8


def mean_power(pattern: Pattern) -> float:
    """∮|F|² dΩ / 4π, for a normalised pattern."""
    mean = pattern.mean_power() if isinstance(pattern, LoneTable) else _closed_form(pattern)
    if mean is None:
        mean = _quadrature(pattern)
    # What is left when the weights nearly cancel has more detail than the aperture suggests.
    if mean < 1e-5 / len(pattern.weights):
        mean = _quadrature(pattern, margin=5.0)
    if mean < 1e-28:
        raise ValueError(
            "the array radiates nothing: its elements cancel in every direction, or their "
            "pattern is zero. Check the weights and the positions"
        )
    return mean


def apertures(pattern: Pattern, frame: np.ndarray) -> tuple[float, float]:
    """The widths in wavelengths that set the detail along θ and along φ in these axes."""
    extra = pattern.detail
    return diameter(pattern.positions, frame) + extra, diameter(
        pattern.positions, frame[:2]
    ) + extra


def check_samples(pattern: Pattern, samples: float, job: str, remedy: str = "") -> None:
    if samples > MAX_SAMPLES:
        raise ValueError(
            f"{job} of an aperture {diameter(pattern.positions, np.eye(3)):,.0f} wavelengths wide "
            f"needs {samples:.1e} directions, past the limit of {MAX_SAMPLES:.0e}. "
            f"Are the positions in wavelengths?{remedy}"
        )
    if samples > DIRECTIONS:
        refuse_if_endless(pattern.cost(DIRECTIONS) * samples / DIRECTIONS)


def sample(pattern: Pattern, frame: np.ndarray, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
    """The power at angles that are measured in the given axes."""
    return pattern.power(np.einsum("ij,i...->j...", frame, radial(theta, phi)))


def _pair_kernel(pattern: Pattern) -> Callable[[np.ndarray], np.ndarray] | None:
    """The mean of |f|² exp(jβ r̂·d) over the sphere, where it is a known function of |d|."""
    element = pattern.element
    if isinstance(element, Isotropic):
        return lambda distance: np.sinc(2 * distance)
    in_own_plane = not pattern.turned and not pattern.positions[:, 2].any()
    if isinstance(element, CosineElement) and element.exponent <= 20 and in_own_plane:
        from scipy.special import hyp0f1

        n = element.exponent  # Sonine's integral, a Bessel function
        return lambda distance: hyp0f1((n + 3) / 2, -((np.pi * distance) ** 2)) / (2 * n + 2)
    return None


def _closed_form(pattern: Pattern) -> float | None:
    """Σ wₘ wₙ* K(rₘₙ), if the kernel K is known and a quadrature would not be quicker."""
    if not (kernel := _pair_kernel(pattern)):
        return None
    positions, weights = pattern.positions, pattern.weights
    n = len(weights)
    if n > 32 and (lattice := pattern.factor.lattice) and lattice.weights.size < 2**21:
        return _by_autocorrelation(lattice, kernel)
    if n > 64:
        whole, across = apertures(pattern, frame_about(principal_axes(positions)[0]))
        samples = (7 * whole + 10) * (7 * across + 10)
        if samples < MAX_SAMPLES and pattern.cost(int(samples)) < SCALAR_TERM * n * n:
            return None
        refuse_if_endless(SCALAR_TERM * n * n)
    total = 0.0
    for i, j in slices(n, n):
        squares = sum((x[i, None] - x[j]) ** 2 for x in positions.T)
        total += (kernel(np.sqrt(squares)) * (weights[i, None] * weights[j].conj()).real).sum()
    return float(total)


def _by_autocorrelation(lattice: Lattice, kernel: Callable[[np.ndarray], np.ndarray]) -> float:
    """On a lattice, all pairs with one separation share one term."""
    shape, axes = [2 * side for side in lattice.shape], range(len(lattice.shape))
    spectrum = np.abs(np.fft.fftn(lattice.weights[0], shape, axes)) ** 2
    lags = [np.fft.fftfreq(n, 1 / n) * step for n, step in zip(shape, lattice.steps, strict=True)]
    lags[-1] = lags[-1][: lattice.shape[-1]]
    distance = np.sqrt(sum(lag**2 for lag in np.ix_(*lags)))
    # Opposite separations give equal terms, so half of the last axis counts twice.
    pairs = np.fft.rfftn(spectrum, norm="forward").real[..., :-1]
    pairs[..., 1:] *= 2
    return float((pairs * kernel(distance)).sum())


def _quadrature(pattern: Pattern, margin: float = 0.0) -> float:
    """Gauss–Legendre in θ, with the pole and the panels placed to suit the array.

    An element over a ground plane has a kink along its horizon. Where all horizons are meridians,
    or one is the equator, the panels end on them and the rule stays exact. `margin` sizes the
    rule for an aperture that many wavelengths wider.
    """
    long_axis = principal_axes(pattern.positions)[0]
    normals = pattern.horizons
    if normals is None:
        normals, margin = np.empty((0, 3)), 30.0
    one_sided = len(normals) > 0
    pole, theta_edges, on_meridians = long_axis, [0, np.pi], False
    if one_sided:
        strength, axes = np.linalg.eigh(normals.T @ normals)
        parallel, coplanar = strength[[1, 0]] < 1e-13 * strength[2]
        height = long_axis @ normals[0]
        if parallel and abs(height) > 0.7:
            pole, theta_edges = normals[0], [0, np.pi / 2, np.pi]
        elif coplanar:
            pole = long_axis - height * normals[0] if parallel else axes[:, 0]
            pole, on_meridians = pole / np.linalg.norm(pole), True
        else:
            margin = 30.0  # kinks everywhere: only a fine grid helps
    if pattern.grounded and not on_meridians:  # The jump at the ground matters more than any kink.
        pole, theta_edges = np.array([0.0, 0.0, 1.0]), [0, np.pi / 2]
    margin += pattern.margin

    frame = frame_about(pole)
    whole, across = (BETA * (width + margin) for width in apertures(pattern, frame))
    check_samples(pattern, (1.2 * whole + 10) * (across + 1), "the radiated power")
    rules = [gauss(a, b, whole + 1, one_sided) for a, b in pairwise(theta_edges)]
    theta, theta_weights = np.concatenate(rules, axis=1)
    if on_meridians:
        facing = np.arctan2(normals @ frame[1], normals @ frame[0])
        edges = np.sort((facing + np.pi / 2) % np.pi)
        edges = np.concatenate([edges, edges + np.pi, edges[:1] + 2 * np.pi])
        rules = [gauss(a, b, across, True) for a, b in pairwise(edges) if b - a > 1e-12]
        phi, phi_weights = np.concatenate(rules, axis=1)
        if isinstance(pattern.element, CosineElement):
            lit = np.cos(phi[:, None] - facing).max(axis=1) > 0
            phi, phi_weights = phi[lit], phi_weights[lit]
    else:
        phi, phi_weights = round_the_circle(across)

    theta_weights *= np.sin(theta)
    total = 0.0
    for i, j in slices(len(theta), len(phi), DIRECTIONS):
        power = sample(pattern, frame, theta[i, None], phi[j])
        total += (theta_weights[i, None] * power * phi_weights[j]).sum()
    return float(total / (4 * np.pi))
