"""The strokes that the geometry sketches share. Points are complex numbers, x + jy."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..style import BLUE, GREY, INK, RED


def polar(length: float, degrees: float) -> complex:
    """The point at this distance and angle.

    Args:
        length: From the origin.
        degrees: Anticlockwise from the right.

    Returns:
        The complex number x + jy, in the unit of `length`.
    """
    return complex(length * np.exp(1j * np.radians(degrees)))


class Pen:
    """Draws on a "sketch" panel whose lower left and upper right corners are given.

    Args:
        ax: A panel from `figure`.
        low: The lower left corner.
        high: The upper right corner.
        title: Shown above the panel.
    """

    def __init__(self, ax: Any, low: complex, high: complex, title: str = "") -> None:
        self.ax = ax
        ax.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), title=title)

    def line(
        self, points: Iterable[complex], colour: str = GREY, width: float = 1.4, dash: str = "-"
    ) -> None:
        """A line through the points. ``width`` is in points, and ``dash`` is matplotlib's."""
        path = np.array(list(points))
        self.ax.plot(path.real, path.imag, color=colour, linewidth=width, linestyle=dash)

    def arrow(
        self,
        start: complex,
        end: complex,
        colour: str = INK,
        width: float = 1.8,
        both: bool = False,
    ) -> None:
        """An arrow with its head at ``end``, or at ``both`` ends."""
        style: dict[str, Any] = {
            "arrowstyle": "<|-|>" if both else "-|>",
            "shrinkA": 0,
            "shrinkB": 0,
        }
        style |= {"color": colour, "linewidth": width, "mutation_scale": 15}
        self.ax.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=style)

    def text(
        self, at: complex, words: str, colour: str = INK, align: str = "center", size: float = 14
    ) -> None:
        """Words, with LaTeX between dollar signs. Their left, center or right is ``at``."""
        self.ax.text(at.real, at.imag, words, color=colour, ha=align, va="center", size=size)

    def dots(self, points: Iterable[complex], colour: str = BLUE, size: float = 11) -> None:
        where = np.array(list(points))
        self.ax.plot(where.real, where.imag, "o", color=colour, markersize=size, zorder=4)

    def angle(self, centre: complex, radius: float, start: float, end: float, name: str) -> None:
        """An arc between two directions in degrees, with its name just outside."""
        self.line((centre + polar(radius, a) for a in np.linspace(start, end, 30)), INK, 1.2)
        self.text(centre + polar(radius + 0.3, (start + end) / 2), name)

    def axis(self, start: complex, end: complex, name: str) -> None:
        """A coordinate axis, with its name beyond its head."""
        self.arrow(start, end, GREY, 1.2)
        self.text(end + 0.22 * (end - start) / abs(end - start), name, GREY)

    def span(self, start: complex, end: complex, name: str, aside: complex = 0.3j) -> None:
        """A dimension line, with its name ``aside`` from its middle."""
        self.arrow(start, end, RED, 1.4, both=True)
        self.text((start + end) / 2 + aside, name, RED)

    def circle(self, centre: complex, radius: float, colour: str = GREY, dash: str = "-") -> None:
        self.line(centre + radius * np.exp(2j * np.pi * np.linspace(0, 1, 121)), colour, dash=dash)

    def row(self, start: complex, step: complex, feeds: Sequence[str], spacing: str = "") -> None:
        """A line of elements, with each one's feed on one side and the spacing on the other."""
        places, left = start + step * np.arange(len(feeds)), 1j * step / abs(step)
        self.dots(places)
        for place, feed in zip(places, feeds, strict=True):
            self.text(place - 0.45 * left, feed, align="left" if step.imag else "center", size=13)
        if spacing:
            self.span(places[0] + 0.35 * left, places[1] + 0.35 * left, spacing, 0.35 * left)

    def blob(self, centre: complex, radius: float) -> None:
        """A region of current, of no particular shape."""
        turn = np.linspace(0, 2 * np.pi, 120)
        reach = radius * (1 + 0.12 * np.sin(3 * turn + 1) + 0.08 * np.cos(2 * turn))
        edge = centre + reach * np.exp(1j * turn)
        self.ax.fill(edge.real, edge.imag, facecolor=BLUE + "26", edgecolor=BLUE, linestyle="-")
