"""The circle construction that takes the array factor from ψ to θ."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, GREY, INK, RED

from .base import PatternExplorer, Readout, Slider, Values, parts
from .base.feed_panel import FeedPanel
from .base.readouts import phased_readouts
from .phasor_chain import PSI_LABEL, uniform_level

# The graph shares axes with the circle, so its height is in the circle's units: degrees.
_GRAPH = 210
_CENTRE = -85j  # Of the circle, for α = 0. Points on the sheet are complex numbers.
_CLEARANCE = 30  # From the middle of a label to any line.
#: Offsets to try for a label that has no room where it is wanted, nearest first.
_NEARBY = np.outer(np.arange(15, 200, 15), np.exp(2j * np.pi * np.arange(12) / 12)).ravel()


class VisibleRegion(PatternExplorer):
    """The part of the universal curve |AF(ψ)| that corresponds to real directions."""

    _alt = (
        "The array factor against ψ above a half circle of radius βd centred on α, which selects "
        "the visible region, beside the array and its polar pattern."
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
        "No visible beam": {"n": 10, "spacing": 0.25, "phase_step_deg": 180},
    }
    _panels = ("xy", "xy", "polar")
    _widths = (5.9, 1.75, 2.2)

    def _recipe(self, v: Values) -> str:
        return parts.phased_line(v.n, v.spacing, v.phase_step_deg)

    def _build(self, *axes: Any) -> None:
        sheet, line, polar = axes
        sheet.set(xlim=(-570, 570), ylim=(-470, _GRAPH + 15), aspect="equal", xlabel=PSI_LABEL)
        sheet.set_xticks(range(-540, 541, 180))
        sheet.set_yticks([0, _GRAPH], ["0", "1"])
        sheet.set_ylabel("|AF| / N", loc="top")
        self._whole = self._line(sheet, color=GREY, linewidth=1)
        self._visible = self._line(sheet, color=BLUE)
        self._circle = self._line(sheet, "--", color=BLUE, linewidth=1.5)
        self._angle = self._line(sheet, color=INK, linewidth=1)
        self._drop = self._line(sheet, "o:", color=RED, linewidth=1.5, markersize=5)
        self._radius = self._line(sheet, "o-", color=RED, markersize=5)
        self._names = [self._words(sheet, name) for name in ("α", "θ")]
        self._names.append(self._words(sheet, "βd", color=RED))
        self._feed = FeedPanel(self, line, longest=5)
        self._cut_axes(polar)
        parts.narrow_polar(polar)
        self._pattern = self._cut(polar)
        self._spoke = self._line(polar, "o-", color=RED, markersize=5)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        radius, theta = 360 * v.spacing, v.theta_deg * al.deg
        psi = np.linspace(-540, 540, 721)
        self._whole.set_data(psi, _GRAPH * uniform_level(v.n, psi))
        centre = _CENTRE + v.phase_step_deg
        rim = centre + radius * np.exp(-1j * np.linspace(0, np.pi, 361))
        self._visible.set_data(rim.real, _GRAPH * uniform_level(v.n, rim.real))
        seen = rim[2 * v.theta_deg]  # The rim has a point every half degree.
        level = uniform_level(v.n, seen.real)
        arc = centre + min(0.4 * radius, 40) * np.exp(-1j * np.linspace(0, theta, 13))
        strokes = {
            self._circle: rim[::10],
            self._angle: np.r_[rim[-1], rim[0], arc],
            self._drop: np.array([seen, seen.real + 1j * _GRAPH * level]),
            self._radius: np.array([centre, seen]),
        }
        for line, points in strokes.items():
            line.set_data(points.real, points.imag)
        farther = np.arange(0, radius + _CLEARANCE, 10)
        in_angle = (abs(arc[0] - centre) + _CLEARANCE + 2 + farther) * np.exp(-0.5j * theta)
        sideways = 1j * np.array([-45, 45, -55, 55, -65, 65])
        beside_radius = np.exp(-1j * theta) * (0.55 * radius + sideways)
        wishes = [centre + np.array([38j]), centre + in_angle, centre + beside_radius]
        _place(self._names, wishes, list(strokes.values()))
        self._feed.show(array)
        self._pattern.show(array, peak=v.n**2)
        self._spoke.set_data([theta, theta], self._level(np.array([0, level**2])))
        return phased_readouts(self._pattern, v.spacing, v.phase_step_deg)


def _place(labels: list[Any], wishes: list[Any], strokes: list[Any]) -> None:
    """Put each label on its first wished spot that is clear of lines and labels, or else near."""
    starts = np.concatenate([stroke[:-1] for stroke in strokes])
    steps = np.concatenate([np.diff(stroke) for stroke in strokes]) + 1e-9  # Never zero.
    for label, wished in zip(labels, wishes, strict=True):
        half_width = 12 * (len(label.get_text()) - 1)
        for spots in (wished, wished[0] + _NEARBY):
            offsets = spots[:, None] - starts
            nearest = (offsets / steps).real.clip(0, 1) * steps  # On each segment.
            gaps = abs(offsets - nearest).min(axis=1)
            under_the_graph = (spots.imag < -_CLEARANCE) & (abs(spots.real) < 560)
            clear = under_the_graph & (gaps > _CLEARANCE + half_width)
            if clear.any():
                break
        spot = spots[clear.argmax()]
        label.set_position((spot.real, spot.imag))
        starts, steps = np.append(starts, spot - 20), np.append(steps, 40)  # The label itself.
