"""The numbers that describe a beam. None depends on a plotting grid. `lobes` defines the terms."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._metric_table import MetricTable, in_db, in_degrees
from .arrays import Array
from .coordinates import angles_of, tangents
from .lobes import NULL_DEPTH, SAME_ANGLE, BeamMetrics, PatternCut, cut_circle
from .patterns import pattern_of
from .power import directivity as directivity  # Programs may import it from here.
from .sphere_lobes import SphereLobes
from .units import deg, power_db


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

    Returns:
        A `BeamMetrics`, with angles in radians and the sidelobe level in dB.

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
    return PatternCut(pattern_of(array, normalised=True), cut_circle(phi, theta)).metrics(
        near, span
    )


@dataclass(frozen=True, eq=False, repr=False)
class SphereMetrics(MetricTable):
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
            ("Peak (θ, φ)", in_degrees(self.peak)),
            ("HPBW in scan plane", in_degrees(self.hpbw)),
            ("HPBW across it", in_degrees(self.cross_hpbw)),
            ("Front-to-back ratio", in_db(self.front_to_back_db)),
            ("Sidelobe level", in_db(self.sidelobe_level_db)),
            ("Sidelobe (θ, φ)", in_degrees(self.sidelobe)),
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

    Returns:
        A `SphereMetrics`, with angles in radians and levels in dB.

    >>> import arraylib as al
    >>> panel = al.steer(al.planar_array(10, 8, 1 / 8, 1 / 8), 10 * al.deg, 90 * al.deg)
    >>> print(f"{sphere_metrics(panel).cross_hpbw / al.deg:.2f}°")
    41.68°
    """
    theta, phi = _checks.angle("theta", theta), _checks.angle("phi", phi)
    if main_beam is not None:
        main_beam = _checks.positive("main_beam", _checks.angle("main_beam", main_beam, np.pi))
    pattern = pattern_of(array, normalised=True)
    lobes = SphereLobes(pattern, theta, phi, main_beam)
    front, other = lobes.beam, lobes.highest_other_lobe
    back = front * [-1, -1, 1] if pattern.outline.grounded else -front
    peak_power, back_power = pattern.power(np.column_stack([front, back]))
    peak = _angles(front, phi)
    hpbw, cross_hpbw = (
        PatternCut(pattern, np.array([front, tangent, np.zeros(3)])).half_power_width(0, peak_power)
        for tangent in tangents(*np.array(peak))
    )
    # The peak's direction is not exact, so a null opposite it is not met exactly.
    is_null = back_power <= NULL_DEPTH * peak_power
    front_to_back_db = np.inf if is_null else float(power_db(peak_power / back_power))
    if other is None:
        return SphereMetrics(peak, hpbw, cross_hpbw, front_to_back_db, None, None)
    level_db = float(power_db(pattern.power(other) / peak_power))
    return SphereMetrics(peak, hpbw, cross_hpbw, front_to_back_db, _angles(other, phi), level_db)


def _angles(r: np.ndarray, phi_on_axis: float) -> tuple[float, float]:
    """θ and φ of a unit vector. Within the search's error of the z axis, any φ would do."""
    theta, phi = angles_of(r)
    return float(theta), float(phi) if np.sin(theta) > SAME_ANGLE else phi_on_axis
