"""Steering a line in groups of elements."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import GREY, RED

from .base import Choice, PatternExplorer, Readout, Slider, Values, parts
from .base.readouts import degrees, number

_N = 32
_LOST_DB = -99  # A level below this is rounding error in a null.
_SHARED, _EACH, _DELAYS = "one phase each", "element phases", "delays and element phases"


class Subarrays(PatternExplorer):
    """Thirty-two elements along x at λ/2, in subarrays that share a phase shifter or a delay."""

    _alt = "The phase errors along a line of subarrays, beside its pattern and one subarray's."
    _controls = {
        "scan_deg": parts.scan(6, limit=45),
        "size": Choice("Subarray size", ("4", "1", "2", "8", "16")),
        "steering": Choice("Subarrays have", (_SHARED, _EACH, _DELAYS)),
        "offset_percent": Slider("Frequency (± %)", -15, 15, 1, 0),
    }
    _presets = {
        "Broadside": {"scan_deg": 0},
        "Scanned": {},
        "Phases, 10% high": {"scan_deg": 40, "steering": _EACH, "offset_percent": 10},
        "Delays, 10% high": {"scan_deg": 40, "steering": _DELAYS, "offset_percent": 10},
    }
    _panels = ("xy", "xy")
    _widths = (2, 5)

    def _recipe(self, v: Values) -> str:
        size, scan, ratio = int(v.size), f"{v.scan_deg} * al.deg", 1 + v.offset_percent / 100
        code = [f'group = al.linear_array({size}, axis="x")']
        if v.steering != _SHARED:
            code.append(f"group = al.steer(group, {scan})")
        code.append(f'array = al.linear_array({_N // size}, {size / 2:g}, axis="x", element=group)')
        steer = f"array = al.steer(array, {scan})"
        retune = f"array = al.at_frequency(array, {ratio:g})"
        # A delay steers alike at every frequency, so it is set after the frequency has changed.
        return "\n".join(code + ([retune, steer] if v.steering == _DELAYS else [steer, retune]))

    def _build(self, *axes: Any) -> None:
        errors, levels = axes
        self._errors = parts.phase_error_stems(self, errors)
        self._front_axes(levels)
        self._aim = self._line(levels, ":", color=GREY, label="wanted direction")
        self._group = self._reference(levels, style="--", color=RED, label="one subarray")
        self._whole = self._cut(levels, linewidth=1.6, label="the array")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        group, scan = array.element, v.scan_deg * al.deg
        assert isinstance(group, al.Array)
        places = (array.positions[:, None] + group.positions).reshape(-1, 3)
        line = al.Array(places, np.kron(array.weights, group.weights))
        arriving = line.weights * al.steering_vector(line, scan)
        parts.set_phase_errors(self._errors, arriving)
        self._aim.set_data([v.scan_deg] * 2, self._level(np.array([0, 1])))
        self._group.show(group)
        self._whole.show(line, peak=_N**2)
        metrics = self._whole.metrics(scan)
        level = al.field_db(arriving.sum() / _N)
        is_lost = level <= _LOST_DB
        return [
            Readout("Level in the wanted direction", number(None if is_lost else level, " dB")),
            Readout("Highest lobe at", degrees(metrics.peak)),
            Readout("Next lobe, from that", number(metrics.sidelobe_level_db, " dB")),
            Readout("Phase shifters", str(len(array) if v.steering == _SHARED else _N)),
            Readout("Delay lines", str(len(array) if v.steering == _DELAYS else 0)),
        ]
