"""A satellite terminal against its specification."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, GREY, RED

from .base import Choice, PatternExplorer, Readout, Slider, Values
from .base.readouts import number

_LEAST_GAIN_DBI, _HIGHEST_SIDELOBE_DB, _MOST_ELEMENTS = 30, -20, 1300
_EXPONENT, _HEAT_DB, _HALF_CHANNEL_GHZ = 1.3, 1.0, 0.125
_TAPERS = {f"Taylor, {level} dB": f"al.taylor({{n}}, {level})" for level in (25, 22, 30)}


class Terminal(PatternExplorer):
    """A square Ku-band panel, at the edge of a 250 MHz channel, scanned in the plane φ = 0."""

    _alt = "A panel's gain at this scan angle, and its pattern, each beside the required limit."
    _controls = {
        "frequency_ghz": Slider("Frequency (GHz)", 10.7, 12.7, 0.1, 11.7),
        "scan_deg": Slider("Scan angle (°)", 0, 50, 1, 50),
        "n": Slider("Elements a side", 24, 40, 1, 29),
        "spacing_mm": Slider("Spacing (mm)", 11, 16, 0.1, 14.4),
        "bits": Choice("Phase bits", ("3", "4", "5", "6")),
        "taper": Choice("Taper", (*_TAPERS, "uniform")),
    }
    _presets = {
        "First try": {},
        "First try, bottom of band": {"frequency_ghz": 10.7},
        "First try, top of band": {"frequency_ghz": 12.7},
        "Second try": {"n": 35, "spacing_mm": 12.8, "bits": "5", "frequency_ghz": 12.7},
    }
    _panels = ("xy", "xy")
    _widths = (2, 5)

    def _recipe(self, v: Values) -> str:
        tuned = v.frequency_ghz + _HALF_CHANNEL_GHZ * (1 if v.frequency_ghz < 12 else -1)
        return (
            f"d = {v.spacing_mm}e-3 / al.wavelength({tuned:g}e9)  # at the channel's centre\n"
            f"taper = {_TAPERS.get(v.taper, 'np.ones({n})').format(n=v.n)}\n"
            f"array = al.planar_array({v.n}, {v.n}, d, d, weights=np.outer(taper, taper),\n"
            f"                        element=al.CosineElement({_EXPONENT}))\n"
            f"array = al.quantise_phase(al.steer(array, {v.scan_deg} * al.deg), {v.bits})\n"
            f"array = al.at_frequency(array, {v.frequency_ghz} / {tuned:g})"
        )

    def _build(self, *axes: Any) -> None:
        gains, levels = axes
        gains.set(xlim=(-2, 52), ylim=(24, 38), xlabel="scan angle (°)", ylabel="gain (dBi)")
        gains.axhspan(24, _LEAST_GAIN_DBI, color=RED, alpha=0.12, linewidth=0)
        gains.axhline(_LEAST_GAIN_DBI, color=RED, linestyle="--", label="required")
        self._by_area = self._line(gains, ":", color=GREY, label="4πA cos θ / λ², with no loss")
        self._gain = self._line(gains, "o", color=BLUE, markersize=10)
        self._front_axes(levels)
        levels.axhline(self._level(10 ** (_HIGHEST_SIDELOBE_DB / 10)), color=RED, linestyle="--")
        self._pattern = self._cut(levels, linewidth=1.5, label="this panel")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        scan, scans = v.scan_deg * al.deg, np.linspace(0, 50, 11)
        side = v.n * v.spacing_mm / 1000 / al.wavelength(v.frequency_ghz * 1e9)
        self._by_area.set_data(scans, al.power_db(4 * np.pi * side**2 * np.cos(scans * al.deg)))
        accepted = np.cos(scan) ** (_EXPONENT - 1)  # The share of the power not reflected.
        gain = al.power_db(al.directivity(array, scan, 0) * accepted) - _HEAT_DB
        self._gain.set_data([v.scan_deg], [gain])
        # In this plane each column acts as one element, which is quicker to evaluate.
        columns = array.weights.reshape(v.n, v.n).sum(axis=1)
        self._pattern.show(al.Array(array.positions[:: v.n], columns, array.element))
        lobe = self._pattern.metrics(scan).sidelobe_level_db or 0.0
        return [
            _judged("Gain", number(gain, " dBi"), gain >= _LEAST_GAIN_DBI),
            _judged("Highest other lobe", number(lobe, " dB"), lobe <= _HIGHEST_SIDELOBE_DB),
            _judged("Elements", str(len(array)), len(array) <= _MOST_ELEMENTS),
            Readout("Side", f"{v.n * v.spacing_mm:.0f} mm"),
        ]


def _judged(label: str, value: str, passes: bool) -> Readout:
    return Readout(label, f"{value} ({'passes' if passes else 'fails'})")
