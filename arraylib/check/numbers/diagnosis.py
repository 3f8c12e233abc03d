"""Say what is likely to be wrong with a number, or with a list of them."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from arraylib.check.keys import Key, unpack
from arraylib.check.numbers import mistakes
from arraylib.check.numbers.values import agree, as_numbers, matches
from arraylib.check.numbers.working import Working, parse
from arraylib.check.verdict import Verdict, WrongForm, wrong

_EXACT, _TIGHT, _NEAR_MISS = 0.01, 0.4, 4  # tolerances


def diagnose(given: NDArray, expected: NDArray, key: Key) -> Verdict:
    if hint := next(_guesses(given, expected, key), ""):
        return wrong(hint, "This is a guess from your value alone.")
    if given.size != expected.size or (expected.size > 1 and matches(given, expected, key).any()):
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


def mistaken_value(key: Key, hint: str) -> NDArray:
    stored = dict(key["mistakes"])[hint]
    if "change" not in stored:
        return unpack(stored)
    return as_numbers(working_of(key).with_mistake(stored["change"]).result()).ravel()


def working_of(key: Key) -> Working:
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
    mends = list(mistakes.mended(given, key["unit"]))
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
    working = working_of(key)
    hint = "Is that for the standard numbers? Run the question's folded cell to see your own."
    slips = [(hint, Working(working.steps, key["standard"]).result())]
    found = []
    for hint, value in [*slips, *mistakes.of_working(working)]:
        with suppress(WrongForm):
            values = as_numbers(value).ravel()
            if values.size and np.isfinite(values).all() and not agree(values, expected, key):
                found.append((hint, values))
    return found


def _list_verdict(given: NDArray, expected: NDArray, key: Key) -> Verdict:
    if expected.size == 1:
        return wrong("The answer is one number, and you gave a list. A decimal takes a point: 1.5.")
    close = matches(given, expected, key)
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
        for hint, mended in mistakes.mended(given, key["unit"]):
            if _mends(np.where(is_right, given, mended), expected, key, _TIGHT):
                return wrong(f"Some of your values are right. Of the others: {hint}", detail)
    return wrong("Some of your values are right, and some are not.", detail)
