"""An explorer's picture: a background drawn once, under an SVG of the parts that move.

Drawing axes and labels is nearly all of matplotlib's cost. The moving artists alone take about a
millisecond as SVG, make a small message, and stay sharp on any screen.
"""

from pathlib import Path
from typing import Any

import anywidget
import traitlets
from matplotlib.artist import Artist

from .layered_figure import LayeredFigure
from .overlay import UNITS, Layer

_HERE = Path(__file__).parent
#: What draws a picture in the browser. It is one module, as a widget's script has no address from
#: which to import another.
SCRIPT = "".join(
    (_HERE / name).read_text(encoding="utf-8") for name in ("raster.js", "solids.js", "picture.js")
)
STYLE = (_HERE / "picture.css").read_text(encoding="utf-8")


class Picture(anywidget.AnyWidget):
    """Shows a frame: overlay, solids, read-outs and code arrive and change together.

    Each moving artist has a trait of its own, so a message holds only those that have changed.
    """

    _esm = SCRIPT
    _css = STYLE

    background = traitlets.Bytes().tag(sync=True)
    alt = traitlets.Unicode().tag(sync=True)
    code_open = traitlets.Bool().tag(sync=True)
    size = traitlets.Tuple().tag(sync=True)
    solids = traitlets.Dict().tag(sync=True)
    layer_names = traitlets.Tuple().tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)

    def __init__(self, fig: LayeredFigure, layer_count: int, **traits: Any) -> None:
        names = tuple(f"layer{index}" for index in range(layer_count))
        # Not the widget's own add_traits, which needs an open channel to the browser.
        layers = {name: traitlets.Unicode().tag(sync=True) for name in names}
        traitlets.HasTraits.add_traits(self, **layers)
        size = tuple(round(UNITS * side) for side in fig.bbox.size)
        super().__init__(size=size, layer_names=names, **traits)
        self._frames = 0

    def set_figure(self, fig: LayeredFigure, moving: list[Artist]) -> None:
        """Draw the background, and from now on follow these moving artists."""
        self.background = fig.background(moving)
        self._layers = {
            name: Layer(artist, name) for name, artist in zip(self.layer_names, moving, strict=True)
        }

    def stroke(self, layer: int) -> str:
        """The SVG attributes with which the line in this layer is drawn."""
        return self._layers[self.layer_names[layer]].stroke

    def show(self, **frame: Any) -> None:
        """Send the moving artists as they are now, with these parts of the frame."""
        self._frames += 1
        with self.hold_sync():
            for name, layer in self._layers.items():
                if (svg := layer.svg()) != getattr(self, name):
                    setattr(self, name, svg)
            # The number makes every frame differ from the last, so that the browser draws it.
            self.frame = self.frame | frame | {"number": self._frames}
