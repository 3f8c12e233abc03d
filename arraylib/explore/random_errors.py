"""Phase errors and failed elements."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.cuts import cut_axes
from arraylib.plot.style import BLUE, GREY, RED

from .base import Explorer, Readout, Slider, Values, parts
from .base.readouts import line_readouts

_N, _FLOOR = 32, -60
_DESIGN = f"al.chebyshev({_N}, 40)"


class RandomErrors(Explorer):
    """A 32-element, 40 dB Chebyshev line as it comes out of the factory."""

    _alt = "A low-sidelobe design, and its pattern with random phase errors and dead elements."
    _controls = {
        "phase_error_deg": Slider("RMS phase (°)", 0, 30, 0.5, 5),
        "dead": Slider("Dead elements", 0, 8, 1, 0),
        "serial": Slider("Serial number", 1, 50, 1, 1),
    }
    _presets = {
        "Perfect": {"phase_error_deg": 0},
        "Good": {"phase_error_deg": 2},
        "Sloppy": {"phase_error_deg": 15},
        "One dead": {"phase_error_deg": 0, "dead": 1},
    }
    _panels = ("xy",)

    def _recipe(self, v: Values) -> str:
        return (
            f"rng = np.random.default_rng({v.serial})\n"
            f"errors = rng.normal(0, {v.phase_error_deg} * al.deg, {_N})\n"
            f"alive = rng.permutation({_N}) >= {v.dead}\n"
            f"array = al.linear_array({_N}, weights={_DESIGN} * np.exp(1j * errors) * alive)"
        )

    def _build(self, *axes: Any) -> None:
        (ax,) = axes
        self._taper = al.chebyshev(_N, 40)
        cut_axes(ax, _FLOOR)
        (design,) = ax.plot([], [], "-", color=GREY, linewidth=1, label="as designed")
        parts.set_cut([design], al.linear_array(_N, weights=self._taper), _FLOOR)
        self._built = self._line(ax, color=BLUE, label="as built")
        self._mean = self._line(ax, "--", color=RED, label="expected mean of the error floor")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        parts.set_cut([self._built], array, _FLOOR)
        variance = np.exp((v.phase_error_deg * al.deg) ** 2) * _N / (_N - v.dead) - 1
        floor = al.power_db(variance / (_N * al.taper_efficiency(self._taper)))
        self._mean.set_data([0, 180], [floor, floor])
        return line_readouts(array)
