"""A line that bends into an arc."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import BLUE, RED

from .base import PatternExplorer, Readout, Slider, Values, parts
from .base.readouts import degrees, number


class Bending(PatternExplorer):
    """Patches λ/2 apart on an arc: the true pattern against element × array factor."""

    _alt = (
        "Patches on an arc, each facing outward, beside their true pattern and the one that "
        "pattern multiplication would predict."
    )
    _controls = {
        "bend_deg": Slider("Bend (°)", 0, 300, 2, 120),
        "scan_deg": parts.scan(0, limit=75),
        "n": parts.count(12, low=4, high=16),
    }
    _presets = {
        "Flat": {"bend_deg": 0},
        "Gentle": {"bend_deg": 30},
        "Half circle": {"bend_deg": 180},
        "Half circle, scanned": {"bend_deg": 180, "scan_deg": 60},
    }
    _panels = ("xy", "polar")

    def _recipe(self, v: Values) -> str:
        return (
            "from scipy.spatial.transform import Rotation\n"
            f"tilt = (np.arange({v.n}) - {(v.n - 1) / 2}) / {v.n} * {v.bend_deg} * al.deg\n"
            "steps = 0.5 * al.direction((tilt[1:] + tilt[:-1]) / 2 + np.pi / 2)\n"
            "positions = np.cumsum([[0, 0, 0], *steps], axis=0)\n"
            "rotations = Rotation.from_rotvec(np.outer(tilt, [0, 1, 0]))\n"
            f"arc = al.Array(positions, element={parts.ELEMENTS['patch']}, rotations=rotations)\n"
            f"array = al.steer(arc, {v.scan_deg} * al.deg)"
        )

    def _build(self, *axes: Any) -> None:
        side, polar = axes
        side.set(xlim=(-4.2, 4.2), ylim=(-3.6, 1.6), aspect="equal", xlabel="x (λ)", ylabel="z (λ)")
        side.set_title("Where the patches face")
        self._patches = self._line(side, "s-", color=BLUE, linewidth=1.5, markevery=(0, 3))
        self._cut_axes(polar)
        self._naive = self._reference(polar, style="--", color=RED, label="element × array factor")
        self._true = self._cut(polar, label="true pattern")

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        feet = array.positions - [array.positions[:, 0].mean(), 0, array.positions[:, 2].max()]
        x, _, z = np.stack([feet, feet + 0.9 * array.rotations[:, :, 2]]).T
        parts.set_strokes(self._patches, x, z)
        naive = array.replace(rotations=None)
        self._naive.show(naive, peak=v.n**2)
        self._true.show(array, peak=v.n**2)
        scan = v.scan_deg * al.deg
        error = al.power_db(al.power_pattern(naive, scan) / al.power_pattern(array, scan))
        true, guessed = self._true.metrics(scan), self._naive.metrics(scan)
        levels = [number(metrics.sidelobe_level_db, " dB") for metrics in (true, guessed)]
        return [
            Readout("Beam at θ (product)", f"{degrees(true.peak)} ({degrees(guessed.peak)})"),
            Readout("HPBW (product)", f"{degrees(true.hpbw)} ({degrees(guessed.hpbw)})"),
            Readout("Sidelobe level (product)", "{} ({})".format(*levels)),
            Readout("Product's error at the scan angle", number(error, " dB")),
        ]
