"""3-D patterns that turn with the mouse."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.solids import SOLID_FLOOR, solid_frame, solid_mesh
from arraylib.plot.style import GREY, HEIGHT, INK, WIDTH


def solids_widget(titles: tuple[str, ...], share: float) -> Any:
    """A row of empty scenes, one for each title, as wide as that share of a figure."""
    import plotly.graph_objects as go  # Slow to import, and most explorers are flat.

    layout: dict[str, Any] = {
        "template": "none",
        "width": round(100 * WIDTH * share) - 4,
        "height": round(100 * HEIGHT),
        "margin": {"l": 0, "r": 0, "t": 26, "b": 22},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "showlegend": False,
        "modebar": {"remove": ["toImage", "pan3d", "resetCameraDefault3d"]},
        "annotations": [],
    }
    surfaces, axes = [], []
    for index, title in enumerate(titles):
        scene = f"scene{index + 1 if index else ''}"
        left, right = index / len(titles), (index + 1) / len(titles)
        layout[scene] = {
            "domain": {"x": (left, right)},
            "aspectmode": "cube",
            "camera": {"eye": {"x": 1.08, "y": 0.91, "z": 0.52}},
            "uirevision": "keep the view when the data change",
            **dict.fromkeys(("xaxis", "yaxis", "zaxis"), {"visible": False}),
        }
        for words, y, anchor, size, colour in (
            (title, 1, "bottom", 17, INK),
            ("radius: −30 to 0 dB; drag to turn", 0, "top", 13, GREY),
        ):
            layout["annotations"].append(
                {
                    "text": words,
                    "x": (left + right) / 2,
                    "y": y,
                    "xref": "paper",
                    "yref": "paper",
                    "xanchor": "center",
                    "yanchor": anchor,
                    "showarrow": False,
                    "font": {"size": size, "color": colour},
                }
            )
        colours = {"colorscale": "Viridis", "cmin": SOLID_FLOOR, "cmax": 0, "showscale": False}
        no_contours = dict.fromkeys("xyz", {"highlight": False})
        surfaces.append(go.Surface(scene=scene, hoverinfo="skip", contours=no_contours, **colours))
        axes.append(
            go.Scatter3d(
                scene=scene,
                mode="lines+text",
                text=["", "x", "", "y", "", "z"],
                textfont={"size": 16, "color": INK},
                line={"color": GREY, "width": 3},
                hoverinfo="skip",
            )
        )
    return go.FigureWidget(surfaces + axes, layout)


def show_solids(widget: Any, arrays: list[al.Array]) -> None:
    """Put each array's pattern in its scene."""
    with widget.batch_update():
        for index, array in enumerate(arrays):
            surface, axes = widget.data[index], widget.data[len(arrays) + index]
            points, level = solid_mesh(array)
            limits, lengths = solid_frame(points)
            axes.x, axes.y, axes.z = np.kron(np.diag(lengths), [0, 1]).tolist()
            for name, limit in zip("xyz", limits, strict=True):
                widget.layout[surface.scene][f"{name}axis"].range = limit
            surface.x, surface.y, surface.z = np.moveaxis(points, -1, 0).astype(np.float32)
            surface.surfacecolor = level.astype(np.float32)
