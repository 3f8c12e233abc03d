"""Pattern cuts in decibels, on polar or Cartesian axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from numpy.typing import NDArray

import arraylib as al

from .figures import figure, show
from .style import FLOOR, GREY

THETA_LABEL = "θ from the z axis (°)"
LEVEL_LABEL = "power (dB from peak)"


def sample_cut(
    array: al.Array, phi: float = 0.0, theta: float | None = None
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Angles round a whole cut, close enough together to draw every lobe, and the power there.

    The cut passes through ±z at azimuth ``phi``, or round z at ``theta``.
    """

    def power_at(angles: NDArray[np.float64]) -> NDArray[np.float64]:
        return al.power_pattern(array, *((angles, phi) if theta is None else (theta, angles)))

    size = float(np.linalg.norm(np.ptp(array.positions, axis=0)))
    angles = np.linspace(-np.pi, np.pi, 720 * min(1 + int(size / 12), 60) + 1)
    power = power_at(angles)
    # Move each dip's sample to its very bottom, or nulls would be drawn with ragged depths.
    dips = 1 + np.flatnonzero((power[1:-1] < power[:-2]) & (power[1:-1] < power[2:]))
    if dips.size:
        spacing, trio = angles[1] - angles[0], np.array([[-1], [0], [1]])
        angles[dips] += spacing * _vertex(*power[dips + trio])
        angles[dips] += spacing / 50 * _vertex(*power_at(angles[dips] + trio * spacing / 50))
        power[dips] = power_at(angles[dips])
    return angles, power


def _vertex(before: Any, middle: Any, after: Any) -> Any:
    """How many steps from the middle a parabola through three values has its bottom, if near."""
    slope, bend = (after - before) / 2, before + after - 2 * middle
    return np.divide(-slope, bend, out=np.zeros_like(slope), where=bend > abs(slope) / 25)


def relative_db(power: NDArray[np.float64], floor: float, peak: float | None = None) -> Any:
    """Decibels from ``peak`` (by default the largest value), raised to the floor."""
    peak = power.max() if peak is None else peak
    # A cut that lies in a null holds only rounding noise, which must not be scaled up to 0 dB.
    return al.power_db(power / max(peak, 1e-20), floor=floor)


def cut_axes(ax: Any, floor: float = FLOOR, *, round_z: bool = False) -> None:
    """Scale and label a panel for a cut through the z axis, or for one round it."""
    if ax.name != "polar":
        span = (-180, 180) if round_z else (0, 180)
        ax.set(xlim=span, xticks=np.linspace(*span, 7), ylim=(floor, 2), ylabel=LEVEL_LABEL)
        ax.set_xlabel("φ from the x axis (°)" if round_z else THETA_LABEL)
        return
    spokes = np.arange(0, 360, 30)
    names = [f"{a}°" if a <= 180 else f"−{360 - a}°" for a in spokes]
    names[0] = "φ = 0°" if round_z else "θ = 0°"
    if not round_z:
        ax.set_theta_zero_location("N")
        ax.set_theta_direction(-1)
    ax.set_thetagrids(spokes, names, fontsize=11)
    if round_z:
        ax.get_xticklabels()[0].set_horizontalalignment("left")
    rings = np.linspace(floor, 0, 5 if floor % 20 == 0 else 4)[1:]
    # The innermost ring goes unlabelled: the curves crowd there.
    levels = ["", *(f"{ring:.0f}".replace("-", "−") for ring in rings[1:-1]), "0 dB"]
    ax.set_ylim(floor, 1)
    ax.set_rgrids(rings, levels, angle=252 if round_z else 207, fontsize=10, color=GREY)
    ax.spines["polar"].set_visible(False)


def pattern(
    ax: Any,
    array: al.Array,
    label: str | None = None,
    *,
    phi: float = 0.0,
    theta: float | None = None,
    floor: float = FLOOR,
    peak: float | None = None,
    **line: Any,
) -> Line2D:
    """Draw a cut of the array's power pattern, in dB from its peak or from the power ``peak``.

    The cut passes through ±z at azimuth ``phi``; with ``theta`` it goes round z instead.
    """
    if floor >= 0:
        raise ValueError(f"The floor is in dB below the peak, so it is negative: try {FLOOR:g}.")
    angles, power = sample_cut(array, phi, theta)
    level = relative_db(power, floor, peak)
    (curve,) = ax.plot(
        angles if ax.name == "polar" else angles / al.deg, level, label=label, **line
    )
    cut_axes(ax, floor, round_z=theta is not None)
    return curve


def patterns(arrays: Mapping[str, al.Array], alt: str, **cut: Any) -> None:
    """Show the same cut of several labelled arrays, on polar and on Cartesian axes."""
    fig, panels = figure("polar", "xy", widths=(2, 3))
    for label, array in arrays.items():
        for ax in panels:
            pattern(ax, array, label, **cut)
    show(fig, alt)
