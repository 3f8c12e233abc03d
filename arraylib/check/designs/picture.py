"""A design's pattern against its specification."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib import plot
from arraylib.check.designs.measures import MEASURES, NO_LIMIT, Beam, circular_powers
from arraylib.check.keys import Key
from arraylib.plot.cuts import LEVEL_LABEL
from arraylib.plot.style import BLUE, FLOOR, GREEN, INK, PURPLE, RED

_MARKER_DB, _CEILING = 1.6, 3.0  # dB above the peak: the wanted direction's marker, the axis's top
_BELOW_LIMITS_DB = 15  # how far the axis goes below the lowest limit, so that lobes under it show
_MOST_CURVES = 3  # More would tangle, so then the middle one and the worst are drawn.


def draw(beams: list[Beam], key: Key) -> None:
    """Show the beams' cuts with the limits, and for a planar array the u–v map beside them."""
    worst = max(beams, key=MEASURES["sidelobe_db"].of) if key["steer_deg"] else beams[0]
    if len(beams) > _MOST_CURVES:
        middle = beams[len(beams) // 2]
        beams = [worst] if middle is worst else [middle, worst]
    is_planar = key["along"] == "xy" and not key["horizon"]
    _, sidelobe_limit = key["limits"].get("sidelobe_db", NO_LIMIT)
    ceilings = [sidelobe_limit, *(most for *_, most in key["mask"])]
    floor = min([FLOOR, *(most - _BELOW_LIMITS_DB for most in ceilings if most is not None)])
    alt = "The design's power pattern in decibels against angle, with the specification marked."
    if is_planar and sidelobe_limit is not None:
        fig, (ax, disc) = plot.figure("xy", "xy", widths=(3, 2))
        _draw_map(disc, worst, floor)
        alt += " Beside it, the pattern over u and v, with the highest other lobe ringed."
    else:
        fig, ax = plot.figure()

    span = (0, 180) if "z" in key["along"] else (-90, 90)
    if key["horizon"]:
        span = (0, 360)
    edges = [edge for segment in key["mask"] for edge in segment[:2]]
    span = (min([span[0], *edges]), max([span[1], *edges]))
    for k, beam in enumerate(beams):
        degrees, level = beam.cut(*span)
        label = "your design"
        if beam.direction and key["steer_deg"]:
            theta, phi = np.degrees(beam.direction)
            label = f"θ₀ = {theta:.0f}°, φ₀ = {phi:.0f}°" if is_planar else f"θ₀ = {theta:.0f}°"
        colour = (BLUE, GREEN, PURPLE)[k]  # red is kept for the specification
        ax.plot(degrees, np.maximum(level, floor - 1), color=colour, label=label)
        if beam.direction:
            wanted = beam.direction[1 if key["horizon"] else 0] / al.deg  # φ or θ
            ax.plot(wanted, _MARKER_DB, "v", color=INK, clip_on=False, label="wanted direction")
    if "right_hand_db" in key["limits"]:
        _draw_hands(ax, beams[0], span, floor)
    _draw_mask(ax, key["mask"], floor)
    if sidelobe_limit is not None:
        ax.axhline(sidelobe_limit, color=RED, ls="--", lw=1.5, label="lobe limit")
    ax.set(xlim=span, xticks=np.linspace(*span, 7), ylim=(floor, _CEILING), ylabel=LEVEL_LABEL)
    ax.set_xlabel("φ from the x axis (°)" if key["horizon"] else "θ from the z axis (°)")
    plot.show(fig, alt)


def _draw_mask(ax: Any, mask: list[list], floor: float) -> None:
    """Shade where the pattern must not go."""
    for start, stop, least, most in mask:
        for limit, edge in ((least, floor), (most, _CEILING)):
            if limit is None:
                continue
            if start == stop:
                ax.plot(
                    [start] * 2, [limit, edge], "-", color=RED, lw=4, alpha=0.5, label="keep out"
                )
            else:
                zone = {"facecolor": f"{RED}30", "edgecolor": RED, "label": "keep out"}
                ax.fill_between([start, stop], limit, edge, **zone)


def _draw_hands(ax: Any, beam: Beam, span: tuple[float, float], floor: float) -> None:
    """Draw the right-hand and left-hand circular parts of the cut."""
    degrees, level = beam.cut(*span)
    angles = degrees * al.deg
    right, left = circular_powers(beam.array, *beam.direction_on_cut(angles))
    total = np.maximum(right + left, 1e-300)  # no 0/0 in a null
    for power, colour, hand in ((right, GREEN, "right"), (left, PURPLE, "left")):
        part = np.maximum(level + al.power_db(power / total), floor - 1)
        ax.plot(degrees, part, color=colour, label=f"{hand}-hand part")


def _draw_map(ax: Any, beam: Beam, floor: float) -> None:
    """Draw the level over the u–v plane, and ring the highest other lobe."""
    image = ax.imshow(beam.uv_map(), origin="lower", extent=(-1, 1, -1, 1), vmin=floor, vmax=0)
    if beam.highest_other_lobe:
        u, v, _ = beam.highest_other_lobe.direction
        ring = {"ms": 15, "mfc": "none", "mec": RED, "mew": 2.5, "clip_on": False}
        ax.plot(u, v, "o", label="highest other lobe", **ring)
    ax.set(xlabel="u", ylabel="v", xticks=(-1, 0, 1), yticks=(-1, 0, 1))
    ax.grid(False)
    ax.figure.colorbar(image, ax=ax, label="dB", shrink=0.8)
