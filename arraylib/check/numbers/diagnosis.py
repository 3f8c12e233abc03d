"""Say what is likely to be wrong with a number, or with a list of them."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from arraylib.check.keys import Key, unpack
from arraylib.check.numbers import mistakes
from arraylib.check.numbers.values import agree, as_numbers, matches
from arraylib.check.numbers.working import parse, working_of
from arraylib.check.verdict import Verdict, WrongForm, wrong

# In tolerances: the fit of a computed value, of one rounded by hand, and of one rounded too much.
_EXACT, _TIGHT, _NEAR_MISS = 0.01, 0.4, 4
_WIDEST_SHARE = 0.07  # of a mistaken ratio: a wider tolerance would fit unrelated values
_MOST_CAUSES, _MOST_QUOTED = 2, 6  # in one hint, to keep it short


def diagnose(given: NDArray, expected: NDArray, key: Key) -> Verdict:
    """The verdict on wrong values: a mistake that would give them, or else general advice."""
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
    hint = "That is not the value. Check your formula, and the unit that is asked for."
    if not steps:
        return wrong(hint)
    return wrong(hint, f"To test a step, give its result as the answer, starting with {steps[0]}.")


def mistaken_value(key: Key, hint: str) -> NDArray:
    """The values that the listed mistake with this hint gives."""
    stored = dict(key["mistakes"])[hint]
    if "change" not in stored:
        return unpack(stored)
    return as_numbers(working_of(key).with_mistake(stored["change"]).result()).ravel()


def _guesses(given: NDArray, expected: NDArray, key: Key) -> Iterator[str]:
    """Hints for the mistakes that would give this value, the likeliest first."""

    def fitting(candidates: list[tuple[str, NDArray]], slack: float) -> Iterator[str]:
        """One hint for the candidates that the answer equals, to `slack` tolerances, if any."""
        hints = [hint for hint, x in candidates if agree(given, x, _narrowed(key, x), slack)]
        if hints:
            yield "\nOr: ".join(list(dict.fromkeys(hints))[:_MOST_CAUSES])

    listed = [(hint, mistaken_value(key, hint)) for hint, _ in key["mistakes"]]
    yield from fitting(listed, _EXACT)  # before those of the working, which take time
    if agree(given, expected, key | {"any_order": True}):
        yield from fitting(listed, slack=1)
        yield "The values are right, but not in the order that the question asks for."
    corrections = list(mistakes.corrections(given, key["unit"]))
    derived = _of_the_working(key, expected)
    # A value that was computed fits its cause to many digits, and a coincidence to few.
    for slack in (_EXACT, _TIGHT, 1):
        yield from fitting(listed, slack)
        general = [hint for hint, value in corrections if _fits(value, expected, key, slack)]
        # A factor of two comes last, since the working may say where it went.
        yield from (hint for hint in general if "factor of two" not in hint)
        yield from fitting(derived, slack)
        yield from general
    if expected.size == 1 and agree(given, abs(expected), key) and expected.imag.any():
        yield "Is that the magnitude? The question asks for the complex number."
    if expected.size == 1 and agree(given, expected.real, key):
        yield "Is that the real part alone? The question asks for the complex number."
    # Two mistakes at once fit by chance more often, so they must fit more closely.
    for second_hint, corrected in corrections:
        for hint, mistaken in listed:
            if _fits(corrected, mistaken, key, _TIGHT / 2):
                yield f"{hint}\nAnd: {second_hint}"


def _narrowed(key: Key, mistaken: NDArray) -> Key:
    """The key with a tolerance to suit a small mistaken value, which else would fit anything."""
    if key["unit"] != "ratio" or not key["within"] or not mistaken.size:
        return key
    return key | {"within": min(key["within"], _WIDEST_SHARE * np.abs(mistaken).max())}


def _fits(corrected: NDArray, target: NDArray, key: Key, slack: float) -> bool:
    """As `agree`, but not for a value scaled beyond the period, which could wrap to anything."""
    is_wrapped = key["period"] and np.abs(corrected).max(initial=0) > key["period"]
    return not is_wrapped and agree(corrected, target, key, slack)


def _of_the_working(key: Key, expected: NDArray) -> list[tuple[str, NDArray]]:
    """The hint and the values of each mistake in the working that changes its result."""
    if "working" not in key:
        return []
    found = []
    for hint, value in mistakes.of_working(key):
        with suppress(WrongForm):
            values = as_numbers(value).ravel()
            if values.size and np.isfinite(values).all() and not agree(values, expected, key):
                found.append((hint, values))
    return found


def _list_verdict(given: NDArray, expected: NDArray, key: Key) -> Verdict:
    """For a list of the wrong length, or one in which only some values are right."""
    if expected.size == 1:
        return wrong("The answer is one number, and you gave a list. A decimal takes a point: 1.5.")
    close = matches(given, expected, key)
    is_right = close.any(axis=1)
    none_is_missing = close.any(axis=0).all()
    if given.size == expected.size and not key["any_order"]:
        is_right = close.diagonal()
    values = ", ".join(f"{x if x.imag else x.real:.4g}" for x in given[~is_right][:_MOST_QUOTED])
    detail = f"Look again at {values}."
    if not is_right.any() and given.size != expected.size:
        if given.size < expected.size:
            return wrong("Some values are missing, and none of yours is right.")
        return wrong("There are too many values, and none of yours is right.")
    if is_right.all() and not none_is_missing:
        return wrong(
            "Your values are right, but some are missing. Search on both sides, to the ends."
        )
    if is_right.all():
        return wrong("There are too many values. Give each once.")
    if none_is_missing and given.size > expected.size:
        hint = "The right values are there, but there are too many. Is each of the kind asked for?"
        return wrong(hint, detail)
    if given.size == expected.size and not key["any_order"]:
        for hint, corrected in mistakes.corrections(given, key["unit"]):
            if _fits(np.where(is_right, given, corrected), expected, key, _TIGHT):
                return wrong(f"Some of your values are right. Of the others: {hint}", detail)
    return wrong("Some of your values are right, and some are not.", detail)
