"""The circle construction that takes the array factor from ψ to θ."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.cuts import cut_axes
from arraylib.plot.style import BLUE, GREY, RED

from .base import Explorer, Readout, Slider, Values, parts
from .base.readouts import phased_readouts
from .phasor_chain import PSI_LABEL, uniform_level

# The graph shares axes with the circle, so its height is in the circle's units: degrees.
_GRAPH = 210


class VisibleRegion(Explorer):
    """The part of the universal curve |AF(ψ)| that real directions see."""

    _alt = (
        "The array factor against ψ above a half circle of radius βd centred on α, which picks out "
        "the visible region, beside the resulting polar pattern."
    )
    _controls = {
        "spacing": parts.spacing(0.5, low=0.1, high=1),
        "phase_step_deg": parts.PHASE_STEP,
        "n": parts.count(5, high=12),
        "theta_deg": Slider("Direction θ (°)", 0, 180, 1, 55),
    }
    _presets = {
        "One period": {},
        "Close together": {"spacing": 0.25},
        "Shifted": {"phase_step_deg": -90},
        "Two periods": {"spacing": 1.0},
        "Beam out of sight": {"n": 10, "spacing": 0.25, "phase_step_deg": 180},
    }
    _panels = ("xy", "polar")
    _widths = (7, 3)

    def _recipe(self, v: Values) -> str:
        return parts.phased_line(v.n, v.spacing, v.phase_step_deg)

    def _build(self, *axes: Any) -> None:
        sheet, polar = axes
        sheet.set(xlim=(-550, 550), ylim=(-370, _GRAPH + 15), aspect="equal", xlabel=PSI_LABEL)
        sheet.set_xticks(range(-540, 541, 180))
        sheet.set_yticks([0, _GRAPH], ["0", "1"])
        sheet.set_ylabel("|AF| / N", loc="top")
        self._whole = self._line(sheet, color=GREY, linewidth=1)
        self._visible = self._line(sheet, color=BLUE)
        self._circle = self._line(sheet, "--", color=BLUE, linewidth=1.5)
        self._ray = self._line(sheet, "o-", color=RED, markersize=5)
        cut_axes(polar)
        self._pattern = self._line(polar)
        self._spoke = self._line(polar, "o-", color=RED, markersize=5)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        radius, theta = 360 * v.spacing, v.theta_deg * al.deg
        psi = np.linspace(-540, 540, 721)
        self._whole.set_data(psi, _GRAPH * uniform_level(v.n, psi))
        rim = v.phase_step_deg + radius * np.exp(-1j * np.linspace(0, np.pi, 361))
        self._visible.set_data(rim.real, _GRAPH * uniform_level(v.n, rim.real))
        self._circle.set_data(rim.real, rim.imag)
        seen = rim[2 * v.theta_deg]
        level = uniform_level(v.n, seen.real)
        self._ray.set_data([v.phase_step_deg, seen.real, seen.real], [0, seen.imag, _GRAPH * level])
        parts.set_cut([self._pattern], array, peak=v.n**2)
        self._spoke.set_data([theta, theta], [-40, al.field_db(level, floor=-40)])
        return phased_readouts(array, v.spacing, v.phase_step_deg)
