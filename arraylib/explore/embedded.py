"""Isolated against embedded element patterns, from a full-wave solver."""

from functools import cache
from typing import Any

import numpy as np

import arraylib as al
from arraylib.fullwave import embedded_dipoles
from arraylib.plot.style import BLUE, FLOOR, GREY, RED

from .base import Explorer, Readout, Slider, Values, parts
from .base.readouts import number

_ANGLES_DEG = np.arange(-90, 91)


@cache
def _fields() -> tuple[np.ndarray, np.ndarray]:
    """F_φ, the whole field in the plane φ = 0, of each element: as if alone, and embedded."""
    data, angles = embedded_dipoles(), _ANGLES_DEG * al.deg
    leads = al.steering_vector(al.Array(data.positions), angles).T
    alone = al.read_pattern(data.isolated_file)(angles)[1] * leads
    return alone, np.array([pattern(angles)[1] for pattern in data.patterns])


class Embedded(Explorer):
    """Eight dipoles over ground, solved by NEC-2, beside the estimate from one dipole alone."""

    _alt = (
        "One element's isolated and embedded patterns, the array's gain as each kind predicts it, "
        "and the active reflection at each port."
    )
    _controls = {
        "scan_deg": parts.scan(0, limit=75),
        "element": Slider("Element n", 0, 7, 1, 3),
    }
    _presets = {"Broadside": {}, "Scanned": {"scan_deg": 60}, "An end element": {"element": 0}}
    _panels = ("xy", "xy", "xy")
    _widths = (3, 4, 2)

    def _recipe(self, v: Values) -> str:
        return (
            "from arraylib.fullwave import embedded_dipoles\n"
            "data = embedded_dipoles()\n"
            f"waves = al.steer(al.Array(data.positions), {v.scan_deg} * al.deg).weights\n"
            "# The patterns' phases hold the positions already, so all stand at the origin.\n"
            "array = al.Array(np.zeros((8, 3)), waves, data.patterns)"
        )

    def _build(self, *axes: Any) -> None:
        one, whole, ports = axes
        for ax in (one, whole):
            ax.set(xlim=(-90, 90), xticks=range(-90, 91, 45), xlabel="θ (°)")
        one.set(ylim=(-4, 10), title="One element", ylabel="realised gain (dBi)")
        whole.set(ylim=(-15, 19), title="The array")
        alone, _ = _fields()
        one.plot(_ANGLES_DEG, al.field_db(alone[0]), "--", color=RED, label="isolated")
        self._aim = self._line(one, ":", color=GREY, label="scan angle")
        self._embedded = self._line(one, color=BLUE, label="embedded")
        self._patterns = [self._line(whole, "--", color=RED), self._line(whole, color=BLUE)]
        self._reflections = parts.stems(self, ports, "active |Γ|", (0, 1), markersize=5)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        self._aim.set_data([v.scan_deg] * 2, [-4, 10])
        alone, embedded = _fields()
        self._embedded.set_data(_ANGLES_DEG, al.field_db(embedded[v.element], floor=FLOOR))
        gains = al.field_db(array.weights @ [alone, embedded] / np.sqrt(len(array)), floor=FLOOR)
        for line, gain in zip(self._patterns, gains, strict=True):
            line.set_data(_ANGLES_DEG, gain)
        reflections = abs(al.active_reflection(array, self._defined["data"].s))
        parts.set_stems(self._reflections, reflections)
        estimate, true = gains[:, v.scan_deg + 90]
        return [
            Readout("Isolated gain + 10 log N", number(estimate, " dBi")),
            Readout("From the embedded patterns", number(true, " dBi")),
            Readout("Power reflected", f"{np.mean(reflections**2):.0%}"),
        ]
