"""Waves from two sources."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import INK

from .base import Clock, PatternExplorer, Readout, Values, parts
from .base.readouts import phased_readouts


class TwoSources(PatternExplorer):
    """The waves from two point sources, beside the pattern that they make far away."""

    _alt = "Waves from two sources on the z axis, beside the polar plot of their far-field pattern."
    _controls = {
        "spacing": parts.spacing(0.5, high=3),
        "phase_step_deg": parts.PHASE_STEP,
        "time_deg": Clock("Time ωt (°)", 0, 345, 15, 0),
    }
    _presets = {
        "In phase": {},
        "Opposed": {"phase_step_deg": 180},
        "One way": {"spacing": 0.25, "phase_step_deg": -90},
        "Far apart": {"spacing": 2.0},
    }
    _panels = ("xy", "polar")
    _widths = (5, 4)

    def _recipe(self, v: Values) -> str:
        return parts.phased_line(2, v.spacing, v.phase_step_deg)

    def _build(self, *axes: Any) -> None:
        waves, polar = axes
        self._waves, self._points = parts.wave_image(self, waves, (-6, 6), (-4, 4))
        self._sources = self._line(waves, "o", color=INK, markeredgecolor="white")
        waves.set_title("Crests (red) and troughs (blue)")
        self._cut_axes(polar)
        self._pattern = self._cut(polar)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        centred = array.replace(positions=array.positions - array.positions.mean(axis=0))
        # Times r, so that the far ripples are as visible as the near ones.
        phasor = al.near_field(centred, self._points) * np.linalg.norm(self._points, axis=-1) / 2
        self._waves.set_data((phasor * np.exp(1j * v.time_deg * al.deg)).real)
        self._sources.set_data([0, 0], centred.positions[:, 2])
        self._pattern.show(array)
        return phased_readouts(self._pattern, v.spacing, v.phase_step_deg)
