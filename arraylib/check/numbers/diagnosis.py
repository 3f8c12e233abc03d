"""Say what is likely to be wrong with a number, or with a list of them."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from arraylib.check.keys import Key, unpack
from arraylib.check.numbers import mistakes, precision
from arraylib.check.numbers.values import agree, as_numbers, matches, right_answers
from arraylib.check.numbers.working import parse, working_of
from arraylib.check.verdict import Verdict, WrongForm, wrong

# In tolerances: the fit of a computed value, of one rounded by hand, and of one rounded too much.
_EXACT, _ROUNDED, _NEAR_MISS = 0.01, 0.7, 4
# Many mistakes give a value such as 2 or 12. So a guess that is less than usual needs this many
# digits as evidence, and one more if it fits only after rounding.
_DIGITS_NEEDED = 2
# An author's mistake is likelier than a guess, so it may fit this many times less closely.
_LISTED_LEEWAY = 3
_WIDEST_SHARE = 0.07  # of a mistaken ratio: a wider tolerance would fit unrelated values
_MOST_CAUSES, _MOST_QUOTED = 2, 6  # in one hint, to keep it short


def diagnose(given: NDArray, expected: NDArray, key: Key) -> Verdict:
    """The verdict on wrong values: a mistake that would give them, or else general advice."""
    if hint := next(_guesses(given, expected, key), ""):
        return wrong(hint, "This is a guess from your value alone.")
    if given.size != expected.size or (expected.size > 1 and matches(given, expected, key).any()):
        return _list_verdict(given, expected, key)
    if any(agree(given, right, key, slack=_NEAR_MISS) for right in right_answers(key)):
        return wrong(
            "Close, but not close enough. A rounded step could do that, and so could an "
            "approximation, or a slip that matters little with these numbers."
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

    listed = [(hint, mistaken_value(key, hint)) for hint, _ in key["mistakes"]]
    doubt = precision.uncertainty(given)

    def of_the_listed(slack: float) -> Iterator[str]:
        # A computed value has so many digits that a computer's rounding would spoil its fit.
        spread = _LISTED_LEEWAY * doubt if slack > _EXACT else np.full(given.shape, np.inf)
        fitting = (hint for hint, x in listed if _fits(given, spread, x, _narrowed(key, x), slack))
        return _as_one(list(fitting))

    yield from of_the_listed(_EXACT)  # before those of the working, which take time
    if agree(given, expected, key | {"any_order": True}):
        yield from of_the_listed(slack=1)
        yield "The values are right, but not in the order that the question asks for."
    corrections = list(_corrected(mistakes.corrections, given, key))
    derived = _of_the_working(key, expected, _rarest_credible(given, _EXACT))
    rights = right_answers(key)
    # A value that was computed fits its cause to many digits, and a coincidence to few.
    for slack in (_EXACT, _ROUNDED):
        yield from of_the_listed(slack)
        rarest = _rarest_credible(given, slack)
        general = [
            hint
            for rank, hint, values, spread in corrections
            if rank <= rarest and any(_fits(values, spread, x, key, slack) for x in rights)
        ]
        # A factor of two comes last, since the working may say where it went.
        yield from (hint for hint in general if "factor of two" not in hint)
        credible = [(hint, values) for rank, hint, values in derived if rank <= rarest]
        yield from _as_one([hint for hint, x in credible if _fits(given, doubt, x, key, slack)])
        yield from general
    yield from of_the_listed(slack=1)
    if expected.size == 1 and agree(given, abs(expected), key) and expected.imag.any():
        yield "Is that the magnitude? The question asks for the complex number."
    if expected.size == 1 and agree(given, expected.real, key):
        yield "Is that the real part alone? The question asks for the complex number."
    # Two mistakes at once fit by chance more often, so the second may only be one of form.
    if _rarest_credible(given, _ROUNDED) >= mistakes.PLAUSIBLE:
        for _, second_hint, corrected, spread in _corrected(
            mistakes.corrections_of_form, given, key
        ):
            for hint, mistaken in listed:
                if _fits(corrected, spread, mistaken, key, _ROUNDED):
                    yield f"{hint}\nAnd: {second_hint}"


def _as_one(hints: list[str]) -> Iterator[str]:
    """One hint that offers the first of these causes, if there are any."""
    if hints:
        yield "\nOr: ".join(list(dict.fromkeys(hints))[:_MOST_CAUSES])


def _rarest_credible(given: NDArray, slack: float) -> int:
    """The rarest kind of mistake for which values with so many digits, so fitted, are evidence."""
    digits = precision.significant_digits(given)
    if slack > _EXACT:
        digits -= 1
    return mistakes.PLAUSIBLE if digits >= _DIGITS_NEEDED else mistakes.USUAL


def _corrected(
    corrections: Callable[[NDArray, str], Iterator[mistakes.Correction]], given: NDArray, key: Key
) -> Iterator[tuple[int, str, NDArray, NDArray]]:
    """Each correction, followed by its spread: how far the rounding of `given` could move it."""
    nudged = corrections(given + precision.uncertainty(given), key["unit"])
    for (rank, hint, values), (*_, other) in zip(
        corrections(given, key["unit"]), nudged, strict=True
    ):
        # 20 log 29 is about 29. A correction that changes so little explains any near miss.
        if key["unit"] != "count" and agree(given, values, key, _NEAR_MISS):
            continue
        # A value that is scaled beyond the period could wrap to anything.
        if not key["period"] or np.abs(values).max(initial=0) <= key["period"]:
            yield rank, hint, values, np.abs(other - values)


def _narrowed(key: Key, mistaken: NDArray) -> Key:
    """The key with a tolerance to suit a small mistaken value, which else would fit anything."""
    if key["unit"] != "ratio" or not key["within"] or not mistaken.size:
        return key
    return key | {"within": min(key["within"], _WIDEST_SHARE * np.abs(mistaken).max())}


def _fits(values: NDArray, spread: NDArray, target: NDArray, key: Key, slack: float) -> bool:
    """Whether the values are the target's, both to `slack` tolerances and to their own spread.

    The spread shrinks with a value that is scaled down, so no power of ten makes it fit a zero.
    """
    own_precision = key | {"within": spread[:, None]}
    return agree(values, target, key, slack) and agree(values, target, own_precision)


def _of_the_working(key: Key, expected: NDArray, rarest: int) -> list[tuple[int, str, NDArray]]:
    """The rank, the hint and the values of each mistake in the working that changes its result."""
    if "working" not in key:
        return []
    found = []
    for rank, hint, value in mistakes.of_working(key, rarest):
        with suppress(WrongForm):
            values = as_numbers(value).ravel()
            if values.size and np.isfinite(values).all() and not agree(values, expected, key):
                found.append((rank, hint, values))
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
            "Your values are right, but some are missing. Have you covered the whole range?"
        )
    if is_right.all():
        return wrong("There are too many values. Give each once.")
    if none_is_missing and given.size > expected.size:
        hint = "The right values are there, but there are too many. Is each of the kind asked for?"
        return wrong(hint, detail)
    if given.size == expected.size and not key["any_order"]:
        others = given[~is_right]
        rarest = _rarest_credible(others, _ROUNDED)
        for rank, hint, corrected, spread in _corrected(mistakes.corrections, others, key):
            if rank <= rarest and _fits(corrected, spread, expected[~is_right], key, _ROUNDED):
                return wrong(f"Some of your values are right. Of the others: {hint}", detail)
    return wrong("Some of your values are right, and some are not.", detail)
