"""The key of a number question, and the verdict on an answer."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np

from arraylib.check.keys import Key, pack_rounded, unpack
from arraylib.check.numbers.diagnosis import diagnose
from arraylib.check.numbers.values import agree, as_numbers
from arraylib.check.numbers.working import working_of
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
    **matching: Any,  # any_order, any_sign and period
) -> Key:
    """The expected values, the tolerance and the mistakes, with the working if there is one."""
    key: Key = {}
    if isinstance(expected, str) and "=" in expected:  # steps, and not the value itself
        numbers, standard = (given._numbers, given._standard) if given else ({}, {})
        key = {"working": textwrap.dedent(expected).strip(), "given": numbers, "standard": standard}
        working = working_of(key)
        try:
            expected = working.result()
        except (NameError, TypeError, ValueError) as error:
            advice = ". In a working, a power is written **." if "^" in key["working"] else ""
            raise BadQuestion(f"The working cannot be done: {error}{advice}") from None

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
    return key | matching


def judge(answer: Any, key: Key) -> Verdict:
    """Correct within the tolerance. Otherwise wrong, with the likeliest cause."""
    given, expected = as_numbers(answer).ravel(), unpack(key["expected"])
    if not np.isfinite(given).all():
        return wrong(
            "Your answer holds nan or inf. Look for a division by zero, the logarithm of a "
            "negative number, or an arccos or arcsin of something beyond ±1."
        )
    if agree(given, expected, key):
        return CORRECT
    return diagnose(given, expected, key)
