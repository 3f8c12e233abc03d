"""Say what is likely to be wrong with a formula, from its values."""

import itertools

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from arraylib.check.formulas.answers import variables
from arraylib.check.formulas.mistakes import Agree, Hint, constant_factor, find_mistake, shown
from arraylib.check.keys import Key, unpack

_MOST_REORDERED = 3  # components: a longer list has too many orders to try


def diagnose(
    formula: list[sp.Expr], given: NDArray, expected: NDArray, key: Key, agree: Agree
) -> Hint:
    """The likeliest cause, and where to look. `given` and `expected` have a column a component."""
    listed = [(hint, unpack(values)) for hint, values in key["mistakes"]]
    for hint, values in listed:
        if agree(given, values):
            return hint, ""
    if not given.any():
        return "Your answer is 0. Did a derivative miss its variable, or a vector its axes?", ""
    if not any(part.free_symbols for part in formula):
        advice = "If you have given a symbol's name a number, import the symbol again."
        return f"Your answer holds no symbol. {advice}", ""
    if hint := _sign_or_factor(given, expected, agree):
        return hint, ""
    for hint, values in listed:
        if constant_factor(given, values, agree):
            return hint, "Check the sign and any constant factor as well."
    if len(formula) > 1:
        return _of_components(formula, given, expected, key, agree)
    return _of_a_scalar(formula[0], given, expected, key, agree)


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
    formula: sp.Expr, given: NDArray, expected: NDArray, key: Key, agree: Agree
) -> Hint:
    """The hint for one formula whose fault is not just a sign or a constant factor."""
    if found := find_mistake(formula, expected[:, 0], key["points"], agree):
        return found
    if agree(np.abs(given), np.abs(expected)):
        return "The magnitude is right, but not the phase or the sign. Where is your origin?", ""
    if agree(given, np.abs(expected) ** 2):
        return "That is the power, the squared magnitude. The field is asked for.", ""
    needed = set(key.get("uses", ()))  # The first release's keys do not list them.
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
            hint, where = _of_a_scalar(formula[first], yours, target, key | {"uses": []}, agree)
    if right:
        noun = "components" if len(right) > 1 else "component"
        where += f" Right so far: {noun} {' and '.join(str(k + 1) for k in right)}."
    return f"Component {first + 1} is wrong. {hint}", where.strip()
