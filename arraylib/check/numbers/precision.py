"""How closely a value must fit a guessed mistake: as closely as its own digits allow.

A value that came from a mistake differs from that mistake's value only by rounding. The question's
tolerance is several times wider, and among a hundred guesses it would fit one by chance.
"""

import numpy as np
from numpy.typing import NDArray

_ROUNDING_ON_THE_WAY = 0.0015  # of the value: 3e8 for c, 3.14 for π, or steps kept to four digits
_MOST_DIGITS = 10  # Any beyond these are a computer's rounding, as in 0.30000000000000004.


def uncertainty(given: NDArray) -> NDArray:
    """How far each value may be from the exact result of whatever the student calculated."""
    last_places = np.array([_last_place(value) for value in given])
    half_a_unit = np.where(given.imag, np.sqrt(0.5), 0.5)  # Both parts may be rounded.
    return half_a_unit * last_places + _ROUNDING_ON_THE_WAY * np.abs(given)


def significant_digits(given: NDArray) -> int:
    """How many digits the values have in all, counting real and imaginary parts: 3 for 0.0314."""
    parts = np.abs([*given.real, *given.imag])
    return sum(len(_written(part).replace(".", "").lstrip("0")) for part in parts)


def _last_place(value: complex) -> float:
    """The unit of the last digit: 0.01 for 3.14, and 1 for any whole number."""
    decimals = [_written(part).partition(".")[2] for part in (value.real, value.imag)]
    return 10.0 ** -max(map(len, decimals))


def _written(value: float) -> str:
    """The value as the student may have typed it, with no exponent."""
    return np.format_float_positional(value, precision=_MOST_DIGITS, fractional=False, trim="-")
