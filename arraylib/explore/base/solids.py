"""3-D patterns that rotate with the mouse: what solids.js needs to draw them, and their stills."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import arraylib as al
from arraylib.plot import solids
from arraylib.plot.style import GREY, INK

_BOTTOM, _HEIGHT = 0.07, 0.83  # Of a solid's place, as shares of the figure's height.


class Solids:
    """A row of titled solids, in the share of a figure's width that lies on its right."""

    def __init__(self, fig: Figure, titles: tuple[str, ...], share: float, linear: bool) -> None:
        self._figure = fig
        self._width = share / max(len(titles), 1)
        self._lefts = [1 - share + index * self._width for index in range(len(titles))]
        for left, title in zip(self._lefts, titles, strict=True):
            middle = left + self._width / 2
            fig.text(middle, 0.93, title, ha="center", size=13)
            words = f"{'radius: field' if linear else solids.SCALE}; drag to rotate"
            fig.text(middle, 0.025, words, ha="center", size=10, color=GREY)

    def setup(self) -> dict[str, Any]:
        """What never changes. Each place is left, top, width and height, as shares."""
        if not self._lefts:
            return {"places": []}
        return {
            "places": [[left, 1 - _BOTTOM - _HEIGHT, self._width, _HEIGHT] for left in self._lefts],
            "pixels": (100 * self._figure.get_size_inches()).tolist(),
            "palette": solids.COLOURS(np.arange(256), bytes=True).tobytes(),
            "view": np.radians([solids.AZIMUTH_DEG, solids.ELEVATION_DEG]).tolist(),
            "ambient": solids.AMBIENT,
            "lamp": solids.LAMP,
            "axisColour": GREY,
            "nameColour": INK,
        }

    @contextmanager
    def stills(self, arrays: list[al.Array]) -> Iterator[None]:
        """Meanwhile, the figure itself shows the solids."""
        added = []
        for left, array in zip(self._lefts, arrays, strict=True):
            # This hides the live picture's caption: a still cannot be dragged.
            cover = Rectangle((left, 0), self._width, _BOTTOM, color="white")
            self._figure.add_artist(cover)
            panel = self._figure.add_axes((left, 0.02, self._width, 0.88), projection="3d")
            solids.solid(panel, array)
            added += [cover, panel]
        try:
            yield
        finally:
            for artist in added:
                artist.remove()


def solid_shape(array: al.Array, linear: bool) -> dict[str, Any]:
    """The pattern's radius on an even grid of θ and φ, and how to frame it."""
    points, radius = solids.solid_mesh(array)
    height, reach, axes = solids.solid_frame(points)
    if linear:  # From decibels to field.
        radius = (radius > 0) * 10 ** ((1 - radius) * solids.SOLID_FLOOR / 20)
    return {
        "radius": radius.astype("<f4").tobytes(),
        "columns": radius.shape[1],
        "height": height,
        "reach": min(reach, 1.25),  # Closer than a still: solids.js shortens an axis to fit.
        "axes": axes,
    }
