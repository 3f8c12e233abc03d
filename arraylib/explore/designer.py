"""The open array designer."""

from math import pi, sin
from typing import Any

from matplotlib.figure import Figure

import arraylib as al
from arraylib.patterns import pattern_of

from .base import Choice, PatternExplorer, Readout, Slider, Values, parts
from .base.layout_panel import LayoutPanel
from .base.readouts import beam_readouts

# For each layout: the call that makes it, and its weights from the tapers along n and rows.
_LAYOUTS = {
    "rectangular": ("al.planar_array({n}, {rows}, {d}, {d}", "np.outer({along}, {across})"),
    "triangular": ("al.triangular_array({n}, {rows}, {d}", "np.outer({along}, {across})"),
    "line on z": ("al.linear_array({n}, {d}", "{along}"),
    "line on x": ('al.linear_array({n}, {d}, axis="x"', "{along}"),
    "ring": ("al.ring_array({n}, {radius}", "np.ones({n})"),
    "cylinder": (
        "al.cylinder_array({n}, {rows}, {radius}, {d}",
        "np.outer(np.ones({n}), {across})",
    ),
}
_ELEMENTS = (
    "patch",
    "isotropic",
    "short dipole on z",
    "short dipole on x",
    "half-wave dipole on z",
)
_OWN = "your own"
_VERY_LITTLE = 1e-3  # A power 30 dB below what the elements could give together.


class Designer(PatternExplorer):
    """Layout, element, taper and steering together, with the code for what is on screen.

    Rows act on the rectangular, triangular and cylindrical layouts. There is no taper around a
    circle. ``element`` may also be one of your own, or an array: the code calls it ``my_element``.
    """

    _alt = (
        "A designed array's elements with their feed phases, and its pattern in a cut through z, "
        "in a cut around z, and in 3-D."
    )
    _controls = {
        "layout": Choice("Layout", tuple(_LAYOUTS), shown_as={"ring": "circular"}),
        "element": Choice("Element", _ELEMENTS),
        "taper": Choice("Taper", tuple(parts.TAPERS)),
        "n": parts.count(8, high=24),
        "theta_deg": Slider("Beam at θ₀ (°)", 0, 180, 1, 30),
        "sidelobe_db": parts.SIDELOBES,
        "rows": Slider("Rows", 1, 16, 1, 8),
        "phi_deg": Slider("Beam at φ₀ (°)", -180, 180, 1, 0),
        "spacing": parts.spacing(low=0.1, high=1.2),
    }
    _presets = {
        "28 GHz panel": {},
        "Radar face": {"layout": "triangular", "n": 16, "rows": 16, "taper": "Taylor"},
        "Collinear mast": {
            "layout": "line on z",
            "element": "half-wave dipole on z",
            "spacing": 0.8,
            "theta_deg": 96,
        },
        "AM pair": {
            "layout": "line on x",
            "element": "short dipole on z",
            "n": 2,
            "spacing": 0.25,
            "theta_deg": 90,
        },
        "Cylinder": {"layout": "cylinder", "n": 16, "rows": 4, "theta_deg": 90},
    }
    _panels = ("xy", "polar", "polar")
    _widths = (0, 1, 1, 1.45)  # The layout lies above the two cuts.
    _height = 4.5
    _solid_titles = ("3-D pattern",)
    _code_open = True

    def __init__(self, **values: Any) -> None:
        super().__init__(**self._adopted(values))

    def set(self, **values: Any) -> None:
        """Move several controls at once, with one redraw."""
        values, menu = self._adopted(values), self._inputs["element"]
        if self._given and len(menu.options) == len(_ELEMENTS):  # It has yet to join the menu.
            self._setting, shown = True, menu.value
            menu.options = [(option, option) for option in (_OWN, *_ELEMENTS)]
            menu.value, self._setting = shown, False
        super().set(**values)

    def _adopted(self, values: dict[str, Any]) -> dict[str, Any]:
        """The values, with a user's element made the first choice on the menu."""
        element = values.get("element", "")
        if isinstance(element, str):
            return values
        if not isinstance(element, al.Element | al.Array):
            raise ValueError(
                f"element must be one of {list(_ELEMENTS)}, or one element of your own such as "
                f"al.read_pattern(path) or al.CustomElement(function), not {element!r:.60}."
            )
        al.directivity(al.linear_array(1, element=element))  # Any fault of its own shows here.
        self._given = {"my_element": element}
        menu = Choice("Element", (_OWN, *_ELEMENTS))
        vars(self)["_controls"] = self._controls | {"element": menu}
        return values | {"element": _OWN}

    def _recipe(self, v: Values) -> str:
        call, weights = _LAYOUTS[v.layout]
        along, across = (
            parts.TAPERS[v.taper].format(n=n, level=v.sidelobe_db, nbar=4) for n in (v.n, v.rows)
        )
        radius = round(v.spacing / (2 * sin(pi / v.n)), 3)
        call = call.format(n=v.n, rows=v.rows, d=v.spacing, radius=radius)
        element = "my_element" if v.element == _OWN else parts.ELEMENTS[v.element]
        note = "  # the one that you gave" if v.element == _OWN else ""
        return (
            f"weights = {weights.format(n=v.n, along=along, across=across)}\n"
            f"layout = {call}, weights=weights, element={element}){note}\n"
            f"array = al.steer(layout, {v.theta_deg} * al.deg, {v.phi_deg} * al.deg)"
        )

    def _add_axes(self, fig: Figure) -> list[Any]:
        # By hand: the layout engine cannot fit discs of a fixed shape under a wide panel.
        fig.set_layout_engine("none")
        cuts = (fig.add_axes((left, 0.125, 0.172, 0.344), polar=True) for left in (0.052, 0.335))
        return [fig.add_axes((0.01, 0.62, 0.56, 0.36)), *cuts]

    def _build(self, *axes: Any) -> None:
        layout, *cuts = axes
        self._layout = LayoutPanel(self, layout, width=2.4, key_at="right")
        for ax, title in zip(cuts, ("Through z, at φ₀", "Around z, at θ₀"), strict=True):
            self._cut_axes(ax, round_z=ax is cuts[1])
            ax.set_title(title)
        self._through, self._round = (self._cut(ax) for ax in cuts)

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        theta, phi = v.theta_deg * al.deg, v.phi_deg * al.deg
        self._layout.show(array)
        self._through.show(array, phi=phi)
        self._round.show(array, theta=theta)
        readouts = beam_readouts(self._through.metrics(theta), float(al.directivity(array)))
        readouts.append(Readout("Elements", str(len(array))))
        if _has_grating_lobe(v, theta, phi):
            readouts.append(Readout("", "The array factor has a grating lobe"))
        if pattern_of(array, normalised=True).power(al.direction(theta, phi)) < _VERY_LITTLE:
            readouts.append(Readout("", "These elements radiate very little towards (θ₀, φ₀)"))
        return readouts


def _has_grating_lobe(v: Values, theta: float, phi: float) -> bool:
    u0, v0, w0 = al.direction(theta, phi)
    if v.layout == "ring" or (v.layout == "cylinder" and v.rows == 1):
        return False
    if v.layout in ("line on z", "cylinder"):
        lobes = al.grating_lobes(v.spacing, u0=w0)
    elif v.layout == "line on x" or v.rows == 1:
        lobes = al.grating_lobes(v.spacing, u0=u0)
    elif v.layout == "triangular":
        lobes = al.grating_lobes(v.spacing, None, u0, v0, triangular=True)
    else:
        lobes = al.grating_lobes(v.spacing, v.spacing, u0, v0)
    return len(lobes) > 0
