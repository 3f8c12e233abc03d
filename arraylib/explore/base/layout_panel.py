"""An array's elements in space, coloured by their feed phases and sized by their amplitudes."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import GREY, INK

from .explorer import Explorer

#: Where x, y and z go on the page: right, into the page, and up as in a polar plot.
_OBLIQUE = np.array([[1, 0], [0.45, 0.55], [0, 1]])
_LEAST_AREA = 0.12  # Of the largest dot's, so that a weak element stays visible.


class LayoutPanel:
    """The elements fill a box ``width`` wide and 1 high. Beside or under it are the axes."""

    def __init__(self, owner: Explorer, ax: Any, width: float, key_at: str) -> None:
        self._box = np.array([width, 1])
        beside = key_at == "right"
        left = -width / 2 - (0.95 if beside else 0.08)
        bottom = -0.75 if beside else -1.3
        ax.set(xlim=(left, width / 2 + 0.08), ylim=(bottom, 0.58), aspect="equal")
        ax.set_title("The array", **({"loc": "left", "y": 0.78} if beside else {}))
        ax.set_axis_off()
        corner = np.array([left + 0.15, -0.4 if beside else bottom + 0.05])
        for name, way in zip("xyz", 0.25 * _OBLIQUE, strict=True):
            ax.plot(*np.transpose([corner, corner + way]), "-", color=GREY, linewidth=1.2)
            spot = corner + way + 0.1 * way / np.linalg.norm(way)
            ax.text(*spot, name, style="italic", size=11, ha="center", va="center")
        look = {"cmap": "twilight_shifted", "vmin": -180, "vmax": 180, "linewidths": 0.6}
        self._dots = owner._moves(ax.scatter([0], [0], c=[0], edgecolors=INK, **look))
        self._size = owner._words(ax, size=10, color=GREY, position=(0, -0.66))
        key = ax.figure.colorbar(
            self._dots, ax=ax, location=key_at, ticks=(-180, 0, 180), aspect=12
        )
        key.set_label("feed phase (°)", size=11)
        key.ax.tick_params(labelsize=9.5)

    def show(self, array: al.Array) -> None:
        """Phases are relative to the first element's."""
        far_first = np.argsort(-array.positions[:, 1], kind="stable")
        spots = array.positions[far_first] @ _OBLIQUE
        # The half wavelength makes a small array look small.
        zoom = (self._box / (np.ptp(spots, axis=0) + 0.5)).min()
        self._dots.set_offsets(zoom * (spots - (spots.min(axis=0) + spots.max(axis=0)) / 2))
        weights = array.weights[far_first]
        self._dots.set_array(np.angle(weights / array.weights[0], deg=True))
        pitch = np.linalg.norm(array.positions[1:2] - array.positions[0]) or 1
        diameter = np.clip(50 * zoom * pitch, 4, 10)
        self._dots.set_sizes(diameter**2 * (abs(weights) / abs(weights).max()).clip(_LEAST_AREA))
        sides = [f"{side:.3g}" for side in np.ptp(array.positions, axis=0).round(2) if side]
        self._size.set_text(f"size: {' × '.join(sides)} λ" if sides else "")
