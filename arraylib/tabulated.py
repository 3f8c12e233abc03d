"""An element whose pattern is a table, from a solver or from a measurement."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._search.sampling import Outline
from ._tables.grid import regular
from ._tables.spline import Spline
from ._tables.validation import checked_table
from .coordinates import angles_of, radial
from .elements import Element
from .units import BETA


class TabulatedElement(Element):
    """A smooth pattern through the complex fields f[i, j] at (theta[i], phi[j]), not rescaled.

    φ may run from 0 to 2π or from −π to π, and θ may be signed. There is no field beyond the
    table, so half a sphere will do. An array puts the table's origin at the element's position.

    Args:
        theta: The angles from +z of the rows, in radians.
        phi: The angles from +x of the columns. A single one stands for every φ.
        f_theta: F_θ, as fields and not decibels, with shape (len(theta), len(phi)).
        f_phi: F_φ, with the same shape; 0 by default.

    >>> theta = np.radians(np.arange(0, 181, 10))
    >>> print(f"{TabulatedElement(theta, [0], np.sin(theta)[:, None])(np.pi / 4)[0].real:.4f}")
    0.7071
    """

    def __init__(
        self, theta: ArrayLike, phi: ArrayLike, f_theta: ArrayLike, f_phi: ArrayLike | None = None
    ) -> None:
        self._table = checked_table(theta, phi, f_theta, f_phi)
        for name, field in zip(("f_theta", "f_phi"), self._table[2], strict=True):
            if _checks.looks_like_decibels(field):
                _checks.warn(
                    f"{name} is real and falls to {field.real.min():.3g}, which looks like "
                    f"decibels, but it is taken as a field. For decibels, pass 10 ** ({name} / 20)"
                )
        self._spline = Spline(regular(*self._table))

    def centred_on(self, position: ArrayLike) -> "TabulatedElement":
        """The table times exp(−jβ r̂·p), for an element that stood at p when it was solved.

        Args:
            position: p = (x, y, z) from the solver's origin, in wavelengths.

        Returns:
            A new element, whose phase is referred to p.
        """
        theta, phi, fields = self._table
        path = np.tensordot(_checks.positions([position])[0], radial(theta[:, None], phi), 1)
        return TabulatedElement(theta, phi, *(fields * np.exp(-1j * BETA * path)))

    def _components(self, theta: np.ndarray, phi: np.ndarray) -> Any:
        return self._spline(theta, phi)

    def _uncertainty(self, r: np.ndarray) -> np.ndarray:
        return self._spline.uncertainty(*angles_of(r))

    @property
    def _outline(self) -> Outline:
        # The phase of a source away from the origin varies as if the aperture reached that far.
        return self._spline.grid.outline(self._spline.size + 2 * math.hypot(*self._spline.centre))

    @property
    def _scale(self) -> float:
        return self._spline.scale

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TabulatedElement):
            return False
        return all(map(np.array_equal, self._table, other._table))

    def __hash__(self) -> int:
        return hash(self._table[2].shape)

    def __repr__(self) -> str:
        theta, phi, _ = self._table
        return f"<TabulatedElement of {len(theta)} θ × {len(phi)} φ>"
