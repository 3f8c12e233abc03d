"""The LMS algorithm, on its way to the Wiener weights."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, GREEN, RED

from .base import PatternExplorer, Readout, Slider, Values, parts
from .base.readouts import number

_N, _SIGNAL_DB, _MOST_SNAPSHOTS = 8, 10, 1000
_ERROR_LIMITS_DB = (-25, 15)


class LMS(PatternExplorer):
    """LMS on eight elements along x at λ/2. Its reference is a broadside signal, 10 dB over noise.

    The step size μ is set as a multiple of 1/tr R, the reciprocal of the total power received.
    """

    _alt = "The error of LMS against time, and its pattern beside that of the Wiener weights."
    _controls = {
        "step": Slider("Step μ (1/tr R)", 0.01, 4, 0.05, 0.1, log=True),
        "snapshots": Slider("Time (snapshots)", 10, _MOST_SNAPSHOTS, 10, _MOST_SNAPSHOTS),
        "interferer_deg": Slider("Interferer at (°)", -80, 80, 1, 22),
        "power_db": Slider("Its power (dB)", 0, 30, 1, 20),
    }
    _presets = {
        "Small step": {},
        "Large step": {"step": 0.5},
        "Too large": {"step": 4},
        "Strong interferer": {"power_db": 30},
    }
    _panels = ("xy", "xy")
    _floor = -60.0

    def _recipe(self, v: Values) -> str:
        shape = (_MOST_SNAPSHOTS, 2 + _N, 2)
        return (
            f'line = al.linear_array({_N}, axis="x")\n'
            f"a = al.steering_vector(line, np.radians([0, {v.interferer_deg}]))\n"
            f"powers = 10 ** (np.array([{_SIGNAL_DB}, {v.power_db}]) / 10)\n"
            f"{parts.covariance(_N, 2, 'unlimited')}\n"
            f"random = np.random.default_rng(17).normal(size={shape}) @ [1, 1j] / np.sqrt(2)\n"
            f"s = np.sqrt(powers) * random[:{v.snapshots}, :2]\n"
            f"snapshots = s @ a + random[:{v.snapshots}, 2:]\n"
            f"mu = {v.step} / np.trace(R).real\n"
            f"c = np.zeros({_N})\n"
            "history = [c]\n"
            "for x, reference in zip(snapshots, s[:, 0]):\n"
            "    error = reference - np.vdot(c, x)\n"
            "    if abs(error) > 1e6:  # It has diverged.\n"
            "        break\n"
            "    c = c + mu * error.conjugate() * x\n"
            "    history.append(c)\n"
            "array = line.replace(weights=c.conj())"
        )

    def _build(self, *axes: Any) -> None:
        learning, pattern = axes
        learning.set(xlim=(0, _MOST_SNAPSHOTS), xlabel="snapshots so far")
        learning.set(ylim=_ERROR_LIMITS_DB, ylabel="error J / signal power (dB)")
        self._error = self._line(learning, color=BLUE, linewidth=1.5)
        self._least = self._line(learning, "--", color=GREEN, linewidth=1.8)
        self._front_axes(pattern)
        self._span = pattern.get_ylim()
        self._interferer = self._line(pattern, ":", color=RED, label="interferer")
        self._adapted = self._cut(pattern, label="LMS")
        self._wiener = self._reference(
            pattern, style="--", color=GREEN, linewidth=1.8, label="Wiener weights"
        )

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        a, powers, covariance = (self._defined[name] for name in ("a", "powers", "R"))
        wiener = np.linalg.solve(covariance, powers[0] * a[0])
        least = powers[0] * (1 - np.vdot(a[0], wiener).real)
        offsets = np.array(self._defined["history"]) - wiener
        errors = least + np.sum((offsets.conj() @ covariance) * offsets, axis=1).real
        levels, least_db = al.power_db(errors / powers[0]), al.power_db(least / powers[0])

        self._error.set_data(np.arange(len(levels)), levels)
        self._least.set_data([0, _MOST_SNAPSHOTS], [least_db] * 2)
        self._interferer.set_data([v.interferer_deg] * 2, self._span)
        self._wiener.show(array.replace(weights=wiener.conj()))
        self._adapted.show(array)

        has_diverged = len(offsets) <= v.snapshots
        near = np.flatnonzero(errors < 2 * least)
        late_db = al.power_db(errors[-(len(errors) // 5 + 1) :].mean() / powers[0])
        return [
            Readout("Within 3 dB of Wiener", f"after {near[0]}" if len(near) else "not yet"),
            Readout(
                "Mean error, last fifth", "diverged" if has_diverged else number(late_db, " dB")
            ),
            Readout("Wiener's error", number(least_db, " dB")),
            *parts.warning(
                "Above μ = 1/tr R, the error can come in bursts, or grow without limit",
                when=v.step > 1,
            ),
        ]
