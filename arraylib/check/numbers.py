"""Questions whose answer is a number, or a list of numbers."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arraylib.check.keys import Key, pack_rounded, unpack
from arraylib.check.verdict import CORRECT, BadQuestion, Verdict, WrongForm, wrong

# Three significant figures are off by 0.5% at worst; rounding on the way adds as much again.
_RELATIVE_TOLERANCE = 0.01
_NEAR_MISS = 4  # tolerances
_UNITS = ("", "deg", "rad", "dB", "dBi", "ratio", "count")


def make_key(
    expected: ArrayLike,
    unit: str,
    within: float | None,
    any_order: bool,
    any_sign: bool,
    period: float | None,
    mistakes: Mapping[str, ArrayLike],
) -> Key:
    try:
        values = as_numbers(expected).ravel()
        slips = [[hint, pack_rounded(as_numbers(v).ravel())] for hint, v in mistakes.items()]
    except WrongForm as error:
        raise BadQuestion(f"The expected value and each mistake must be numbers. {error}") from None
    if not values.size or not np.isfinite(values).all():
        raise BadQuestion("The expected value must be one or more finite numbers.")
    if unit not in _UNITS:
        raise BadQuestion(f"unit= only chooses hints: leave it out, or take one of {_UNITS[1:]}.")
    if within is None and unit == "count":
        within = 1e-6
    if within is None and not values.any():
        raise BadQuestion("1% of zero is no tolerance: give one with within=.")
    return {
        "expected": pack_rounded(values),
        "unit": unit,
        "within": within,
        "any_order": any_order,
        "any_sign": any_sign,
        "period": period,
        "mistakes": slips,
    }


def judge(answer: Any, key: Key) -> Verdict:
    given, expected = as_numbers(answer).ravel(), unpack(key["expected"])
    if not np.isfinite(given).all():
        return wrong(
            "Your answer holds nan or inf. Look for a division by zero, the logarithm of a "
            "negative number, or an arccos or arcsin of something beyond ±1."
        )
    if _agree(given, expected, key):
        return CORRECT
    for hint, value in key["mistakes"]:
        if _agree(given, unpack(value), key):
            return wrong(hint)
    if given.size != expected.size:
        return wrong(_count_hint(given.size, expected.size))
    for hint, mended in _mended_slips(given, key["unit"]):
        if _agree(mended, expected, key):
            return wrong(hint)
    if _agree(given, expected, key | {"any_order": True}):
        return wrong("The values are right, but not in the order that the question asks for.")
    if _agree(given, expected, key, slack=_NEAR_MISS):
        return wrong(
            "Close, but not close enough. Keep more digits on the way, and see whether the "
            "question wants the exact value or a rule of thumb."
        )
    return wrong("That is not the value. Check your formula, and the unit that is asked for.")


def as_numbers(value: Any) -> NDArray[np.complex128]:
    """Whatever a student may have typed for numbers, as a complex array."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "iufc":
        return np.asarray(value, dtype=complex)
    if value is ...:
        raise WrongForm("Part of the answer is still `...`.")
    if isinstance(value, bool | np.bool_):
        raise WrongForm("Give a number, not True or False. Did you type == for =?")
    if isinstance(value, str):
        return _read_text(value)
    if getattr(value, "free_symbols", None):
        raise WrongForm("Your answer still holds a symbol. Put its value in with .subs().")
    if hasattr(value, "tolist"):
        return as_numbers(value.tolist())
    try:
        return np.array(complex(value))
    except (TypeError, ValueError, OverflowError):
        pass
    parts = _parts(value)
    if len({part.shape for part in parts}) > 1:
        return np.concatenate([part.ravel() for part in parts])
    return np.array(parts, dtype=complex)


def _parts(value: Any) -> list[NDArray]:
    # An iterator is refused because the check would use it up, and it may never end.
    if isinstance(value, Iterator):
        raise WrongForm("Give the values as a list: wrap your answer in list(...).")
    if isinstance(value, Mapping | bytes) or not hasattr(value, "__len__"):
        raise WrongForm("The answer should be a number, or a list of numbers.")
    return [as_numbers(part) for part in value]


def _read_text(text: str) -> NDArray:
    try:
        return np.array(complex(re.sub(r"\s*([+-])\s*", r"\1", text.replace("−", "-"))))
    except ValueError:
        raise WrongForm("Give the number alone, without quotes or a unit.") from None


def _agree(given: NDArray, target: NDArray, key: Key, slack: float = 1) -> bool:
    if given.size != target.size:
        return False
    if key["any_sign"]:
        given, target = (np.where(x.real < 0, -x, x) for x in (given, target))
    tolerance = key["within"]
    if tolerance is None:
        size = np.abs(target)
        tolerance = _RELATIVE_TOLERANCE * np.where(size > 0, size, size.max())
    gap = given[:, None] - target
    if period := key["period"]:
        gap = gap - period * np.round(gap.real / period)
    close = np.abs(gap) <= slack * tolerance * (1 + 1e-9)
    if not key["any_order"]:
        return bool(close.diagonal().all())
    return _can_pair(close)


def _can_pair(close: NDArray) -> bool:
    """Whether every row can have a close column to itself."""
    if not (close.any(axis=0).all() and close.any(axis=1).all()):
        return False
    if close.sum() == len(close):
        return True
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    return bool(close[linear_sum_assignment(close, maximize=True)].all())


def _count_hint(given: int, expected: int) -> str:
    if expected == 1:
        return "The answer is one number, and you gave a list. A decimal takes a point: 1.5."
    if given < expected:
        return "Some values are missing."
    return "There are too many values. Give each once, and only those in the range asked for."


def _mended_slips(given: NDArray, unit: str) -> Iterator[tuple[str, NDArray]]:
    """Slips that fit any question: the hint, and what the answer would be without the slip."""
    if unit == "deg":
        yield "That is in radians. The question asks for degrees.", given * 180 / np.pi
        yield "That is 90° minus the angle. From the axis, or from broadside?", 90 - given
    if unit == "rad":
        yield "That is in degrees. The question asks for radians.", given * np.pi / 180
    if unit in ("dB", "dBi"):
        for factor in (10, 20):
            yield "That is a plain ratio. The question asks for decibels.", factor * np.log10(given)
        yield "Half the decibels: a ratio of fields takes 20 log₁₀, not 10 log₁₀.", given * 2
        yield "Twice the decibels: a ratio of powers takes 10 log₁₀, not 20 log₁₀.", given / 2
        yield "Decibels take log10. In numpy, log is the natural logarithm.", given / np.log(10)
    if unit == "count":
        for mended in (np.floor(given.real), np.ceil(given.real)):
            yield "The answer is a whole number. Which way must you round?", mended
    if unit == "ratio":
        yield "That is in decibels. The question asks for a plain ratio.", 10 ** (given / 10)
        yield "That ratio is upside down.", 1 / given
    yield "The size is right, but not the sign.", -given
    yield "That is the complex conjugate. The course's time factor is exp(+jωt).", given.conj()
    for mended in (given * 2, given / 2):
        yield "You are out by a factor of two.", mended
    for power in (-9, -6, -3, -2, -1, 1, 2, 3, 6, 9):
        yield (
            "The digits are right, but not the power of ten. Check the units.",
            given * 10.0**power,
        )
