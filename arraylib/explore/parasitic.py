"""A driven dipole beside one that has no generator."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, GREY, RED

from .base import PatternExplorer, Readout, Slider, Values
from .base.readouts import degrees, number

_DRIVEN = 0.48  # The driven wire's length, in wavelengths.


class Parasitic(PatternExplorer):
    """Two thin wires parallel to z. The parasitic one stands on the +x side, and is shorted."""

    _alt = "A driven and a parasitic wire, the phasors of their currents, and their pattern."
    _controls = {
        "length": Slider("Its length (λ)", 0.38, 0.6, 0.01, 0.51),
        "distance": Slider("Its distance (λ)", 0.05, 0.5, 0.01, 0.2),
    }
    _presets = {
        "Reflector": {},
        "Director": {"length": 0.45, "distance": 0.1},
        "Too short to matter": {"length": 0.38},
    }
    _panels = ("xy", "xy", "polar")
    _widths = (2, 2.3, 3.3)
    _floor = -20.0

    def _recipe(self, v: Values) -> str:
        return (
            f"wires = [al.Dipole({_DRIVEN}), al.Dipole({v.length})]\n"
            f"array = al.couple(al.Array([[0, 0], [{v.distance}, 0]], [1, 0], wires))"
        )

    def _build(self, *axes: Any) -> None:
        wires, phasors, polar = axes
        wires.set(xlim=(-0.08, 0.56), ylim=(-0.33, 0.33), xlabel="x (λ)", ylabel="z (λ)")
        wires.plot([0, 0], [-_DRIVEN / 2, _DRIVEN / 2], "-", color=BLUE, lw=4, label="driven")
        wires.plot(0, 0, "o", color=BLUE, markerfacecolor="white", markersize=10)
        self._wire = self._line(wires, color=RED, linewidth=4, label="parasitic")
        phasors.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), aspect="equal", title="Current phasors")
        phasors.set(xticks=(-1, 0, 1), yticks=(-1, 0, 1))
        phasors.plot([0, 1], [0, 0], "o-", color=BLUE, markevery=[1])
        for height, words in ((1.15, "leads"), (-1.15, "lags")):
            phasors.text(0.7, height, words, color=GREY, ha="center", va="center")
        self._phasor = self._line(phasors, color=RED)
        self._tip = self._line(phasors, "o", color=RED)
        self._cut_axes(polar, round_z=True)
        self._pattern = self._cut(polar)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        self._wire.set_data([v.distance] * 2, [-v.length / 2, v.length / 2])
        ratio = array.weights[1] / array.weights[0]
        self._phasor.set_data([0, ratio.real], [0, ratio.imag])
        self._tip.set_data([ratio.real], [ratio.imag])
        self._pattern.show(array, theta=np.pi / 2)
        towards, away = al.power_db(al.directivity(array, np.pi / 2, [0, np.pi]))
        return [
            Readout("I₁/I₀", f"{abs(ratio):.2f} at {degrees(float(np.angle(ratio)))}"),
            Readout("Towards it (+x)", number(towards, " dBi")),
            Readout("Away from it (−x)", number(away, " dBi")),
            Readout("It acts as a", "director" if towards > away else "reflector"),
        ]
