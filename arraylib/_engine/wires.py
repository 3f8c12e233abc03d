"""An array of dipoles as parallel wires, or the reason why the coupling model does not fit it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _checks
from ..arrays import Array
from ..elements import Dipole


class Wires:
    """Their half-lengths, and where they stand from each other and from each other's images."""

    def __init__(self, array: Array, wire_radius: float) -> None:
        _checks.count("the number of coupled dipoles", len(array), most=2048)
        dipoles: Any = array.element
        dipoles = dipoles if isinstance(dipoles, tuple) else (dipoles,) * len(array)
        for each in dipoles:
            if not isinstance(each, Dipole):
                raise ValueError(
                    f"the coupling model is for thin wires, such as half-wave dipoles, not {each}: "
                    "use element=al.Dipole(), or give your own matrix as z= or s="
                )
        self._array, self.half = array, np.array([each.length / 2 for each in dipoles])
        self._radius = _checks.positive("wire_radius", wire_radius)
        if self._radius > (most := min(0.02, self.half.min() / 5)):
            raise ValueError(
                f"wire_radius must be at most {most:g} wavelengths (thin), not {self._radius:g}"
            )
        driven = [per_ampere(each) for each in set(dipoles)]  # which refuses a whole wavelength
        if near := [
            d.length for d in driven if d.length > 0.5 and abs((d.length + 0.5) % 1 - 0.5) < 0.1
        ]:
            _checks.warn(
                f"a dipole {near[0]:g} wavelengths long is fed near a zero of its current, where "
                "the coupling model is far out: give a solver's matrix as z= or s="
            )
        axes = np.eye(3)[["xyz".index(each.axis) for each in dipoles]]
        self._axes = np.einsum("nij,nj->ni", array.rotations, axes)
        if np.abs(np.cross(self._axes, self._axes[0])).max() > 1e-6:
            raise ValueError(
                "the coupling model is for parallel dipoles: turn them all the same way"
            )

    def pairs(self) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """(across, along, sign) from each wire to each wire, and then to each image."""
        positions, axis = self._array.positions, self._axes[0]
        sources = [(positions, self._axes)]
        if self._array.ground:
            if 1e-6 < abs(axis[2]) < 1 - 1e-12:
                raise ValueError(
                    "over ground, the coupling model needs horizontal or vertical dipoles, which "
                    "are parallel to their images"
                )
            sources.append((positions * [1, 1, -1], self._axes * [-1, -1, 1]))
        for is_image, (places, currents) in enumerate(sources):
            offsets = positions[:, None] - places
            along = np.abs(offsets @ axis)
            across = np.linalg.norm(np.cross(offsets, axis), axis=-1)
            touching = (across < 2 * self._radius) & (along < self.half[:, None] + self.half - 1e-9)
            if (overlaps := np.argwhere(np.triu(touching, 1 - is_image))).size:
                m, n = overlaps[0]
                raise ValueError(
                    f"dipole {m} reaches into the ground: raise it. Monopoles have half the "
                    "impedances of the whole dipoles in free space"
                    if is_image
                    else f"the wires of dipoles {m} and {n} overlap: put their centres at least "
                    f"{self.half[m] + self.half[n]:g} wavelengths apart along the wires, or set "
                    "them side by side"
                )
            # A wire feels its own field at its surface, one radius from the axis.
            yield np.maximum(across, self._radius), along, np.sign(self._axes @ currents.T)


def per_ampere(element: Any) -> Any:
    """The same elements, with each dipole's pattern that of one ampere at its feed."""
    is_other_dipole = isinstance(element, Dipole) and element.length != 0.5
    return replace(element, per_ampere=True) if is_other_dipole else element


def fed(element: Any) -> Any:
    """`per_ampere` for an array's elements, but for any dipole with no current at its feed."""
    listed, result = element if isinstance(element, tuple) else (element,), []
    for each in listed:
        try:
            result.append(per_ampere(each))
        except ValueError:
            result.append(each)
            if any(getattr(other, "length", None) != each.length for other in listed):
                _checks.warn(
                    f"a sinusoidal current is zero at the feed of a dipole {each.length:g} "
                    "wavelengths long, so its pattern keeps its peak of 1. The currents are right, "
                    "but not its share of the field: use a solver's pattern for that element"
                )
    return tuple(result) if isinstance(element, tuple) else result[0]
