"""Sector and cosecant beams."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import RED

from .base import Choice, PatternExplorer, Readout, Slider, Values, parts
from .base.pattern_explorer import DECIBELS, LINEAR
from .base.readouts import number, peak_directivity

_METHODS = {"Fourier series": "fourier_weights", "Woodward–Lawson": "woodward_lawson"}
_SHAPES = {
    "sector": "1.0 * (abs(theta - np.pi / 2) <= {width} / 2 * al.deg)",
    # From 8° above the horizon, upwards: sin 8° is 0.139.
    "cosecant": (
        "(abs(theta / al.deg - (82 - {width} / 2)) <= {width} / 2)"
        " * 0.139 / np.cos(theta).clip(0.139)"
    ),
}


class ShapedBeam(PatternExplorer):
    """A wanted pattern, and how near a line at λ/2 comes to it."""

    _alt = "Synthesised weights as stems, beside their pattern drawn over the wanted one."
    _controls = {
        "n": parts.count(15, low=7, high=61),
        "width_deg": Slider("Width (°)", 20, 70, 1, 60),
        "shape": Choice("Shape", tuple(_SHAPES)),
        "method": Choice("Method", tuple(_METHODS)),
    }
    _presets = {
        "Sector, Fourier": {},
        "Many elements": {"n": 61},
        "Sector, Woodward–Lawson": {"method": "Woodward–Lawson"},
        "Cosecant": {"n": 31, "shape": "cosecant", "method": "Woodward–Lawson"},
    }
    _panels = ("xy", "xy")
    _widths = (1, 2)
    _scales = (LINEAR, DECIBELS)

    def _recipe(self, v: Values) -> str:
        return (
            f"def wanted(theta):\n    return {_SHAPES[v.shape].format(width=v.width_deg)}\n"
            f"array = al.linear_array({v.n}, weights=al.{_METHODS[v.method]}(wanted, {v.n}))"
        )

    def _build(self, *axes: Any) -> None:
        weights, levels = axes
        self._stems = parts.ComplexStems(self, weights, linewidth=1.2, markersize=4)
        weights.set_xlabel("element, from one end")
        self._cut_axes(levels)
        levels.set_ylim(top=self._level(1.25**2 if self._linear else 2))
        levels.set_ylabel("field |AF|" if self._linear else "|AF| (dB)")
        self._wanted = self._reference(levels, style="--", color=RED, label="wanted")
        self._pattern = self._cut(levels, label="achieved")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        theta = np.linspace(0, np.pi, 721)
        wanted, achieved = self._defined["wanted"](theta), abs(al.array_factor(array, theta))
        self._stems.show(array.weights)
        self._wanted.show_samples(theta, wanted**2)
        self._pattern.show(array, peak=1)
        metrics = self._pattern.metrics()
        highest = abs(al.array_factor(array, metrics.peak or 0.0))
        error = np.sqrt(np.average((achieved - wanted) ** 2, weights=np.sin(theta)))
        inside = np.average(wanted > 0, weights=achieved**2 * np.sin(theta))
        directivity = peak_directivity(array, metrics)
        return [
            Readout("Highest point", number(highest, digits=3)),
            Readout("RMS error over the sphere", number(error, digits=3)),
            Readout("Power inside the shape", number(100 * inside, " %")),
            Readout("Directivity", number(al.power_db(directivity), " dBi")),
        ]
