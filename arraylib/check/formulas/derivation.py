"""The key of a derivation question, and the verdict on a chain of lines."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from arraylib.check.formulas import expression, progress
from arraylib.check.formulas.chain import Chain, Line, scalar
from arraylib.check.keys import Key
from arraylib.check.verdict import CORRECT, NOT_ATTEMPTED, BadQuestion, Verdict, WrongForm, wrong
from arraylib.symbolic.language.reading import read

_SHOW_THE_WAY = (
    "The result is right. Show the way to it, with a line between the start and the result."
)
_WORKING_OF = {
    "Integral": "Show the integration: the integrand made ready, or the value at each limit.",
    "Sum": "Show the summation: what each sum gives, before you tidy it.",
    "diff": "Show the differentiation: one derivative to a line.",
}


def make_key(
    start: str,
    at_most: Mapping[str, int],
    ranges: Mapping | None,
    mistakes: Mapping[str, str],
    letters: Mapping[str, str] | None = None,
    show_working: bool = False,
) -> Key:
    """Every line must equal the start, so this is that formula's key, with `at_most` added."""
    try:
        for line in (start, *mistakes.values(), *(letters or {}).values()):
            scalar(line)
        for line in (letters or {}).values():
            read(line)
    except (WrongForm, ValueError) as error:
        raise BadQuestion(f"The start, a letter or a mistake: {error}") from None
    if not progress.over_the_limit(_spelled_out(start), at_most):
        raise BadQuestion("The start already meets at_most=, so there is nothing to derive.")
    key = expression.make_key(start, ranges, related={}, magnitude=False, mistakes=mistakes)
    # Left out unless set, so that a question without them keeps the key it was released with.
    options = {"letters": dict(letters or {}), "show_working": show_working}
    key |= {name: value for name, value in options.items() if value}
    return key | {"start": start, "at_most": dict(at_most)}


def judge(answer: Any, key: Key) -> Verdict:
    """Correct if every line equals the start, the last is finished, and some line is on the way."""
    chain = Chain(answer, key)
    if not chain.lines:
        return NOT_ATTEMPTED
    return _with_table(chain.fault or _on_progress(chain, key), chain)


def judge_form(answer: Any, key: Key) -> Verdict:
    """Well formed if every line can be read. This key has no values to compare with."""
    chain = Chain(answer, key)
    if not chain.lines:
        return NOT_ATTEMPTED
    return _with_table(chain.fault or Verdict("well formed"), chain)


def _with_table(verdict: Verdict, chain: Chain) -> Verdict:
    table = tuple((line.label, line.typed, line.fault is None) for line in chain.lines)
    readings = tuple(line.reading for line in chain.lines)
    return replace(verdict, table=table, headings=("Line", "You wrote"), readings=readings)


def _on_progress(chain: Chain, key: Key) -> Verdict:
    """The verdict on a chain whose lines all hold."""
    steps = [line for line in chain.lines if line.role == "step"]
    if not steps:
        return wrong("So far you have only defined letters. Go on with a line equal to the start.")
    is_strict = key.get("show_working", False)
    last = progress.with_plain_j(steps[-1].text) if is_strict else steps[-1].text
    if too_many := progress.over_the_limit(last, key["at_most"]):
        name = too_many[0]
        most = key["at_most"][name]
        left = {0: name, 1: f"{name} more than 1 time"}.get(most, f"{name} more than {most} times")
        hint = f"Every line follows, but you have not finished. Your last line still has {left}."
        is_hidden = progress.count(name, steps[-1].reading.text) <= most
        return wrong(hint, "That is with your letters written out." if is_hidden else "")
    if _has_side_working(chain, key):
        return CORRECT
    if not is_strict:
        return CORRECT if _has_a_middle_line(steps, key) else wrong(_SHOW_THE_WAY)
    if _shows_working(steps, key):
        return CORRECT
    operations = progress.operations_in(key["start"])
    advice = _WORKING_OF[operations[0]] if operations else ""
    detail = "Another spelling of the start or of the result is not a step."
    return wrong(f"{_SHOW_THE_WAY} {advice}".strip(), detail)


def _has_side_working(chain: Chain, key: Key) -> bool:
    """Whether an operation of the start is carried out at the side, as in diff(g, r) = …."""
    wanted = set(progress.operations_in(key["start"]))
    return any(
        wanted & set(progress.operations_in(first.text))
        and second.role == "aside"
        and second.follows
        and not progress.operations_in(second.text)
        for first, second in zip(chain.lines, chain.lines[1:], strict=False)
    )


def _has_a_middle_line(steps: list[Line], key: Key) -> bool:
    """Whether some line is neither the start nor the result."""
    # As text, since each reading gives a sum a new variable.
    start = str(scalar(key["start"], key["points"]))
    forms = [str(line.value) for line in steps]
    # sympy multiplies out numbers as it reads, so a line that looks unfinished counts too.
    return any(
        form != start and (form != forms[-1] or progress.over_the_limit(line.text, key["at_most"]))
        for form, line in zip(forms, steps, strict=True)
    )


def _shows_working(steps: list[Line], key: Key) -> bool:
    """Whether some line before the last is no mere spelling of the start or of the result."""

    def form(text: str) -> tuple[str, int]:
        """Whatever its variables are called. Reading takes derivatives, so those are counted."""
        return str(scalar(text, key["points"]).as_dummy()), progress.count("diff", text)

    start = _spelled_out(key["start"])
    return any(
        form(line.text) != form(start)
        and line.text != steps[-1].text
        and progress.shows_working(progress.with_plain_j(line.text), start, key["at_most"])
        for line in steps[:-1]
    )


def _spelled_out(text: str) -> str:
    """With every product's * and every power's **. sympy code stays as it is."""
    try:
        return read(text).text
    except ValueError:
        return text
