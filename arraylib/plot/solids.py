"""A pattern as a solid: the distance from the centre in each direction is its level in dB."""

from typing import Any

import matplotlib as mpl
import numpy as np
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import NDArray

import arraylib as al
from arraylib.coordinates import radial
from arraylib.patterns import pattern_of

from .cuts import relative_power
from .style import GREY

SOLID_FLOOR = -30.0
SCALE = "radius: −30 to 0 dB"
COLOURS = mpl.colormaps["viridis"]
AZIMUTH_DEG, ELEVATION_DEG = 40, 20
#: Where the light comes from, as the viewer's right, up and back; and the share that needs none.
LAMP, AMBIENT = (-0.36, 0.48, 0.8), 0.55


def solid_mesh(array: al.Array, rows: int = 90) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The surface's points (θ, φ, 3), and their radii: 1 at the peak and 0 at the floor."""
    pattern, columns = pattern_of(array, normalised=True), 4 * (rows // 3)
    if not np.ptp(pattern.positions[:, :2], axis=0).any():  # A line on z has its lobes in θ alone.
        rows, columns = 2 * rows, 4 * (rows // 6)
    theta = np.linspace(0, np.pi, rows + 1)[:, None]
    phi = np.linspace(0, 2 * np.pi, columns + 1)
    level = al.power_db(relative_power(pattern.power(radial(theta, phi))), SOLID_FLOOR)
    radius = 1 - level / SOLID_FLOOR
    return radius[..., None] * al.direction(theta, phi), radius


def solid_frame(points: NDArray[np.float64]) -> tuple[float, float, list[float]]:
    """The height of the centre of a cube to view, half its side, and the lengths of the axes."""
    if points[..., 2].min() > -0.01:  # A one-sided solid can be seen from closer.
        return 0.4, 1.0, [0.85, 0.85, 1.1]
    return 0.0, 1.4, [1.55, 1.35, 1.2]


def solid(ax: Any, array: al.Array, title: str = "") -> None:
    """Draw the whole pattern on a "3d" panel: 0 dB at full radius, −30 dB at the centre.

    Args:
        ax: A panel from `figure`.
        array: An `Array`.
        title: Shown above the panel.
    """
    points, _ = solid_mesh(array, rows=72)
    height, reach, lengths = solid_frame(points)
    ax.computed_zorder = False
    for name, end in zip("xyz", np.diag(lengths), strict=True):
        ax.plot(*np.transpose([0 * end, end]), "-", color=GREY, linewidth=1.2, zorder=1)
        ax.text(*(1.1 * end), name, style="italic", ha="center", va="center", zorder=3)
    ax.add_collection3d(_lit_facets(points), autolim=False)
    side = np.array([-reach, reach])
    ax.set(xlim=side, ylim=side, zlim=height + side, title=title)
    ax.set_box_aspect((1, 1, 1), zoom=1.6)
    ax.view_init(elev=ELEVATION_DEG, azim=AZIMUTH_DEG)
    ax.set_axis_off()
    ax.text2D(0.5, 0, SCALE, transform=ax.transAxes, ha="center", color=GREY)


def _lit_facets(points: NDArray[np.float64]) -> Poly3DCollection:
    corners = [points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]]
    facets = np.stack(corners, axis=2).reshape(-1, 4, 3)
    normals = np.cross(facets[:, 2] - facets[:, 0], facets[:, 3] - facets[:, 1])
    areas = np.linalg.norm(normals, axis=1)
    facets, normals = facets[areas > 0], normals[areas > 0] / areas[areas > 0, None]
    theta, phi = (90 - ELEVATION_DEG) * al.deg, AZIMUTH_DEG * al.deg
    back, up = al.direction(theta, phi), al.direction(theta - np.pi / 2, phi)
    facing = normals @ (LAMP @ np.array([np.cross(up, back), up, back]))
    colours = COLOURS(np.linalg.norm(facets, axis=2).mean(axis=1))
    colours[:, :3] *= (AMBIENT + (1 - AMBIENT) * facing.clip(0, 1))[:, None]
    look = {"linewidth": 0, "antialiased": False, "zorder": 2, "in_layout": False}
    return Poly3DCollection(facets, facecolors=colours, **look)
