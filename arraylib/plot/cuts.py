"""Pattern cuts in decibels or as linear field, on polar or Cartesian axes."""

from collections.abc import Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import NDArray

import arraylib as al
from arraylib import _checks
from arraylib.coordinates import radial
from arraylib.lobes import PatternCut, cut_circle
from arraylib.patterns import pattern_of

from .figures import figure, show
from .style import FLOOR, GREY

THETA_LABEL = "θ from the z axis (°)"
LEVEL_LABEL = "power (dB from peak)"
FIELD_LABEL = "field / peak field"

ROUNDING_POWER = 1e-20  # of the elements in phase: a cut with no more than this lies in a null


class _Extent(NamedTuple):
    """What a cut through z has to show, besides 0 ≤ θ ≤ 90°."""

    negative: bool
    behind: bool


#: For the curves on Cartesian panels. One that is cleared away no longer counts.
_EXTENTS: WeakKeyDictionary[Line2D, _Extent] = WeakKeyDictionary()


def cut_to_draw(array: al.Array, phi: float = 0.0, theta: float | None = None) -> PatternCut:
    """The cut through ±z at azimuth ``phi``, or round z at ``theta``. Any angle is radians."""
    phi = float(_checks.any_angles("phi", _checks.number("phi", phi)))
    if theta is not None:
        theta = float(_checks.any_angles("theta", _checks.number("theta", theta)))
    return PatternCut(pattern_of(array, normalised=True), cut_circle(phi, theta), for_drawing=True)


def relative_curve(cut: PatternCut, peak: float | None = None) -> tuple[Any, Any]:
    """A cut's angles, and its power over ``peak``, which is by default its own largest."""
    angles, power = cut.curve
    if peak is None or (peak := _checks.number("peak", peak)) <= 0:
        return angles, relative_power(power)
    return angles, power * (cut.pattern.unit / peak**0.5) ** 2


def relative_power(power: NDArray[np.float64]) -> Any:
    """A power of order 1 over its largest value. Rounding noise is not scaled up to 0 dB."""
    return power / max(power.max(), ROUNDING_POWER)


def plotted_level(relative: Any, floor: float, linear: bool) -> Any:
    """Where ``cut_axes`` puts a relative power: at its field, or at its decibels."""
    return np.sqrt(relative) if linear else al.power_db(relative, floor=floor)


class _Ruler(Artist):
    """A polar plot's radial scale. It stands under the disc, where no lobe can reach it."""

    # In points: the drop below the disc, which clears the angle's label; a tick's length; the size
    # of the type; and the depth of the whole.
    _DROP, _TICK, _TYPE, _DEPTH = 23, 4, 10, 39

    def __init__(self) -> None:
        super().__init__()
        self.name = ""
        self.set_clip_on(False)

    def get_window_extent(self, renderer: Any = None) -> Bbox:
        ax: Any = self.axes
        disc = ax.bbox
        return Bbox([[disc.x0, disc.y0 - self._DEPTH * ax.figure.dpi / 72], [disc.x1, disc.y0]])

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        point, (low, high) = ax.figure.dpi / 72, ax.get_ylim()
        # In points, from the spot on the ruler that lies under the centre of the disc.
        place = Affine2D().translate(0, -self._DROP).scale(point)
        place.translate(ax.bbox.intervalx.mean(), ax.bbox.y0)
        levels = np.array([low, *(ring for ring in ax.get_yticks() if low < ring <= high)])
        ticks = (levels - low) / (high - low) * ax.bbox.width / 2 / point
        comb = ticks.repeat(3), np.tile([0, -self._TICK, 0], len(ticks))
        look: dict[str, Any] = {"color": GREY, "transform": place, "figure": ax.figure}
        Line2D(*comb, linewidth=0.9, linestyle="-", **look).draw(renderer)
        Text(-17, -6, self.name, size=self._TYPE, ha="right", va="center", **look).draw(renderer)
        every = 1
        if len(ticks) > 1 and ticks[1] < 2.6 * self._TYPE:  # Labels such as −40 would touch.
            every = 2 if len(ticks) % 2 else len(ticks) - 1
        for tick, level in zip(ticks[::every], levels[::every], strict=True):
            words = f"{level:z.3g}".replace("-", "−")
            Text(tick, -6, words, size=self._TYPE, ha="center", va="top", **look).draw(renderer)


def cut_axes(
    ax: Any,
    floor: float = FLOOR,
    *,
    round_z: bool = False,
    linear: bool = False,
    span: tuple[int, int] = (0, 180),
) -> None:
    """Scale and label a panel for a cut through the z axis, over ``span``, or for one around it."""
    if ax.name != "polar":
        span = (-180, 180) if round_z else span
        ax.set(xlim=span, xticks=np.linspace(*span, 7), ylim=(0, 1.05) if linear else (floor, 2))
        ax.set_ylabel(FIELD_LABEL if linear else LEVEL_LABEL)
        ax.set_xlabel("φ from the x axis (°)" if round_z else THETA_LABEL)
        return
    _name_spokes(ax, round_z)
    if linear:
        limits, rings = (0.0, 1.025), np.linspace(0, 1, 5)
    else:
        limits, rings = (floor, 1), np.linspace(floor, 0, 5 if floor % 20 == 0 else 4)
        if floor % 20 and floor % 30 and floor % 10 == 0:  # Keep the rings on round numbers.
            rings = np.arange(floor, 1, 10)
    ax.set(ylim=limits, yticks=rings[1:])
    ax.tick_params(axis="y", labelleft=False)
    ax.spines["polar"].set_visible(False)
    rulers = [artist for artist in ax.artists if isinstance(artist, _Ruler)]
    ruler = rulers[0] if rulers else ax.add_artist(_Ruler())
    ruler.name = "radius: field" if linear else "radius: dB"


def _name_spokes(ax: Any, round_z: bool) -> None:
    spokes = np.arange(0, 360, 30)
    names = [f"{a}°" if a <= 180 else f"−{360 - a}°" for a in spokes]
    names[0] = "φ = 0°" if round_z else "θ = 0°"
    if not round_z:
        ax.set_theta_zero_location("N")
        ax.set_theta_direction(-1)
    ax.tick_params(axis="x", pad=-5)
    _, labels = ax.set_thetagrids(spokes, names, fontsize=10.5)
    # Each name starts at the rim and runs outward, so that a full-height lobe cannot touch it.
    for label, spoke in zip(labels, spokes * al.deg, strict=True):
        right, up = np.cos(spoke), np.sin(spoke)
        if not round_z:
            right, up = up, right
        label.set_horizontalalignment(("right", "center", "left")[1 + round(1.2 * right)])
        label.set_verticalalignment(("top", "center", "bottom")[1 + round(0.7 * up)])


def pattern(
    ax: Any,
    array: al.Array,
    label: str | None = None,
    *,
    phi: float | None = None,
    theta: float | None = None,
    floor: float = FLOOR,
    peak: float | None = None,
    linear: bool = False,
    **line: Any,
) -> Line2D:
    """Draw a cut of the array's power pattern, in dB from its peak or from the power ``peak``.

    The cut passes through ±z at azimuth ``phi``; with ``theta`` it goes around z instead.
    With ``linear`` it shows the field, from 0 to 1, and ``floor`` has no effect.
    A Cartesian panel shows negative θ too, unless the cut is a line's along z, which repeats there.

    Args:
        ax: A panel from `figure`.
        array: An `Array`.
        label: For the legend.
        phi: The azimuth of a cut through ±z, in radians; 0 by default.
        theta: If given, the polar angle of a cut round z instead.
        floor: The lowest level drawn, in dB.
        peak: The power that counts as 0 dB; by default the cut's largest.
        linear: Draw the field, not decibels.
        **line: Passed to matplotlib's `plot`.

    Returns:
        The curve. Its angles are radians on a polar panel, and degrees on a Cartesian one.
    """
    if floor >= 0:
        raise ValueError(f"The floor is in dB below the peak, so it is negative: try {FLOOR:g}.")
    if phi is not None and theta is not None:
        _checks.warn(
            "phi is ignored, since theta is given too. Give phi for a cut through z, or theta for "
            "a cut round z, not both"
        )
    azimuth = phi if phi is not None and theta is None else 0.0
    cut = cut_to_draw(array, azimuth, theta)
    angles, relative = relative_curve(cut, peak)
    level = plotted_level(relative, floor, linear)
    (curve,) = ax.plot(
        angles if ax.name == "polar" else angles / al.deg, level, label=label, **line
    )
    if theta is None:
        _EXTENTS[curve] = _extent(cut, azimuth)
    span = _span([_EXTENTS[each] for each in ax.lines if each in _EXTENTS])
    cut_axes(ax, floor, round_z=theta is not None, linear=linear, span=span)
    return curve


def _extent(cut: PatternCut, phi: float) -> _Extent:
    """The negative half of a cut is left out only for a line along z, where it repeats."""
    angles, power = cut.curve
    theta = np.linspace(0.01, 3.13, 61)
    here, opposite = cut.pattern.power(radial([theta, -theta], phi))
    repeats = np.abs(here - opposite).max() <= 1e-3 * power.max()  # A smaller gap cannot be seen.
    along_z = np.ptp(cut.pattern.positions[:, :2], axis=0).max() < 1e-9
    behind = np.abs(angles) > 90.5 * al.deg
    return _Extent(negative=not (along_z and repeats), behind=bool(power[behind].any()))


def _span(extents: list[_Extent]) -> tuple[int, int]:
    """The range of θ, in degrees, that shows all of these cuts."""
    if not any(extent.negative for extent in extents):
        return 0, 180
    return (-180, 180) if any(extent.behind for extent in extents) else (-90, 90)


def patterns(arrays: Mapping[str, al.Array], alt: str, *, linear: bool = False, **cut: Any) -> None:
    """Show the same cut of several labelled arrays, on polar and on Cartesian axes.

    Args:
        arrays: Maps each label to its array.
        alt: What the picture shows, for a screen reader.
        linear: Draw the field, not decibels.
        **cut: Passed to `pattern`.
    """
    fig, panels = figure("polar", "xy", widths=(2, 3))
    for label, array in arrays.items():
        for ax in panels:
            pattern(ax, array, label, linear=linear, **cut)
    show(fig, alt)
