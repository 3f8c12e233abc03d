"""The key of a derivation question, and the verdict on a chain of lines."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

from arraylib.check.formulas import expression
from arraylib.check.formulas.answers import HATS_AS_SYMBOLS, Points, as_formulas, plain_name
from arraylib.check.keys import Key, unpack
from arraylib.check.verdict import NOT_ATTEMPTED, BadQuestion, Verdict, WrongForm, wrong
from arraylib.symbolic.language.functions import NABLA, OTHER_SPELLINGS, table_name

_MOST_LINES = 30  # No derivation in the course needs ten, and each line takes time to check.
_HEADINGS = ("Line", "")
# Other ways to write what `at_most` limits, as patterns. Else they would pass for a finished form.
_ALSO_COUNTED = {
    "exp": r"\b[eE]\s*(?:\*\*|\^)|\bphasor\s*\(",
    "j": r"\bphasor\s*\(",
    "sin": r"\bsinc\b|\bsind\s*\(",
    "cos": r"\bcosd\s*\(",
    "tan": r"\btand\s*\(",
    "log": r"\b(?:log10|db10|db20)\s*\(",
    "sqrt": r"\bhypot\s*\(",
    "Sum": r"\.\.\.|\b(?:sum|mean)\s*\(",
    "Integral": r"\bbetween\s*\(",
    "diff": rf"\b(?:partial|limit|{'|'.join(NABLA)})\s*\(",
}


def make_key(
    start: str, at_most: Mapping[str, int], ranges: Mapping | None, mistakes: Mapping[str, str]
) -> Key:
    """Every line must equal the start, so this is that formula's key, with `at_most` added."""
    if not _over_the_limit(start, at_most):
        raise BadQuestion("The start already meets at_most=, so there is nothing to derive.")
    try:
        for line in (start, *mistakes.values()):
            _formula(line)
    except WrongForm as error:
        raise BadQuestion(f"The start or a mistake: {error}") from None
    key = expression.make_key(start, ranges, related={}, magnitude=False, mistakes=mistakes)
    return key | {"start": start, "at_most": dict(at_most)}


def judge(answer: Any, key: Key) -> Verdict:
    """Correct if every line equals the start, the last is finished, and some line is on the way."""
    lines = read_lines(answer)
    if not lines:
        return NOT_ATTEMPTED
    rows: list[tuple[str, str, bool]] = []
    for number, line in enumerate(lines, 1):
        fault = line_fault(number, line, key)
        rows.append((str(number), line, fault is None))
        if fault:
            return Verdict("wrong", fault.hint, fault.detail, table=tuple(rows), headings=_HEADINGS)

    hint = ""
    if too_many := _over_the_limit(lines[-1], key["at_most"]):
        name = too_many[0]
        most = key["at_most"][name]
        left = {0: name, 1: f"{name} more than 1 time"}.get(most, f"{name} more than {most} times")
        hint = f"Every line follows, but you have not finished. Your last line still has {left}."
    elif not _shows_a_way(lines, key):
        hint = (
            "The result is right. Show the way to it, with a line between the start and the result."
        )
    return Verdict("wrong" if hint else "correct", hint, table=tuple(rows), headings=_HEADINGS)


def read_lines(answer: Any) -> list[str]:
    """The formulas, without their equals signs and comments."""
    if isinstance(answer, list | tuple) and all(isinstance(x, str | sp.Expr) for x in answer):
        answer = "\n".join(map(_as_text, answer))
    if not isinstance(answer, str):
        raise WrongForm('Give the lines as text, between """ and """, one formula to a line.')
    lines: list[str] = []
    for text in answer.splitlines():
        sides = [side.strip() for side in re.split(":?=", text.partition("#")[0])]
        if len(sides) > 1 and sides[0].isidentifier():
            del sides[0]  # In "AF = …", the left side only names the chain.
        lines += filter(None, sides)
    if len(lines) > _MOST_LINES:
        raise WrongForm(f"Keep the derivation to {_MOST_LINES} lines.")
    return [line for line in lines if line != "..."]


def _as_text(line: str | sp.Expr) -> str:
    """A sympy expression as text, with plain names for symbols such as \\ell."""
    if isinstance(line, str):
        return line
    return str(line.xreplace({x: sp.Symbol(plain_name(x.name)) for x in line.atoms(sp.Symbol)}))


def line_fault(number: int, line: str, key: Key) -> Verdict | None:
    """The verdict on a line that cannot be read, or that differs from the start. Else None."""
    try:
        formula = _formula(line, key.get("points", HATS_AS_SYMBOLS))
    except WrongForm as error:
        return wrong(f"Line {number} cannot be read. {error}")
    if "points" not in key:  # The key of `form_only` has no values to compare with.
        return None
    if unknown := expression.unknown_symbols([formula], key):
        advice = "Use the question's symbols, and write any others out."
        return wrong(f"Line {number} cannot be read. It has {unknown}. {advice}")
    verdict = expression.compare([formula], key)
    if not formula.free_symbols and np.ptp(np.abs(unpack(key["expected"]))):  # the start varies
        verdict = wrong("It has lost its symbols.")
    if verdict.status == "correct":
        return None
    before = f"line {number - 1}" if number > 1 else "the start"
    return wrong(f"Line {number} does not follow from {before}. {verdict.hint}", verdict.detail)


def _shows_a_way(lines: list[str], key: Key) -> bool:
    """Whether some line is neither the start nor the result."""
    # As text, since each reading gives a sum a new variable.
    start, *forms = (str(_formula(line, key["points"])) for line in (key["start"], *lines))
    # sympy multiplies out numbers as it reads, so a line that looks unfinished counts too.
    return any(
        form != start and (form != forms[-1] or _over_the_limit(line, key["at_most"]))
        for form, line in zip(forms, lines, strict=True)
    )


def _formula(line: str, points: Points = HATS_AS_SYMBOLS) -> sp.Expr:
    """The line's one scalar. It may call only the table's functions, and not `simplify`, say."""
    if "≈" in line:
        raise WrongForm("Every line here is exact, so use no ≈.")
    for name in re.findall(r"([^\W\d]\w*)\s*\(", line):
        if not table_name(name):
            raise WrongForm(f"{name} is no function here. For a product, write {name}*(…).")
    formulas = as_formulas(line, points)
    if len(formulas) != 1:
        raise WrongForm("Write one formula to a line, and no vector.")
    return formulas[0]


def _over_the_limit(line: str, at_most: Mapping[str, int]) -> list[str]:
    """The names that stand in the line more often than the final form allows."""
    return [name for name, most in at_most.items() if _count(name, line) > most]


def _count(name: str, line: str) -> int:
    """How often the name stands in the line, however it is written."""
    patterns = [rf"\b{re.escape(name)}\b"]
    if function := table_name(name):
        others = [other for other in OTHER_SPELLINGS if table_name(other) == function]
        patterns += [rf"\b{spelling}\s*\(" for spelling in (function, *others)]
    if also := _ALSO_COUNTED.get(function or name):
        patterns.append(also)
    return len(re.findall("|".join(patterns), line))
