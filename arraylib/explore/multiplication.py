"""Element pattern × array factor = total pattern."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, GREEN, RED

from .base import Choice, Explorer, PatternExplorer, Readout, Slider, Values, parts
from .base.layout_panel import LayoutPanel
from .base.readouts import beam_cosine, beam_readouts, degrees, grating_warning

_TITLES = ("Element", "× Array factor", "= Total")
_ELEMENTS = ("short dipole on z", "short dipole on x", "1.5 λ dipole on z", "patch", "isotropic")


def _factors(array: al.Array) -> list[al.Array]:
    """One element alone, the array of isotropic elements, and the array itself."""
    alone = al.Array([[0, 0, 0]], element=array.element)
    return [alone, array.replace(element=al.Isotropic()), array]


class _Product(Explorer):
    _controls = {
        "n": parts.count(2, low=1, high=10),
        "spacing": parts.spacing(),
        "phase_step_deg": parts.PHASE_STEP,
        "element": Choice("Element", _ELEMENTS),
        "axis": Choice("Line along", ("z", "x", "y")),
    }
    _presets = {
        "Collinear": {},
        "Side by side": {"axis": "x"},
        "Cardioid": {"axis": "x", "spacing": 0.25, "phase_step_deg": -90},
        "Beam in the null": {"n": 6, "spacing": 0.25, "phase_step_deg": -90},
        "Large elements": {"n": 3, "spacing": 1.0, "axis": "x", "element": "1.5 λ dipole on z"},
    }

    def _recipe(self, v: Values) -> str:
        more = f', axis="{v.axis}", element={parts.ELEMENTS[v.element]}'
        return parts.phased_line(v.n, v.spacing, v.phase_step_deg, more)

    def _readouts(self, v: Values, array: al.Array, metrics: al.BeamMetrics) -> list[Readout]:
        has_lobe = v.n > 1 and grating_warning(v.spacing, beam_cosine(v.spacing, v.phase_step_deg))
        warning = parts.warning("The array factor has a grating lobe", when=has_lobe)
        return beam_readouts(metrics, float(al.directivity(array))) + warning


class Multiplication(_Product, PatternExplorer):
    """Element pattern, array factor and their product, in a cut through the z axis."""

    _alt = (
        "The elements with their feed phases, and three polar plots: the element's pattern, the "
        "array factor, and their product."
    )
    _controls = _Product._controls | {"phi_deg": Slider("Cut at φ (°)", 0, 90, 1, 0)}
    _panels = ("xy", "polar", "polar", "polar")
    _widths = (0.7, 1, 1, 1)

    def _build(self, *axes: Any) -> None:
        self._layout = LayoutPanel(self, axes[0], width=0.9, key_at="bottom")
        self._curves = []
        for ax, title, colour in zip(axes[1:], _TITLES, (GREEN, RED, BLUE), strict=True):
            self._cut_axes(ax)
            parts.narrow_polar(ax, title)
            self._curves.append(self._cut(ax, color=colour))

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        self._layout.show(array)
        # Fixed references, so that the first two plots add up to the third, dB for dB.
        in_phase = np.abs(array.weights).sum() ** 2
        peaks = (1, in_phase, in_phase)
        for curve, factor, peak in zip(self._curves, _factors(array), peaks, strict=True):
            curve.show(factor, peak=peak, phi=v.phi_deg * al.deg)
        return self._readouts(v, array, self._curves[-1].metrics())


class Multiplication3D(_Product):
    """Element pattern, array factor and their product, as 3-D patterns that can be rotated."""

    _alt = "Three 3-D patterns: the element's pattern, the array factor, and their product."
    _solid_titles = _TITLES

    def _solids(self, v: Values, array: al.Array) -> list[al.Array]:
        return _factors(array)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        theta, phi = np.arange(0, 181, 3)[:, None] * al.deg, np.arange(0, 180, 5) * al.deg
        # Both halves of each cut; rounded, so that of equal cuts the first is taken.
        power = al.power_pattern(array, np.concatenate([theta, -theta]), phi).max(axis=0)
        strongest = phi[np.round(power / power.max(), 6).argmax()]
        return [
            Readout("Strongest cut: φ", degrees(strongest)),
            *self._readouts(v, array, al.beam_metrics(array, strongest)),
        ]
