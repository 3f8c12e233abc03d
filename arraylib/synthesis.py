"""From a wanted pattern to weights.

The first three return the weights for `linear_array(n, spacing, weights=...)` along z, with θ
measured from that axis. `place_nulls` changes the weights of any array.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._user_functions import target_values
from .arrays import Array, require_array
from .coordinates import radial, spread_over_sphere
from .manifold import responses
from .patterns import pattern_of
from .power import peak_power
from .units import BETA, deg

WantedPattern = Callable[[np.ndarray], ArrayLike]

ON_BEAM = 0.999  # of the peak power: a null in such a direction would take the beam with it
MOST_ZEROS = 1000  # a product of more factors, each up to 2, overflows
MOST_FOURIER = 10**6  # elements: each takes 8 to 16 samples of the wanted pattern
FEWEST_SAMPLES = 2**16  # of a wanted pattern, which put the edge of a sector within 10⁻⁴ rad in ψ


def schelkunoff(null_angles: ArrayLike, spacing: float = 0.5) -> np.ndarray:
    """The coefficients of Σ wₙzⁿ = Π (z − zₖ), with zₖ = exp(jβd cos θₖ). The last is 1.

    Args:
        null_angles: From the axis, in radians.
        spacing: Between neighbours, in wavelengths.

    Returns:
        Complex weights, one more than there are nulls.

    >>> schelkunoff([np.pi / 2, np.pi / 2]).real.round(9)
    array([ 1., -2.,  1.])
    """
    angles = _checks.radians("null_angles", null_angles).ravel()
    n = _checks.count("the number of elements", len(angles) + 1, most=MOST_ZEROS)
    zeros = np.exp(1j * BETA * _checks.positive("spacing", spacing) * np.cos(angles))
    # Multiplying out loses every digit by N = 60. Sampling on the unit circle loses none.
    circle = np.exp(2j * np.pi * np.arange(n) / n)
    return np.fft.fft(np.prod(circle[:, None] - zeros, axis=1)) / n


def fourier_weights(pattern: WantedPattern, n: int, spacing: float = 0.5) -> np.ndarray:
    """The Fourier series of f = `pattern(theta)`: wₖ = (1/2π) ∫ f exp(−j(k − (N−1)/2)ψ) dψ.

    It is the best fit in least squares over the period |ψ| ≤ π, with f = 0 in its invisible part.
    At a spacing above λ/2, the directions beyond that period get a repeat of it.

    Args:
        pattern: The wanted field, as a function of an array of θ in radians.
        n: The number of elements.
        spacing: Between neighbours, in wavelengths.

    Returns:
        n complex weights, in the unit of the wanted field.

    >>> fourier_weights(lambda theta: abs(np.cos(theta)) < 0.5, 5).real.round(3) + 0
    array([0.   , 0.318, 0.5  , 0.318, 0.   ])
    """
    n = _checks.count("n", n, most=MOST_FOURIER)
    samples = max(FEWEST_SAMPLES, 8 * 2 ** n.bit_length())  # a power of 2, for the FFT
    m = np.arange(samples) - (samples - 1) / 2
    return _from_samples(_wanted(pattern, m / samples, spacing), m, n)


def woodward_lawson(pattern: WantedPattern, n: int, spacing: float = 0.5) -> np.ndarray:
    """Weights whose |AF| equals f = `pattern(theta)` at the N samples cos θₘ = m/(Nd).

    wₖ = (1/N) Σ f(θₘ) exp(−j(k − (N−1)/2)ψₘ): one uniform beam for each visible sample. For even
    N the samples m = ±N/2 are one and the same beam, which gets the mean of the two values.

    Args:
        pattern: The wanted field, as a function of an array of θ in radians.
        n: The number of elements.
        spacing: Between neighbours, in wavelengths.

    Returns:
        n complex weights, in the unit of the wanted field.

    >>> woodward_lawson(lambda theta: abs(np.cos(theta)) < 0.1, 4).real
    array([0.25, 0.25, 0.25, 0.25])
    """
    n = _checks.count("n", n)
    m = np.arange(-(n // 2), n // 2 + 1)
    values = _wanted(pattern, m / n, spacing)
    if n % 2 == 0:
        values[-1] = (values[0] + values[-1]) / 2
    return _from_samples(values[-n:], m[-n:], n)


def place_nulls(
    array: Array, theta: ArrayLike, phi: ArrayLike = 0.0, *, keep_off: bool = False
) -> Array:
    """The array with no field in the given directions, for the least change Σ|Δwₙ|².

    With C w the field in those directions, the new weights are w − C⁺C w.

    Args:
        array: An `Array`.
        theta: The nulls' angles from +z, in radians.
        phi: Angles from +x, in radians. They broadcast with theta.
        keep_off: Leave every zero weight at zero, for a thinned array or one with failed elements.

    Returns:
        The array with the new weights.

    >>> import arraylib as al
    >>> quiet = place_nulls(al.linear_array(8), 50 * al.deg)
    >>> print(al.power_pattern(quiet, 50 * al.deg) < 1e-20)
    True
    """
    require_array(array)
    angles = _checks.radians("theta", theta), _checks.radians("phi", phi)
    _checks.common_shape(*angles)
    theta, phi = (np.ravel(angle) for angle in np.broadcast_arrays(*angles))
    free = (array.weights != 0) | (not keep_off)
    n, r = int(free.sum()), radial(theta, phi)
    if len(theta) > n - 1:
        raise ValueError(
            f"{n} elements can place at most N − 1 = {n - 1} nulls, not {len(theta)}: "
            "ask for fewer nulls, or use more elements"
        )
    _checks.count("elements times nulls", len(array) * max(1, len(theta)))
    on_beam = _is_on_beam(array, r)
    if not isinstance(array.element, tuple):  # Only equal elements have an array factor.
        on_beam |= _is_on_beam(Array(array.positions, array.weights), r)
    if on_beam.any():
        k = on_beam.argmax()
        raise ValueError(
            f"the null at θ = {theta[k] / deg:.4g}°, φ = {phi[k] / deg:.4g}° is on the main beam "
            "or on a grating lobe that repeats it: move the null, or steer the beam elsewhere"
        )

    unit = pattern_of(array.replace(weights=None), normalised=True).unit / len(array)
    fields = responses(array, r)[free].reshape(n, -1) / unit
    basis, strength, _ = np.linalg.svd(fields.conj(), full_matrices=False)
    # A constraint that is only rounding error, as in an element's own null, costs no freedom.
    basis = basis[:, strength > 1e-13 * max(n**0.5, strength.max(initial=0))]
    weights = array.weights.copy()
    weights[free] -= basis @ (basis.conj().T @ weights[free])
    if np.abs(weights).max() < 1e-9 * np.abs(array.weights).max():  # Only rounding is left.
        raise ValueError(
            "these nulls leave no beam at all: ask for fewer. Where the elements differ or are "
            "turned, a null can take two degrees of freedom, one for each polarisation"
        )
    return array.replace(weights=weights)


def _is_on_beam(array: Array, r: np.ndarray) -> np.ndarray:
    """Which of the directions (3, M) get all but the peak power."""
    pattern = pattern_of(array, normalised=True)
    power = pattern.power(r)
    # A glance over the sphere usually finds something higher, and spares the search for the peak.
    is_high = power >= ON_BEAM * pattern.power(spread_over_sphere()).max()
    return power >= ON_BEAM * peak_power(pattern) if is_high.any() else is_high


def _wanted(pattern: WantedPattern, turns: np.ndarray, spacing: float) -> np.ndarray:
    """The wanted pattern at ψ = 2π·turns, and zero where that is invisible."""
    if not callable(pattern):
        raise ValueError("pattern must be a function of theta, such as lambda theta: np.sin(theta)")
    cosine = turns / _checks.positive("spacing", spacing)
    visible = np.abs(cosine) <= 1 + 1e-12
    theta = np.arccos(np.clip(cosine[visible], -1, 1))
    wanted = target_values(pattern, theta)
    if not wanted.any():
        raise ValueError(
            "the wanted pattern is zero at every sample: check that it takes radians, "
            "widen it, or use more elements"
        )
    values = np.zeros(len(turns), complex)
    values[visible] = wanted
    return values


def _from_samples(values: np.ndarray, m: np.ndarray, n: int) -> np.ndarray:
    """(1/M) Σ fₘ exp(−j(k − (N−1)/2)ψₘ) for M samples at ψₘ = 2πm/M, by FFT."""
    psi = 2 * np.pi * m / len(m)
    spectrum = np.fft.fft(values * np.exp(0.5j * (n - 1) * psi))[:n] / len(m)
    return spectrum * np.exp(-1j * np.arange(n) * psi[0])
