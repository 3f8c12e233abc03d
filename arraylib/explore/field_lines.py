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
_HALF_LENGTH = 0.1  # Long for a Hertzian dipole, so that the charges at its ends are seen apart.
#: The half widths of ellipses whose foci are the wire's ends. Each line crosses them in turn, and
#: the last is far enough out to close every loop that reaches the picture.
_WIDTHS = np.linspace(1e-5, 2.6, 1000)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


def _on_ellipse(width: Any, latitude: Any) -> Any:
    return width * np.cos(latitude) + 1j * np.hypot(width, _HALF_LENGTH) * np.sin(latitude)


def _flux(points: Any, time: float) -> Any:
    """x H_φ/jωε at the points x + jz, in real time, for the uniform current I₀ cos ωt.

    Ampère's law makes this the flux of E through the circle round z that passes through a point.
    So it is constant along a field line. Far away on the equator its amplitude is 1.
    """
    beta = 2 * np.pi
    below, above = points + 1j * _HALF_LENGTH, points - 1j * _HALF_LENGTH
    charges = np.sin(time) * (below.imag / abs(below) - above.imag / abs(above))
    # Without that static part, the integrand along the wire is smooth enough for a few nodes.
    beta_r = beta * abs(points[..., None] - 1j * _HALF_LENGTH * _NODES)
    rest = (np.sin(time - beta_r) + beta_r * np.cos(time - beta_r) - np.sin(time)) / beta_r**3
    return charges / (2 * beta * _HALF_LENGTH) + (beta * points.real) ** 2 * (rest @ _WEIGHTS) / 2


def field_lines(time: float, sign: int) -> list[NDArray[np.complex128]]:
    """The lines whose flux has this sign at ωt = ``time``, as points x + jz in x, z ≥ 0.

    Each runs outward: from the wire's end or the equator, to the equator. The rest are mirror
    images.
    """
    on_equator, spans = sign * _flux(_WIDTHS + 0j, time), []
    for level in _FLUXES:
        # A line spans the ellipses on which the flux at the equator exceeds its level.
        excess = on_equator - level
        i = np.flatnonzero(np.diff(excess > 0))
        ends = _WIDTHS[i] + (_WIDTHS[1] - _WIDTHS[0]) * excess[i] / (excess[i] - excess[i + 1])
        if excess[0] > 0:
            ends = np.r_[_WIDTHS[0], ends]
        spans += [(level, *pair) for pair in zip(ends[::2], ends[1::2], strict=False)]
    levels, inner, outer = np.array(spans).T[..., None]
    crowded_at_ends = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
    widths = inner + (outer - inner) * crowded_at_ends
    # Along each ellipse the flux falls to zero on the axis. Bisect for the line's level.
    latitudes = np.full_like(widths, np.pi / 4)
    for step in np.pi / 2 ** np.arange(3, 17):
        inside = sign * _flux(_on_ellipse(widths, latitudes), time) > levels
        latitudes += np.where(inside, step, -step)
    latitudes[:, -1] = 0
    latitudes[:, 0] = np.where(inner[:, 0] > _WIDTHS[0], 0, np.pi / 2)
    return list(_on_ellipse(widths, latitudes))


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
        self._dipole = self._line(plane, "o-", color=INK, linewidth=1, markersize=5, label="dipole")
        self._dipole.set_data([0, 0], [-_HALF_LENGTH, _HALF_LENGTH])
        self._arrow = self._line(plane, color=RED, linewidth=2)
        self._signs = self._line(plane, color=INK, linewidth=1.6)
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
                x = x[x > 0.06]  # Nearer ones would hide the dipole.
                heads.set_data(np.r_[x, -x], np.zeros(2 * len(x)))
        current, charge = np.cos(time), np.sin(time)
        arrow = current * np.array([-0.065j, 0.065j, 0.025j - 0.02, 0.065j, 0.025j + 0.02])
        self._arrow.set_data(arrow.real, arrow.imag)
        # A plus and a minus sign beyond the ends, which grow with the charge.
        plus, bar = 0.2j * np.sign(charge), 0.03 * charge * np.array([-1, 1])
        signs = np.array([plus + bar, plus + 1j * bar, bar - plus])
        parts.set_strokes(self._signs, signs.real, signs.imag)
        self._now.set_data([v.time_deg] * 2, [current, charge])
        return [
            Readout("Time", number(v.time_deg / 360, " periods", 2)),
            Readout("Current I₀ cos ωt", number(current, " I₀", 2)),
            Readout("Charge on the upper end", number(charge, " I₀/ω", 2)),
        ]
