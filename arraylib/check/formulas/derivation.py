"""Questions whose answer is a chain of lines, each equal to the one before."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

from arraylib.check.formulas import expression
from arraylib.check.keys import Key, unpack
from arraylib.check.verdict import BadQuestion, Verdict, WrongForm, wrong

_MOST_LINES = 30
_HEADINGS = ("Line", "")
_FUNCTIONS = [
    "sin",
    "cos",
    "tan",
    "cot",
    "sinc",
    "exp",
    "sqrt",
    "log",
    "abs",
    "Abs",
    "asin",
    "acos",
    "atan",
    "arcsin",
    "arccos",
    "arctan",
    "sinh",
    "cosh",
    "conjugate",
    "Rational",
    "Sum",
    "Integral",
    "diff",
]


def make_key(
    start: str,
    at_most: Mapping[str, int],
    ranges: Mapping[str, Any],
    mistakes: Mapping[str, str],
) -> Key:
    if not any(_count(name, start) > most for name, most in at_most.items()):
        raise BadQuestion("The start already meets at_most=, so there is nothing to derive.")
    try:
        formulas = {hint: _formula(text) for hint, text in mistakes.items()}
        key = expression.make_key(_formula(start), ranges, {}, False, formulas)
    except WrongForm as error:
        raise BadQuestion(f"The start or a mistake: {error}") from None
    return key | {"start": start, "at_most": dict(at_most)}


def judge(answer: Any, key: Key) -> Verdict:
    lines = read_lines(answer)
    if not lines:
        return Verdict("not attempted", "Not attempted.")
    rows: list[tuple[str, str, bool]] = []
    for number, line in enumerate(lines, 1):
        if fault := _fault(line, key):
            before = f"line {number - 1}" if number > 1 else "the start"
            lead = "cannot be read" if fault[0] is None else f"does not follow from {before}"
            table = (*rows, (str(number), line, False))
            hint = f"Line {number} {lead}. {fault[0] or fault[1]}"
            return Verdict("wrong", hint, fault[1] if fault[0] else "", table, _HEADINGS)
        rows.append((str(number), line, True))

    hint = ""
    if over := _excess(lines[-1], key):
        most = key["at_most"][over[0]]
        left = f"{over[0]} more than {most} time{'s' * (most > 1)}" if most else over[0]
        hint = f"Every line follows, but you have not finished. Your last line still has {left}."
    elif not _shows_a_way(lines, key):
        hint = (
            "The result is right. Show the way to it, with a line between the start and the result."
        )
    return Verdict("wrong" if hint else "correct", hint, "", tuple(rows), _HEADINGS)


def _shows_a_way(lines: list[str], key: Key) -> bool:
    """Whether some line is neither the start nor the result."""
    start, result = _formula(key["start"]), _formula(lines[-1])
    formulas = ((_formula(line), _excess(line, key)) for line in lines)
    # sympy multiplies out numbers as it reads, so a line that looks unfinished counts too.
    return any(each != start and (each != result or excess) for each, excess in formulas)


def read_lines(answer: Any) -> list[str]:
    """The formulas, without their equals signs and comments."""
    if isinstance(answer, list | tuple) and all(isinstance(x, str | sp.Expr) for x in answer):
        answer = "\n".join(map(expression.as_text, answer))
    if not isinstance(answer, str):
        raise WrongForm('Give the lines as text, between """ and """, one formula to a line.')
    lines = []
    for text in answer.splitlines():
        first, *rest = (part.strip() for part in text.partition("#")[0].split("="))
        # In "AF = …", the left side only names the chain.
        lines += [
            line for line in [*[first] * (not rest or not first.isidentifier()), *rest] if line
        ]
    if len(lines) > _MOST_LINES:
        raise WrongForm(f"Keep the derivation to {_MOST_LINES} lines.")
    return [line for line in lines if line != "..."]


def _fault(line: str, key: Key) -> tuple[str | None, str] | None:
    """The hint and its detail. No hint if the line is no formula."""
    try:
        formula = _formula(line)
    except WrongForm as error:
        return None, str(error)
    if strangers := expression.strangers([formula], key):
        names = ", ".join(sorted(strangers))
        return None, f"It has {names}. Use the question's symbols, and write any others out."
    if not formula.free_symbols and np.ptp(np.abs(unpack(key["expected"]))):
        return "It has lost its symbols.", ""
    verdict = expression.compare([formula], key)
    return None if verdict.status == "correct" else (verdict.hint, verdict.detail)


def _formula(line: str) -> sp.Expr:
    if "≈" in line:
        raise WrongForm("Every line here is exact, so use no ≈.")
    for name in re.findall(r"([^\W\d]\w*)\s*\(", line):
        if name not in _FUNCTIONS:
            raise WrongForm(f"{name} is no function here. For a product, write {name}*(…).")
    functions = {"Sum": _with_limits(sp.Sum), "Integral": _with_limits(sp.Integral)}
    formula = expression.parse(line, functions)
    if not isinstance(formula, sp.Expr):
        raise WrongForm("Write one formula to a line.")
    return formula


def _with_limits(kind: type) -> Any:
    """Takes sympy's (f, (x, a, b)), and the (f, x, a, b) of the lessons' own derivations."""

    def make(term: sp.Expr, *limits: Any) -> sp.Expr:
        variable, low, high = limits if len(limits) > 1 else limits[0]
        return kind(term, (variable, low, high))

    return make


def _excess(line: str, key: Key) -> list[str]:
    """The names that keep a line from being in the final form."""
    return [name for name, most in key["at_most"].items() if _count(name, line) > most]


def _count(name: str, line: str) -> int:
    count = len(re.findall(rf"\b{re.escape(name)}\b", line))
    if name == "exp":
        count += len(re.findall(r"\b[eE]\s*(\*\*|\^)", line))
    return count + (name == "sin") * _count("sinc", line) if name != "sinc" else count


def check_form(answer: Any) -> Verdict | None:
    """Why the lines cannot be read, if they cannot."""
    for number, line in enumerate(read_lines(answer), 1):
        try:
            _formula(line)
        except WrongForm as error:
            return wrong(f"Line {number} cannot be read. {error}")
    return None
