"""The electric field lines that leave a Hertzian dipole."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import arraylib as al
from arraylib.plot.style import BLUE, GREY, INK, PURPLE, RED

from .base import Clock, Explorer, Readout, Values, parts
from .base.readouts import number

#: Evenly spaced, so that the same electric flux passes between each line and the next.
_FLUXES = 0.19 * np.arange(1, 10, 2)
_CORNER = 1.4 + 0.8j  # Of the picture, as x + jz in wavelengths.
_RADII = np.linspace(0.02, 2.6, 2000)  # Far enough to close every loop that reaches the picture.
_HALF_LENGTH = 0.07  # Of the dipole as drawn.


def _equator_flux(r: Any, time: float) -> Any:
    """r H_φ/jωε at θ = 90°, in real time, for the current I₀ cos ωt.

    Ampère's law makes this, times sin²θ, the flux of E through the cap that ends at (r, θ).
    So that product is constant along a field line.
    """
    beta_r = 2 * np.pi * r
    return np.cos(time - beta_r) + np.sin(time - beta_r) / beta_r


def field_lines(time: float, sign: int) -> list[NDArray[np.complex128]]:
    """The lines whose flux has this sign at ωt = ``time``, as points x + jz in x, z ≥ 0.

    Each runs outward: from the dipole or the equator, to the equator. The rest are mirror images.
    """
    flux, lines = sign * _equator_flux(_RADII, time), []
    crowded_at_ends = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
    for level in _FLUXES:
        # A line spans the radii at which the flux on the equator exceeds its level.
        excess = flux - level
        i = np.flatnonzero(np.diff(excess > 0))
        ends = _RADII[i] + (_RADII[1] - _RADII[0]) * excess[i] / (excess[i] - excess[i + 1])
        if excess[0] > 0:
            ends = np.r_[_RADII[0], ends]
        for inner, outer in zip(ends[::2], ends[1::2], strict=False):
            r = inner + (outer - inner) * crowded_at_ends
            sine_squared = (level / (sign * _equator_flux(r, time))).clip(0, 1)
            sine_squared[[0, -1] if inner > _RADII[0] else -1] = 1  # Its ends on the equator.
            lines.append(r * (np.sqrt(sine_squared) + 1j * np.sqrt(1 - sine_squared)))
    return lines


class FieldLines(Explorer):
    """The electric field lines of a Hertzian dipole, which close into loops and travel outward."""

    _alt = (
        "The electric field lines of a Hertzian dipole, which close into loops and travel outward, "
        "beside its current and charge against time."
    )
    _controls = {"time_deg": Clock("Time ωt (°)", 0, 355, 5, 45)}
    _presets = {
        "Largest current": {"time_deg": 0},
        "Largest charge": {"time_deg": 90},
        "A loop detaches": {"time_deg": 165},
        "Half a period later": {"time_deg": 345},
    }
    _panels = ("xy", "xy")
    _widths = (3, 1.1)
    _height = 4.3

    def _recipe(self, v: Values) -> str:
        return parts.SHORT_DIPOLE

    def _build(self, *axes: Any) -> None:
        plane, graph = axes
        x, z = _CORNER.real, _CORNER.imag
        plane.set(xlim=(-x, x), ylim=(-z, z), aspect="equal")
        plane.set(xlabel="x (λ)", ylabel="z (λ)", yticks=(-0.5, 0, 0.5))
        plane.set_title("Lines of E: each half period has its own colour")
        plane.grid(False)
        self._families = {
            sign: [
                self._line(plane, style, color=colour, linewidth=1.3, markersize=5.5)
                for style in ("-", "^", "v")
            ]
            for sign, colour in ((1, BLUE), (-1, PURPLE))
        }
        plane.plot([], [], "^", color=BLUE, label="direction of E")
        self._dipole = self._line(plane, "o-", color=INK, linewidth=3, markersize=6, label="dipole")
        self._dipole.set_data([0, 0], [-_HALF_LENGTH, _HALF_LENGTH])
        self._arrow = self._line(plane, color=RED, linewidth=2.5)
        time = np.linspace(0, 360, 73)
        graph.plot(time, np.cos(time * al.deg), "-", color=RED, label="current, along +z")
        graph.plot(time, np.sin(time * al.deg), "--", color=GREY, label="charge on the upper end")
        graph.set(xlim=(0, 360), xticks=(0, 180, 360), xlabel="ωt (°)", title="The source")
        graph.set(yticks=(-1, 0, 1), ylabel="value / peak value")
        self._now = self._line(graph, "o-", color=INK, linewidth=1, clip_on=False)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        time = v.time_deg * al.deg
        for sign, (curves, ups, downs) in self._families.items():
            lines = [line for line in field_lines(time, sign) if abs(line[0]) < abs(_CORNER)]
            right = np.array([np.r_[line, line[-2::-1].conj()] for line in lines])
            points = np.concatenate([right, -right])
            parts.set_strokes(curves, points.real, points.imag)
            # On the equator E is along z, with the sign of the flux's slope.
            inner = np.array([line[0].real for line in lines if not line[0].imag])
            outer = np.array([line[-1].real for line in lines])
            for heads, x in zip((ups, downs)[::sign], (inner, outer), strict=True):
                x = x[x > _HALF_LENGTH]  # Nearer ones would hide the dipole.
                heads.set_data(np.r_[x, -x], np.zeros(2 * len(x)))
        current, charge = np.cos(time), np.sin(time)
        arrow = current * np.array([-0.24j, 0.24j, 0.17j - 0.035, 0.24j, 0.17j + 0.035])
        self._arrow.set_data(arrow.real, arrow.imag)
        self._now.set_data([v.time_deg] * 2, [current, charge])
        return [
            Readout("Time", number(v.time_deg / 360, " periods", 2)),
            Readout("Current I₀ cos ωt", number(current, " I₀", 2)),
            Readout("Charge on the upper end", number(charge, " I₀/ω", 2)),
        ]
