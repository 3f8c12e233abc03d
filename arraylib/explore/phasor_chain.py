"""The array factor as a chain of phasors."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, RED

from .base import Explorer, Readout, Slider, Values, parts
from .base.readouts import number

PSI_LABEL = "ψ (°)"
_ROUNDING = 1e-9  # A sum shorter than this is a closed chain.


def uniform_level(n: int, psi_deg: Any) -> Any:
    """|AF|/N of a uniform line, against ψ in degrees."""
    return abs(np.polyval(np.ones(n), np.exp(1j * psi_deg * al.deg))) / n


class PhasorChain(Explorer):
    """N unit phasors laid head to tail, each rotated by ψ from the last."""

    _alt = "N phasors laid head to tail with their sum, beside the sum's length against ψ."
    _controls = {"psi_deg": Slider(PSI_LABEL, -360, 360, 1, 20), "n": parts.count(8, high=20)}
    _presets = {
        "In phase": {"psi_deg": 0},
        "First null": {"psi_deg": 45},
        "First sidelobe": {"psi_deg": 65},
        "Second null": {"psi_deg": 90},
        "Full cycle": {"psi_deg": 360},
    }
    _panels = ("xy", "xy")
    _widths = (2, 3)

    def _recipe(self, v: Values) -> str:
        return parts.phased_line(v.n, 0.5, v.psi_deg) + "  # at θ = 90°, ψ = α"

    def _build(self, *axes: Any) -> None:
        plane, graph = axes
        plane.set(xlim=(-0.55, 1.05), ylim=(-0.8, 0.8), aspect="equal", xticks=(-0.5, 0, 0.5, 1))
        plane.set(xlabel="real part / N", ylabel="imaginary part / N", yticks=(-0.5, 0, 0.5))
        self._chain = self._line(plane, "o-", color=BLUE, markersize=5)
        self._chain.set_label("one phasor for each element")
        arrow = {"color": RED, "linewidth": 3, "markevery": [1]}
        self._sum = self._line(plane, "D-", label="their sum", **arrow)
        graph.set(xlim=(-370, 370), xticks=range(-360, 361, 120), ylim=(0, 1.05))
        graph.set(xlabel=PSI_LABEL, ylabel="|AF| / N")
        self._curve = self._line(graph, color=BLUE)
        self._length = self._line(graph, "D-", **arrow)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        chain = np.cumsum(np.r_[0, array.weights]) / v.n
        self._chain.set_data(chain.real, chain.imag)
        self._sum.set_data([0, chain[-1].real], [0, chain[-1].imag])
        psi = np.linspace(-360, 360, 721)
        self._curve.set_data(psi, uniform_level(v.n, psi))
        length = abs(chain[-1])
        self._length.set_data([v.psi_deg] * 2, [0, length])
        is_null = length < _ROUNDING
        return [
            Readout("|AF|", number(v.n * length, digits=2)),
            Readout("Level", "null" if is_null else number(al.field_db(length), " dB")),
            Readout("Phase", number(None if is_null else np.angle(chain[-1], deg=True), "°")),
            Readout("Total rotation Nψ", number(v.n * v.psi_deg, "°", 0)),
            Readout("Nulls every 360°/N", number(360 / v.n, "°")),
        ]
