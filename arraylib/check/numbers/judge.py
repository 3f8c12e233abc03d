"""The key of a number question, and the verdict on an answer."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraylib.check.keys import Key, pack_rounded, unpack
from arraylib.check.numbers.diagnosis import diagnose
from arraylib.check.numbers.values import agree, as_numbers, right_answers
from arraylib.check.numbers.working import Working, working_of
from arraylib.check.verdict import CORRECT, BadQuestion, Verdict, WrongForm, wrong
from arraylib.check.versions import Given

_UNITS = ("", "deg", "rad", "dB", "dBi", "ratio", "count")
_COUNT_TOLERANCE = 1e-6  # exact, but for the rounding of a computed whole number


def make_key(
    expected: Any,
    given: Given | None,
    unit: str,
    within: float | None,
    mistakes: Mapping[str, Any],
    also: Sequence[Any] = (),
    **matching: Any,  # any_order, any_sign and period
) -> Key:
    """The expected values, the tolerance and the mistakes, with the working if there is one."""
    key: Key = {}
    if _is_working(expected):
        numbers, standard = (given._numbers, given._standard) if given else ({}, {})
        key = {"working": textwrap.dedent(expected).strip(), "given": numbers, "standard": standard}
        expected = _result(working_of(key), key["working"])

    def stored(mistake: Any) -> Key:
        """A change to the working is kept as text, so that it serves every version."""
        is_formula = "working" in key and isinstance(mistake, str)
        return {"change": mistake} if is_formula else pack_rounded(as_numbers(mistake).ravel())

    try:
        values = as_numbers(expected).ravel()
        listed = [[hint, stored(mistake)] for hint, mistake in mistakes.items()]
    except WrongForm as error:
        raise BadQuestion(f"The expected value and each mistake must be numbers. {error}") from None
    if not values.size or not np.isfinite(values).all():
        raise BadQuestion("The expected value must be one or more finite numbers.")
    if unit not in _UNITS:
        raise BadQuestion(f"unit= only chooses hints: leave it out, or take one of {_UNITS[1:]}.")
    if within is None and unit == "count":
        within = _COUNT_TOLERANCE
    if within is None and not values.any():
        raise BadQuestion("1% of zero is no tolerance: give one with within=.")
    key |= {"expected": pack_rounded(values), "unit": unit, "within": within, "mistakes": listed}
    if others := _other_answers(also, key):
        key["also"] = [pack_rounded(other) for other in others]
    return key | matching


def _is_working(expected: Any) -> bool:
    """Whether this is steps or one formula, and not the value itself, which may be text too."""
    try:
        as_numbers(expected)
    except WrongForm:
        return isinstance(expected, str) and bool(expected.strip())
    return False


def _result(working: Working, text: str) -> Any:
    """The working's result. `text` is what the author wrote, for the advice if it has none."""
    try:
        return working.result()
    except (ArithmeticError, NameError, TypeError, ValueError) as error:
        advice = ". In a working, a power is written **." if "^" in text else ""
        raise BadQuestion(f"The working cannot be done: {error}{advice}") from None


def _other_answers(also: Sequence[Any], key: Key) -> list[NDArray]:
    """The values of each further right answer, which is written as a mistake is."""
    if not isinstance(also, list | tuple):
        raise BadQuestion(f"also= takes a list of answers: write also=[{also!r}].")
    answers = []
    for other in also:
        is_formula = "working" in key and isinstance(other, str)
        result = _result(working_of(key).with_mistake(other), other) if is_formula else other
        try:
            values = as_numbers(result).ravel()
        except WrongForm as error:
            raise BadQuestion(f"In also=, {other!r} gives no number. {error}") from None
        if values.size != unpack(key["expected"]).size or not np.isfinite(values).all():
            raise BadQuestion(f"In also=, {other!r} must give as many finite values as the answer.")
        answers.append(values)
    return answers


def judge(answer: Any, key: Key) -> Verdict:
    """Correct within the tolerance. Otherwise wrong, with the likeliest cause."""
    given, expected = as_numbers(answer).ravel(), unpack(key["expected"])
    if not np.isfinite(given).all():
        return wrong(
            "Your answer holds nan or inf. Look for a division by zero, the logarithm of a "
            "negative number, or an arccos or arcsin of something beyond ±1."
        )
    if any(agree(given, right, key) for right in right_answers(key)):
        return CORRECT
    return diagnose(given, expected, key)
