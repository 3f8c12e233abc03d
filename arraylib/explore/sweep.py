"""From broadside to endfire."""

from math import cos
from typing import Any

import arraylib as al
from arraylib.plot.cuts import cut_axes
from arraylib.plot.style import BLUE, GREY

from .base import Explorer, Readout, Slider, Values, parts
from .base.readouts import grating_warning, line_readouts, number


class _Swept(Explorer):
    _controls = {
        "beam_deg": Slider("Beam at θ₀ (°)", 0, 90, 1, 60),
        "n": parts.count(10, high=20),
        "spacing": parts.spacing(0.25, high=1),
    }
    _presets = {
        "Disc": {"beam_deg": 90},
        "Cone": {"beam_deg": 45},
        "Pencil": {"beam_deg": 0},
        "Two pencils": {"beam_deg": 0, "spacing": 0.5},
    }

    def _recipe(self, v: Values) -> str:
        return f"array = al.steer(al.linear_array({v.n}, {v.spacing}), {v.beam_deg} * al.deg)"

    def _readouts(self, v: Values, array: al.Array) -> list[Readout]:
        cosine = cos(v.beam_deg * al.deg)
        phase_step = Readout("Phase step α", number(-360 * v.spacing * cosine, "°"))
        beam = line_readouts(array, near=v.beam_deg * al.deg)
        return [phase_step, *beam, *grating_warning(v.spacing, cosine)]


class BroadsideToEndfire(_Swept):
    """One line phased for broadside, for endfire, and for any direction between."""

    _alt = "Three polar plots of one array: broadside, steered part of the way, and endfire."
    _panels = ("polar",) * 3

    def _build(self, *axes: Any) -> None:
        for ax, title in zip(axes, ("Broadside", "Beam at θ₀", "Endfire"), strict=True):
            cut_axes(ax)
            ax.set_title(title)
        colours = (GREY, BLUE, GREY)
        self._curves = [self._line(ax, color=c) for ax, c in zip(axes, colours, strict=True)]

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        in_step = al.linear_array(v.n, v.spacing)
        for curve, shown in zip(self._curves, (in_step, array, al.steer(in_step, 0)), strict=True):
            parts.set_cut([curve], shown)
        return self._readouts(v, array)


class Line3D(_Swept):
    """A line's beam as a solid to turn: disc, cone or pencil."""

    _alt = "A polar cut of a steered line, beside the solid that it sweeps out round the z axis."
    _panels = ("polar",)
    _solid_titles = ("The cut, spun round z",)

    def _build(self, *axes: Any) -> None:
        cut_axes(axes[0], -30)
        self._curve = self._line(axes[0])

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        parts.set_cut([self._curve], array, floor=-30)
        return self._readouts(v, array)
