"""Controls, code and pieces of picture that several explorers use."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arraylib.plot.style import BLUE, GREEN, GREY

from .controls import Slider
from .explorer import Explorer
from .readouts import Readout

#: What the element menus offer, as code.
ELEMENTS = {
    "isotropic": "al.Isotropic()",
    "short dipole on z": 'al.ShortDipole("z")',
    "short dipole on x": 'al.ShortDipole("x")',
    "half-wave dipole on z": "al.Dipole(0.5)",
    "1.5 λ dipole on z": "al.Dipole(1.5)",
    "patch": "al.CosineElement(1.4)",
}

_COSINE = "np.sin(np.pi * (np.arange({n}) + 0.5) / {n})"

#: What the taper menus offer, as code for n weights, a sidelobe level and Taylor's n̄.
TAPERS = {
    "uniform": "np.ones({n})",
    "triangular": "al.triangular({n})",
    "cosine": _COSINE,
    "Hann": _COSINE + " ** 2",
    "Hamming": f"0.08 + 0.92 * {_COSINE} ** 2",
    "binomial": "al.binomial({n})",
    "Chebyshev": "al.chebyshev({n}, {level})",
    "Taylor": "al.taylor({n}, {level}, nbar={nbar})",
}

_TIPS = (1, 3)  # Of stems, the second of every three points: foot, tip and gap.
_ROUNDING = 1e-6  # Of the largest weight. Imaginary parts that are all smaller are not drawn.

SHORT_DIPOLE = "array = al.Array([[0, 0, 0]], element=al.ShortDipole())"

PHASE_STEP = Slider("Phase step α (°)", -180, 180, 1, 0)
SIDELOBES = Slider("Sidelobes (dB)", -60, -15, 1, -30)


def count(default: int, low: int = 2, high: int = 32) -> Slider:
    return Slider("Elements N", low, high, 1, default)


def spacing(default: float = 0.5, low: float = 0.05, high: float = 1.5) -> Slider:
    return Slider("Spacing d (λ)", low, high, 0.01, default)


def scan(default: int, limit: int = 90) -> Slider:
    return Slider("Scan angle (°)", -limit, limit, 1, default)


def phased_line(n: int, spacing: float, phase_step_deg: float, more: str = "") -> str:
    """The code for a uniform line."""
    step = f"phase_step={phase_step_deg:g} * al.deg"
    return f"array = al.linear_array({n}, {spacing}, {step}{more})"


def warning(words: str, *, when: Any) -> list[Readout]:
    """A list to add to the read-outs: this warning if it applies, or else empty."""
    return [Readout("", words)] if when else []


def narrow_polar(ax: Any, title: str = "") -> None:
    """Name only the spokes from 0° to 180°, which leaves more room for the disc."""
    ax.set_title(title)
    for angle, label in zip(ax.get_xticks(), ax.get_xticklabels(), strict=True):
        label.set_visible(angle <= np.pi)


def set_strokes(line: Any, x: ArrayLike, y: ArrayLike) -> None:
    """Draw each row of ``x`` and ``y``, which broadcast, as a separate stroke of the line."""
    rows = np.array(np.broadcast_arrays(x, y), dtype=float)
    pen_up = np.full((*rows.shape[:2], 1), np.nan)
    line.set_data(np.concatenate([rows, pen_up], axis=2).reshape(2, -1))


def stems(owner: Explorer, ax: Any, label: str, limits: Any = (0, 1.06), **look: Any) -> Any:
    """Make a panel for one number per element, and return its moving line for ``set_stems``."""
    ax.set(xlim=(-0.06, 1.06), ylim=limits, ylabel=label, xlabel="element n")
    ax.set_xticks([0, 1], ["0", "N − 1"])
    return owner._line(ax, "o-", color=BLUE, markevery=_TIPS, **look)


def set_stems(line: Any, heights: Any) -> None:
    set_strokes(line, np.linspace(0, 1, len(heights))[:, None], np.outer(heights, [0, 1]))


def set_amplitudes(line: Any, array: Any) -> None:
    """Stems of the weights' magnitudes, over the largest."""
    set_stems(line, abs(array.weights) / abs(array.weights).max())


class ComplexStems:
    """A panel of weights with their signs: the real parts, and any imaginary parts beside them."""

    def __init__(self, owner: Explorer, ax: Any, **look: Any) -> None:
        self.real = stems(owner, ax, "weight ÷ largest", (-1.1, 1.1), **look)
        self.real.set_label("real part")
        ax.axhline(0, color=GREY, linewidth=0.8)
        self.imaginary = owner._line(
            ax, "s-", color=GREEN, markevery=_TIPS, label="imaginary part", **look
        )

    def show(self, weights: Any) -> None:
        scaled = weights / abs(weights).max()
        set_stems(self.real, scaled.real)
        if abs(scaled.imag).max() < _ROUNDING:
            self.imaginary.set_data([], [])
            return
        # A little to the right, so that neither stem of an element hides the other.
        places = np.linspace(0, 1, len(scaled)) + min(0.3 / len(scaled), 0.045)
        set_strokes(self.imaginary, places[:, None], np.outer(scaled.imag, [0, 1]))


def phase_error_stems(owner: Explorer, ax: Any, largest_deg: int = 180) -> Any:
    """The same as ``stems``, for one phase per element, of up to ``largest_deg`` either way."""
    reach = largest_deg + largest_deg // 18  # Leaves room for a marker at either end.
    ax.set_yticks(np.linspace(-largest_deg, largest_deg, 5))
    return stems(owner, ax, "phase error (°)", (-reach, reach), linewidth=1, markersize=3)


def set_phase_errors(line: Any, phasors: Any) -> None:
    """Stems of the phases about their mean, since a phase that all share changes nothing."""
    errors = np.unwrap(np.angle(phasors))
    set_stems(line, np.angle(np.exp(1j * (errors - errors.mean())), deg=True))


def wave_image(owner: Explorer, ax: Any, x: Any, z: Any) -> tuple[Any, Any]:
    """A moving image of a wave between these limits of x and z, and the points to sample it at."""
    pixel = 1 / 8  # In wavelengths. The browser smooths the image.
    across, up = np.meshgrid(*(np.arange(low + pixel / 2, high, pixel) for low, high in (x, z)))
    look = {"cmap": "RdBu_r", "vmin": -1, "vmax": 1, "origin": "lower"}
    image = ax.imshow(0 * across, extent=(*x, *z), **look)
    ax.set(xlabel="x (λ)", ylabel="z (λ)")
    ax.grid(False)
    return owner._moves(image), np.stack([across, 0 * across, up], axis=-1)


def covariance(n: int, sources: int, snapshots: str) -> str:
    """The code for R in unit noise, from the steering vectors ``a`` (rows) and their ``powers``."""
    if snapshots == "unlimited":
        return f"R = (a.T * powers) @ a.conj() + np.eye({n})"
    shape = (sources + n, int(snapshots), 2)
    return (
        f"random = np.random.default_rng(17).normal(size={shape}) @ [1, 1j] / np.sqrt(2)\n"
        f"x = (a.T * np.sqrt(powers)) @ random[:{sources}] + random[{sources}:]\n"
        f"R = x @ x.conj().T / {snapshots}"
    )
