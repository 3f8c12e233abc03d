"""A pattern as a solid: the distance from the centre in each direction is its level in dB."""

from typing import Any

import matplotlib as mpl
import numpy as np
from numpy.typing import NDArray

import arraylib as al

from .cuts import relative_db
from .style import GREY

SOLID_FLOOR = -30.0


def solid_mesh(array: al.Array, rows: int = 90) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The surface's points (θ, φ, 3) and their levels in dB from the peak."""
    on_z_axis = not np.ptp(array.positions[:, :2], axis=0).any()
    theta = np.linspace(0, np.pi, rows + 1)[:, None]
    phi = np.linspace(0, 2 * np.pi, 37 if on_z_axis else 4 * (rows // 3) + 1)
    level = relative_db(al.power_pattern(array, theta, phi), SOLID_FLOOR)
    return (1 - level / SOLID_FLOOR)[..., None] * al.direction(theta, phi), level


def solid_frame(points: NDArray[np.float64]) -> tuple[list[tuple[float, float]], list[float]]:
    """The limits of a cube to view, closer for a one-sided solid, and the lengths of its axes."""
    if points[..., 2].min() > -0.01:
        return [(-1.0, 1.0), (-1.0, 1.0), (-0.6, 1.4)], [0.85, 0.85, 1.1]
    return [(-1.45, 1.45)] * 3, [1.35, 1.3, 1.15]


def solid(ax: Any, array: al.Array, title: str = "") -> None:
    """Draw the whole pattern on a "3d" panel: 0 dB at full radius, −30 dB at the centre."""
    points, level = solid_mesh(array, rows=72)
    colours = mpl.colormaps["viridis"](1 - level / SOLID_FLOOR)
    limits, lengths = solid_frame(points)
    ax.computed_zorder = False
    for name, end in zip("xyz", np.diag(lengths), strict=True):
        ax.plot(*np.transpose([0 * end, end]), "-", color=GREY, linewidth=1.2, zorder=1)
        ax.text(*(1.1 * end), name, style="italic", ha="center", va="center", zorder=3)
    ax.plot_surface(
        *np.moveaxis(points, -1, 0),
        facecolors=colours,
        rstride=1,
        cstride=1,
        linewidth=0,
        antialiased=False,
        shade=False,
        zorder=2,
    )
    ax.set(xlim=limits[0], ylim=limits[1], zlim=limits[2], title=title)
    ax.set_box_aspect((1, 1, 1), zoom=1.6)
    ax.view_init(elev=20, azim=40)
    ax.set_axis_off()
    ax.text2D(0.5, 0, "radius: −30 to 0 dB", transform=ax.transAxes, ha="center", color=GREY)
