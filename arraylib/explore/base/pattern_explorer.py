"""The base of the explorers that draw a pattern cut: a choice of scale, and a held curve."""

from typing import Any, ClassVar

import ipywidgets as widgets
import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from arraylib.plot.cuts import cut_axes, plotted_level
from arraylib.plot.style import BLUE, FLOOR

from .controls import Choice, Slider
from .cut import Cut
from .explorer import Explorer

DECIBELS, LINEAR = "decibels", "linear field"


class PatternExplorer(Explorer):
    """Adds the control ``scale`` to a subclass's own, and the buttons that hold a curve."""

    _scales: ClassVar[tuple[str, str]] = (DECIBELS, LINEAR)
    _floor: ClassVar[float] = FLOOR

    def __init_subclass__(cls) -> None:
        if hasattr(cls, "_controls"):
            cls._controls = cls._controls | {"scale": Choice("Scale", cls._scales)}

    def _array_controls(self) -> dict[str, Slider | Choice]:
        return {name: each for name, each in self._controls.items() if name != "scale"}

    def _cut_axes(self, ax: Any, *, round_z: bool = False) -> None:
        """Scale and label a panel for a cut."""
        cut_axes(ax, self._floor, round_z=round_z, linear=self._linear)

    def _front_axes(self, ax: Any) -> None:
        """The same, for the half-space in front of an array that faces +z."""
        self._cut_axes(ax)
        ax.set(xlim=(-90, 90), xticks=range(-90, 91, 30), xlabel="θ from broadside (°)")

    def _level(self, relative: Any) -> Any:
        """Where a relative power lies on the present scale."""
        return plotted_level(relative, self._floor, self._linear)

    def _cut(self, *axes: Any, color: str = BLUE, **look: Any) -> Cut:
        """A moving cut on each of these panels. "Hold curve" keeps a pale copy of it."""
        pale = tuple(0.62 + 0.38 * np.array(to_rgb(color)))  # Mixed with white.
        held = self._reference(*axes, color=pale, linewidth=3, zorder=1.9)
        # The copy lies under every other curve.
        self._moving = self._moving[-len(axes) :] + self._moving[: -len(axes)]
        live = self._reference(*axes, color=color, **look)
        self._holdable.append((live, held))
        return live

    def _reference(self, *axes: Any, style: str = "-", **look: Any) -> Cut:
        """A moving cut that is there for comparison, and is never held."""
        return Cut([self._line(ax, style, **look) for ax in axes], self._linear)

    def _lay_out(self, fig: Figure) -> None:
        self._linear = self.values["scale"] == LINEAR
        self._holdable: list[tuple[Cut, Cut]] = []  # Each live cut, with its held copy.
        super()._lay_out(fig)

    def _redraw(self) -> None:
        if self._setting or self._linear == (self._inputs["scale"].value == LINEAR):
            super()._redraw()
            return
        # The axes belong to the background, so the other scale needs a new figure.
        old = self._holdable
        with self._picture.hold_sync():
            self._new_figure()
            self._picture.set_figure(self._figure, self._moving)
            for (_, held), (_, before) in zip(self._holdable, old, strict=True):
                held.show_samples(*before.samples)
            super()._redraw()

    def _buttons(self) -> list[widgets.Widget]:
        presets = super()._buttons()
        tooltip = "Keep this curve as a pale line, to compare it with the next"
        hold = self._button("Hold curve", self._hold, icon="thumb-tack", tooltip=tooltip)
        clear = self._button("Clear", self._clear, tooltip="Remove the held curve", disabled=True)
        return [*presets, widgets.HBox([self._inputs["scale"], hold, clear]).add_class("al-view")]

    def _hold(self) -> None:
        for live, held in self._holdable:
            held.show_samples(*live.samples)
        self._presses["Clear"].disabled = False
        self._picture.show()

    def _clear(self) -> None:
        for _, held in self._holdable:
            held.show_samples(np.empty(0), np.empty(0))
        self._presses["Clear"].disabled = True
        self._picture.show()

    def _reset(self) -> None:
        with self._picture.hold_sync():
            self._clear()
            super()._reset()
