"""The check of a copy that has no keys: it knows what kind of thing an answer is, and no more."""

from dataclasses import replace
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
    """The key, cut down to what the question itself tells the student."""
    kind = key["kind"]
    form = {"kind": "form", "of": kind}
    if kind == "number":
        return form | {"is_list": key["any_order"] or unpack(key["expected"]).size > 1}
    if kind == "expression":
        return form | {"components": unpack(key["expected"]).shape[1]}
    if kind == "derivation":  # The start is in the question, so its symbols are no secret.
        return form | {"symbols": key["uses"], "letters": key.get("letters", {})}
    if kind == "function":
        return form | {"arguments": key["examples"][0]["arguments"]}
    return form


def judge(answer: Any, key: Key) -> Verdict:
    """Well formed, unless the answer is not the kind of thing that was asked for."""
    match key["of"]:
        case "number":
            values = as_numbers(answer)
            if not np.isfinite(values).all():
                return wrong("Your answer holds nan or inf.")
            if values.size != 1 and not key["is_list"]:
                return wrong("The answer is one number.")
        case "expression":
            from arraylib.check.formulas import answers, expression  # these load sympy

            expression.require_closed_forms(answers.as_formulas(answer), key["components"])
        case "derivation":
            from arraylib.check.formulas import derivation

            verdict = derivation.judge_form(answer, key)
            if verdict.status != "well formed":
                return verdict
            return replace(verdict, detail=_WELL_FORMED.detail)
        case "function":  # The key holds one example's arguments, so it serves as the case.
            if isinstance(fault := results_of(answer, cases=[key], key=None), Verdict):
                return fault
        case "choice" if not choices.letters(answer):
            return wrong("Give at least one letter.")
        case "design" if not isinstance(answer, al.Array):
            return wrong("The answer should be an al.Array.")
    return _WELL_FORMED
