"""The check of a copy that has no keys: it knows what kind of thing an answer is, and no more."""

from typing import Any

import numpy as np

import arraylib as al
from arraylib.check import choices
from arraylib.check.functions.judge import results_of
from arraylib.check.keys import Key, unpack
from arraylib.check.numbers.values import as_numbers
from arraylib.check.verdict import Verdict, wrong

_WELL_FORMED = Verdict("well formed", detail="This check does not say whether it is right.")


def without_answer(key: Key) -> Key:
    """Only what the question itself tells the student."""
    kind, form = key["kind"], {"kind": "form", "of": key["kind"]}
    if kind == "number":
        return form | {"is_list": key["any_order"] or unpack(key["expected"]).size > 1}
    if kind == "expression":
        return form | {"components": unpack(key["expected"]).shape[1]}
    if kind == "function":
        return form | {"arguments": key["examples"][0]["arguments"]}
    return form


def judge(answer: Any, key: Key) -> Verdict:
    return _FAULTS[key["of"]](answer, key) or _WELL_FORMED


def _number(answer: Any, key: Key) -> Verdict | None:
    values = as_numbers(answer)
    if not np.isfinite(values).all():
        return wrong("Your answer holds nan or inf.")
    return wrong("The answer is one number.") if values.size != 1 and not key["is_list"] else None


def _expression(answer: Any, key: Key) -> Verdict | None:
    from arraylib.check.formulas import answers, expression  # only a formula pays for sympy

    return expression.form_fault(answers.as_formulas(answer), key["components"])


def _derivation(answer: Any, key: Key) -> Verdict | None:
    from arraylib.check.formulas import derivation

    return derivation.form_fault(answer)


def _function(answer: Any, key: Key) -> Verdict | None:
    results = results_of(answer, [key], None)
    return results if isinstance(results, Verdict) else None


def _choice(answer: Any, key: Key) -> Verdict | None:
    return None if choices.letters(answer) else wrong("Give at least one letter.")


def _design(answer: Any, key: Key) -> Verdict | None:
    return None if isinstance(answer, al.Array) else wrong("The answer should be an al.Array.")


_FAULTS = {
    "number": _number,
    "expression": _expression,
    "derivation": _derivation,
    "function": _function,
    "choice": _choice,
    "design": _design,
}
