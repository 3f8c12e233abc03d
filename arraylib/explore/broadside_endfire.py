"""The broadside and the endfire array, with their rules of thumb."""

from collections.abc import Mapping
from math import sqrt
from typing import Any, ClassVar

import numpy as np

import arraylib as al
from arraylib.plot.style import GREEN, INK, RED

from .base import PatternExplorer, Readout, Slider, Values, parts
from .base.feed_panel import FeedPanel
from .base.readouts import beam_readouts, grating_warning, peak_directivity

_ROUNDING = 1e-6  # In radians. Marks are taken from θ ≥ 0, but θ = 0 may be found just below it.


def _width_bar(array: al.Array, peak: float, width: float) -> list[float]:
    """The ends of the half-power bar, in radians. A NaN parts the two pieces of one across 180°."""
    # A tilted lobe is not centred on its peak, so walk down one side of it to half power.
    angles = np.linspace(peak, peak - width, 200)
    power = al.power_pattern(array, angles)
    below = int(np.argmax(power < power[0] / 2))
    pair = [below, below - 1]
    start = float(np.interp(power[0] / 2, power[pair], angles[pair]))
    ends = [start, start + width]
    return [*ends, np.nan, *(end - 2 * np.pi for end in ends)] if ends[1] > np.pi else ends


class _MarkedLine(PatternExplorer):
    """A line and its pattern, polar and Cartesian, with nulls, sidelobes and half-power width."""

    _panels = ("xy", "polar", "xy")
    _widths = (1.5, 2.3, 3.2)
    _height = 4.0
    #: Whether the Cartesian panel shows negative θ too, as a beam on the axis needs.
    _both_sides: ClassVar[bool] = False

    def _build(self, *axes: Any) -> None:
        line, polar, flat = axes
        self._feed = FeedPanel(self, line, longest=9.75)
        for ax in (polar, flat):
            self._cut_axes(ax)
        if self._both_sides:
            flat.set(xlim=(-180, 180), xticks=range(-180, 181, 90))
        self._pattern = self._cut(polar, flat)
        self._width = self._line(flat, "|-", color=RED, markersize=11, label="half-power width")
        self._lobes = self._line(flat, "o", color=GREEN, markersize=5, label="sidelobe")
        self._nulls = self._line(flat, "^", color=INK, markersize=6, clip_on=False, label="null")

    def _mark(
        self, array: al.Array, beam: float, rules: Mapping[str, tuple[str, float]]
    ) -> list[Readout]:
        """Draw and measure the beam nearest the angle ``beam``, and return its read-outs."""
        self._feed.show(array)
        self._pattern.show(array)
        metrics = self._pattern.metrics(beam)
        peak = metrics.peak or 0.0
        nulls = abs(metrics.nulls[metrics.nulls > -_ROUNDING])
        lobes = abs(metrics.sidelobes[metrics.sidelobes > -_ROUNDING])
        if self._both_sides:
            nulls, lobes = np.r_[-nulls, nulls], np.r_[-lobes, lobes]
        power = al.power_pattern(array, np.r_[peak, lobes])
        self._nulls.set_data(nulls / al.deg, np.full(len(nulls), self._level(0)))
        self._lobes.set_data(lobes / al.deg, self._level(power[1:] / power[0]))
        edges = _width_bar(array, peak, metrics.hpbw) if metrics.hpbw else []
        self._width.set_data(np.degrees(edges), np.full(len(edges), self._level(0.5)))
        return beam_readouts(metrics, peak_directivity(array, metrics), rules)


class Broadside(_MarkedLine):
    """A uniform line fed in phase, with each rule of thumb in brackets beside the exact value."""

    _alt = (
        "A line of elements on the z axis, fed in phase, beside its broadside pattern, polar and "
        "Cartesian, with nulls, sidelobes and beamwidth marked."
    )
    _controls = {"n": parts.count(10, high=40), "spacing": parts.spacing()}
    _presets = {
        "Ten at λ/2": {},
        "Same length, twice as many": {"n": 20, "spacing": 0.25},
        "Twice as long": {"n": 20},
        "Short": {"n": 3},
        "Too sparse": {"spacing": 1.0},
    }

    def _recipe(self, v: Values) -> str:
        return f"array = al.linear_array({v.n}, {v.spacing})"

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        length = v.n * v.spacing
        rules = {
            "HPBW": ("0.886 λ/L", 0.886 / length),
            "FNBW": ("2λ/L", 2 / length),
            "Directivity": ("2L/λ", 2 * length),
        }
        return self._mark(array, 90 * al.deg, rules) + grating_warning(v.spacing, 0)


class Endfire(_MarkedLine):
    """A uniform line with its beam along +z. An extra lag of 180° is Hansen–Woodyard's design."""

    _alt = (
        "A line of elements on the z axis with their feed phases, beside its endfire pattern, "
        "polar and Cartesian, with nulls, sidelobes and beamwidth marked."
    )
    _both_sides = True
    _controls = {
        "n": parts.count(10, high=40),
        "spacing": parts.spacing(0.25, high=0.75),
        "extra_lag_deg": Slider("Extra lag Nδ (°)", 0, 300, 5, 0),
    }
    _presets = {
        "Ten at λ/4": {},
        "Four times as long": {"n": 40},
        "Back lobe": {"spacing": 0.5},
        "Hansen–Woodyard": {"extra_lag_deg": 180},
        "Too far": {"extra_lag_deg": 280},
    }

    def _recipe(self, v: Values) -> str:
        return parts.phased_line(v.n, v.spacing, -360 * v.spacing - v.extra_lag_deg / v.n)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        length = v.n * v.spacing
        rules = {
            "HPBW": ("2√(0.886 λ/L)", 2 * sqrt(0.886 / length)),
            "FNBW": ("2√(2λ/L)", 2 * sqrt(2 / length)),
            "Directivity": ("4L/λ", 4 * length),
        }
        if v.extra_lag_deg:
            # It moves every beam by the same amount in cos θ. The next beam lies λ/d further in.
            cosine = 1 + (v.extra_lag_deg / v.n / 360 - 1) / v.spacing
            warning = parts.warning("A grating lobe is in the visible region", when=cosine >= -1)
        else:
            warning = grating_warning(v.spacing, 1)
        return self._mark(array, 0, rules) + warning
