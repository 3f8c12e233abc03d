"""From broadside to endfire."""

from math import cos
from typing import Any

import arraylib as al
from arraylib.plot.style import GREY

from .base import PatternExplorer, Readout, Slider, Values, parts
from .base.cut import Cut
from .base.feed_panel import FeedPanel
from .base.readouts import grating_warning, line_readouts, number


class _Swept(PatternExplorer):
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
    _feed: FeedPanel
    _pattern: Cut

    def _recipe(self, v: Values) -> str:
        return f"array = al.steer(al.linear_array({v.n}, {v.spacing}), {v.beam_deg} * al.deg)"

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        self._feed.show(array)
        self._pattern.show(array)
        cosine = cos(v.beam_deg * al.deg)
        phase_step = Readout("Phase step α", number(-360 * v.spacing * cosine, "°"))
        beam = line_readouts(self._pattern, near=v.beam_deg * al.deg)
        return [phase_step, *beam, *grating_warning(v.spacing, cosine)]


class BroadsideToEndfire(_Swept):
    """One line phased for broadside, for endfire, and for any direction between."""

    _alt = (
        "A line of elements with their feed phases, and three polar plots of it: broadside, "
        "steered part of the way, and endfire."
    )
    _panels = ("xy", "polar", "polar", "polar")
    _widths = (0.8, 1, 1, 1)

    def _build(self, *axes: Any) -> None:
        line, *polars = axes
        self._feed = FeedPanel(self, line, longest=5)
        for ax, title in zip(polars, ("Broadside", "Beam at θ₀", "Endfire"), strict=True):
            self._cut_axes(ax)
            parts.narrow_polar(ax, title)
        self._broadside, self._endfire = (self._reference(ax, color=GREY) for ax in polars[::2])
        self._pattern = self._cut(polars[1])

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        in_phase = al.linear_array(v.n, v.spacing)
        self._broadside.show(in_phase)
        self._endfire.show(al.steer(in_phase, 0))
        return super()._update(v, array)


class Line3D(_Swept):
    """A line's 3-D pattern, which can be rotated: a disc, a cone or a pencil beam."""

    _alt = (
        "A line of elements with their feed phases, a polar cut of its pattern, and the 3-D "
        "pattern that the cut makes when it is rotated about the z axis."
    )
    _panels = ("xy", "polar")
    _solid_titles = ("The cut, rotated about z",)
    _widths = (1.5, 2.3, 2.9)
    _floor = -30.0

    def _build(self, *axes: Any) -> None:
        line, polar = axes
        self._feed = FeedPanel(self, line, longest=5)
        self._cut_axes(polar)
        self._pattern = self._cut(polar)
