"""Tapers: weights set by hand, and the classical ones."""

from typing import Any

import arraylib as al
from arraylib.plot.style import GREY

from .base import Choice, PatternExplorer, Readout, Slider, Values, parts
from .base.readouts import line_readouts, number

_NAMES = [f"w{index}" for index in range(8)]
_MENU = ("Chebyshev", "Taylor", "triangular", "cosine", "Hann", "Hamming", "binomial", "uniform")


class _WeightedLine(PatternExplorer):
    """Real weights as stems, and their pattern over that of equal weights."""

    _panels = ("xy", "xy")
    _widths = (1, 2)
    _weight_limits = (0.0, 1.06)
    _floor = -70.0

    def _build(self, *axes: Any) -> None:
        weights, levels = axes
        self._stems = parts.stems(self, weights, "weight", self._weight_limits)
        self._cut_axes(levels)
        self._uniform = self._reference(
            levels, style="--", color=GREY, linewidth=1.2, label="equal weights"
        )
        self._pattern = self._cut(levels, label="these weights")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        parts.set_stems(self._stems, array.weights.real)
        self._uniform.show(al.Array(array.positions))
        self._pattern.show(array)
        # Weights of both signs are no taper: they never all add in phase.
        is_taper = array.weights.real.min() * array.weights.real.max() >= 0
        efficiency = number(100 * al.taper_efficiency(array.weights) if is_taper else None, " %")
        return [*line_readouts(self._pattern), Readout("Taper efficiency", efficiency)]


def _preset(*weights: float) -> dict[str, float]:
    return dict(zip(_NAMES, weights, strict=True))


class HandWeights(_WeightedLine):
    """Eight elements λ/2 apart, with a slider for each weight."""

    _alt = "The weights of eight elements as stems, beside their pattern."
    _controls = {name: Slider(f"Weight {name[1]}", -1, 1, 0.05, 1) for name in _NAMES}
    _presets = {
        "Equal": {},
        "Soft edges": _preset(0.4, 0.65, 0.9, 1, 1, 0.9, 0.65, 0.4),
        "Hard edges": _preset(1, 0.6, 0.3, 0.2, 0.2, 0.3, 0.6, 1),
        "One dead": {"w2": 0},
        "Halves opposed": _preset(-1, -1, -1, -1, 1, 1, 1, 1),
    }
    _weight_limits = (-1.1, 1.1)
    _floor = -50.0

    def _recipe(self, v: Values) -> str:
        return f"array = al.linear_array(8, weights={[getattr(v, name) for name in _NAMES]})"


class Tapers(_WeightedLine):
    """A named taper on a line at λ/2.

    The sidelobe level acts on Chebyshev and Taylor alone, and n̄ on Taylor alone.
    """

    _alt = "A taper's weights as stems, beside its pattern and that of equal weights."
    _controls = {
        "sidelobe_db": parts.SIDELOBES,
        "n": parts.count(16, low=4, high=40),
        "taper": Choice("Taper", _MENU),
        "nbar": Slider("Taylor's n̄", 2, 10, 1, 4),
    }
    _presets = {
        "Chebyshev": {},
        "Taylor": {"taper": "Taylor"},
        "Triangular": {"taper": "triangular"},
        "Hamming": {"taper": "Hamming"},
        "Binomial": {"taper": "binomial"},
        "Large end weights": {"n": 40, "sidelobe_db": -20},
    }

    def _recipe(self, v: Values) -> str:
        weights = parts.TAPERS[v.taper].format(n=v.n, level=v.sidelobe_db, nbar=v.nbar)
        return f"array = al.linear_array({v.n}, weights={weights})"
