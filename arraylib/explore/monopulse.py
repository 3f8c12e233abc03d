"""Sum and difference beams, and the angle that their ratio gives."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, GREEN, GREY, INK, RED

from .base import Explorer, Readout, Slider, Values, parts
from .base.readouts import number

_ANGLES_DEG = np.linspace(-12, 12, 241)
_OFF_THE_PANEL = 5  # The curve of the ratio breaks beyond this, so that its poles are not joined.


class Monopulse(Explorer):
    """A uniform line along x at λ/2, whose two halves are added and subtracted."""

    _alt = "Sum and difference patterns with a target on them, beside the curve of their ratio."
    _controls = {
        "target_deg": Slider("Target at (°)", -12, 12, 0.1, 1.5),
        "echo": Slider("Echo (field)", 0.1, 1, 0.05, 1),
        "n": Slider("Elements N", 8, 32, 2, 16),
    }
    _presets = {
        "On the axis": {"target_deg": 0},
        "Weak echo": {"echo": 0.3},
        "Edge of the beam": {"target_deg": 3.2},
        "In a sidelobe": {"target_deg": 11.5},
    }
    _panels = ("xy", "xy")

    def _recipe(self, v: Values) -> str:
        return (
            f'array = al.linear_array({v.n}, axis="x")  # the sum beam\n'
            f"difference = array.replace(weights=np.sign(np.arange({v.n}) - {(v.n - 1) / 2}))"
        )

    def _build(self, *axes: Any) -> None:
        fields, ratios = axes
        for ax in axes:
            ax.set(xlim=(-12, 12), xticks=range(-12, 13, 4), xlabel="θ from broadside (°)")
        fields.set(ylim=(-0.8, 1.05), ylabel="output / N")
        ratios.set(ylim=(-3, 3), ylabel="Im(Δ/Σ)")
        self._sum = self._line(fields, color=BLUE, label="sum, Σ")
        self._difference = self._line(fields, "--", color=RED, label="difference, Δ/j")
        self._outputs = self._line(fields, "o", color=INK, markersize=8)
        self._straight = self._line(ratios, ":", color=GREY, label="slope πL/2λ")
        self._ratio = self._line(ratios, color=GREEN, label="ratio")
        self._measured = self._line(ratios, "o", color=INK, markersize=8)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        angles = np.append(_ANGLES_DEG, v.target_deg) * al.deg  # The curves', then the target's.
        centred = array.replace(positions=array.positions - array.positions.mean(axis=0))
        x = v.echo * al.steering_vector(centred, angles) / v.n
        total = (x @ array.weights).real
        difference = (x @ self._defined["difference"].weights).imag
        ratio, slope = difference / total, np.pi * v.n / 4
        self._sum.set_data(_ANGLES_DEG, total[:-1])
        self._difference.set_data(_ANGLES_DEG, difference[:-1])
        self._outputs.set_data([v.target_deg] * 2, [total[-1], difference[-1]])
        self._straight.set_data(_ANGLES_DEG, slope * angles[:-1])
        self._ratio.set_data(_ANGLES_DEG, np.where(abs(ratio) < _OFF_THE_PANEL, ratio, np.nan)[:-1])
        self._measured.set_data([v.target_deg], [np.clip(ratio[-1], -9, 9)])
        estimate = np.arcsin(np.arctan(ratio[-1]) / slope) / al.deg
        lost = abs(np.sin(angles[-1])) > 2 / v.n  # Beyond the first null of the sum.
        return [
            Readout("Im(Δ/Σ)", number(ratio[-1], digits=3)),
            Readout("Angle from the slope", number(ratio[-1] / slope / al.deg, "°", 2)),
            Readout("Angle from the tangent", number(estimate, "°", 2)),
            *parts.warning("The target is outside the main beam: the angle is false", when=lost),
        ]
