"""An explorer's picture: a background drawn once, under an SVG of the parts that move.

Drawing axes and labels is nearly all of matplotlib's cost. The moving artists alone take a few
milliseconds as SVG, make a small message, and stay sharp on any screen.
"""

import io
from pathlib import Path

import anywidget
import traitlets
from matplotlib.artist import Artist
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from arraylib.plot.figures import to_png

_HERE = Path(__file__).parent


class Picture(anywidget.AnyWidget):
    """Shows a frame: overlay, solids, read-outs and code arrive and change together."""

    # As one module: a widget's script has no address from which to import another.
    _esm = "".join(
        (_HERE / name).read_text(encoding="utf-8")
        for name in ("raster.js", "solids.js", "picture.js")
    )
    _css = (_HERE / "picture.css").read_text(encoding="utf-8")

    background = traitlets.Bytes().tag(sync=True)
    alt = traitlets.Unicode().tag(sync=True)
    code_open = traitlets.Bool().tag(sync=True)
    solids = traitlets.Dict().tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)


def background_png(fig: Figure, moving: list[Artist]) -> bytes:
    """The figure without its moving artists. Its layout is fixed from here on."""
    for artist in moving:
        artist.set_visible(False)
        artist.set_in_layout(False)
    png = to_png(fig)
    fig.set_layout_engine("none")
    for artist in moving:
        artist.set_visible(True)
    return png


def overlay_svg(fig: Figure, moving: list[Artist]) -> str:
    """The moving artists alone. The figure's dpi must be SVG's 72."""
    text = io.StringIO()
    renderer = RendererSVG(*fig.bbox.size, text)
    # Images go at the size of their data, and the browser smooths them.
    images = [artist for artist in moving if isinstance(artist, AxesImage)]
    for image in images:
        image.set_interpolation("none")
    for artist in moving:
        artist.draw(renderer)
    renderer.finalize()
    for image in images:
        image.set_interpolation("bilinear")
    return text.getvalue().replace("image-rendering:crisp-edges;image-rendering:pixelated", "")
