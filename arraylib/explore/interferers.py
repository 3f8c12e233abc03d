"""Adaptive weights against two interferers."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import GREEN, GREY, RED

from .base import Choice, PatternExplorer, Readout, Slider, Values, parts
from .base.readouts import number

_N, _SIGNAL_DB = 8, 10


class Interferers(PatternExplorer):
    """MVDR on eight elements along x at λ/2, aimed at broadside. The signal is 10 dB over noise."""

    _alt = "An adaptive pattern over the uniform one, with the signal and two interferers marked."
    _controls = {
        "first_deg": Slider("Interferer 1 (°)", -80, 80, 1, 22),
        "second_deg": Slider("Interferer 2 (°)", -80, 80, 1, -40),
        "power_db": Slider("Their power (dB)", -10, 40, 1, 30),
        "signal_deg": Slider("Signal at (°)", -5, 5, 0.5, 0),
        "snapshots": Choice("Snapshots", ("unlimited", "1000", "100", "30", "10")),
        "loading": Choice("Loading δ/σ²", ("0", "1", "10", "100")),
    }
    _presets = {
        "Two interferers": {},
        "In the main beam": {"first_deg": 4},
        "Few snapshots": {"snapshots": "30"},
        "Pointing error": {"signal_deg": 2},
        "The same, loaded": {"signal_deg": 2, "loading": "100"},
    }
    _panels = ("xy",)
    _floor = -60.0

    def _recipe(self, v: Values) -> str:
        return (
            f'line = al.linear_array({_N}, axis="x")\n'
            f"angles = np.radians([{v.signal_deg}, {v.first_deg}, {v.second_deg}])\n"
            "a = al.steering_vector(line, angles)\n"
            f"powers = 10 ** (np.array([{_SIGNAL_DB}, {v.power_db}, {v.power_db}]) / 10)\n"
            f"{parts.covariance(_N, 3, v.snapshots)}\n"
            f"array = al.mvdr(line, R + {v.loading} * np.eye({_N}), 0)"
        )

    def _build(self, *axes: Any) -> None:
        (ax,) = axes
        self._front_axes(ax)
        if self._linear:
            ax.set(ylim=(0, 1.2), ylabel="|AF|")
        else:
            ax.set(ylim=(self._floor, 20), ylabel="|AF| (dB)")
        self._span = ax.get_ylim()
        self._signal = self._line(ax, "-.", color=GREEN, label="signal")
        self._jammers = self._line(ax, "--", color=RED, label="interferers")
        self._uniform = self._reference(ax, color=GREY, linewidth=1, label="uniform weights")
        self._adapted = self._cut(ax, label="MVDR")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        line, a, powers = (self._defined[name] for name in ("line", "a", "powers"))
        self._signal.set_data([v.signal_deg] * 2, self._span)
        parts.set_strokes(self._jammers, [[v.first_deg], [v.second_deg]], self._span)
        self._uniform.show(line)
        self._adapted.show(array, peak=1)

        def sinr(w: np.ndarray) -> str:
            signal, *interference = powers * abs(a @ w) ** 2
            return number(al.power_db(signal / (sum(interference) + np.sum(abs(w) ** 2))), " dB")

        unwanted = (a[1:].T * powers[1:]) @ a[1:].conj() + np.eye(_N)
        return [
            Readout("SINR with MVDR", sinr(array.weights)),
            Readout("With uniform weights", sinr(line.weights)),
            Readout("The best possible", sinr(np.linalg.solve(unwanted, a[0]).conj())),
        ]
