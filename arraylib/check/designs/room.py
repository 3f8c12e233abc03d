"""Whether a design has room for a change, so that no advice points into another limit."""

import numpy as np

import arraylib as al
from arraylib.check.designs.measures import MEASURES, NO_LIMIT, Beam
from arraylib.check.keys import Key

#: A limit below this calls for a null, not for a taper.
NULL_DB = -40
_MARGIN_DB = 0.2  # A level that is nearer to its limit has no room to move.
_MARGIN = 1.01  # and the same for a distance or a width, as a factor


def growth_needed(name: str, beam: Beam, key: Key) -> float:
    """By what factor each side must grow to meet the limit on "hpbw_deg" or "directivity_dbi"."""
    least, most = key["limits"][name]
    value = MEASURES[name].of(beam)
    if name == "hpbw_deg":
        return value / most
    return 10 ** ((least - value) / 10 / len(key["along"]))


def to_lengthen(array: al.Array, growth: float, key: Key) -> bool:
    """Whether the array may be longer by this factor."""
    return _of_the_hardware("length", array) * growth <= _most("length", key)


def to_spread(array: al.Array, growth: float, aim: np.ndarray, key: Key) -> bool:
    """Whether a spacing may grow by this factor, with no grating lobe for a beam along `aim`."""
    if _of_the_hardware("spacing", array) * growth > _most("spacing", key):
        return False
    for coordinates, cosine in zip(array.positions.T, aim, strict=True):
        steps = np.diff(np.unique(coordinates.round(6)))
        if steps.size and growth * np.median(steps) * (1 + abs(cosine)) < 1:
            return True
    return False


def to_close_up(array: al.Array, key: Key) -> bool:
    """Whether the closest elements may be closer."""
    least, _ = key["limits"].get("spacing", NO_LIMIT)
    return _of_the_hardware("spacing", array) > _MARGIN * (least or 0)


def for_less_taper(beam: Beam, key: Key) -> bool:
    """Whether the sidelobes may rise."""
    ceilings = [most for *_, most in key["mask"] if most is not None and most > NULL_DB]
    ceiling = min([_most("sidelobe_db", key), *ceilings])
    return MEASURES["sidelobe_db"].of(beam) < ceiling - _MARGIN_DB


def for_more_taper(array: al.Array, key: Key) -> bool:
    """Whether the amplitudes may differ by more."""
    amplitude_range = _of_the_hardware("amplitude_range_db", array)
    return amplitude_range < _most("amplitude_range_db", key) - _MARGIN_DB


def _most(name: str, key: Key) -> float:
    _, most = key["limits"].get(name, NO_LIMIT)
    return np.inf if most is None else most


def _of_the_hardware(name: str, array: al.Array) -> float:
    """A measure that depends on no direction and no cut."""
    return MEASURES[name].of(Beam(array, direction=None, along="xyz", horizon=False))
