"""Make a figure, and show it or a table in a notebook."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .style import HEIGHT, WIDTH

_PROJECTIONS = {"xy": None, "sketch": None, "polar": "polar", "3d": "3d"}
_DPI = 160  # Twice the size at which a figure is shown, for sharp screens.
#: Pixels to the inch at which a figure's labels are as large as the text beside it.
_READING_SIZE = 80
#: Quantising averages white with its neighbours. Left so, it would show as a grey box on a page.
_NEARLY_WHITE = 248


def figure(
    *panels: str, height: float = HEIGHT, widths: Sequence[float] | None = None
) -> tuple[Figure, Any]:
    """A figure with a row of panels, each "xy" (the default), "polar", "3d" or "sketch".

    Args:
        *panels: The kind of each panel, from left to right.
        height: In inches.
        widths: The panels' relative widths.

    Returns:
        The figure and its one axes, or a list of them, as from ``plt.subplots``.
    """
    fig = Figure(figsize=(WIDTH, height), layout="constrained")
    FigureCanvasAgg(fig)
    axes = add_panels(fig, panels or ("xy",), widths)
    return fig, axes[0] if len(axes) == 1 else axes


def add_panels(fig: Figure, panels: Sequence[str], widths: Sequence[float] | None) -> list[Any]:
    """Fill an empty figure with a row of panels, and return their axes."""
    if unknown := set(panels) - set(_PROJECTIONS):
        raise ValueError(f"No panel is called {unknown.pop()!r}. Choose from {list(_PROJECTIONS)}.")
    grid = fig.add_gridspec(1, len(panels), width_ratios=widths)
    axes = [fig.add_subplot(grid[i], projection=_PROJECTIONS[p]) for i, p in enumerate(panels)]
    for ax, panel in zip(axes, panels, strict=True):
        if panel == "sketch":
            # Hidden ticks would still be made and measured.
            ax.set(aspect="equal", xticks=[], yticks=[])
            ax.set_axis_off()
    return axes


def add_legend(fig: Figure) -> None:
    """One legend under all panels, where it hides no curve."""
    entries: dict[str, Any] = {}
    for ax in fig.axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    if entries and not fig.legends and not any(ax.get_legend() for ax in fig.axes):
        look: dict[str, Any] = {"loc": "outside lower center", "ncols": 4, "columnspacing": 1.4}
        fig.legend(entries.values(), entries, **look)


def to_png(fig: Figure) -> bytes:
    """The figure as a PNG: with a palette, at a third of the size, unless it has shaded solids."""
    picture, png = _rendered(fig), io.BytesIO()
    if all(ax.name != "3d" for ax in fig.axes):
        picture = picture.quantize(method=Image.Quantize.FASTOCTREE)
        palette = picture.getpalette() or []
        picture.putpalette([255 if level > _NEARLY_WHITE else level for level in palette])
    picture.save(png, format="png")
    return png.getvalue()


def _rendered(fig: Figure) -> Image.Image:
    """The figure's pixels, from one drawing. With a layout engine, `savefig` would make two."""
    own_canvas, own_dpi = fig.canvas, fig.dpi
    try:
        canvas = FigureCanvasAgg(fig)
        fig.dpi = _DPI
        canvas.draw()
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    finally:
        fig.dpi = own_dpi
        fig.set_canvas(own_canvas)


def picture_bundle(
    fig: Figure, alt: str, pixels_per_inch: int = 100
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and metadata with which Jupyter shows the figure and its text alternative."""
    data = {"image/png": to_png(fig), "text/plain": alt}
    return data, {"image/png": {"alt": alt, "width": round(pixels_per_inch * fig.get_figwidth())}}


def show(fig: Figure, alt: str) -> None:
    """Show the figure, with a legend of its labelled curves.

    Args:
        fig: From `figure`.
        alt: What the picture shows, for a screen reader.
    """
    add_legend(fig)
    data, metadata = picture_bundle(fig, alt, _READING_SIZE)
    display(data, metadata=metadata, raw=True)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 2) -> None:
    """Show a table, in which None reads "none" and text is Markdown.

    Args:
        headings: One for each column.
        rows: Each has one value for each column.
        digits: Decimals for a float.
    """

    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:z.{digits}f}".replace("-", "−")
        return "none" if value is None else str(value).replace("|", r"\|")

    lines = [headings, [":--"] + ["--:"] * (len(headings) - 1), *rows]
    text = "\n".join("| " + " | ".join(map(cell, line)) + " |" for line in lines)
    display({"text/markdown": text, "text/plain": text}, raw=True)
