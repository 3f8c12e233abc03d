"""Chooses the positions at which a slider is recorded."""

import math
import re
from collections.abc import Iterable

from arraylib.explore.base.controls import Slider

_STRIDES = (1, 5, 10, 20, 50, 100)  # in steps, so that the values stay round
_NUMBER = re.compile(r"(?<![\w.])([-−]?\d+(?:\.\d+)?)\$?(°|\^\{?\\circ)?")


def place(slider: Slider, value: float) -> float:
    """Where a value lies along the slider, in the unit of its step."""
    return math.log10(value) if slider.log else value


def steps(slider: Slider) -> range:
    """The slider's own positions, as multiples of its step."""
    first, last = (round(place(slider, end) / slider.step) for end in slider.ends)
    return range(first, last + 1)


def positions(slider: Slider, most: int, needed: Iterable[float], prose: str) -> list[float]:
    """At most `most` round values, with the ends, those `needed` and those that `prose` names."""
    every = steps(slider)
    stride = next((each for each in _STRIDES if len(every) <= most * each), _STRIDES[-1])
    places = [step * slider.step for step in every if step % stride == 0]
    values = [10**each if slider.log else each for each in places]
    values += [*slider.ends, *needed, *_mentioned(slider, prose)]
    return sorted(
        {slider.checked("", each) for each in values if slider.low <= each <= slider.high}
    )


def _mentioned(slider: Slider, prose: str) -> Iterable[float]:
    """The numbers in the text that the slider can take: angles if it is in degrees, else others."""
    for digits, degrees in _NUMBER.findall(prose):
        value = float(digits.replace("−", "-"))
        on_a_step = slider.log or abs(math.remainder(value, slider.step)) < 1e-9  # but for rounding
        if on_a_step and bool(degrees) == ("°" in slider.label):
            yield value
