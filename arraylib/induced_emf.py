"""The induced-EMF model of parallel thin wires, and the arrays that it does not fit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from . import _checks
from .arrays import Array
from .elements import Dipole
from .units import BETA

MOST_WIRES = 2048  # their matrix takes some seconds
THICKEST = 0.02  # wavelengths of radius, and at most a tenth of the length, for a wire to be thin
NEAR_WHOLE = 0.1  # wavelengths from a whole number, where the feed is near a zero of the current
PARALLEL = 1e-6  # radians by which two wires may differ


def mutual_impedance(across: np.ndarray, along: np.ndarray, half: np.ndarray) -> np.ndarray:
    """Zₘₙ/ζ for wires of half-lengths hₘ and hₙ, whose centres are this far apart.

    The field of wire n comes from its two tips and, with the factor −2 cos βhₙ, from its feed:
    Zₘₙ = (jζ/4π) Σ factor ∫ sin β(hₘ − |z|) exp(−jβR)/R dz / (sin βhₘ sin βhₙ).
    With t measured from such a point, ∫ exp(−jβ(R + t))/R dt = [Ci − j Si](β(R + t)).
    The result has the same three terms for wire m as for wire n.
    """
    from scipy.special import sici

    def primitive(t: np.ndarray) -> np.ndarray:
        longer = np.hypot(across, t) + np.abs(t)
        si, ci = sici(BETA * np.where(t >= 0, longer, across**2 / longer))  # R + t, for any sign
        return ci - 1j * si

    own = half[:, None]
    sources: list[tuple[Any, Any]] = [(half, 1), (-half, 1)]
    ends: list[tuple[Any, Any]] = [(own, 1), (-own, 1)]
    if (half != 0.25).any():  # For half-wave dipoles the feed's factor is zero.
        sources.append((0, -2 * np.cos(BETA * half)))
        ends.append((0, -2 * np.cos(BETA * own)))
    total = np.zeros(along.shape, complex)
    for source, factor in sources:
        for end, own_factor in ends:
            t = along + end - source
            waves = np.exp(1j * BETA * t) * primitive(t) + np.exp(-1j * BETA * t) * primitive(-t)
            total += factor * own_factor * waves
    return total / (8 * np.pi * np.sin(BETA * own) * np.sin(BETA * half))


class Wires:
    """An array of dipoles: their half-lengths, and their offsets from each other and the images."""

    def __init__(self, array: Array, wire_radius: float) -> None:
        _checks.count("the number of coupled dipoles", len(array), most=MOST_WIRES)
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
        if self._radius > (most := min(THICKEST, 2 * self.half.min() / 10)):
            raise ValueError(
                f"wire_radius must be at most {most:g} wavelengths (thin), not {self._radius:g}"
            )
        lengths = {per_ampere(each).length for each in set(dipoles)}  # It refuses a whole number.
        for length in lengths:
            if length > 0.5 and abs(length - round(length)) < NEAR_WHOLE:
                _checks.warn(
                    f"a dipole {length:g} wavelengths long is fed near a zero of its current, "
                    "where the coupling model is far out: give a solver's matrix as z= or s="
                )
                break
        axes = np.eye(3)[["xyz".index(each.axis) for each in dipoles]]
        self._axes = np.einsum("nij,nj->ni", array.rotations, axes)
        if np.abs(np.cross(self._axes, self._axes[0])).max() > PARALLEL:
            raise ValueError(
                "the coupling model is for parallel dipoles: turn them all the same way"
            )

    def pairs(self) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Matrices (N, N) from each wire to each wire, and then to each image.

        They are the distances across and along the wires, and −1 where the currents are opposed.
        """
        positions, axis = self._array.positions, self._axes[0]
        sources = [(positions, self._axes)]
        if self._array.ground:
            if min(abs(axis[2]), np.hypot(*axis[:2])) > PARALLEL:
                raise ValueError(
                    "over ground, the coupling model needs horizontal or vertical dipoles, which "
                    "are parallel to their images"
                )
            # An image's horizontal current is reversed.
            sources.append((positions * [1, 1, -1], self._axes * [-1, -1, 1]))
        for is_image, (places, currents) in enumerate(sources):
            offsets = positions[:, None] - places
            along = np.abs(offsets @ axis)
            across = np.linalg.norm(np.cross(offsets, axis), axis=-1)
            # Tips may touch, to within rounding.
            overlap = (across < 2 * self._radius) & (along < self.half[:, None] + self.half - 1e-9)
            if is_image and overlap.any():
                raise ValueError(
                    f"dipole {np.argwhere(overlap)[0, 0]} reaches into the ground: raise it. "
                    "Monopoles have half the impedances of the whole dipoles in free space"
                )
            if len(clashes := np.argwhere(np.triu(overlap, k=1))):
                m, n = clashes[0]
                raise ValueError(
                    f"the wires of dipoles {m} and {n} overlap: put their centres at least "
                    f"{self.half[m] + self.half[n]:g} wavelengths apart along the wires, or set "
                    "them side by side"
                )
            # A wire feels its own field at its surface, one radius from the axis.
            yield np.maximum(across, self._radius), along, np.sign(self._axes @ currents.T)


def per_ampere(element: Any) -> Any:
    """A dipole with the pattern of one ampere at its feed. Any other element stays as it is."""
    is_other_dipole = isinstance(element, Dipole) and element.length != 0.5
    return replace(element, per_ampere=True) if is_other_dipole else element


def all_per_ampere(element: Any) -> Any:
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
