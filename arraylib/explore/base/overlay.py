"""Writes a moving artist as a piece of SVG.

matplotlib's own SVG backend takes about a millisecond for each artist. This writes only the four
kinds that explorers move (lines, dots, words and images).
"""

import base64
import html
import io
from functools import lru_cache
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PathCollection
from matplotlib.colors import to_hex
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D
from PIL import Image

#: Coordinates are whole numbers, this many to a point. y runs upward, as in matplotlib.
UNITS = 10

# A line is simplified by less than the eye can see, in points, and only if it is long.
_SIMPLIFIED_BY, _LONG_LINE = 0.06, 100
_BASELINE_BELOW_CENTRE = 0.3  # of the font's size

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_DASHES = {"--": "dashed", "-.": "dashdot", ":": "dotted"}


class Layer:
    """One artist's SVG. The figure's layout must be final, and its dpi 72."""

    def __init__(self, artist: Any, name: str) -> None:
        self._artist, self._name, self._svg = artist, name, ""
        self._place = (artist.axes.transData + Affine2D().scale(UNITS)).frozen()
        self._frame = "{}"
        if artist.get_clip_on() and not isinstance(artist, Text):
            box = " ".join(f"{UNITS * side:.0f}" for side in artist.axes.bbox.bounds)
            left, bottom, width, height = box.split()
            size = f'x="{left}" y="{bottom}" width="{width}" height="{height}"'
            self._frame = f'<svg {size} viewBox="{box}">{{}}</svg>'
        #: The SVG attributes of a line's colour, width and dashes. Empty for any other artist.
        self.stroke = _stroke_look(artist) if isinstance(artist, Line2D) else ""
        artist.stale = True

    def svg(self) -> str:
        """The artist as SVG, which is written again only if the artist has been changed."""
        artist: Artist = self._artist
        if artist.stale:
            self._svg = self._frame.format(self._write(artist))
            artist.stale = False
        return self._svg

    def _write(self, artist: Artist) -> str:
        if isinstance(artist, Line2D):
            return self._line(artist)
        if isinstance(artist, PathCollection):
            return self._dots(artist)
        if isinstance(artist, Text):
            return self._words(artist)
        if isinstance(artist, AxesImage):
            return self._image(artist)
        raise TypeError(f"An explorer cannot move a {type(artist).__name__}.")

    def _line(self, line: Line2D) -> str:
        points = self._place.transform(np.column_stack(line.get_data()))
        svg = f'<path {self.stroke} d="{_polyline(points)}"/>' if self.stroke else ""
        if (marker := line.get_marker()) != "None":
            colours = line.get_markerfacecolor(), line.get_markeredgecolor()
            sizes = line.get_markersize(), line.get_markeredgewidth()
            look, outline = _marker_look(str(marker), *colours, *sizes)
            every: Any = line.get_markevery()
            if every is not None:
                points = points[every[0] :: every[1]] if isinstance(every, tuple) else points[every]
            spots = np.rint(points[np.isfinite(points).all(axis=1)]).astype(int).tolist()
            svg += f'<path {look} d="{"".join(f"M{x} {y}{outline}" for x, y in spots)}"/>'
        return svg

    def _dots(self, dots: Any) -> str:
        centres = np.rint(self._place.transform(np.asarray(dots.get_offsets()))).astype(int)
        radii = np.rint(UNITS * np.sqrt(dots.get_sizes()) / 2).astype(int)
        colours = dots.to_rgba(dots.get_array(), bytes=True)[:, :3].astype(int) @ [65536, 256, 1]
        circles = "".join(
            f'<circle cx="{x}" cy="{y}" r="{radius}" fill="#{colour:06x}"/>'
            for x, y, radius, colour in np.column_stack([centres, radii, colours]).tolist()
        )
        edge, width = to_hex(dots.get_edgecolor()[0]), UNITS * dots.get_linewidth()[0]
        return f'<g stroke="{edge}" stroke-width="{width:g}">{circles}</g>'

    def _words(self, text: Text) -> str:
        """Plain text, on its baseline or centred."""
        (x, y), size = self._place.transform(text.get_position()), float(text.get_fontsize())
        if text.get_verticalalignment() == "center":
            y -= _BASELINE_BELOW_CENTRE * UNITS * size
        return (
            f'<text transform="translate({x:.0f} {y:.0f}) scale(1 -1)" '
            f'fill="{to_hex(text.get_color())}" font-size="{UNITS * size:g}" '
            f'text-anchor="{_ANCHORS[text.get_horizontalalignment()]}">'
            f"{html.escape(text.get_text())}</text>"
        )

    def _image(self, image: Any) -> str:
        """A PNG at the size of its data, first row lowest. The browser enlarges it smoothly."""
        low, high = image.get_clim()
        shades = (np.asarray(image.get_array()) - low) * (256 / (high - low))
        picture, png = Image.fromarray(shades.clip(0, 255).astype(np.uint8)), io.BytesIO()
        picture.putpalette(_palette(image.get_cmap().name))
        picture.save(png, format="png", compress_level=1)
        (left, bottom), (right, top) = self._place.transform(
            np.reshape(image.get_extent(), (2, 2)).T
        )
        svg = (
            f'<image x="{left:.0f}" y="{bottom:.0f}" width="{right - left:.0f}" '
            f'height="{top - bottom:.0f}" preserveAspectRatio="none" '
            f'href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>'
        )
        if (mask := image.get_clip_path()) is None:
            return svg
        enlarged = mask.get_fully_transformed_path().transformed(Affine2D().scale(UNITS))
        edge = _polyline(enlarged.to_polygons()[0])
        clip = f'<clipPath id="{self._name}"><path d="{edge}"/></clipPath>'
        return f'{clip}<g clip-path="url(#{self._name})">{svg}</g>'


def _polyline(points: Any) -> str:
    """SVG path data through the points, but for those that add nothing. A NaN lifts the pen."""
    if len(points) < 2:
        return ""
    path: Any = Path(points)
    path.simplify_threshold = _SIMPLIFIED_BY * UNITS
    path = path.cleaned(remove_nans=True, simplify=len(points) > _LONG_LINE)
    starts = np.flatnonzero(path.codes[:-1] == Path.MOVETO).tolist()
    strokes = pairwise([*starts, len(path) - 1])
    steps = "".join("M%d %d" + " %d %d" * (end - start - 1) for start, end in strokes)
    return steps % tuple(np.rint(path.vertices[:-1]).astype(int).ravel().tolist())


def _stroke_look(line: Line2D) -> str:
    style, width = str(line.get_linestyle()), UNITS * line.get_linewidth()
    if style == "None":
        return ""
    look = f'fill="none" stroke="{to_hex(line.get_color())}" stroke-width="{width:g}"'
    if style not in _DASHES:
        return f'{look} stroke-linecap="square"'
    settings: Any = mpl.rcParams
    dashes = (f"{width * dash:.0f}" for dash in settings[f"lines.{_DASHES[style]}_pattern"])
    return f'{look} stroke-dasharray="{" ".join(dashes)}"'


@lru_cache
def _marker_look(shape: str, fill: Any, edge: Any, size: float, width: float) -> tuple[str, str]:
    """The marker's colours, and its outline as steps from its centre."""
    size, marker = round(UNITS * size), MarkerStyle(shape)
    if shape == "o":
        half = f"a{size / 2:g} {size / 2:g} 0 1 0 "
        outline = f"m{-size / 2:g} 0{half}{size:g} 0{half}{-size:g} 0"
    else:
        corners = size * marker.get_transform().transform(marker.get_path().vertices)
        steps = np.diff(np.rint(corners), axis=0, prepend=0)
        outline = "m" + " ".join(f"{step:.0f}" for step in steps.ravel()) + "z"
    look = f'fill="{to_hex(fill)}" stroke="{to_hex(edge)}" stroke-width="{UNITS * width:g}"'
    return look, outline


@lru_cache
def _palette(name: str) -> bytes:
    return bytes(mpl.colormaps[name](np.linspace(0, 1, 256), bytes=True)[:, :3].tobytes())
