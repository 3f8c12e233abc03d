"""The exact pattern at a finite distance against the far-field pattern."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import GREY, RED

from .base import PatternExplorer, Readout, Slider, Values, parts
from .base.readouts import number


class FarField(PatternExplorer):
    """A uniform line source, measured on a circle of growing radius."""

    _alt = "The pattern of a line source at a finite distance, drawn over its far-field pattern."
    _controls = {
        "distance": Slider("Distance r (λ)", 10, 10_000, 0.02, 20, log=True),
        "size": Slider("Size D (λ)", 2, 16, 1, 10),
    }
    _presets = {
        "r = 2D": {},
        "r = D²/2λ": {"distance": 50},
        "r = 2D²/λ": {"distance": 200},
        "r = 20D²/λ": {"distance": 2000},
    }
    _panels = ("xy", "xy")
    _widths = (2, 5)

    def _recipe(self, v: Values) -> str:
        return (
            f"z = (np.arange({4 * v.size}) + 0.5) / 4 - {v.size / 2}  # a source every λ/4\n"
            "array = al.Array(np.outer(z, [0, 0, 1]))"
        )

    def _build(self, *axes: Any) -> None:
        phases, levels = axes
        phases.set(xlim=(-0.5, 0.5), xlabel="position z′/D", ylabel="neglected phase (°)")
        phases.set(ylim=(0, 270), yticks=range(0, 271, 90), xticks=(-0.5, 0, 0.5))
        phases.axhline(22.5, color=GREY, linestyle=":", label="22.5°")
        self._phase = self._line(phases)
        self._cut_axes(levels)
        levels.set(xlim=(45, 135), xticks=range(45, 136, 15))
        levels.set_ylabel(levels.get_ylabel().replace("peak", "far peak"))
        self._exact = self._cut(levels, label="exact, at distance r")
        self._far = self._reference(levels, style="--", color=RED, label="far field")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        z = np.linspace(-0.5, 0.5, 41)
        lag = 360 * (np.hypot(v.distance, z * v.size) - v.distance)
        self._phase.set_data(z, lag)
        theta = np.linspace(45, 135, 451) * al.deg
        exact = v.distance * al.near_field(array, v.distance * al.direction(theta))
        power = abs(exact / len(array)) ** 2
        self._exact.show_samples(theta, power)
        self._far.show(array)
        null = v.distance * al.near_field(array, v.distance * al.direction(np.arccos(1 / v.size)))
        boundary = 2 * v.size**2
        return [
            Readout("2D²/λ", f"{boundary} λ"),
            Readout("r relative to 2D²/λ", number(v.distance / boundary, " ×", 2)),
            Readout("Phase neglected at the ends", number(lag[0], "°")),
            Readout("Level at θ = 90°", number(al.power_db(power[len(power) // 2]), " dB", 2)),
            Readout("Level in the first null", number(al.field_db(null / len(array)), " dB")),
            *parts.warning("Closer than 2D²/λ", when=v.distance < boundary),
        ]
