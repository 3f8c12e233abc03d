"""The key of a formula question, and the verdict on an answer.

Two formulas count as equal when they agree at a dozen scattered points, with symbols matched by
name. So any equivalent form passes, and the key holds values only, not the formula.
"""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from sympy.core.function import AppliedUndef

from arraylib.check.formulas.answers import (
    HATS_AS_SYMBOLS,
    POINT_COUNT,
    Points,
    as_formulas,
    factors_among,
    plain_name,
    reading_of,
    values_at,
    variables,
)
from arraylib.check.formulas.diagnosis import diagnose
from arraylib.check.keys import Key, pack_rounded, unpack
from arraylib.check.verdict import CORRECT, BadQuestion, Verdict, WrongForm, wrong
from arraylib.symbolic.equality import ANSWER, ROUNDED_ANSWER, are_equal
from arraylib.symbolic.language.paper import with_backslashes
from arraylib.symbolic.language.reading import read

Range = tuple[float, float] | range

# Angles keep off the poles and off zero, where a right formula may be 0/0.
_DEFAULT_RANGES: dict[str, Range] = {
    "theta": (0.1, 3.0),
    "phi": (0.1, 6.2),
    "psi": (-6.0, 6.0),
    "alpha": (-3.0, 3.0),
    "N": range(2, 14),
    "n": range(1, 7),
    "m": range(1, 7),
}
_OTHER_RANGE = (0.3, 3.0)  # for a symbol with no range above, and none from the author


def make_key(
    expected: Any,
    ranges: Mapping[str, Range] | None,
    related: Mapping[str, str] | None,
    magnitude: bool,
    mistakes: Mapping[str, Any],
) -> Key:
    """The points, and the values there of the expected formula and of each mistake."""
    ranges, related = ranges or {}, related or {}
    spans = {plain_name(name): span for name, span in ranges.items()}
    every_span = _DEFAULT_RANGES | spans
    known = {**HATS_AS_SYMBOLS} | {name: _scatter(name, span) for name, span in every_span.items()}
    try:
        formula = as_formulas(expected, known)
        listed = {hint: as_formulas(mistake, known) for hint, mistake in mistakes.items()}
        relations = {plain_name(name): as_formulas(text, known) for name, text in related.items()}
    except WrongForm as error:
        raise BadQuestion(f"The expected formula, a mistake or a relation: {error}") from None
    used = set().union(*map(variables, [formula, *listed.values(), *relations.values()]))
    independent = (used | spans.keys()) - relations.keys()
    points = {
        name: _scatter(name, every_span.get(name, _OTHER_RANGE)) for name in sorted(independent)
    }
    for name, relation in relations.items():  # A related symbol's values follow from the others'.
        points[name] = [float(f"{x:.12g}") for x in values_at(relation, points)[:, 0].real]
    values = values_at(formula, points)
    if not np.isfinite(values).all():
        raise BadQuestion("The expected formula is not finite everywhere: narrow its ranges=.")
    return {
        "points": points,
        "expected": pack_rounded(values),
        "magnitude": magnitude,
        "uses": sorted(variables(formula)),
        "mistakes": [[hint, pack_rounded(values_at(f, points))] for hint, f in listed.items()],
    }


def judge(answer: Any, key: Key) -> Verdict:
    """Correct for a closed form in the question's symbols that has the key's values."""
    if not isinstance(answer, str):
        return _judge_formula(answer, key)
    try:
        formula = read(answer, factors=factors_among(key["points"], answer))
    except ValueError:  # It may yet be sympy code, such as N!.
        return _judge_formula(answer, key)
    # N(x) and jn(0, x) look like products of symbols, but are also sympy's functions.
    with suppress(WrongForm, ValueError):
        if formula.text != read(answer).text and _judge_formula(answer, key) == CORRECT:
            return CORRECT
    verdict = _judge_formula(formula.text, key)
    row = (with_backslashes(answer).strip(), verdict.status == "correct")
    readings = (reading_of(formula),)
    return replace(verdict, table=(row,), headings=("You wrote",), readings=readings)


def _judge_formula(answer: Any, key: Key) -> Verdict:
    formula = as_formulas(answer, key["points"])
    require_closed_forms(formula, unpack(key["expected"]).shape[1])
    if unknown := unknown_symbols(formula, key):
        hint = "Write the answer with only the symbols that the question names."
        return wrong(hint, f"Yours also has {unknown}.")
    return compare(formula, key)


def require_closed_forms(formula: list[sp.Expr], count: int) -> None:
    """Raise WrongForm unless the answer is `count` formulas with nothing left to carry out."""
    if len(formula) != count:
        listed = f"Give a list of {count} formulas, with a 0 for a component that vanishes."
        raise WrongForm("Give one formula." if count == 1 else listed)
    if any(part.has(sp.Sum, sp.Integral, sp.Derivative, sp.Limit, sp.Product) for part in formula):
        raise WrongForm("Carry out the sum, integral, derivative or limit: give a closed form.")


def unknown_symbols(formula: list[sp.Expr], key: Key) -> str:
    """The symbols and functions that the question does not have, joined by commas."""
    symbols = variables(formula) - key["points"].keys()
    functions = {str(call.func) for part in formula for call in part.atoms(AppliedUndef)}
    return ", ".join(sorted(symbols | functions))


def compare(formula: list[sp.Expr], key: Key, is_as_written: bool = True) -> Verdict:
    """Correct if the formula has the key's values. Otherwise wrong, with the likeliest cause.

    The hint points at a part of the formula only if that `is_as_written` by the student.
    """
    precision = ROUNDED_ANSWER if any(part.has(sp.Float) for part in formula) else ANSWER

    def agree(values: NDArray, targets: NDArray) -> bool:
        if key["magnitude"]:
            values, targets = np.abs(values), np.abs(targets)
        return are_equal(values, targets, precision)

    given, expected = values_at(formula, key["points"]), unpack(key["expected"])
    if agree(given, expected):
        return CORRECT
    return wrong(*diagnose(formula, given, expected, key, agree, is_as_written))


def agree_anywhere(first: sp.Expr, second: sp.Expr, points: Points) -> bool:
    """Whether two formulas are equal, with the usual ranges for symbols that `points` lacks."""
    others = variables([first, second]) - points.keys()
    points = {**points} | {x: _scatter(x, _DEFAULT_RANGES.get(x, _OTHER_RANGE)) for x in others}
    precision = ROUNDED_ANSWER if first.has(sp.Float) or second.has(sp.Float) else ANSWER
    return are_equal(values_at([first], points), values_at([second], points), precision)


def _scatter(name: str, span: Range) -> list[float]:
    """One value from each twelfth of the range, in an order that depends on the name alone."""
    # Bytes of 0 to 255. The first half places each value in its twelfth, the second shuffles them.
    draws = hashlib.shake_256(name.encode()).digest(2 * POINT_COUNT)
    order = sorted(range(POINT_COUNT), key=lambda k: draws[POINT_COUNT + k])
    fractions = [(k + (draws[k] + 0.5) / 256) / POINT_COUNT for k in order]
    if isinstance(span, range):
        return [span[int(fraction * len(span))] for fraction in fractions]
    low, high = span
    return [float(f"{low + fraction * (high - low):.6g}") for fraction in fractions]
