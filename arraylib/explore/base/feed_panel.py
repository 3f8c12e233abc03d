"""A line of elements standing on the z axis, as in the polar plot, with their feed phases."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.plot.style import GREY, INK, PALE, PURPLE

from . import parts
from .explorer import Explorer
from .readouts import number

_COLUMN = -290  # Where the elements stand, on the scale of the phases.
_LEAST_SHARE = 0.08  # Of the panel's height. Any less, and the two end labels would touch.
_MOST_GAPS = 39  # Between elements, in a full panel. Any more, and they would touch.


class FeedPanel:
    """The drawing grows with the array until, at ``longest`` wavelengths, it fills the panel."""

    def __init__(self, owner: Explorer, ax: Any, longest: float) -> None:
        self._longest = longest
        ax.set(xlim=(-600, 215), ylim=(-0.55, 0.62), yticks=[])
        ax.set_xticks((-180, 0, 180), ("−180", "", "180"))
        ax.set_xlabel("feed phase (°)", loc="right", size=11)
        ax.tick_params(labelsize=9)
        ax.spines["left"].set_visible(False)
        ax.spines["bottom"].set_bounds(-180, 180)
        ax.plot([_COLUMN] * 2, [-0.55, 0.58], "^-", color=GREY, linewidth=1, markevery=[1])
        ax.text(_COLUMN + 45, 0.58, "z", style="italic", va="center")
        self._feeds = owner._line(ax, color=PALE, linewidth=1)
        self._phases = owner._line(ax, "o-", color=PURPLE, linewidth=1, markeredgewidth=0)
        self._elements = owner._line(ax, "s", color=INK, markeredgewidth=0)
        self._ends = [owner._words(ax, ha="right", size=10) for _ in range(2)]
        ax.set_title("The array")

    def show(self, array: al.Array) -> None:
        """Phases are relative to the lowest element's."""
        n, length = len(array), float(np.ptp(array.positions[:, 2]))
        by_length = _LEAST_SHARE + (1 - _LEAST_SHARE) * length / self._longest
        share = min(max(by_length, (n - 1) / _MOST_GAPS), 1)
        z, column = np.linspace(-share / 2, share / 2, n), np.full(n, _COLUMN)
        # The offset keeps a half cycle at −180°, whatever its rounding error.
        phases = np.angle(array.weights / array.weights[0] * np.exp(1e-6j), deg=True)
        wraps = 1 + np.flatnonzero(abs(np.diff(phases)) > 180.1)  # The line breaks at these.
        self._elements.set_data(column, z)
        self._phases.set_data(np.insert([phases, z], wraps, np.nan, axis=1))
        size = round(min(110 * share / (n - 1), 6), 1)
        self._elements.set_markersize(size)
        self._phases.set_markersize(max(size, 3.5))
        parts.set_strokes(self._feeds, np.column_stack([column, phases]), z[:, None])
        top = number(length, " λ", 2 if length < 10 else 1)
        for text, height, words in zip(self._ends, z[[0, -1]], ("0", top), strict=True):
            text.set_position((_COLUMN - 55, height))
            text.set_text(words)
