"""Signal and noise in each channel of a receiving array, and in their sum."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, GREY, RED

from .base import Choice, Explorer, Readout, Slider, Values, parts
from .base.readouts import number

_MOST, _SHOWN = 64, 2  # Channels.
_TRACK = 6.0  # The height between a panel's two traces.
_LOST_DB = -100  # A signal below this is rounding error in a null.
_CYCLES = np.linspace(0, 3, 120)
#: Of unit power, and the same at every move, so that only what the student changed changes.
_NOISE = np.random.default_rng(14).normal(size=(_MOST, len(_CYCLES), 2)) @ [1, 1j] / np.sqrt(2)


class Receiver(Explorer):
    """A line along x at λ/2 receives one tone. Each channel adds noise of its own."""

    _alt = (
        "The noisy signals of a receiving array's first two channels. Beside them, on the same "
        "scale, are the weighted sum of all the channels, and the noise in that sum."
    )
    _controls = {
        "n": parts.count(4, high=_MOST),
        "snr_db": Slider("SNR in one (dB)", -6, 20, 1, 0),
        "arrival_deg": Slider("Wave from (°)", -60, 60, 1, 20),
        "scan_deg": parts.scan(20, limit=60),
        "taper": Choice("Taper", ("uniform", "Chebyshev", "binomial")),
    }
    _presets = {
        "Four": {},
        "Sixty-four": {"n": 64},
        "Tapered": {"n": 64, "taper": "Chebyshev"},
        "In a null": {"arrival_deg": 30, "scan_deg": 0, "snr_db": 10},
    }
    _panels = ("xy", "xy")

    def _recipe(self, v: Values) -> str:
        weights = parts.TAPERS[v.taper].format(n=v.n, level=40)
        return (
            f'array = al.linear_array({v.n}, axis="x", weights={weights})\n'
            f"array = al.steer(array, {v.scan_deg} * al.deg)"
        )

    def _build(self, *axes: Any) -> None:
        channels, output = axes
        channels.set_title("The first two channels")
        channels.set_yticks([0, -_TRACK], ["$x_0$", "$x_1$"])
        output.set_title("The sum of all, over Σ|w|")
        output.set_yticks([0, -_TRACK], ["sum", "its\nnoise"])
        # One scale for both, or the eye cannot tell how much cleaner the sum is.
        for ax in axes:
            ax.set(xlim=(0, 3), xticks=range(4), xlabel="time (cycles)")
            ax.set_ylim(-1.7 * _TRACK, 0.7 * _TRACK)
        self._noisy = self._line(channels, color=BLUE, linewidth=1.2)
        self._clean = self._line(channels, "--", color=RED, linewidth=1.6)
        self._sum = self._line(output, color=BLUE, linewidth=1.2, label="signal and noise")
        self._wanted = self._line(output, "--", color=RED, linewidth=1.6, label="signal alone")
        self._noise = self._line(output, "-", color=GREY, linewidth=1.2, label="noise alone")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        a, w = al.steering_vector(array, v.arrival_deg * al.deg), array.weights
        signal = np.outer(a, np.exp(2j * np.pi * _CYCLES))
        x = signal + 10 ** (-v.snr_db / 20) * _NOISE[: v.n]
        for line, traces in ((self._noisy, x[:_SHOWN]), (self._clean, signal[:_SHOWN])):
            parts.set_strokes(line, _CYCLES, traces.real - _TRACK * np.arange(len(traces))[:, None])
        self._sum.set_data(_CYCLES, (w @ x).real / abs(w).sum())
        self._wanted.set_data(_CYCLES, (w @ signal).real / abs(w).sum())
        self._noise.set_data(_CYCLES, (w @ (x - signal)).real / abs(w).sum() - _TRACK)
        signal_db, noise_db = al.power_db([abs(w @ a) ** 2, np.sum(abs(w) ** 2)])
        is_lost = signal_db < _LOST_DB
        snr_db = v.snr_db + signal_db - noise_db
        return [
            Readout("Signal, |Σwa|²", number(None if is_lost else signal_db, " dB")),
            Readout("Noise, Σ|w|²", number(noise_db, " dB")),
            Readout("SNR of the sum", number(None if is_lost else snr_db, " dB")),
            Readout("Array gain when aimed, ηN", number(v.n * al.taper_efficiency(w))),
        ]
