"""Squint and phase quantisation."""

from typing import Any

import arraylib as al
from arraylib.plot.style import RED

from .base import Choice, PatternExplorer, Readout, Slider, Values, parts
from .base.readouts import degrees, line_readouts


class PhaseShifters(PatternExplorer):
    """Phase shifters of a few bits, away from their design frequency, against true time delay."""

    _alt = (
        "The phase error of each element, beside the pattern of a line steered by phase shifters, "
        "over that of one steered by delays."
    )
    _controls = {
        "offset_percent": Slider("Frequency (± %)", -20, 20, 1, 10),
        "scan_deg": parts.scan(40, limit=50),
        "n": parts.count(32, low=8, high=64),
        "bits": Choice("Phase bits", ("unlimited", "5", "4", "3", "2", "1")),
    }
    _presets = {
        "On frequency": {"offset_percent": 0},
        "10% high": {},
        "Broadside, 10% high": {"scan_deg": 0},
        "Three bits": {"offset_percent": 0, "scan_deg": 20, "bits": "3"},
        "One bit": {"offset_percent": 0, "scan_deg": 20, "bits": "1"},
    }
    _panels = ("xy", "xy")
    _widths = (2, 5)

    def _recipe(self, v: Values) -> str:
        rounding = "" if v.bits == "unlimited" else f"array = al.quantise_phase(array, {v.bits})\n"
        return (
            f'array = al.steer(al.linear_array({v.n}, axis="x"), {v.scan_deg} * al.deg)\n'
            f"{rounding}array = al.at_frequency(array, {1 + v.offset_percent / 100:g})"
        )

    def _build(self, *axes: Any) -> None:
        errors, levels = axes
        self._errors = parts.phase_error_stems(self, errors)
        self._front_axes(levels)
        levels.set_ylabel("field / ideal peak" if self._linear else "power (dB from ideal peak)")
        self._delayed = self._reference(
            levels, style="--", color=RED, linewidth=1.5, label="true time delay"
        )
        self._shifted = self._cut(levels, label="phase shifters")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        scan = v.scan_deg * al.deg
        delayed = al.steer(al.Array(array.positions), scan)
        parts.set_phase_errors(self._errors, array.weights / delayed.weights)
        self._delayed.show(delayed)
        self._shifted.show(array, peak=v.n**2)
        squint = Readout("Squint", degrees(al.squint(scan, 1 + v.offset_percent / 100)))
        return [squint, *line_readouts(self._shifted, near=scan)]
