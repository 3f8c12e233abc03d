"""Say what is likely to be wrong with a formula, from its values."""

import itertools

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from arraylib.check.formulas.answers import variables
from arraylib.check.formulas.mistakes import (
    Agree,
    Hint,
    constant_factor,
    find_mistake,
    shown,
    usual_factor,
    wrong_factor,
)
from arraylib.check.keys import Key, unpack

_MOST_REORDERED = 3  # components: a longer list has too many orders to try


def diagnose(
    formula: list[sp.Expr],
    given: NDArray,
    expected: NDArray,
    key: Key,
    agree: Agree,
    is_as_written: bool,
) -> Hint:
    """The likeliest cause, and where to look. `given` and `expected` have a column a component."""
    listed = [(hint, unpack(values)) for hint, values in key["mistakes"]]
    for hint, values in listed:
        if agree(given, values):
            return hint, ""
    if np.isnan(given).all():
        return "It has no value that the check can work out. Does it divide by zero?", ""
    if not given.any():
        return "Your answer is 0. Did a derivative miss its variable, or a vector its axes?", ""
    if not any(part.free_symbols for part in formula):
        advice = "If you have given a symbol's name a number, import the symbol again."
        return f"Your answer holds no symbol. {advice}", ""
    if hint := _sign_or_factor(given, expected, agree):
        return hint, ""
    # One slip that explains it all is likelier than a listed mistake and a second one.
    has_parts = len(formula) == 1 and is_as_written
    if has_parts and (found := find_mistake(formula[0], expected[:, 0], key["points"], agree)):
        return found
    if found := _listed_with_a_factor(formula, given, listed, agree):
        return found
    if len(formula) > 1:
        return _of_components(formula, given, expected, key, agree)
    return _of_a_scalar(formula[0], given, expected, key, agree, is_as_written)


def _listed_with_a_factor(
    formula: list[sp.Expr], given: NDArray, listed: list[tuple[str, NDArray]], agree: Agree
) -> Hint | None:
    """The listed mistake that differs from the answer only by its sign or a usual factor."""
    # λ/4 is no variant of λ/2: in a bare product, the constant is the whole idea.
    is_bare = not any(part.has(sp.Add, sp.Function) for part in formula)
    for hint, values in listed:
        if agree(-given, values) or (not is_bare and usual_factor(given, values, agree)):
            return hint, "Check the sign and any constant factor as well."
    return None


def _sign_or_factor(given: NDArray, expected: NDArray, agree: Agree) -> str:
    """The hint if only the sign, the sign of j or a constant factor is wrong. Else empty."""
    if agree(-given, expected):
        return "The form is right, but not the overall sign."
    if agree(given.conj(), expected):
        return "That is the complex conjugate: check the sign of each j."
    if factor := constant_factor(given, expected, agree):
        return f"The form is right, but it is out by {factor}."
    return ""


def _of_a_scalar(
    formula: sp.Expr,
    given: NDArray,
    expected: NDArray,
    key: Key,
    agree: Agree,
    is_as_written: bool = True,
) -> Hint:
    """The hint for one formula that no single change to one of its parts puts right."""
    needed = set(key.get("uses", ()))  # The first release's keys do not list them.
    if found := wrong_factor(given[:, 0], expected[:, 0], key["points"], needed, agree):
        return found
    if agree(given + (expected - given)[0], expected):  # the same gap at every point
        return "Is a constant term missing, or one too many? The rest is right.", ""
    if is_as_written and (
        found := find_mistake(formula, expected[:, 0], key["points"], agree, with_factor=True)
    ):
        return found
    if agree(np.abs(given), np.abs(expected)):
        question = "Is a phase factor lost?" if "start" in key else "Where is your origin?"
        return f"The magnitude is right, but not the phase or the sign. {question}", ""
    if agree(given, np.abs(expected) ** 2):
        return (
            "That is the squared magnitude of the answer. Is it a power, for a field?",
            "",
        )
    used = variables([formula])
    if used < needed:  # With any other symbol, a related one may stand in for what is lacking.
        lacking = " and ".join(map(shown, sorted(needed - used)))
        return f"Your formula does not depend on {lacking}, and it should. Where was that lost?", ""
    return "That is a different function. Try it on a special case whose value you know.", ""


def _of_components(
    formula: list[sp.Expr], given: NDArray, expected: NDArray, key: Key, agree: Agree
) -> Hint:
    """For a vector: the wrong order, or else what is wrong with its first wrong component."""
    places = range(len(formula))
    orders = itertools.permutations(places) if len(formula) <= _MOST_REORDERED else ()
    if any(agree(given[:, list(order)], expected) for order in orders):
        return "The components are right, but not in the order that the question asks for.", ""
    right = [k for k in places if agree(given[:, k], expected[:, k])]
    first = next((k for k in places if k not in right), 0)  # 0 if each passes on its own
    yours, target = given[:, [first]], expected[:, [first]]
    if not target.any():
        hint, where = "Is there any such component at all?", ""
    elif not yours.any():
        hint, where = "It should not vanish.", ""
    else:
        hint, where = _sign_or_factor(yours, target, agree), ""
        if not hint:  # "uses" is the whole vector's, and one component may need fewer symbols.
            found = find_mistake(formula[first], target[:, 0], key["points"], agree)
            own_key = key | {"uses": []}
            hint, where = found or _of_a_scalar(formula[first], yours, target, own_key, agree)
    if right:
        noun = "components" if len(right) > 1 else "component"
        where += f" Right so far: {noun} {' and '.join(str(k + 1) for k in right)}."
    return f"Component {first + 1} is wrong. {hint}", where.strip()
