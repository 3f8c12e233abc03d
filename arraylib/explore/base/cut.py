"""A pattern cut that moves, and the pale copy of it that a student can hold."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D

import arraylib as al
from arraylib.plot.cuts import cut_to_draw, plotted_level, relative_curve


class Cut:
    """One curve, on each of some lines, polar or Cartesian, whose axes come from ``cut_axes``."""

    def __init__(self, lines: list[Line2D], linear: bool) -> None:
        self._lines, self._linear = lines, linear
        self._source: Any = None
        #: Angles and relative powers, which do not depend on the scale.
        self.samples: tuple[Any, Any] = (np.empty(0), np.empty(0))

    def show(self, array: al.Array, peak: float | None = None, **cut: Any) -> None:
        """Draw a cut of the array's pattern, unless that is the one on screen."""
        if (array, peak, cut) != self._source:
            self._measured = cut_to_draw(array, **cut)
            self.show_samples(*relative_curve(self._measured, peak))
            self._source = (array, peak, cut)

    @property
    def array(self) -> al.Array:
        """The one last passed to ``show``."""
        array: al.Array = self._source[0]
        return array

    def metrics(self, near: float = 0.0) -> al.BeamMetrics:
        """The beam metrics of the cut last passed to ``show``."""
        return self._measured.metrics(near)

    def show_samples(self, angles: Any, relative: Any) -> None:
        """Draw these relative powers, against angles in radians."""
        self.samples, self._source = (angles, relative), None
        for line in self._lines:
            ax: Any = line.axes
            level = plotted_level(relative, ax.get_ylim()[0], self._linear)
            if ax.name == "polar":
                line.set_data(angles, level)
            else:
                (low, high), degrees = ax.get_xlim(), angles / al.deg
                seen = (low - 1 <= degrees) & (degrees <= high + 1)
                line.set_data(degrees[seen], level[seen])
