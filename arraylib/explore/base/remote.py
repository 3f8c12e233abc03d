"""An explorer as a program outside arraylib sees it. The export records its frames through this."""

from typing import Any

from .controls import Choice, Slider
from .explorer import Explorer


def controls_of(kind: type[Explorer]) -> dict[str, Slider | Choice]:
    """Its sliders and menus, by the names that `Explorer.set` takes."""
    return dict(kind._controls)


def presets_of(kind: type[Explorer]) -> dict[str, dict[str, Any]]:
    """For each button's label, the controls that it moves from their defaults."""
    return dict(kind._presets)


class Remote:
    """Moves an explorer, and returns what it would send to the browser."""

    def __init__(self, explorer: Explorer) -> None:
        self._explorer = explorer
        self._picture = explorer._picture

    def fixed_parts(self) -> dict[str, Any]:
        """What all frames share, by the names that picture.js asks for."""
        names = ("background", "alt", "code_open", "size", "solids", "layer_names")
        return {name: getattr(self._picture, name) for name in names}

    def held_curves(self) -> list[tuple[int, int, str]]:
        """For each line that "Hold curve" copies: its layer, the copy's, and the copy's stroke."""
        layer_of = self._explorer._moving.index
        return [
            (layer_of(line), layer_of(copy), self._picture.stroke(layer_of(copy)))
            for live, held in getattr(self._explorer, "_holdable", [])
            for line, copy in zip(live._lines, held._lines, strict=True)
        ]

    def reset(self) -> None:
        self._explorer._reset()

    def move(self, values: dict[str, Any]) -> None:
        self._explorer.set(**values)

    def show_warning(self, warning: str) -> None:
        """Put it in place of the read-outs, under the picture as it stands."""
        self._picture.show(readouts=[], warning=warning, code=self._explorer.code)

    def frame(self) -> dict[str, Any]:
        """The present read-outs, warning, code and solids, and under "layers" each layer's SVG."""
        picture = self._picture
        frame = {name: picture.frame[name] for name in ("readouts", "warning", "code", "solids")}
        return frame | {"layers": [getattr(picture, name) for name in picture.layer_names]}
