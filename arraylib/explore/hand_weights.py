"""Weights set by hand."""

from .base import Slider, Values
from .base.weighted_line import WeightedLine

_NAMES = [f"w{index}" for index in range(8)]


def _preset(*weights: float) -> dict[str, float]:
    return dict(zip(_NAMES, weights, strict=True))


class HandWeights(WeightedLine):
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
