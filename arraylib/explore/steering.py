"""Wavefronts, weights and pattern of a steered line."""

from math import cos, sin
from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import GREY, INK

from .base import Choice, PatternExplorer, Readout, Values, parts
from .base.readouts import grating_warning, line_readouts

_WIDEST_RULE_DEG = 70  # Nearer endfire, the rule for the beamwidth fails.


class Steering(PatternExplorer):
    """A line along x, scanned from broadside. Levels are relative to the unscanned beam."""

    _alt = "The waves leaving a steered line, the phases of its weights, and its pattern."
    _controls = {
        "scan_deg": parts.scan(20),
        "spacing": parts.spacing(low=0.2, high=1.2),
        "n": parts.count(8, high=12),
        "element": Choice("Element", ("isotropic", "patch")),
    }
    _presets = {
        "Broadside": {"scan_deg": 0},
        "Scanned to 60°": {"scan_deg": 60},
        "Grating lobe": {"scan_deg": 40, "spacing": 0.8},
        "Patches at 60°": {"scan_deg": 60, "element": "patch"},
    }
    _panels = ("xy", "xy", "xy")
    _widths = (5, 2.4, 5)

    def _recipe(self, v: Values) -> str:
        element = parts.ELEMENTS[v.element]
        return (
            f'line = al.linear_array({v.n}, {v.spacing}, axis="x", element={element})\n'
            f"array = al.steer(line, {v.scan_deg} * al.deg)"
        )

    def _build(self, *axes: Any) -> None:
        waves, weights, levels = axes
        self._waves, self._points = parts.wave_image(self, waves, (-7, 7), (-1, 11))
        self._sources = self._line(waves, "o", color=INK, markersize=4)
        self._phases = parts.stems(self, weights, "phase (°)", (-195, 195), lw=1.5, markersize=5)
        weights.set_yticks(range(-180, 181, 90))
        self._front_axes(levels)
        levels.set(ylabel="field" if self._linear else "power (dB)", xticks=range(-90, 91, 45))
        self._envelope = self._reference(levels, style=":", color=GREY, label="element pattern")
        self._pattern = self._cut(levels, label="total pattern")
        for ax, title in zip(axes, ("Wavefronts", "Weights", "Pattern"), strict=True):
            ax.set_title(title)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        x = array.positions[:, 0] - array.positions[:, 0].mean()
        # Single precision: the picture needs two digits, and this runs at every slider step.
        across, _, up = np.moveaxis(self._points.astype(np.float32)[..., None], -2, 0)
        distance = np.sqrt((across - x.astype(np.float32)) ** 2 + up**2)
        phase = np.angle(array.weights).astype(np.float32) - np.float32(2 * np.pi) * distance
        waves = np.cos(phase) / np.sqrt(distance + 0.3)  # Slower than 1/r, to stay visible.
        if isinstance(array.element, al.CosineElement):
            waves *= (up.clip(0) / distance) ** (array.element.exponent / 2)
        self._waves.set_data(waves.sum(axis=-1) * min(v.spacing, 0.6))
        self._sources.set_data(x, 0 * x)
        parts.set_stems(self._phases, np.angle(array.weights, deg=True))
        self._envelope.show(al.Array([[0, 0, 0]], element=array.element))
        self._pattern.show(array, peak=v.n**2)
        scan = v.scan_deg * al.deg
        rules = {}
        if abs(v.scan_deg) <= _WIDEST_RULE_DEG:
            rules["HPBW"] = ("0.886 λ/(L cos θₛ)", 0.886 / (v.n * v.spacing * cos(scan)))
        readouts = line_readouts(self._pattern, rules, near=scan)
        return readouts + grating_warning(v.spacing, sin(scan), from_axis=False)
