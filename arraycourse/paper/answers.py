"""An answer as the marker's key gives it, in Markdown."""

from typing import Any

import numpy as np

from arraylib.check.keys import Key
from arraylib.check.numbers.values import right_answers
from arraylib.check.numbers.working import working_of

_FIGURES = 4  # one more than a tolerance of 1% needs
_UNITS = {"deg": "°", "rad": " rad", "dB": " dB", "dBi": " dBi"}
SEE_BELOW = "See the model answer."


def answer_text(key: Key, solution: Any) -> str:
    """What passes this key. `solution` is the value that the solution gave."""
    if key["kind"] == "number":
        return _number_text(key)
    if key["kind"] == "choice":
        return f"**{', '.join(sorted(key['expected']))}**"
    if key["kind"] == "expression":
        import sympy  # only now, since it is slow to load

        if isinstance(solution, str):
            return f"`{solution}`"
        return f"${sympy.latex(solution, imaginary_unit='j', inv_trig_style='full')}$"
    return SEE_BELOW


def steps_text(key: Key) -> str:
    """The values on the way to a number, by which a marker can find a slip."""
    if "working" not in key:
        return ""
    with np.errstate(all="ignore"):
        *steps, _ = working_of(key).values().items()
    numbers = [(name, np.asarray(value)) for name, value in steps]
    return ", ".join(
        f"`{name}` = {_written(value.item(), None)}"
        for name, value in numbers
        if value.size == 1 and value.dtype.kind in "iufc"
    )


def _number_text(key: Key) -> str:
    within = None if key["unit"] == "count" else key["within"]
    values = " or ".join(
        ", ".join(_written(value, within) for value in right) for right in right_answers(key)
    )
    tolerance = "exactly" if key["unit"] == "count" else f"± {within:g}" if within else "± 1%"
    allowances = {
        "in any order": key["any_order"],
        "of either sign": key["any_sign"],
        f"modulo {key['period'] or 0:.{_FIGURES}g}": key["period"],
    }
    notes = [tolerance, *(words for words, applies in allowances.items() if applies)]
    return f"**{values}{_UNITS.get(key['unit'], '')}** {', '.join(notes)}"


def _written(value: complex, within: float | None) -> str:
    """To four figures, or more if that is needed to reach a tenth of the tolerance."""
    if value.imag:
        sign = "−" if value.imag < 0 else "+"
        return f"{_written(value.real, within)} {sign} j{_written(abs(value.imag), within)}"
    size = abs(value.real)
    needed = int(np.log10(size / within)) + 3 if within and size else 0
    whole_digits = len(f"{size:.0f}")
    return f"{value.real:.{max(_FIGURES, needed, whole_digits)}g}".replace("-", "−")
