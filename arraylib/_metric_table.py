"""How the results of `beam_metrics` and `sphere_metrics` show themselves."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .units import deg

MOST_LISTED = 8  # angles, which fit on one line


class MetricTable(ABC):
    """A result that prints as labelled rows, in a terminal and in a notebook."""

    @abstractmethod
    def _rows(self) -> list[tuple[str, str]]: ...

    def __repr__(self) -> str:
        return "\n".join(f"{name:22}{value}" for name, value in self._rows())

    def _repr_html_(self) -> str:
        row = '<tr><th style="text-align:left">{}</th><td style="text-align:left">{}</td></tr>'
        return f"<table>{''.join(row.format(*cells) for cells in self._rows())}</table>"


def in_db(level: float | None) -> str:
    return "none" if level is None else f"{round(level, 6):z.2f} dB"


def in_degrees(angles: ArrayLike | None) -> str:
    """One angle or a list of them, given in radians, as text."""
    values = np.ravel([] if angles is None else angles) / deg
    texts = []
    for value in values[:MOST_LISTED]:
        decimals = 4 if 1e-4 < abs(value) < 0.1 else 2
        # Rounding twice keeps an exact 28.125 from going either way with the last digit.
        texts.append(f"{round(value, 5):z.{decimals}f}°")
    if len(values) > MOST_LISTED:
        texts.append(f"… ({len(values)} in all)")
    return ", ".join(texts) or "none"
