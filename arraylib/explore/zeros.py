"""Schelkunoff's unit circle."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, GREY, RED

from .base import PatternExplorer, Readout, Slider, Values, parts
from .base.readouts import line_readouts

_NAMES = [f"zero{index}_deg" for index in range(1, 6)]


def _preset(*angles: int) -> dict[str, Any]:
    return dict(zip(_NAMES, angles, strict=True))


_UNIFORM = _preset(-120, -60, 60, 120, 180)
_SLIDERS = {
    name: Slider(f"Zero {name[4]} at ψ (°)", -180, 180, 1, at) for name, at in _UNIFORM.items()
}
_ROUNDING = 1e-9  # A zero at the very end of the visible arc is still a null.


class Zeros(PatternExplorer):
    """The five zeros of a six-element array, to be moved around the unit circle."""

    _alt = "Five zeros on the unit circle, the weights that they give, and the pattern's nulls."
    _controls = {**_SLIDERS, "spacing": parts.spacing(low=0.1, high=0.5)}
    _presets = {
        "Uniform": {},
        "Chebyshev 30 dB": _preset(-129, -92, 92, 129, 180),
        "Binomial": _preset(180, 180, 180, 180, 180),
        "One quiet side": _preset(50, 80, 110, 140, 170),
        "Superdirective": _preset(-34, -21, 21, 34, 180) | {"spacing": 0.1},
    }
    _panels = ("xy", "xy", "xy")
    _widths = (4, 2.2, 5)
    _floor = -60.0

    def _recipe(self, v: Values) -> str:
        return (
            f"zeros = np.exp(1j * al.deg * np.array({[getattr(v, name) for name in _NAMES]}))\n"
            f"array = al.linear_array(6, {v.spacing}, weights=np.poly(zeros)[::-1])"
        )

    def _build(self, *axes: Any) -> None:
        plane, weights, levels = axes
        circle = np.exp(1j * np.linspace(-np.pi, np.pi, 181))
        plane.plot(circle.real, circle.imag, color=GREY, linewidth=1)
        plane.set(aspect="equal", xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), xlabel="Re z", ylabel="Im z")
        plane.set(xticks=(-1, 0, 1), yticks=(-1, 0, 1))
        self._arc = self._line(plane, color=BLUE, linewidth=3.5, label="visible arc")
        self._zeros = self._line(plane, "o", color=RED, markersize=10, label="zero")
        self._stems = parts.ComplexStems(self, weights, markersize=5)
        self._cut_axes(levels)
        self._pattern = self._cut(levels)
        self._nulls = self._line(levels, "o", color=RED, markersize=8, clip_on=False)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        psi = np.array([getattr(v, name) for name in _NAMES]) * al.deg
        reach = 2 * np.pi * v.spacing
        arc = np.exp(1j * np.linspace(-reach, reach, 91))
        self._arc.set_data(arc.real, arc.imag)
        self._zeros.set_data(np.cos(psi), np.sin(psi))
        self._stems.show(array.weights)
        self._pattern.show(array)
        cosines = (psi[:, None] + 2 * np.pi * np.arange(-1, 2)) / reach
        nulls = np.arccos(cosines[abs(cosines) <= 1 + _ROUNDING].clip(-1, 1))
        self._nulls.set_data(nulls / al.deg, np.full(len(nulls), self._level(0)))
        return line_readouts(self._pattern)
