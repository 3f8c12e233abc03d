"""The array factor round a circle of directions, from as few direct sums as define it."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..units import BETA
from .dispatch import PhaseSum

NODES = np.arange(-7, 9)  # at 8 samples a lobe, these interpolate to 10⁻¹² of Σ|w|
BARYCENTRIC = np.array([(-1.0) ** k * math.comb(len(NODES) - 1, k) for k in range(len(NODES))])
BLOCK = 2**11


class CircleSum:
    """|Σ wₙ exp(jβ r̂·rₙ)|² at r̂ = axes[0] cos t + axes[1] sin t + axes[2], for any angles t.

    About the array's centre the sum is a Fourier series in t that ends near the harmonic βR. An
    FFT takes it from 2βR samples to `samples` of them, and interpolation does the rest.
    """

    def __init__(self, factor: PhaseSum, axes: np.ndarray, samples: int) -> None:
        x, y, height = axes @ factor.positions.T
        flat = np.column_stack([x - (x.min() + x.max()) / 2, y - (y.min() + y.max()) / 2, 0 * x])
        reach = BETA * np.linalg.norm(flat, axis=1).max()
        half = fast_length(math.ceil(reach + 12 * reach ** (1 / 3)) + 16)
        t = np.pi * np.arange(2 * half) / half
        total = PhaseSum(flat, factor.weights[0] * np.exp(1j * BETA * height))
        series = np.fft.fft(total(np.array([np.cos(t), np.sin(t), 0 * t])), norm="forward")
        padded = np.zeros(samples, complex)
        padded[:half], padded[-half:] = series[:half], series[half:]
        field = np.fft.ifft(padded, norm="forward", out=padded)
        #: The power at t = 2πk/samples.
        self.sampled = field.real**2 + field.imag**2
        self._rows = [
            sliding_window_view(np.concatenate([x[NODES[0] :], x, x[: NODES[-1]]]), len(NODES))
            for x in (field.real, field.imag)
        ]

    def __call__(self, angle: np.ndarray) -> np.ndarray:
        place = angle.ravel() * (len(self.sampled) / (2 * np.pi))
        power = np.empty(len(place))
        for start in range(0, len(place), BLOCK):
            part = place[start : start + BLOCK]
            whole = np.floor(part)
            weights = (part - whole).clip(1e-15, 1 - 1e-15) - NODES[:, None]
            np.divide(BARYCENTRIC[:, None], weights, out=weights)
            index = whole.astype(np.intp) % len(self.sampled)
            real, imaginary = (np.einsum("km,mk->m", weights, x[index]) for x in self._rows)
            power[start : start + BLOCK] = (real**2 + imaginary**2) / weights.sum(axis=0) ** 2
        return power.reshape(angle.shape)


def fast_length(n: int) -> int:
    """A length from n up that suits an FFT. scipy's own would take longer to import than to use."""
    odd = (3**a * 5**b for a in range(5) for b in range(4))
    return min(k << (-(-n // k) - 1).bit_length() for k in odd)
