"""Why a design misses a limit, so that the hint names the cure and not only the symptom."""

import numpy as np

import arraylib as al
from arraylib.check.designs import room
from arraylib.check.designs.measures import MEASURES, NO_LIMIT, Beam
from arraylib.check.keys import Key

# These only choose between hints, and never decide a verdict.
_MISSED_DB = -3  # The wanted direction lies outside the half-power beam.
_NEAR_GRATING_LOBE = 0.8  # of the way from the beam to its first copy, whose flank then shows
_STRONG_DB = -10  # above any sidelobe of a uniform array, so part of a beam or a grating lobe
_RIPPLE_DB = 0.5  # A level that rises by more, on the way from the peak, has left the main beam.
_NEARLY_FILLED_DB = 5  # below the mask: far above what an unfilled null reaches
_LEFT_HANDED_DB, _LINEAR_DB = -3, 1  # right over left: below these, the wave is plainly so
_STRONG_TAPER, _SLIGHT_TAPER, _NO_TAPER = 0.8, 0.97, 0.999  # taper efficiencies, on one axis
_NEARLY_ALL = 0.9  # of the elements allowed: a few more would change little
_SOME_LAG = 0.1  # radians over the whole line, where Hansen and Woodyard take about π
_ON_THE_AXIS = 0.999  # the cosine of 2.6°
_WORTHWHILE_GROWTH = 1.03  # of the length: less would hardly show in the beam
_ROUNDING = 1e-6  # of a position in wavelengths, or of the largest weight

_NO_DEEPER = "The other limits leave no room for simply deepening the taper."


def of_the_feed(array: al.Array, beams: list[Beam], key: Key) -> str:
    """The hint for a fault in the weights that explains whatever else is wrong. Else empty."""
    if key["steer_deg"]:
        if not _in_phase(array):
            return "Give the array unsteered, with equal phases. The check steers it itself."
        if not array.weights.all():
            return "Leave every element on. Where one should fail, the check switches it off."
        return ""
    (beam,) = beams  # Only steering makes several.
    if not beam.direction or MEASURES["beam_level_db"].of(beam) >= _MISSED_DB:
        return ""
    if key["along"] == "xyz":
        return "Too little power goes in the wanted direction. A dipole sends none along its wire."
    if _in_phase(array):
        return "The beam does not point where it should: the phases are all equal. Steer it."
    depth_towards_beam = al.direction(*beam.direction) @ np.ptp(array.positions, axis=0)
    if abs(depth_towards_beam) < _ROUNDING:
        return "The beam does not point where it should. Broadside needs equal phases, no step."
    return MEASURES["beam_level_db"].too_low


def of_a_limit(name: str, array: al.Array, beam: Beam, key: Key) -> str:
    """The hint for the usual way of missing that limit, such as too wide a beam. Else empty."""
    if name == "sidelobe_db":
        return _of_a_lobe(array, beam, key)
    if name in ("hpbw_deg", "directivity_dbi") and key["along"] in ("x", "z", "xy"):
        symptom = (
            "The main beam is too wide." if name == "hpbw_deg" else "The directivity is too low."
        )
        return f"{symptom} {_cure_for_a_wide_beam(name, array, beam, key)}".strip()
    if name == "amplitude_range_db":
        cure = "Less taper would lift the lobes too far: try a taper of another shape."
        if room.for_less_taper(beam, key) or _allows_no_taper(key):
            cure = "Use less taper."
        return f"{MEASURES[name].too_high} {cure}"
    if name == "directivity_dbi" and key["turned"]:
        return "The directivity is too low. Each dipole should be seen at its full length."
    if name == "right_hand_db":
        level = MEASURES[name].of(beam)
        if level < _LEFT_HANDED_DB:
            return "The wave is left-handed. Either the wrong dipole leads, or one is reversed."
        if level < _LINEAR_DB:
            return "The wave is linear, not right-hand circular. It needs two parts, 90° apart."
        return "The wave is elliptical, not right-hand circular. Are its two parts equally strong?"
    return ""


def of_a_mask(array: al.Array, beam: Beam, segment: list, side: str, key: Key) -> str:
    """The cure for a pattern that is too "high" or too "low" in one segment of the mask."""
    start, stop, least, most = segment
    degrees, level = beam.cut(start, stop)
    worst = degrees[level.argmax() if side == "high" else level.argmin()]
    if beam.horizon:
        if side == "high":
            return (
                "The null is not there, or is too narrow. Check the phase: its sign, and radians."
            )
        return "The peak is elsewhere. Keep the null where it must be, and change the spacing."
    peak = abs(beam.metrics.peak or 0) / al.deg  # A level cut has no peak.
    _, from_peak = beam.cut(peak, worst)
    is_on_main_beam = (from_peak - np.minimum.accumulate(from_peak)).max() < _RIPPLE_DB
    if any(_is_filled_on_the_other_side(beam, peak, each) for each in key["mask"]):
        return "You have filled the other side. Check the sign of ψ, and the weights' order."
    if side == "low":
        if is_on_main_beam and worst in (start, stop) and least > _STRONG_DB:
            return (
                "The beam's edge falls too soon. Have the weights kept their signs? "
                "If so, widen the sector, or use a milder window."
            )
        if least > _STRONG_DB:
            return "The beam dips there. Is the sector right, and does a window smooth its ripples?"
        return f"There is a null at {worst:.0f}°. Move its zero farther off the unit circle."
    if is_on_main_beam:
        if al.taper_efficiency(array.weights) > _NO_TAPER:
            return "The main beam reaches that far. It is too wide."
        return "The main beam reaches that far. It is too wide, or the taper is too strong."
    if most <= room.NULL_DB:
        if level.min() > most:
            return "No null lies there. Is the angle from the axis, and in radians?"
        return "The null is too narrow for that range. Place two or three across it."
    if _is_endfire(beam):
        return "The back lobe is rising: the spacing, or the extra lag, is too large."
    if beam.direction and _grating_axis(array, al.direction(worst * al.deg, beam.phi) - _aim(beam)):
        cause = ": the elements are too far apart" if room.to_close_up(array, key) else ""
        return f"A grating lobe is coming into view there{cause}."
    if _allows_no_taper(key):
        return f"There is a sidelobe at {worst:.0f}°, and no taper is allowed."
    if _has_all_the_taper_allowed(array, key):
        return f"There is a sidelobe at {worst:.0f}°. {_NO_DEEPER}"
    return f"The sidelobe at {worst:.0f}° needs a taper or window, or a deeper one than yours."


def _is_filled_on_the_other_side(beam: Beam, peak: float, segment: list) -> bool:
    """Whether the segment has a null that it forbids, and its mirror image in the peak has none."""
    start, stop, least, _ = segment
    if least is None or least > _STRONG_DB:
        return False
    own, mirrored = beam.cut(start, stop)[1], beam.cut(2 * peak - start, 2 * peak - stop)[1]
    return bool(own.min() < least - _NEARLY_FILLED_DB < mirrored.min())


def _cure_for_a_wide_beam(name: str, array: al.Array, beam: Beam, key: Key) -> str:
    """What would narrow the beam, or raise the directivity, within the other limits. Else empty."""
    growth = room.growth_needed(name, beam, key)
    may_grow = room.to_lengthen(array, growth, key)
    _, most_elements = key["limits"].get("elements", NO_LIMIT)
    has_spare_elements = most_elements and len(array) < _NEARLY_ALL * most_elements
    if has_spare_elements and may_grow:
        return "You may use more elements."
    is_grating_lobe = "grating" in _of_a_lobe(array, beam, key)
    if is_grating_lobe and MEASURES["sidelobe_db"].of(beam) > _STRONG_DB:
        return "A grating lobe takes its share."
    efficiency = al.taper_efficiency(array.weights)
    may_taper_less = efficiency < _NO_TAPER and room.for_less_taper(beam, key)
    less_taper = "Your taper costs much: is it deeper than the limits need?"
    if may_taper_less and efficiency < _STRONG_TAPER ** len(key["along"]):
        return less_taper
    if _is_endfire(beam) and _extra_lag(array, beam) < _SOME_LAG:
        return "Ordinary endfire will not do: add some extra lag."
    if may_grow and room.to_spread(array, growth, _aim(beam), key):
        return "The array is too small: move the elements farther apart."
    if may_taper_less:
        return less_taper
    if room.to_lengthen(array, _WORTHWHILE_GROWTH, key) and not may_grow:
        return "The array may be longer, up to the limit, but that alone will not do."
    return ""


def _allows_no_taper(key: Key) -> bool:
    return key["limits"].get("amplitude_range_db", NO_LIMIT)[1] == 0


def _has_all_the_taper_allowed(array: al.Array, key: Key) -> bool:
    is_tapered = al.taper_efficiency(array.weights) < _SLIGHT_TAPER
    return is_tapered and not room.for_more_taper(array, key)


def _of_a_lobe(array: al.Array, beam: Beam, key: Key) -> str:
    """The hint for too high a lobe: whether it is a grating lobe, or what the taper lacks."""
    is_planar = key["along"] == "xy"
    if beam.highest_other_lobe is None:
        return "No beam stands out. Check the spacing: positions are in wavelengths."
    offset = beam.highest_other_lobe.direction - _aim(beam)
    axis = _grating_axis(beam.array, offset)
    # The highest lobe of all may be a grating lobe that the element favours. The second highest
    # is then the wanted beam itself, which lies within half a beamwidth of the aim.
    if is_planar and not axis:
        axis = _grating_axis(beam.array, beam.peak - _aim(beam))
    distance = max(abs(offset["xyz".index(name)]) for name in key["along"])
    if axis or distance < 0.5 / beam.size:
        if not room.to_close_up(array, key) and not is_planar:  # A panel has a second spacing.
            return "A grating lobe is coming into view."
        along = f" along {axis}" if is_planar and axis else ""
        return f"A grating lobe is coming into view: the elements are too far apart{along}."
    if _is_endfire(beam) and _extra_lag(array, beam) > _SOME_LAG:
        return "A sidelobe is too high. The extra lag lowers the beam against it: use less."
    if _allows_no_taper(key):
        return "A sidelobe is too high. Keep the spacing even, and the phases in step."
    if al.taper_efficiency(array.weights) > _NO_TAPER:
        return "A sidelobe is too high. Equal amplitudes leave it near −13 dB: use a taper."
    if not is_planar and al.taper_efficiency(array.weights) > _SLIGHT_TAPER:
        return "A sidelobe is too high. Your amplitudes are nearly equal: start from a taper."
    if not is_planar and _has_all_the_taper_allowed(array, key):
        return f"A sidelobe is too high. {_NO_DEEPER}"
    along = f" along {'xy'[np.abs(offset[:2]).argmax()]}" if is_planar else ""
    if is_planar and not room.for_more_taper(array, key):
        return f"A sidelobe is too high{along}. {_NO_DEEPER} Is it shared well between x and y?"
    conditions = key.get("conditions", {})  # absent unless band, bits or failed is set
    if conditions.get("bits"):
        cause = "rounded phases scatter power"
    elif conditions.get("failed"):
        cause = "a gap scatters power"
    elif is_planar:
        cause = "the element weakens a tilted beam"
    else:
        cause = "any change to the weights lifts the sidelobes"
    return f"A sidelobe is too high. Deepen the taper{along}. It needs a margin, since {cause}."


def _aim(beam: Beam) -> np.ndarray:
    """The unit vector of the wanted direction or, with none, of the cut's peak, or else of z."""
    return al.direction(*(beam.direction or (beam.metrics.peak or 0.0, beam.phi)))


def _grating_axis(array: al.Array, offset: np.ndarray) -> str:
    """The axis whose spacing puts a grating lobe near this offset from the beam. Else empty."""
    for name, coordinates, distance in zip("xyz", array.positions.T, offset, strict=True):
        steps = np.diff(np.unique(coordinates.round(6)))  # Grating lobes lie 1/step apart.
        if steps.size and abs(distance) * np.median(steps) > _NEAR_GRATING_LOBE:
            return name
    return ""


def _in_phase(array: al.Array) -> bool:
    """Whether all the weights have one phase, which is then that of their sum."""
    weights = array.weights * np.exp(-1j * np.angle(array.weights.sum()))
    return np.allclose(weights, np.abs(weights), atol=_ROUNDING * np.abs(weights).max())


def _is_endfire(beam: Beam) -> bool:
    return beam.along == "z" and bool(beam.direction) and abs(_aim(beam)[2]) > _ON_THE_AXIS


def _extra_lag(array: al.Array, beam: Beam) -> float:
    """The lag beyond ordinary endfire, in radians from one end of the line to the other."""
    waves = array.weights * np.exp(2j * np.pi * array.positions @ _aim(beam))
    return abs(np.angle(waves[1:] * waves[:-1].conj()).sum())
