"""Mutual coupling between half-wave dipoles."""

from functools import lru_cache
from math import sin
from typing import Any

import numpy as np

import arraylib as al
from arraylib.coupling import FREE_SPACE_IMPEDANCE
from arraylib.plot.style import RED

from .base import Choice, PatternExplorer, Readout, Values, parts
from .base.readouts import beam_readouts, grating_warning, number


@lru_cache(maxsize=1)
def _impedances(n: int, spacing: float) -> Any:
    """The row's impedance matrix, which is kept while the beam is scanned."""
    return al.impedance_matrix(al.linear_array(n, spacing, axis="x", element=al.Dipole()))


class Coupling(PatternExplorer):
    """Half-wave dipoles side by side along x, with equal voltages, and coupling on or off."""

    _alt = "The currents in a row of dipoles, beside its pattern and the one without coupling."
    _controls = {
        "scan_deg": parts.scan(45, limit=75),
        "spacing": parts.spacing(low=0.1, high=1),
        "n": parts.count(8, high=12),
        "coupling": Choice("Coupling", ("on", "off")),
    }
    _presets = {
        "Broadside": {"scan_deg": 0},
        "Scanned": {},
        "Crowded": {"spacing": 0.2},
        "Coupling off": {"coupling": "off"},
    }
    _panels = ("xy", "xy")
    _widths = (1, 2)

    def _recipe(self, v: Values) -> str:
        return (
            f'row = al.linear_array({v.n}, {v.spacing}, axis="x", element=al.Dipole())\n'
            f"fed = al.steer(row, 90 * al.deg, {90 - v.scan_deg} * al.deg)\n"
            f"array = {'al.couple(fed)' if v.coupling == 'on' else 'fed'}"
        )

    def _build(self, *axes: Any) -> None:
        currents, levels = axes
        self._stems = parts.stems(self, currents, "|current| / largest")
        self._cut_axes(levels, round_z=True)
        levels.set(xlim=(0, 180), xticks=range(0, 181, 30))
        self._ideal = self._reference(levels, style="--", color=RED, label="ideal currents")
        self._actual = self._cut(levels, label="these currents")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        horizon, beam = np.pi / 2, (90 - v.scan_deg) * al.deg
        parts.set_amplitudes(self._stems, array)
        # In this plane a dipole is isotropic, which is quicker to evaluate.
        self._ideal.show(al.steer(al.Array(array.positions), horizon, beam), theta=horizon)
        self._actual.show(al.Array(array.positions, array.weights), theta=horizon)
        metrics = self._actual.metrics(beam)
        currents, matrix = array.weights, _impedances(v.n, v.spacing)
        voltages, middle = matrix @ currents, v.n // 2
        # The power that the feeds deliver is the power radiated, which spares an integration.
        delivered = np.vdot(currents, voltages).real
        field = al.array_factor(array, horizon, metrics.peak or 0.0)
        directivity = FREE_SPACE_IMPEDANCE / np.pi * abs(field) ** 2 / delivered
        ohms = voltages[middle] / currents[middle] if v.coupling == "on" else matrix[0, 0]
        reactance = f"{'−' if ohms.imag < 0 else '+'} j{abs(ohms.imag):.0f}"
        has_lobe = grating_warning(v.spacing, sin(v.scan_deg * al.deg))
        return [
            *beam_readouts(metrics, directivity, angle="φ"),
            Readout("Middle active impedance", f"{number(ohms.real, digits=0)} {reactance} Ω"),
            *parts.warning("A grating lobe is in the visible region", when=has_lobe),
        ]
