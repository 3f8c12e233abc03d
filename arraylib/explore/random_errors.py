"""Phase errors and failed elements."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.cuts import pattern
from arraylib.plot.style import GREY, INK, RED

from .base import PatternExplorer, Readout, Slider, Values, parts
from .base.readouts import line_readouts

_N, _SIDELOBES_DB = 32, 40


class RandomErrors(PatternExplorer):
    """A 32-element, 40 dB Chebyshev line with manufacturing errors."""

    _alt = (
        "The phase error of each element of a low-sidelobe design, with dead elements marked, "
        "beside its pattern as designed and as built."
    )
    _controls = {
        "phase_error_deg": Slider("RMS phase (°)", 0, 30, 0.5, 5),
        "dead": Slider("Dead elements", 0, 8, 1, 0),
        "serial": Slider("Serial number", 1, 50, 1, 1),
    }
    _presets = {
        "Perfect": {"phase_error_deg": 0},
        "Good": {"phase_error_deg": 2},
        "Poor": {"phase_error_deg": 15},
        "One dead": {"phase_error_deg": 0, "dead": 1},
    }
    _panels = ("xy", "xy")
    _widths = (2, 5)
    _floor = -60.0

    def _recipe(self, v: Values) -> str:
        return (
            f"rng = np.random.default_rng({v.serial})\n"
            f"errors = rng.normal(0, {v.phase_error_deg} * al.deg, {_N})\n"
            f"alive = rng.permutation({_N}) >= {v.dead}\n"
            f"array = al.linear_array({_N}, "
            f"weights=al.chebyshev({_N}, {_SIDELOBES_DB}) * np.exp(1j * errors) * alive)"
        )

    def _build(self, *axes: Any) -> None:
        errors, ax = axes
        self._errors = parts.phase_error_stems(self, errors, largest_deg=90)
        self._dead = self._line(errors, "X", color=INK, markersize=8, label="dead")
        self._taper = al.chebyshev(_N, _SIDELOBES_DB)
        design = al.linear_array(_N, weights=self._taper)
        pattern(ax, design, "as designed", floor=self._floor, linear=self._linear, c=GREY, lw=1)
        self._built = self._cut(ax, label="as built")
        self._mean = self._line(ax, "--", color=RED, label="expected mean of the error floor")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        dead = array.weights == 0
        parts.set_stems(self._errors, np.where(dead, 0, np.angle(array.weights, deg=True)))
        self._dead.set_data(np.linspace(0, 1, _N)[dead], np.zeros(dead.sum()))
        self._built.show(array)
        # Of each weight's error, relative to its mean. Their powers add, as a level floor.
        variance = np.exp((v.phase_error_deg * al.deg) ** 2) * _N / (_N - v.dead) - 1
        mean = variance / (_N * al.taper_efficiency(self._taper))
        floor = self._level(mean) if mean > 10 ** (self._floor / 10) else np.nan
        self._mean.set_data([0, 180], [floor, floor])
        return line_readouts(self._built)
