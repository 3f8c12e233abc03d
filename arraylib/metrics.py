"""The numbers that describe a beam. None of them depends on a plotting grid."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._engine.blocks import over_directions
from ._engine.composite import pattern_of
from ._engine.cut import Cut, circle_axes
from ._engine.lobes import FULL_HEIGHT as FULL_HEIGHT
from ._engine.lobes import NULL_DEPTH as NULL_DEPTH
from ._engine.lobes import half_power_width, measure
from ._engine.peak import peak_power
from ._engine.sphere import mean_power
from ._engine.summits import Survey
from .arrays import Array
from .coordinates import angles_of, radial, tangents
from .units import deg


def directivity(array: Array, theta: ArrayLike | None = None, phi: ArrayLike | None = None) -> Any:
    """D = 4π|F|² / ∮|F|² dΩ as a plain ratio: at the peak, or in the given directions.

    Args:
        array: An `Array`.
        theta: Angles from +z, in radians; by default the peak's.
        phi: Angles from +x, in radians. They broadcast with theta.

    >>> import arraylib as al
    >>> round(directivity(al.linear_array(10, 0.5)), 6)
    10.0
    >>> round(directivity(al.linear_array(1, element=al.Dipole())), 5)
    1.64092
    """
    pattern = pattern_of(array, normalised=True)
    if theta is None:
        if phi is not None:
            raise ValueError("phi needs a theta as well; give neither for the peak directivity")
        return peak_power(pattern) / mean_power(pattern)
    mean, phi = mean_power(pattern), 0.0 if phi is None else phi
    return over_directions(
        lambda theta, phi: pattern.power(radial(theta, phi)) / mean, theta, phi, pattern.cost
    )


class _Table(ABC):
    @abstractmethod
    def _rows(self) -> list[tuple[str, str]]: ...

    def __repr__(self) -> str:
        return "\n".join(f"{name:22}{value}" for name, value in self._rows())

    def _repr_html_(self) -> str:
        row = '<tr><th style="text-align:left">{}</th><td style="text-align:left">{}</td></tr>'
        return f"<table>{''.join(row.format(*cells) for cells in self._rows())}</table>"


@dataclass(frozen=True, eq=False, repr=False)
class BeamMetrics(_Table):
    """What `beam_metrics` found. Angles are radians in (−π, π], in rising order.

    A number that does not exist is None, and a list of angles with no member is empty.

    >>> import arraylib as al
    >>> al.beam_metrics(al.linear_array(5, weights=al.binomial(5))).sidelobe_level_db is None
    True
    """

    peak: float | None  # the maximum nearest 0 (or `near`), the positive one in a tie
    maxima: np.ndarray  # every full-height lobe: mirror images and grating lobes too
    nulls: np.ndarray
    sidelobes: np.ndarray  # every lower lobe that a dip below half power parts from the maxima
    hpbw: float | None  # between the half-power points on either side of the peak
    fnbw: float | None  # between the first nulls, filled or not
    sidelobe_level_db: float | None  # the highest sidelobe against the peak: negative

    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("Peak", _in_degrees(self.peak)),
            ("Maxima", _in_degrees(self.maxima)),
            ("Half-power beamwidth", _in_degrees(self.hpbw)),
            ("First-null beamwidth", _in_degrees(self.fnbw)),
            ("Sidelobe level", _in_db(self.sidelobe_level_db)),
            ("Nulls", _in_degrees(self.nulls)),
            ("Sidelobes", _in_degrees(self.sidelobes)),
        ]


def beam_metrics(
    array: Array,
    phi: float = 0.0,
    *,
    theta: float | None = None,
    near: float = 0.0,
    main_beam: ArrayLike | None = None,
) -> BeamMetrics:
    """Peak, nulls, sidelobes and beamwidths of the power pattern along one closed cut.

    The cut is the great circle through ±z at azimuth `phi`, where a negative angle lies in the
    half-plane φ + π. Given `theta`, it is the circle round z at that θ, and the angles are φ.
    Of several full-height lobes, the one nearest the angle `near` is the peak that is measured.

    Args:
        array: An `Array`.
        phi: The azimuth of a cut through ±z, in radians.
        theta: If given, the polar angle of a cut round z instead.
        near: An angle on the cut, which chooses among equal peaks.
        main_beam: (start, stop) on the cut, for a shaped beam or a difference pattern. Every
            lobe between them is then the beam, and every other a sidelobe.

    >>> import arraylib as al
    >>> beam_metrics(al.linear_array(4, 0.5))
    Peak                  90.00°
    Maxima                -90.00°, 90.00°
    Half-power beamwidth  26.32°
    First-null beamwidth  60.00°
    Sidelobe level        -11.30 dB
    Nulls                 -120.00°, -60.00°, 0.00°, 60.00°, 120.00°, 180.00°
    Sidelobes             -137.08°, -42.92°, 42.92°, 137.08°
    """
    phi, near = _checks.angle("phi", phi), _checks.angle("near", near)
    if theta is not None:
        theta = _checks.angle("theta", theta)
        if phi != 0:
            raise ValueError("give phi for a cut through z or theta for a cut round z, not both")
    span = None if main_beam is None else _checks.radians("main_beam", main_beam)
    if span is not None and span.shape != (2,):
        raise ValueError("main_beam must be two angles on the cut: (start, stop)")
    if span is not None and 0 < span[0] - span[1] < np.pi:  # A short way past ±180° is fine.
        start, stop = span / deg
        raise ValueError(
            f"main_beam runs from {start:g}° the long way round to {stop:g}°: give the two angles "
            f"in rising order, as ({stop:g} * al.deg, {start:g} * al.deg)"
        )
    cut = Cut(pattern_of(array, normalised=True), circle_axes(phi, theta))
    return BeamMetrics(*measure(cut, near, span))


@dataclass(frozen=True, eq=False, repr=False)
class SphereMetrics(_Table):
    """What `sphere_metrics` found. Directions are (θ, φ) in radians; what does not exist is None.

    >>> import arraylib as al
    >>> print(f"{al.sphere_metrics(al.planar_array(4, 4)).sidelobe_level_db:.2f}")
    -11.30
    """

    peak: tuple[float, float]
    hpbw: float | None  # in the scan plane, which holds the peak and the z axis
    cross_hpbw: float | None  # on the great circle through the peak, across that plane
    front_to_back_db: float  # against the opposite direction; over ground, the opposite azimuth
    sidelobe: tuple[float, float] | None  # the highest, which may be a grating lobe
    sidelobe_level_db: float | None

    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("Peak (θ, φ)", _in_degrees(self.peak)),
            ("HPBW in scan plane", _in_degrees(self.hpbw)),
            ("HPBW across it", _in_degrees(self.cross_hpbw)),
            ("Front-to-back ratio", _in_db(self.front_to_back_db)),
            ("Sidelobe level", _in_db(self.sidelobe_level_db)),
            ("Sidelobe (θ, φ)", _in_degrees(self.sidelobe)),
        ]


def sphere_metrics(
    array: Array, theta: float = 0.0, phi: float = 0.0, *, main_beam: float | None = None
) -> SphereMetrics:
    """The beam's two widths, its front-to-back ratio, and the highest sidelobe in any direction.

    A flat array's mirror beam and the rest of a line's cone are no sidelobes. A grating lobe is.

    Args:
        array: An `Array`.
        theta: Of several full-height beams, the one nearest (theta, phi) is measured.
        phi: For a beam along z it also chooses the scan plane.
        main_beam: If given, every lobe within this angle of (theta, phi) is the beam.

    >>> import arraylib as al
    >>> panel = al.steer(al.planar_array(10, 8, 1 / 8, 1 / 8), 10 * al.deg, 90 * al.deg)
    >>> print(f"{sphere_metrics(panel).cross_hpbw / al.deg:.2f}°")
    41.68°
    """
    wanted = radial(_checks.angle("theta", theta), phi := _checks.angle("phi", phi))
    if main_beam is not None:
        main_beam = _checks.positive("main_beam", _checks.angle("main_beam", main_beam, np.pi))
    pattern = pattern_of(array, normalised=True)
    survey = Survey(pattern)
    front = survey.beam(wanted, phi, main_beam)
    lobe = survey.sidelobe(front, front if main_beam is None else wanted, main_beam)
    peak = _angles(front, phi)
    cuts = (Cut(pattern, np.array([front, way, 0 * way])) for way in tangents(*np.array(peak)))
    hpbw, cross_hpbw = (half_power_width(cut) for cut in cuts)
    back = front * [-1, -1, 1] if pattern.grounded else -front
    power = pattern.power(np.column_stack([front, back, front if lobe is None else lobe]))
    _, behind, level = 10 * np.log10(np.maximum(power / power[0], 1e-300))
    # The peak's direction is not exact, so a null opposite it is not met exactly.
    ratio = np.inf if power[1] <= NULL_DEPTH * power[0] else float(0 - behind)
    sidelobe = (None, None) if lobe is None else (_angles(lobe, phi), float(level))
    return SphereMetrics(peak, hpbw, cross_hpbw, ratio, *sidelobe)


def _angles(r: np.ndarray, phi_on_axis: float) -> tuple[float, float]:
    theta, phi = angles_of(r)
    return float(theta), float(phi) if np.sin(theta) > 1e-7 else phi_on_axis


def _in_db(level: float | None) -> str:
    return "none" if level is None else f"{round(level, 6):z.2f} dB"


def _in_degrees(angles: ArrayLike | None, most: int = 8) -> str:
    values = np.ravel([] if angles is None else angles) / deg
    # Rounding twice keeps an exact 28.125 from going either way with the last digit.
    texts = [f"{round(v, 5):z.{4 if 1e-4 < abs(v) < 0.1 else 2}f}°" for v in values[:most]]
    return (", ".join(texts) or "none") + f", … ({len(values)} in all)" * (len(values) > most)
