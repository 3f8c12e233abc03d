"""The picture that the broadside and endfire explorers share."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.cuts import cut_axes
from arraylib.plot.style import BLUE, FLOOR, GREEN, INK, RED

from . import parts
from .explorer import Explorer
from .readouts import Readout, beam_readouts, peak_directivity


class MarkedLine(Explorer):
    """A line's pattern, polar and Cartesian, with its nulls, sidelobes and half-power width."""

    _panels = ("polar", "xy")
    _widths = (2, 3)

    def _build(self, *axes: Any) -> None:
        for ax in axes:
            cut_axes(ax)
        self._curves = [self._line(ax, color=BLUE) for ax in axes]
        flat = axes[1]
        self._width = self._line(flat, "|-", color=RED, markersize=11, label="half-power width")
        self._lobes = self._line(flat, "o", color=GREEN, markersize=5, label="sidelobe")
        self._nulls = self._line(flat, "^", color=INK, markersize=6, clip_on=False, label="null")

    def _mark(
        self, array: al.Array, beam: float, rules: Mapping[str, tuple[str, float]]
    ) -> list[Readout]:
        metrics = al.beam_metrics(array, near=beam)
        peak = metrics.peak or 0.0
        parts.set_cut(self._curves, array)
        nulls, lobes = (angles[angles >= 0] for angles in (metrics.nulls, metrics.sidelobes))
        power = al.power_pattern(array, np.r_[peak, lobes])
        self._nulls.set_data(nulls / al.deg, np.full(len(nulls), FLOOR))
        self._lobes.set_data(lobes / al.deg, al.power_db(power[1:] / power[0]))
        half = metrics.hpbw and metrics.hpbw / 2
        edges = [peak - half, peak + half] if half else []
        self._width.set_data(np.degrees(edges), np.full(len(edges), al.power_db(0.5)))
        return beam_readouts(metrics, peak_directivity(array, metrics), rules)
