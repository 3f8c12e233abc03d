"""A planar array in the u–v plane and in space."""

from math import cos, pi
from typing import Any

import numpy as np
from matplotlib.patches import Circle

import arraylib as al
from arraylib.plot.cuts import cut_to_draw
from arraylib.plot.style import BLUE, GREY, INK, RED

from .base import Explorer, Readout, Slider, Values, parts
from .base.readouts import beam_readouts

_REACH = 2.8  # Of the grating-lobe diagram, in u.
_SAMPLES = 110  # Across the visible disc, whatever the spacing.


class _Face(Explorer):
    _controls = {
        "theta_deg": Slider("Beam at θ₀ (°)", 0, 75, 1, 30),
        "phi_deg": Slider("Beam at φ₀ (°)", -180, 180, 1, 0),
        "dx": Slider("Spacing in x (λ)", 0.3, 1.2, 0.01, 0.5),
        "dy": Slider("Spacing in y (λ)", 0.3, 1.2, 0.01, 0.5),
        "nx": Slider("Elements in x", 2, 16, 1, 8),
        "ny": Slider("Elements in y", 2, 16, 1, 8),
    }
    _presets = {
        "Broadside": {"theta_deg": 0},
        "Fan beam": {"theta_deg": 0, "nx": 16, "ny": 3},
        "Grating lobe": {"theta_deg": 45, "dx": 0.7, "dy": 0.7},
        "The same, on the diagonal": {"theta_deg": 45, "phi_deg": 45, "dx": 0.7, "dy": 0.7},
    }

    def _recipe(self, v: Values) -> str:
        return (
            f"face = al.planar_array({v.nx}, {v.ny}, {v.dx}, {v.dy}, element=al.CosineElement())\n"
            f"array = al.steer(face, {v.theta_deg} * al.deg, {v.phi_deg} * al.deg)"
        )

    def _build(self, *axes: Any) -> None:
        ax = axes[0]
        look = {"vmin": -40, "vmax": 0, "origin": "lower"}
        self._map = self._moves(ax.imshow(np.zeros((2, 2)), extent=(-1, 1, -1, 1), **look))
        self._map.set_clip_path(Circle((0, 0), 1, transform=ax.transData))
        ax.figure.colorbar(self._map, ax=ax, label="array factor (dB)", ticks=range(-40, 1, 10))
        ax.set(xlabel="u", ylabel="v", xticks=(-1, 0, 1), yticks=(-1, 0, 1))
        ax.set_title("The visible disc")
        ax.set_autoscale_on(False)
        ax.grid(False)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        size = round(_SAMPLES / 2 / min(v.dx, v.dy))
        us, vs, af = al.uv_pattern(array.weights.reshape(v.nx, v.ny), v.dx, v.dy, size)
        self._map.set_data(al.field_db(af.T / len(array), floor=-40))
        half_u, half_v = (us[1] - us[0]) / 2, (vs[1] - vs[0]) / 2
        self._map.set_extent((us[0] - half_u, us[-1] + half_u, vs[0] - half_v, vs[-1] + half_v))
        theta, phi = v.theta_deg * al.deg, v.phi_deg * al.deg
        rule = ("4πA cos θ₀/λ²", 4 * pi * len(array) * v.dx * v.dy * cos(theta))
        directivity = float(al.directivity(array, theta, phi))
        metrics = cut_to_draw(array, phi).metrics()
        readouts = beam_readouts(metrics, directivity, {"Directivity": rule})
        lobes = len(al.grating_lobes(v.dx, v.dy, *_beam(v)))
        return readouts + parts.warning(f"Grating lobes in the visible disc: {lobes}", when=lobes)


def _beam(v: Values) -> np.ndarray:
    """The beam's direction cosines, u₀ and v₀."""
    return al.direction(v.theta_deg * al.deg, v.phi_deg * al.deg)[:2]


class Planar(_Face):
    """A rectangular array's u–v map and grating-lobe diagram. Widths are in the plane φ₀."""

    _alt = (
        "A planar array's pattern over the visible disc, beside the lattice of its grating lobes."
    )
    _panels = ("xy", "xy")

    def _build(self, *axes: Any) -> None:
        super()._build(*axes)
        ax = axes[1]
        ax.add_patch(Circle((0, 0), 1, facecolor=BLUE + "26", edgecolor=GREY))
        ax.set(xlim=(-_REACH, _REACH), ylim=(-2.4, 2.4), aspect="equal", xlabel="u", ylabel="v")
        ax.set(xticks=range(-2, 3), yticks=range(-2, 3), title="Grating-lobe diagram")
        self._lattice = self._line(ax, "X", color=RED, markersize=10, label="grating lobe")
        self._main = self._line(ax, "o", color=INK, markersize=9, label="main beam")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        u0, v0 = _beam(v)
        self._main.set_data([u0], [v0])
        self._lattice.set_data(*al.grating_lobes(v.dx, v.dy, u0, v0, within=1.4 * _REACH).T)
        return super()._update(v, array)


class Planar3D(_Face):
    """A rectangular array's u–v map, and its 3-D pattern, which can be rotated."""

    _alt = "A planar array's pattern over the visible disc, and the same pattern in 3-D."
    _panels = ("xy",)
    _widths = (6, 5)
    _solid_titles = ("3-D pattern",)
