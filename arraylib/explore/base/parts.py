"""Controls and pieces of picture that several explorers use."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import arraylib as al
from arraylib.plot.cuts import cut_axes, relative_db, sample_cut
from arraylib.plot.style import FLOOR

from .controls import Slider

#: What the element menus offer, as code.
ELEMENTS = {
    "isotropic": "al.Isotropic()",
    "short dipole on z": 'al.ShortDipole("z")',
    "short dipole on x": 'al.ShortDipole("x")',
    "half-wave dipole on z": "al.Dipole(0.5)",
    "1.5 λ dipole on z": "al.Dipole(1.5)",
    "patch": "al.CosineElement(1.4)",
}

#: What the taper menus offer, as code for n weights and a sidelobe level.
TAPERS = {
    "uniform": "np.ones({n})",
    "triangular": "al.triangular({n})",
    "binomial": "al.binomial({n})",
    "Chebyshev": "al.chebyshev({n}, {level})",
    "Taylor": "al.taylor({n}, {level})",
}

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


def set_cut(
    lines: list[Any],
    array: al.Array,
    floor: float = FLOOR,
    peak: float | None = None,
    **cut: float,
) -> None:
    """Put one cut of the array's pattern on each of these lines, polar or Cartesian."""
    angles, power = sample_cut(array, **cut)
    level = relative_db(power, floor, peak)
    for line in lines:
        if line.axes.name == "polar":
            line.set_data(angles, level)
        else:
            low, high = line.axes.get_xlim()
            seen = (low - 1 <= angles / al.deg) & (angles / al.deg <= high + 1)
            line.set_data(angles[seen] / al.deg, level[seen])


def front_axes(ax: Any, floor: float = FLOOR) -> None:
    """A Cartesian panel for the half-space in front of an array that faces +z."""
    cut_axes(ax, floor)
    ax.set(xlim=(-90, 90), xticks=range(-90, 91, 30), xlabel="θ from broadside (°)")


def weight_axes(ax: Any, label: str, limits: tuple[float, float]) -> None:
    """A panel for one number per element, first to last, however many there are."""
    ax.set(xlim=(-0.06, 1.06), ylim=limits, ylabel=label, xlabel="element n")
    ax.set_xticks([0, 1], ["0", "N − 1"])


def set_stems(line: Any, heights: ArrayLike) -> None:
    """Make a line into a stem plot on ``weight_axes``, with its markers on the tips."""
    tips = np.asarray(heights, dtype=float)
    gaps = np.full_like(tips, np.nan)
    line.set_data(np.linspace(0, 1, len(tips)).repeat(3), np.ravel([0 * tips, tips, gaps], "F"))
    line.set_markevery((1, 3))


def wave_image(ax: Any, x: tuple[float, float], z: tuple[float, float]) -> tuple[Any, Any]:
    """A red and blue image of a wave in the xz-plane, and the points at which to sample it."""
    across, up = np.meshgrid(*(np.arange(low + 1 / 16, high, 1 / 8) for low, high in (x, z)))
    look = {"cmap": "RdBu_r", "vmin": -1, "vmax": 1, "origin": "lower"}
    image = ax.imshow(0 * across, extent=(*x, *z), **look)
    ax.set(xlabel="x (λ)", ylabel="z (λ)")
    ax.grid(False)
    return image, np.stack([across, 0 * across, up], axis=-1)
