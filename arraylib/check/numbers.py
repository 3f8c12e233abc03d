"""Questions whose answer is a number, or a list of numbers."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraylib.check import number_slips
from arraylib.check.keys import Key, pack_rounded, unpack
from arraylib.check.verdict import CORRECT, BadQuestion, Verdict, WrongForm, wrong
from arraylib.check.versions import Given
from arraylib.check.working import Working, is_working, parse

# Three significant figures are off by 0.5% at worst; rounding on the way adds as much again.
_RELATIVE_TOLERANCE = 0.01
_EXACT, _TIGHT, _NEAR_MISS = 0.01, 0.4, 4  # tolerances
_UNITS = ("", "deg", "rad", "dB", "dBi", "ratio", "count")


def make_key(
    expected: Any,
    given: Given | None,
    unit: str,
    within: float | None,
    any_order: bool,
    any_sign: bool,
    period: float | None,
    mistakes: Mapping[str, Any],
) -> Key:
    key: Key = {}
    if is_working(expected):
        numbers, standard = (given._numbers, given._standard) if given else ({}, {})
        key = {"working": textwrap.dedent(expected).strip(), "given": numbers, "standard": standard}
        try:
            expected = _working(key).result()
        except (NameError, TypeError) as error:
            raise BadQuestion(f"The working cannot be done: {error}") from None

    def stored(slip: Any) -> Key:
        is_formula = key and isinstance(slip, str)
        return {"change": slip} if is_formula else pack_rounded(as_numbers(slip).ravel())

    try:
        values = as_numbers(expected).ravel()
        slips = [[hint, stored(slip)] for hint, slip in mistakes.items()]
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
    return key | {
        "expected": pack_rounded(values),
        "unit": unit,
        "within": within,
        "any_order": any_order,
        "any_sign": any_sign,
        "period": period,
        "mistakes": slips,
    }


def mistaken_value(key: Key, hint: str) -> NDArray:
    stored = dict(key["mistakes"])[hint]
    if "change" not in stored:
        return unpack(stored)
    return as_numbers(_working(key).with_mistake(stored["change"]).result()).ravel()


def judge(answer: Any, key: Key) -> Verdict:
    given, expected = as_numbers(answer).ravel(), unpack(key["expected"])
    if not np.isfinite(given).all():
        return wrong(
            "Your answer holds nan or inf. Look for a division by zero, the logarithm of a "
            "negative number, or an arccos or arcsin of something beyond ±1."
        )
    if agree(given, expected, key):
        return CORRECT
    if hint := next(_guesses(given, expected, key), ""):
        return wrong(hint, "This is a guess from your value alone.")
    if given.size != expected.size or (expected.size > 1 and _matches(given, expected, key).any()):
        return _list_verdict(given, expected, key)
    if agree(given, expected, key, slack=_NEAR_MISS):
        return wrong(
            "Close, but not close enough. Keep more digits on the way, and see whether the "
            "question wants the exact value or a rule of thumb."
        )
    steps = [step.about for step in parse(key.get("working", ""))[:-1] if step.about]
    advice = (
        f"To test a step, give its result as the answer, starting with {steps[0]}." if steps else ""
    )
    return wrong(
        "That is not the value. Check your formula, and the unit that is asked for.", advice
    )


def _working(key: Key) -> Working:
    return Working(parse(key["working"]), key["given"])


def _guesses(given: NDArray, expected: NDArray, key: Key) -> Iterator[str]:
    """The slips that would give this value, the likeliest first."""

    def fitting(slips: list[tuple[str, NDArray]], value: NDArray, slack: float) -> list[str]:
        hints = dict.fromkeys(
            h for h, slip in slips if agree(value, slip, _strict(key, slip), slack)
        )
        return ["\nOr: ".join(list(hints)[:2])] if hints else []

    listed = [(hint, mistaken_value(key, hint)) for hint, _ in key["mistakes"]]
    yield from fitting(listed, given, _EXACT)  # before the derived slips, which take time
    if agree(given, expected, key | {"any_order": True}):
        yield from fitting(listed, given, 1)
        yield "The values are right, but not in the order that the question asks for."
    mends = list(number_slips.mended(given, key["unit"]))
    derived = _derived_slips(key, expected)
    # A value that was computed fits its cause to many digits, and a coincidence to few.
    for slack in (_EXACT, _TIGHT, 1):
        yield from fitting(listed, given, slack)
        plain = [hint for hint, mended in mends if _mends(mended, expected, key, slack)]
        yield from (hint for hint in plain if "factor of two" not in hint)
        yield from fitting(derived, given, slack)
        yield from plain
    if expected.size == 1 and agree(given, abs(expected), key) and expected.imag.any():
        yield "Is that the magnitude? The question asks for the complex number."
    if expected.size == 1 and agree(given, expected.real, key):
        yield "Is that the real part alone? The question asks for the complex number."
    for mend, mended in mends:
        for hint, slip in listed:
            if _mends(mended, slip, key, _TIGHT / 2):
                yield f"{hint}\nAnd: {mend}"


def _strict(key: Key, slip: NDArray) -> Key:
    """A tolerance that suits a large answer must not let a small slip fit anything."""
    if key["unit"] != "ratio" or not key["within"] or not slip.size:
        return key
    return key | {"within": min(key["within"], 0.07 * np.abs(slip).max())}


def _mends(mended: NDArray, target: NDArray, key: Key, slack: float) -> bool:
    # With a period, a value that was scaled up could wrap round to anything.
    is_wrapped = key["period"] and np.abs(mended).max(initial=0) > key["period"]
    return not is_wrapped and agree(mended, target, key, slack)


def _derived_slips(key: Key, expected: NDArray) -> list[tuple[str, NDArray]]:
    if "working" not in key:
        return []
    working = _working(key)
    hint = "Is that for the standard numbers? Run the question's folded cell to see your own."
    slips = [(hint, Working(working.steps, key["standard"]).result())]
    found = []
    for hint, value in [*slips, *number_slips.of_working(working)]:
        with suppress(WrongForm):
            values = as_numbers(value).ravel()
            if values.size and np.isfinite(values).all() and not agree(values, expected, key):
                found.append((hint, values))
    return found


def _list_verdict(given: NDArray, expected: NDArray, key: Key) -> Verdict:
    if expected.size == 1:
        return wrong("The answer is one number, and you gave a list. A decimal takes a point: 1.5.")
    close = _matches(given, expected, key)
    is_right = close.any(axis=1)
    if given.size == expected.size and not key["any_order"]:
        is_right = close.diagonal()
    values = ", ".join(f"{x if x.imag else x.real:.4g}" for x in given[~is_right][:6])
    if not is_right.any() and given.size != expected.size:
        side = (
            "Some values are missing" if given.size < expected.size else "There are too many values"
        )
        return wrong(f"{side}, and none of yours is right.")
    if is_right.all() and not close.any(axis=0).all():
        return wrong(
            "Your values are right, but some are missing. Search on both sides, to the ends."
        )
    if is_right.all():
        return wrong("There are too many values. Give each once.")
    if close.any(axis=0).all() and given.size > expected.size:
        hint = "The right values are there, but there are too many. Is each of the kind asked for?"
        return wrong(hint, f"Look again at {values}.")
    detail = f"Look again at {values}."
    if given.size == expected.size and not key["any_order"]:
        for hint, mended in number_slips.mended(given, key["unit"]):
            if _mends(np.where(is_right, given, mended), expected, key, _TIGHT):
                return wrong(f"Some of your values are right. Of the others: {hint}", detail)
    return wrong("Some of your values are right, and some are not.", detail)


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


def agree(given: NDArray, target: NDArray, key: Key, slack: float = 1) -> bool:
    """To within `slack` times the question's tolerance."""
    if given.size != target.size or not given.size:
        return False
    close = _matches(given, target, key, slack)
    return _can_pair(close) if key["any_order"] else bool(close.diagonal().all())


def _matches(given: NDArray, target: NDArray, key: Key, slack: float = 1) -> NDArray:
    """For each given value, which of the target's it is close to."""
    if key["any_sign"]:
        given, target = (np.where(x.real < 0, -x, x) for x in (given, target))
    tolerance = key["within"]
    if tolerance is None:
        size = np.abs(target)
        tolerance = _RELATIVE_TOLERANCE * np.where(size > 0, size, size.max())
    gap = given[:, None] - target
    if period := key["period"]:
        gap = gap - period * np.round(gap.real / period)
    return np.abs(gap) <= slack * tolerance * (1 + 1e-9)


def _can_pair(close: NDArray) -> bool:
    """Whether every row can have a close column to itself."""
    if not (close.any(axis=0).all() and close.any(axis=1).all()):
        return False
    if close.sum() == len(close):
        return True
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    return bool(close[linear_sum_assignment(close, maximize=True)].all())
