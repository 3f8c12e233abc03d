"""Three ways to find two sources."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, FLOOR, GREEN, GREY, RED

from .base import Choice, Explorer, Readout, Slider, Values, parts

_N, _MIDWAY_DEG = 8, 20
_ANGLES_DEG = np.linspace(-90, 90, 721)


def _sources_deg(v: Values) -> np.ndarray:
    return _MIDWAY_DEG + np.array([-0.5, 0.5]) * v.separation_deg


class DirectionFinder(Explorer):
    """Eight elements along x receive two equal sources, on either side of θ = 20°."""

    _alt = "The spectra of a beam scan, Capon's method and MUSIC, with two sources marked."
    _controls = {
        "separation_deg": Slider("Separation (°)", 1, 30, 1, 20),
        "snr_db": Slider("SNR in one (dB)", -10, 30, 1, 10),
        "spacing": Slider("Spacing d (λ)", 0.25, 1, 0.05, 0.5),
        "snapshots": Choice("Snapshots", ("200", "10", "30", "2000")),
        "sources": Choice("Sources", ("independent", "coherent")),
    }
    _presets = {
        "Far apart": {},
        "Within a beam": {"separation_deg": 9},
        "Very close": {"separation_deg": 5},
        "Wide spacing": {"spacing": 1},
        "An echo": {"separation_deg": 9, "sources": "coherent"},
    }
    _panels = ("xy",)

    def _recipe(self, v: Values) -> str:
        low, high = _sources_deg(v)
        is_echo = v.sources == "coherent"
        merge = "a = a.sum(axis=0, keepdims=True)  # one signal, by two paths\n" if is_echo else ""
        return (
            f'array = al.linear_array({_N}, {v.spacing}, axis="x")\n'
            f"a = al.steering_vector(array, np.radians([{low:g}, {high:g}]))\n"
            f"{merge}powers = 10 ** ({v.snr_db} / 10)\n"
            + parts.covariance(_N, 1 if is_echo else 2, v.snapshots)
        )

    def _build(self, *axes: Any) -> None:
        (ax,) = axes
        ax.set(xlim=(-90, 90), xticks=range(-90, 91, 30), xlabel="θ from broadside (°)")
        ax.set(ylim=(FLOOR, 2), ylabel="spectrum (dB from its peak)")
        self._sources = self._line(ax, ":", color=GREY, linewidth=1.6, label="sources")
        looks = {"Beam scan": ("-.", GREEN), "Capon": ("--", RED), "MUSIC": ("-", BLUE)}
        self._curves = {
            name: self._line(ax, style, color=colour, linewidth=1.8, label=name)
            for name, (style, colour) in looks.items()
        }

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        covariance, angles = self._defined["R"], _ANGLES_DEG * al.deg
        parts.set_strokes(self._sources, _sources_deg(v)[:, None], [FLOOR, 2])
        spectra = (
            al.beam_scan(array, covariance, angles),
            al.capon(array, covariance, angles),
            al.music(array, covariance, 2, angles),
        )
        readouts = []
        for (name, curve), spectrum in zip(self._curves.items(), spectra, strict=True):
            level = al.power_db(spectrum / spectrum.max(), floor=FLOOR)
            curve.set_data(_ANGLES_DEG, level)
            # Resolved, by the usual test: the spectrum is lower midway than at both sources.
            *at_sources, midway = np.interp([*_sources_deg(v), _MIDWAY_DEG], _ANGLES_DEG, level)
            verdict = "two peaks" if midway < min(at_sources) else "not resolved"
            readouts.append(Readout(name, verdict))
        return readouts
