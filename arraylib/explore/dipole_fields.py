"""The Hertzian dipole's exact fields against distance."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import arraylib as al
from arraylib.coupling import FREE_SPACE_IMPEDANCE
from arraylib.plot.cuts import relative_power
from arraylib.plot.style import BLUE, GREY, INK, RED

from .base import PatternExplorer, Readout, Slider, Values, parts
from .base.readouts import number


def hertzian_fields(beta_r: ArrayLike, theta: ArrayLike) -> tuple[Any, Any, Any]:
    """E_r, E_θ and ζH_φ, in units of the factor jζβ²I₀ℓ exp(−jβr)/4π that they share."""
    distance = np.asarray(beta_r, dtype=float)
    near = 1 / (1j * distance)
    return (
        2 * np.cos(theta) * (near + near**2) / distance,
        np.sin(theta) * (1 + near + near**2) / distance,
        np.sin(theta) * (1 + near) / distance,
    )


class DipoleFields(PatternExplorer):
    """How a Hertzian dipole's fields, wave impedance and pattern change with distance."""

    _alt = (
        "A Hertzian dipole's fields and wave impedance against βr, and the pattern of its "
        "electric field at the chosen distance."
    )
    _controls = {"beta_r": Slider("Distance βr (rad)", 0.1, 100, 0.02, 0.5, log=True)}
    _presets = {
        "Near": {"beta_r": 0.1},
        "βr = 1": {"beta_r": 1},
        "One wavelength": {"beta_r": 6.28},
        "Far": {"beta_r": 100},
    }
    _panels = ("xy", "xy", "polar")

    def _recipe(self, v: Values) -> str:
        return parts.SHORT_DIPOLE

    def _build(self, *axes: Any) -> None:
        fields, impedance, polar = axes
        beta_r = np.logspace(-1, 2, 200)
        _, e, h = hertzian_fields(beta_r, np.pi / 2)
        fields.semilogx(beta_r, al.field_db(e), label=r"$E_\theta$")
        fields.semilogx(beta_r, al.field_db(h), label=r"$\zeta H_\phi$")
        fields.semilogx(beta_r, al.field_db(1 / beta_r), ":", color=GREY, label="the 1/r term")
        fields.set(title="Fields at θ = 90°", ylabel="relative level (dB)")
        impedance.loglog(beta_r, FREE_SPACE_IMPEDANCE * abs(e / h), color=INK)
        impedance.set(title="Wave impedance", ylabel=r"$|E_\theta / H_\phi|$ (Ω)", ylim=(200, 4000))
        impedance.set_yticks([200, 377, 1000, 3000], ["200", "377", "1000", "3000"])
        for ax in (fields, impedance):
            ax.set_xticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])
            ax.set(xlabel="βr (rad)")
            ax.minorticks_off()
        self._e_dot = self._line(fields, "o", color=BLUE, markersize=9)
        self._h_dot = self._line(fields, "s", color=RED, markersize=7)
        self._z_dot = self._line(impedance, "o", color=INK, markersize=9)
        self._cut_axes(polar)
        polar.set_title("|E| at this distance")
        self._pattern = self._cut(polar)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        _, e, h = hertzian_fields(v.beta_r, np.pi / 2)
        impedance = FREE_SPACE_IMPEDANCE * e / h
        self._e_dot.set_data([v.beta_r], [al.field_db(e)])
        self._h_dot.set_data([v.beta_r], [al.field_db(h)])
        self._z_dot.set_data([v.beta_r], [abs(impedance)])
        theta = np.linspace(-np.pi, np.pi, 361)
        radial, across, _ = hertzian_fields(v.beta_r, theta)
        self._pattern.show_samples(theta, relative_power(abs(radial) ** 2 + abs(across) ** 2))
        on_axis = hertzian_fields(v.beta_r, 0)[0]
        return [
            Readout("Distance r", number(v.beta_r / (2 * np.pi), " λ", 3)),
            Readout("Wave impedance (far: ζ)", f"{abs(impedance):.0f} Ω (377 Ω)"),
            Readout("Phase of E relative to H", number(np.angle(impedance, deg=True), "°")),
            Readout("|E| at θ = 0° relative to 90°", number(al.field_db(on_axis / e), " dB")),
        ]
