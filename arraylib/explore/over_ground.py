"""A dipole and its image in a ground plane."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, GREY, INK, PALE

from .base import Choice, PatternExplorer, Readout, Slider, Values
from .base.readouts import degrees, number, peak_directivity

_ON_THE_HORIZON = 1e-3  # In radians: a null this low is the one that the ground itself makes.


class OverGround(PatternExplorer):
    """A short dipole over a perfect conductor, cut at φ = 0. A horizontal one lies along y."""

    _alt = "A dipole over a ground plane with its image below, beside their pattern."
    _controls = {
        "height": Slider("Height h (λ)", 0.05, 2, 0.01, 0.5),
        "current": Choice("Current", ("horizontal", "vertical")),
    }
    _presets = {
        "Reflector at λ/4": {"height": 0.25},
        "Half a wavelength": {},
        "High mast": {"height": 2},
        "Vertical, low": {"height": 0.05, "current": "vertical"},
    }
    _panels = ("xy", "polar")
    _widths = (2, 3)

    def _recipe(self, v: Values) -> str:
        axis = "z" if v.current == "vertical" else "y"
        return (
            f'dipole = al.Array([[0, 0, {v.height}]], element=al.ShortDipole("{axis}"))\n'
            "array = al.over_ground(dipole)"
        )

    def _build(self, *axes: Any) -> None:
        side, polar = axes
        side.set(xlim=(-1, 1), ylim=(-2.4, 2.4), xticks=[], ylabel="z (λ)", title="The currents")
        side.spines["bottom"].set_visible(False)
        side.axhspan(-2.4, 0, color=PALE, alpha=0.6, linewidth=0)
        side.axhline(0, color=INK)
        self._wires = [self._line(side, color=colour, linewidth=3) for colour in (BLUE, GREY)]
        ring = {"markersize": 13, "markerfacecolor": "white", "markeredgewidth": 2}
        self._rings = [self._line(side, "o", color=colour, **ring) for colour in (BLUE, GREY)]
        self._ends = [
            self._line(side, "o", color=BLUE, markersize=4),
            self._line(side, "X", color=GREY, markersize=8, markeredgewidth=0),
        ]
        self._names = [self._words(side, ha="left") for _ in range(2)]
        self._cut_axes(polar)
        polar.fill_between(np.linspace(0.5, 1.5, 60) * np.pi, *polar.get_ylim(), color=PALE)
        self._pattern = self._cut(polar)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        self._draw_currents(v.height, v.current == "vertical")
        self._pattern.show(array)
        metrics = self._pattern.metrics()
        lobes = np.append(metrics.maxima, metrics.sidelobes)
        raised = [up for up in np.pi / 2 - abs(metrics.nulls) if up > _ON_THE_HORIZON]
        directivity = peak_directivity(array, metrics)
        return [
            Readout("Lowest lobe's elevation", degrees(np.pi / 2 - abs(lobes).max())),
            Readout("Lowest null above the horizon", degrees(min(raised, default=None))),
            Readout("Directivity", number(al.power_db(directivity), " dBi")),
        ]

    def _draw_currents(self, height: float, is_vertical: bool) -> None:
        """Arrows for vertical currents. Horizontal ones are seen from their ends."""
        arrow = np.array([[0, 0, 0.05, np.nan, 0, -0.05], [-0.3, 0.3, 0.15, np.nan, 0.3, 0.15]])
        ways = ("up", "up") if is_vertical else ("out of the page", "into the page")
        for k, (name, sign) in enumerate((("dipole", 1), ("image", -1))):
            centre, nothing = np.array([[-0.6], [sign * height]]), np.empty((2, 0))
            self._wires[k].set_data(centre + arrow if is_vertical else nothing)
            for mark in (self._rings[k], self._ends[k]):
                mark.set_data(nothing if is_vertical else centre)
            self._names[k].set_position((-0.45, sign * max(height, 0.25)))
            self._names[k].set_text(f"{name}: {ways[k]}")
